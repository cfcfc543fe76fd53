// Opens a build tree for planning: its records, its sources, and the cached scans and probes.

import { attempt } from "../base/disk.ts";
import type { Files } from "../base/files.ts";
import { isStoredMemo, Memo } from "../base/memo.ts";
import { relative } from "../base/path.ts";
import { readStore, writeStore } from "../base/store.ts";
import { VERSION } from "../base/version.ts";
import { openPlanner } from "../plan/open.ts";
import { stateFolder } from "../plan/plan.ts";
import type { Planner } from "../plan/planner.ts";
import type { BuildState } from "../state/outputs.ts";
import { Records } from "../state/records.ts";
import { leftoverTest } from "../state/sweep.ts";
import { Toolchain } from "../tools/toolchain.ts";
import { type BuildContext, jobsOf } from "./context.ts";

const FORMAT = `memory-${VERSION}`;

export interface Planning {
  readonly planner: Planner;
  readonly tools: Toolchain;
  /** Stores what has been learnt of the sources and tools. */
  saveMemo(): void;
}

export function openState({ folders }: BuildContext, files: Files): BuildState {
  return { folders, files, records: new Records(folders) };
}

export async function openPlanning(
  context: BuildContext,
  state: BuildState,
  lenient = false,
): Promise<Planning> {
  const { config, parents, folders, cwd, env, options, warn } = context;
  const { files, records } = state;
  const path = `${stateFolder(folders)}/memory`;
  const memo = new Memo(files, options.full ? undefined : readStore(path, FORMAT, isStoredMemo));
  const tools = new Toolchain(config, env, files, memo, warn);
  const planner = await openPlanner({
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
    jobs: jobsOf(context),
    relativeSources: context.cacheDir !== undefined && leadsBack(folders.tmp, folders.root),
    earlier: {
      made: (output) => records.get(output) !== undefined,
      isLeftover: leftoverTest(state, config),
    },
  });
  function saveMemo(): void {
    const stored = memo.toStore();
    // A tool that has changed meanwhile may have given some of the answers.
    if (stored && tools.findChanged().length === 0) writeStore(path, FORMAT, stored);
  }
  return { planner, tools, saveMemo };
}

/** Whether the written way from `folder` to `root` gets there, as it may not through a link. */
function leadsBack(folder: string, root: string): boolean {
  const real = (path: string) => attempt(() => Deno.realPathSync(path));
  const way = relative(folder, root);
  return real(folder) ? real(`${folder}/${way}`) === real(root) : way === "..";
}
