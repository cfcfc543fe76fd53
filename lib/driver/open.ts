// Opens a build tree for planning: its sources, its tools, and the remembered scans and probes.

import { formatOfThisCode, stampCode } from "../base/code.ts";
import { isSystemError } from "../base/disk.ts";
import { isStoredMemo, Memo } from "../base/memory/memo.ts";
import { dirname, relative } from "../base/path.ts";
import { readStore, writeStore } from "../base/store.ts";
import { baseOf } from "../config/model.ts";
import { realPath } from "../config/paths.ts";
import { openPlanner } from "../plan/open.ts";
import type { PlanRequest } from "../plan/planner.ts";
import { statePath } from "../state/layout.ts";
import type { BuildState } from "../state/outputs.ts";
import { leftoverTest } from "../state/owned/leftovers.ts";
import { Toolchain } from "../tools/toolchain.ts";
import { type BuildContext, jobsOf } from "./context.ts";
import { RecordingPlanner } from "./replay/recorder.ts";

export interface Planning {
  readonly planner: RecordingPlanner;
  readonly tools: Toolchain;
  /** Stores what has been learnt of the sources and tools, if the disk allows. */
  saveMemo(): Promise<void>;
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
  async function saveMemo(): Promise<void> {
    const stored = memo.toStore();
    if (!stored) return;
    try {
      // A tool that has changed meanwhile may have given some of the answers.
      const changedTools = await tools.findChanged();
      if (changedTools.length === 0) writeStore(path, format, stored);
    } catch (error) {
      // Asking a tool needs the disk too, and its refusal must not hide why the build ended.
      if (!isSystemError(error)) throw error;
    }
  }
  return { planner, tools, saveMemo };
}

/** Whether the written way from `folder` to `base` gets there, as it may not through a link. */
function leadsBack(folder: string, base: string): boolean {
  // A folder that is yet to be made will be no link.
  if (!realPath(folder)) return folder === base || leadsBack(dirname(folder), base);
  return realPath(`${folder}/${relative(folder, base)}`) === realPath(base);
}
