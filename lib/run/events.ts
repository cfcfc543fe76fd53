// What a running build tells whoever is watching.

import type { Problem } from "../base/problem.ts";
import type { Step, StepKind } from "../plan/plan.ts";

/** `restored`: taken from the cache or a used build. `skipped`: it was up to date. */
export type Outcome = "ran" | "restored" | "skipped" | "failed" | "stopped";

/**
 * Progress. Each stage announces its steps; each step that is reached finishes once. A step that
 * started on early module files finishes only after their producers, though its commands may `exit`
 * sooner. If those files did not last, it starts a second time.
 */
export type BuildEvent =
  | {
    readonly type: "stage";
    readonly stage: "preprocess" | "make";
    readonly steps: number;
    /** The time that all its steps are expected to take, one after another. */
    readonly estimateMs: number;
    readonly jobs: number;
  }
  | {
    readonly type: "start";
    readonly step: Step;
    /** The expected time to the end of the longest chain that it begins; 0 with one job. */
    readonly chainMs?: number;
  }
  | { readonly type: "exit"; readonly step: Step }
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
  /** How long until its module files were there, if its users could start then. */
  readonly moduleMs?: number;
  /** The output of the prerequisite that it waited for longest. */
  readonly after?: string;
}

/** The format in which the spans of the last build that ran anything are kept. */
export const TIMELINE_FORMAT = "timeline-1";
