// What a build is asked to do, and what it answers.

import type { Blame, Problem } from "../base/problem.ts";
import type { PlanningProgress } from "../plan/planner.ts";
import type { BuildEvent, Span } from "../run/events.ts";
import type { Residence } from "./residence.ts";

/** What decides the plan. */
export interface PlanOptions {
  /** The targets to build, in place of the configuration's. */
  readonly targets?: readonly string[];
  /** The folder of the compile cache, in place of `BLD_CACHE_DIR` and the configuration's. */
  readonly cacheDir?: string;
  /** The folder that a relative `cacheDir`, and the paths in messages, start from. By default, this process's. */
  readonly cwd?: string;
  /** The environment of the tools. By default, this process's. */
  readonly env?: Readonly<Record<string, string>>;
  /** How many commands may run at once. By default one for each CPU, at most 8. */
  readonly jobs?: number;
  /** Stops the commands that are running. Finished work is kept. */
  readonly signal?: AbortSignal;
  /** Told of progress and warnings. */
  readonly onEvent?: (event: BuildEvent) => void;
  /** @internal Told how far planning has come, which may be thousands of times a second. */
  readonly onPlanning?: (progress: PlanningProgress) => void;
}

/** How to build. */
export interface BuildOptions extends PlanOptions {
  /** Removes what earlier builds made, and compiles without the cache. */
  readonly full?: boolean;
  /** Carries on after a failure with the steps that do not depend on it. */
  readonly keepGoing?: boolean;
  /** The last stage to run. */
  readonly stage?: "setup" | "preprocess" | "scan" | "interfaces" | "make";
  /** Packs the intermediate folders after a successful build. */
  readonly archive?: boolean;
  /** Builds even if another build holds the lock. */
  readonly ignoreLock?: boolean;
  /** Whether `bld` runs the commands, or writes a Makefile and runs make. */
  readonly executor?: "direct" | "make";
  /** Whether make shows its commands. */
  readonly verbose?: boolean;
  /** Receives what make prints. Without it, make writes where this process does. */
  readonly makeOutput?: { stdout(chunk: Uint8Array): void; stderr(chunk: Uint8Array): void };
  /** @internal Harmless warnings about the configuration, to be given if there is work to do. */
  readonly remarks?: readonly Problem[];
  /** Words to put before each compile command, such as `["srun", "-N1", "-n1", "--exact"]`. */
  readonly launcher?: readonly string[];
  /** @internal Keeps the build's state in memory for the next build of this process. */
  readonly residence?: Residence;
}

/** How a build ended. */
export interface BuildResult {
  /** Whether every target is up to date. */
  readonly ok: boolean;
  /** What stopped it, if it was not the signal. */
  readonly problems: readonly Problem[];
  /** Whether the problems lie in the configuration (`usage`), or in the sources and tools. */
  readonly blame?: Blame;
  /** How many sources were compiled. */
  readonly compiled: number;
  /** How many objects were taken from the cache or from a used build. */
  readonly restored: number;
  /** How many objects were up to date. */
  readonly skipped: number;
  /** The steps that ran a command. */
  readonly timeline: readonly Span[];
  /** @internal Whether it did its work by the plan of an earlier build. */
  readonly reusedPlan?: boolean;
}

export const NO_WORK = {
  problems: [],
  compiled: 0,
  restored: 0,
  skipped: 0,
  timeline: [],
} as const;
