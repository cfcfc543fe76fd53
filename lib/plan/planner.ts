// What the driver asks of planning, and what planning is given.
//
// A build is planned in phases, since sources that are generated or pre-processed must be made before
// they can be scanned. The driver runs each phase's plan, and then asks for the next.

import type { Files } from "../base/files.ts";
import type { Memo } from "../base/memory/memo.ts";
import type { Warn } from "../base/problem.ts";
import { dialectOf } from "../config/advice.ts";
import { type Folders, isNative, items, suffixOf } from "../config/model.ts";
import type { InheritedConfig } from "../config/settings.ts";
import type { Source } from "../sources/discover.ts";
import type { Toolchain } from "../tools/toolchain.ts";
import { linkPolicyOf } from "./links/policy.ts";
import type { Plan, Step } from "./plan.ts";

export interface Planner {
  readonly sources: readonly Source[];
  /** The folders of the used builds, highest priority first. */
  readonly parents: readonly Folders[];
  /** The phase of the plan that `plan` would give now. */
  readonly phase: Plan["phase"];
  /** Plans the current phase from the files as they are now. It holds the earlier phases' steps too. */
  plan(): Plan;
  /** Goes on to the next phase. The plan of this one has been run, and was not that of the targets. */
  advance(): void;
  /** Reads the output of a step that has just run, while others are running, to save time later. */
  readAhead(step: Step): void;
  /** Whether what a step's prerequisites have really made changes the plan. It uses no modules. */
  contradicts(step: Step): boolean;
}

/** The configuration has its inherited settings merged in, and its tool values expanded. */
export interface PlanRequest extends InheritedConfig {
  readonly folders: Folders;
  /** The folder that the user is in. */
  readonly cwd: string;
  readonly files: Files;
  readonly memo: Memo;
  readonly tools: Toolchain;
  readonly warn: Warn;
  /** The targets that are asked for; none for the configuration's. */
  readonly targets: readonly string[];
  /** Whether a name that leads nowhere is only a warning, as when looking for the right one. */
  readonly lenient: boolean;
  /** How many commands may run at once. */
  readonly jobs: number;
  /** Whether to name sources in the root by relative paths, so that objects do not hold the root. */
  readonly relativeSources: boolean;
  readonly earlier: EarlierBuilds;
  readonly onProgress?: (progress: PlanningProgress) => void;
}

/** How far planning has come with a job that it does for each of many sources. */
export interface PlanningProgress {
  readonly activity: "scanning" | "asking" | "following calls";
  /** Runs from 0 to `total`. */
  readonly done: number;
  readonly total: number;
}

/** Yields each of `items`, and reports how many have been dealt with. */
export function* withProgress<T>(
  { onProgress }: Pick<PlanRequest, "onProgress">,
  activity: PlanningProgress["activity"],
  items: readonly T[],
): Generator<T> {
  const total = items.length;
  let done = 0;
  try {
    onProgress?.({ activity, done, total });
    for (const item of items) {
      yield item;
      done++;
      if (done < total) onProgress?.({ activity, done, total });
    }
  } finally {
    onProgress?.({ activity, done: total, total });
  }
}

/** What is known of the files that earlier builds in this root have left. */
export interface EarlierBuilds {
  /** Whether a step with this output has a record. */
  made(path: string): boolean;
  /** Whether a file is, or may be, an output of theirs. `claimed`: the user says not. */
  isLeftover(path: string, claimed: boolean): boolean;
}

/** A plan for the targets that has no steps yet. */
export function emptyPlan(
  { config, folders, tools, cwd }: Pick<PlanRequest, "config" | "folders" | "tools" | "cwd">,
): Plan {
  return {
    phase: "targets",
    runsInPlace: false,
    folders,
    suffixes: {
      mk: suffixOf(config, "mk"),
      done: suffixOf(config, "done"),
      idone: suffixOf(config, "idone"),
      flags: suffixOf(config, "flags"),
    },
    shell: tools.shell,
    environment: tools.environment,
    steps: new Map(),
    leftovers: [],
    goals: new Map(),
    always: [],
    targets: new Map(),
    possible: new Map(),
    background: {
      cwd,
      dialect: dialectOf(config),
      hasIncludePath: isNative(config),
      followsCalls: linkPolicyOf(config).followsCalls,
      libraries: items(config, "libraries").map(({ word }) => word),
      untyped: [],
      headers: [],
      leftOut: [],
      sources: [],
    },
  };
}
