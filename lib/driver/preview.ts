// Plans a build, and finds what it would do, without changing it.

import { BldError } from "../base/problem.ts";
import type { Config, MakeConfig } from "../config/model.ts";
import { mergePlans } from "../plan/fcm_make/merge.ts";
import type { Plan, Step } from "../plan/plan.ts";
import type { Source } from "../sources/discover.ts";
import { nameSpaceOf } from "../sources/name_spaces.ts";
import type { BuildState } from "../state/outputs.ts";
import type { PendingStep } from "../state/pending.ts";
import type { Times } from "../state/step_record.ts";
import { createContext } from "./context.ts";
import { InMemory } from "./executors/in_memory.ts";
import { withBorrowedExports } from "./fcm_make/exports.ts";
import { planAndExecute } from "./loop.ts";
import { openPlanning } from "./open.ts";
import { openState } from "./state.ts";
import type { BuildOptions } from "./options.ts";
import { Snapshot } from "./snapshot.ts";

export interface Preview {
  readonly plan: Plan;
  readonly state: BuildState;
  readonly sources: readonly Source[];
  /** By output, in an order in which they can run. */
  readonly pending: ReadonlyMap<string, PendingStep>;
  /** How long a step took when it last ran, in milliseconds. */
  timesOf(step: Step): Times;
}

export interface PreviewOptions extends BuildOptions {
  /** Whether a target that no source gives is only a warning, as when looking for the right name. */
  readonly lenient?: boolean;
}

export async function previewOf(config: Config, options: PreviewOptions = {}): Promise<Preview> {
  if (!config.make) return await previewAfter([], config, options);
  return await withBorrowedExports(config, options, (make) => previewMake(make, options));
}

async function previewMake(config: MakeConfig, options: PreviewOptions): Promise<Preview> {
  const byStep = new Map<string, Preview>();
  for (const stepConfig of config.make.steps) {
    byStep.set(stepConfig.step.name, await previewAfter([...byStep.values()], stepConfig, options));
  }
  const previews = [...byStep.values()];
  const sources = previews.flatMap((preview) => preview.sources);
  const plans = new Map([...byStep].map(([name, { plan }]) => [name, plan]));
  return {
    plan: mergePlans(config, plans, options.targets ?? []),
    state: previews[previews.length - 1].state,
    sources: [...new Map(sources.map((source) => [nameSpaceOf(source), source])).values()],
    pending: new Map(previews.flatMap(({ pending }) => [...pending])),
    timesOf: (step) => previews.map((preview) => preview.timesOf(step)).find(({ ms }) => ms) ?? {},
  };
}

/** A step of a make sees the files of the `earlier` ones as they would be after them. */
async function previewAfter(
  earlier: readonly Preview[],
  config: Config,
  options: PreviewOptions,
): Promise<Preview> {
  const context = await createContext(config, options);
  const state = openState(context, new Snapshot(context.folders).files);
  for (const { pending, state: { files } } of earlier) {
    for (const output of pending.keys()) {
      if (files.isOverlaid(output)) state.files.overlay(output, files.read(output));
    }
  }
  const { planner } = await openPlanning(context, state, options.lenient);
  const executor = new InMemory(context, state, planner, options.full);
  const plan = await planAndExecute(planner, executor);
  if (!plan) throw new BldError(executor.problems, "build");
  return {
    plan,
    state,
    sources: planner.sources,
    pending: executor.pendingOf(plan),
    timesOf: ({ output }) => state.records.get(output) ?? {},
  };
}
