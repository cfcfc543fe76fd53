// Opens a build tree for planning: its records, its sources, and the cached scans and probes.

import { formatOfThisCode, stampCode } from "../base/code.ts";
import type { Files } from "../base/files.ts";
import { isStoredMemo, Memo } from "../base/memo.ts";
import { dirname, relative } from "../base/path.ts";
import { readStore, writeStore } from "../base/store.ts";
import { WarningBuffer } from "../base/warnings.ts";
import { baseOf } from "../config/model.ts";
import { realPath } from "../config/paths.ts";
import { type Config, type Folders, suffixOf } from "../config/model.ts";
import { settingsPath } from "../config/settings.ts";
import { removeFcmMarkers, retiredPath } from "../state/fcm_records.ts";
import type { PlanRequest } from "../plan/planner.ts";
import { statePath } from "../state/layout.ts";
import type { BuildState } from "../state/outputs.ts";
import { lookAt } from "../state/owned/claims.ts";
import { leftoverTest } from "../state/owned/leftovers.ts";
import { Ownership } from "../state/owned/ownership.ts";
import { unpack } from "../state/pack.ts";
import { Records } from "../state/records.ts";
import type { Toolchain } from "../tools/toolchain.ts";
import { type BuildContext, jobsOf } from "./context.ts";
import { RecordingPlanner } from "./replay/recorder.ts";

/** The planner is hidden from Deno's analysis, since a stored plan does without it: see deps.ts. */
function loadPlanner(): Promise<typeof import("./planner.ts")> {
  return import("./planner.ts" as string);
}

export interface Planning {
  readonly planner: RecordingPlanner;
  readonly tools: Toolchain;
  /** Stores what has been learnt of the sources and tools. */
  saveMemo(): void;
}

export function openState(context: BuildContext, files: Files): BuildState {
  const { config, folders } = context;
  const records = openRecords(context);
  // A make's folders are FCM's by name, so there a file of unknown origin is no reason to stop.
  records.hasGaps ||= config.kind === "make step" ||
    records.wereMissing && tracesOfBuilds(folders).some(exists);
  const isFcmTree = tracesOfFcm(config, folders).some(exists);
  return { folders, files, records, ownership: new Ownership(folders, files, records, isFcmTree) };
}

/** The same for a build that holds the lock, with any archives unpacked. */
export function openStateToWrite(context: BuildContext, files: Files): BuildState {
  const state = openState(context, files);
  unpack(state);
  state.ownership.adopt();
  removeFcmMarkers(state, suffixOf(context.config, "flags"));
  return state;
}

/** Warns of the files that were in the way of the build's outputs. */
export function tellOfMovedFiles({ remark, cwd }: BuildContext, { ownership }: BuildState): void {
  using warnings = new WarningBuffer(remark, cwd);
  ownership.settleMovedFiles().forEach(warnings.warn);
}

function openRecords({ config, folders, options: { residence } }: BuildContext): Records {
  const path = statePath(folders, "records");
  const kept = residence?.recall<Records>(path);
  // They are kept again only once all changes to them have been saved.
  residence?.forget(path);
  if (kept && !exists(statePath(folders, "journal"))) return kept;
  // `fcm make` does not compile again in a destination that has moved, and suites rely on that.
  return new Records(folders, {
    base: baseOf(config),
    allowsOldPaths: config.kind === "make step",
  });
}

function exists(path: string): boolean {
  return lookAt(path) !== undefined;
}

/** Files that show that a build has taken place, even if its records are lost. */
function tracesOfBuilds(folders: Folders): string[] {
  return [statePath(folders, "records"), settingsPath(folders.root), `${folders.root}/fcm_env.sh`];
}

function tracesOfFcm(config: Config, { cache }: Folders): string[] {
  if (config.kind !== "make step") {
    return [".bld", ".config", ".bld_tool"].map((name) => `${cache}/${name}`);
  }
  const context = `${dirname(dirname(cache))}/ctx.gz`;
  return [context, retiredPath(context)];
}

export async function openPlanning(
  context: BuildContext,
  state: BuildState,
  lenient = false,
): Promise<Planning> {
  const { config, parents, folders, cwd, env, options, warn } = context;
  const { files, records } = state;
  const path = statePath(folders, "memo");
  const format = formatOfThisCode("memory", stampCode());
  const memo = new Memo(files, options.full ? undefined : readStore(path, format, isStoredMemo));
  const { openPlanner, Toolchain } = await loadPlanner();
  const tools = new Toolchain(config, env, files, memo, warn);
  const request: PlanRequest = {
    config,
    parents,
    folders,
    cwd,
    files,
    memo,
    tools,
    warn,
    targets: options.targets ?? [],
    lenient,
    onProgress: options.onPlanning,
    jobs: jobsOf(context),
    relativeSources: context.cacheDir !== undefined && leadsBack(folders.tmp, baseOf(config)),
    earlier: {
      made: (output) => records.get(output) !== undefined,
      isLeftover: leftoverTest(state, config),
    },
  };
  const planner = await RecordingPlanner.open(files, memo.evidence, () => openPlanner(request));
  function saveMemo(): void {
    const stored = memo.toStore();
    // A tool that has changed meanwhile may have given some of the answers.
    if (stored && tools.findChanged().length === 0) writeStore(path, format, stored);
  }
  return { planner, tools, saveMemo };
}

/** Whether the written way from `folder` to `base` gets there, as it may not through a link. */
function leadsBack(folder: string, base: string): boolean {
  // A folder that is yet to be made will be no link.
  if (!realPath(folder)) return folder === base || leadsBack(dirname(folder), base);
  return realPath(`${folder}/${relative(folder, base)}`) === realPath(base);
}
