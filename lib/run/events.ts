// What a running build tells whoever is watching.

import type { Problem } from "../base/problem.ts";
import type { Step, StepKind } from "../plan/plan.ts";

/** `restored`: taken from the cache or a used build. `skipped`: it was up to date. */
export type Outcome = "ran" | "restored" | "skipped" | "failed" | "stopped";

/** Progress. Each stage announces its steps; each step that is reached finishes once. */
export type BuildEvent =
  | {
    readonly type: "stage";
    readonly stage: "preprocess" | "make";
    readonly steps: number;
    /** The time that all its steps are expected to take, one after another. */
    readonly estimateMs: number;
    readonly jobs: number;
  }
  | { readonly type: "start"; readonly step: Step }
  | {
    readonly type: "finish";
    readonly step: Step;
    readonly outcome: Outcome;
    readonly ms: number;
    readonly estimateMs: number;
    /** What its commands printed, if they succeeded. That of a failure is in the result. */
    readonly printed: string;
  }
  | { readonly type: "warning"; readonly problem: Problem };

/** One step's place in time. */
export interface Span {
  /** What sort of step it was. */
  readonly kind: StepKind;
  /** The file that it was to make. */
  readonly output: string;
  /** The user's file that it worked on, if it was one file. */
  readonly source?: string;
  /** How it ended. */
  readonly outcome: Outcome;
  /** The job slot, from 0. */
  readonly slot: number;
  /** From the start of the build. */
  readonly startMs: number;
  /** How long it took. */
  readonly ms: number;
}

/** The format in which the spans of the last build that ran anything are kept. */
export const TIMELINE_FORMAT = "timeline-1";
