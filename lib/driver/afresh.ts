// A build that has no stored plan to go by: plans, executes, and stores the plan for the next.

import { attempt } from "../base/disk.ts";
import type { Mark } from "../base/mark.ts";
import { suffixOf } from "../config/model.ts";
import { settingsPath, writeSettings } from "../config/settings.ts";
import type { Plan } from "../plan/plan.ts";
import type { BuildState } from "../state/outputs.ts";
import { pack } from "../state/pack.ts";
import { escapeExpansion } from "../tools/expand.ts";
import type { BuildContext } from "./context.ts";
import { keepingDatabases } from "./database.ts";
import type { DirectRun, Guide } from "./executors/direct_run.ts";
import { guideBy, OnDisk } from "./executors/on_disk.ts";
import { makeCommand, ThroughMake } from "./executors/through_make.ts";
import { planAndExecute } from "./loop.ts";
import { openPlanning, type Planning } from "./open.ts";
import { type BuildResult, NO_WORK } from "./options.ts";
import { writePlan } from "./replay/plan_file.ts";
import type { BuildSummary } from "./snapshot.ts";

/** A build under way. It may have done some steps by a stored plan that then did not hold. */
export interface OpenBuild {
  readonly context: BuildContext;
  readonly state: BuildState;
  /** The build's one run, which goes by `guide` from now on. */
  runBy(guide: Guide): Promise<DirectRun>;
  /** Tells of what changed under the build, and takes back what rests on these tools. */
  distrust(changedTools: readonly Mark[]): void;
  /** Whether the steps that have been done will stay up to date, unless something changes. */
  isFinal(): boolean;
}

export interface Ending {
  readonly result: BuildResult;
  /** Given only if the next build may take this one's word for the steps that it has settled. */
  readonly summary?: BuildSummary;
}

interface Execution {
  readonly result: BuildResult;
  readonly plan?: Plan;
}

export async function buildAfresh(build: OpenBuild): Promise<Ending> {
  const planning = await openPlanning(build.context, build.state);
  try {
    return await buildBy(build, planning);
  } finally {
    await planning.saveMemo();
  }
}

async function buildBy(build: OpenBuild, planning: Planning): Promise<Ending> {
  const { config, parents, options: { stage = "make", executor, archive } } = build.context;
  if (stage === "setup") return { result: { ...NO_WORK, ok: true } };
  const execute = executor === "make" && stage === "make" ? executeThroughMake : executeOnDisk;
  const { result, plan } = await execute(build, planning);
  build.distrust(await planning.tools.findChanged());
  if (!result.ok || stage !== "make") return { result };

  writeSettings({ config: escapeExpansion(config), parents });
  if (archive) pack(build.state, suffixOf(config, "tar"));
  if (archive || !plan || !build.isFinal()) return { result };
  return { result, summary: summarise(build, result, plan, planning) };
}

async function executeOnDisk(build: OpenBuild, planning: Planning): Promise<Execution> {
  const { context, state } = build;
  const run = await build.runBy(guideBy(planning));
  const lastPhase = context.options.stage === "preprocess" ? "sources" : "targets";
  const onDisk = new OnDisk(context, state, run.runner);
  const executor = keepingDatabases(onDisk, context.config, state.files);
  const plan = await planAndExecute(planning.planner, executor, lastPhase);
  return { result: run.conclude(), plan };
}

/** It gives no plan to keep, since make may be run by hand at any time. */
async function executeThroughMake(build: OpenBuild, planning: Planning): Promise<Execution> {
  const { context, state } = build;
  using executor = new ThroughMake(context, state, planning, makeCommand(context, planning));
  await planAndExecute(planning.planner, keepingDatabases(executor, context.config, state.files));
  return { result: executor.conclude() };
}

function summarise(
  { context, state: { files, folders } }: OpenBuild,
  result: BuildResult,
  plan: Plan,
  { planner, tools }: Planning,
): BuildSummary {
  // The builds that use this one need its settings, so the next build must see if they are lost.
  const settings = settingsPath(folders.root);
  files.refresh(settings);
  files.digest(settings);
  return {
    tools: tools.summary(),
    objects: result.compiled + result.restored + result.skipped,
    warnings: [...context.warnings.values()],
    plan: attempt(() => writePlan(plan, planner, files)),
    unsettled: [],
  };
}
