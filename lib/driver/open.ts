// Opens a build tree for planning: its records, its sources, and the cached scans and probes.

import { attempt } from "../base/disk.ts";
import type { Files } from "../base/files.ts";
import { basename, dirname, isInside, relative } from "../base/path.ts";
import { readStore, writeStore } from "../base/store.ts";
import { VERSION } from "../base/version.ts";
import { WarningBuffer } from "../base/warnings.ts";
import { ancestors } from "../config/inherit.ts";
import { foldersOf } from "../config/model.ts";
import { buildConventions } from "../plan/conventions.ts";
import { stepConventions } from "../plan/fcm_make/conventions.ts";
import { scopedSources } from "../plan/fcm_make/sources.ts";
import { stateFolder } from "../plan/plan.ts";
import type { Project } from "../plan/project.ts";
import { Scanner } from "../plan/scanner.ts";
import { discover } from "../sources/discover.ts";
import type { BuildState } from "../state/outputs.ts";
import { Records } from "../state/records.ts";
import { leftoverTest } from "../state/sweep.ts";
import type { Probe } from "../tools/probe.ts";
import { Toolchain } from "../tools/toolchain.ts";
import { type BuildContext, jobsOf } from "./context.ts";

const FORMAT = `memory-${VERSION}`;

/** What is remembered only to save time. */
interface PlanningCache {
  readonly scans: readonly (readonly [string, unknown])[];
  readonly probes: readonly (readonly [string, Probe])[];
}

function isPlanningCache({ scans, probes }: PlanningCache): boolean {
  return scans.every(Array.isArray) && probes.every(Array.isArray);
}

export function openState({ folders }: BuildContext, files: Files): BuildState {
  return { folders, files, records: new Records(folders) };
}

/** The project to plan, and the means to store what is learnt of it. */
export async function openProject(
  context: BuildContext,
  state: BuildState,
): Promise<{ project: Project; saveCache(): void }> {
  const { config, folders, env } = context;
  using warnings = new WarningBuffer(context.warn);
  const { warn } = warnings;
  const { files } = state;
  const path = `${stateFolder(folders)}/memory`;
  const memory = context.options.full ? undefined : readStore(path, FORMAT, isPlanningCache);
  const [scans, probes] = [new Map(memory?.scans), new Map(memory?.probes)];
  const scanner = new Scanner(files, scans);
  const tools = new Toolchain(config, env, files, probes, context.warn);
  const { step } = config;
  const parents = step?.used ??
    ancestors(context).reverse().map((parent) => foldersOf(parent.config));
  const [conventions, sources] = step
    ? [stepConventions(step, folders), scopedSources(step, files, scanner)]
    : [buildConventions(config, folders, parents, tools), await discover(context, files, warn)];
  const intermediate = new Set(
    sources.flatMap((each) => [each.path, conventions.preprocessedPath(each)]),
  );
  // In a make, FCM or a used make may have left a module or a header that no source gives any more.
  const names = new Set(sources.map(({ name }) => name));
  const isDropped = (path: string) =>
    step !== undefined && !names.has(basename(path)) &&
    [folders, ...parents].some(({ inc }) => inc === dirname(path));
  const isLeftover = leftoverTest(state, config);
  const project: Project = {
    config,
    conventions,
    folders,
    parents,
    sources,
    files,
    scanner,
    tools,
    warn,
    flushWarnings: () => warnings.flush(),
    jobs: jobsOf(context),
    relativeSources: context.cacheDir !== undefined && leadsBack(folders.tmp, folders.root),
    isLeftover: (path, claimed) =>
      isInside(folders.ppsrc, path) && state.records.get(path)
        ? !intermediate.has(path)
        : isLeftover(path, claimed) || !claimed && isDropped(path),
  };
  const hasNews = <T>(now: Map<string, T>, before: Map<string, T>) =>
    [...now].some(([key, value]) => before.get(key) !== value);
  return {
    project,
    saveCache() {
      if (files.changedWhileRead.size > 0) return;
      if (!hasNews(scanner.results, scans) && !hasNews(tools.probes, probes)) return;
      writeStore(path, FORMAT, { scans: [...scanner.results], probes: [...tools.probes] });
    },
  };
}

/** Whether the written way from `folder` to `root` gets there, as it may not through a link. */
function leadsBack(folder: string, root: string): boolean {
  const real = (path: string) => attempt(() => Deno.realPathSync(path));
  const way = relative(folder, root);
  return real(folder) ? real(`${folder}/${way}`) === real(root) : way === "..";
}
