// A build that may have work to do: opens its state, plans and executes it, and saves what it learnt.

import { attempt, makeFolder } from "../base/disk.ts";
import { type Mark, nameOf } from "../base/mark.ts";
import { BldError } from "../base/problem.ts";
import { WarningBuffer } from "../base/warnings.ts";
import { suffixOf } from "../config/model.ts";
import { settingsPath, writeSettings } from "../config/settings.ts";
import { stateFolder } from "../plan/plan.ts";
import { changedDuringBuild } from "../run/failure.ts";
import { statePath } from "../state/layout.ts";
import type { BuildState } from "../state/outputs.ts";
import { removeAll } from "../state/owned/sweep.ts";
import { pack } from "../state/pack.ts";
import { escapeExpansion } from "../tools/expand.ts";
import type { BuildContext } from "./context.ts";
import { keepingDatabases } from "./database.ts";
import { OnDisk } from "./executors/on_disk.ts";
import { planAndExecute } from "./loop.ts";
import { openPlanning, openStateToWrite, type Planning } from "./open.ts";
import { type BuildResult, NO_WORK } from "./options.ts";
import { type BuildSummary, Snapshot } from "./snapshot.ts";

interface Ending {
  readonly result: BuildResult;
  /** Whether the next build will have nothing to do, unless something changes. */
  readonly isFinal: boolean;
}

export async function rebuild(context: BuildContext, snapshot: Snapshot): Promise<BuildResult> {
  const { config, folders, options } = context;
  const { stage = "make" } = options;
  const state = openStateToWrite(context, snapshot.files);
  let summary: BuildSummary | undefined;
  using closing = new DisposableStack();
  // The journal has the records already, and the rest only saves time: a full disk loses nothing.
  closing.defer(() => void attempt(() => saveState(context, state, snapshot, summary)));
  closing.defer(() => tellOfMovedFiles(context, state));

  if (options.full) removeAll(state);
  makeFolder(stateFolder(folders));
  makeFolder(folders.tmp);
  const planning = await openPlanning(context, state);
  closing.defer(() => void attempt(planning.saveMemo));
  if (stage === "setup") return { ...NO_WORK, ok: true };

  const execute = options.executor === "make" && stage === "make" ? buildWithMake : buildDirectly;
  const { result, isFinal } = await execute(context, state, planning);
  const changedTools = planning.tools.findChanged();
  distrustTools(context, state, changedTools);
  if (!result.ok || stage !== "make") return result;

  writeSettings({ config: escapeExpansion(config), parents: context.parents });
  if (options.archive) pack(state, suffixOf(config, "tar"));
  else if (isFinal && changedTools.length === 0) {
    state.files.refresh(settingsPath(folders.root));
    state.files.digest(settingsPath(folders.root));
    summary = {
      tools: planning.tools.summary(),
      objects: result.compiled + result.restored + result.skipped,
      warnings: [...context.warnings.values()],
    };
  }
  return result;
}

/** Writes the Makefile, and builds only what planning cannot do without. The root must be locked. */
export async function generateMakefile(context: BuildContext): Promise<void> {
  const { ThroughMake } = await import("./executors/through_make.ts");
  const state = openStateToWrite(context, new Snapshot(context.folders).files);
  try {
    const planning = await openPlanning(context, state);
    using executor = new ThroughMake(context, state, planning);
    await planAndExecute(planning.planner, executor);
    const { ok, problems } = executor.conclude();
    if (!ok) throw new BldError(problems, "build");
  } finally {
    tellOfMovedFiles(context, state);
    state.records.save();
  }
}

async function buildDirectly(
  context: BuildContext,
  state: BuildState,
  planning: Planning,
): Promise<Ending> {
  const { changedWhileRead } = state.files;
  using executor = await OnDisk.open(context, state, planning);
  const lastPhase = context.options.stage === "preprocess" ? "sources" : "targets";
  await planAndExecute(
    planning.planner,
    keepingDatabases(executor, context.config, state.files),
    lastPhase,
  );
  for (const path of changedWhileRead) context.warn(changedDuringBuild(path));
  const isFinal = executor.runner.isFinal && changedWhileRead.size === 0;
  return { result: executor.conclude(), isFinal };
}

async function buildWithMake(
  context: BuildContext,
  state: BuildState,
  planning: Planning,
): Promise<Ending> {
  const { makeCommand, ThroughMake } = await import("./executors/through_make.ts");
  using executor = new ThroughMake(context, state, planning, makeCommand(context, planning));
  await planAndExecute(planning.planner, keepingDatabases(executor, context.config, state.files));
  return { result: executor.conclude(), isFinal: false };
}

/** Has the steps of these tools run again, since it is not known which version each of them got. */
function distrustTools({ warn }: BuildContext, { records }: BuildState, tools: readonly Mark[]) {
  for (const tool of tools) {
    const message = `${nameOf(tool)} changed during the build, so what it made may be out of date`;
    warn({ message, notes: ["Build again."] });
    for (const [output, record] of [...records.all]) {
      if (record.inputs?.includes(tool)) records.invalidate(output);
    }
  }
}

function tellOfMovedFiles({ remark, cwd }: BuildContext, { ownership }: BuildState): void {
  using warnings = new WarningBuffer(remark, cwd);
  ownership.settleMovedFiles().forEach(warnings.warn);
}

function saveState(
  context: BuildContext,
  { records, files, folders }: BuildState,
  snapshot: Snapshot,
  summary: BuildSummary | undefined,
): void {
  records.save();
  // The snapshot notes that there is no journal. If a later build is killed after changing some
  // outputs, the journal that it leaves makes this snapshot out of date.
  files.refresh(statePath(folders, "journal"));
  if (summary) files.stat(statePath(folders, "journal"));
  snapshot.save(context, summary);
}
