// Opens what earlier builds left, for planning and running, and puts it away again.

import { attempt } from "../base/disk.ts";
import type { Files } from "../base/files.ts";
import { relative } from "../base/path.ts";
import { readStore, writeStore } from "../base/store.ts";
import { VERSION } from "../base/version.ts";
import { ancestors } from "../config/inherit.ts";
import { foldersOf } from "../config/model.ts";
import { stateFolder } from "../plan/plan.ts";
import type { Probe } from "../plan/probe.ts";
import type { Project } from "../plan/project.ts";
import { type Scanned, Scanner } from "../plan/scanner.ts";
import { Toolbox } from "../plan/toolbox.ts";
import { leftoverTest } from "../run/cleanup.ts";
import type { Ledger } from "../run/outputs.ts";
import { Records } from "../run/records.ts";
import { discover } from "../sources/discover.ts";
import type { Brief } from "./brief.ts";

const FORMAT = `memory-${VERSION}`;

/** What is remembered only to save time. */
interface Memory {
  readonly scans: readonly (readonly [string, Scanned])[];
  readonly probes: readonly (readonly [string, Probe])[];
}

function isMemory({ scans, probes }: Memory): boolean {
  return scans.every(Array.isArray) && probes.every(Array.isArray);
}

export function ledgerOf({ folders }: Brief, files: Files): Ledger {
  return { folders, files, records: new Records(folders) };
}

/** The project to plan, and the means to store what is learnt of it. */
export function openProject(brief: Brief, ledger: Ledger): { project: Project; remember(): void } {
  const { config, folders, env, warn } = brief;
  const { files } = ledger;
  const path = `${stateFolder(folders)}/memory`;
  const memory = brief.options.full ? undefined : readStore(path, FORMAT, isMemory);
  const [scans, probes] = [new Map(memory?.scans), new Map(memory?.probes)];
  const scanner = new Scanner(files, scans);
  const tools = new Toolbox(config, env, files, probes, warn);
  const project: Project = {
    config,
    folders,
    parents: ancestors(brief).reverse().map((parent) => foldersOf(parent.config)),
    sources: discover(brief, files, warn),
    files,
    scanner,
    tools,
    warn,
    relativeSources: brief.cacheDir !== undefined && leadsBack(folders.tmp, folders.root),
    isLeftover: leftoverTest(ledger, config),
  };
  const hasNews = <T>(now: Map<string, T>, before: Map<string, T>) =>
    [...now].some(([key, value]) => before.get(key) !== value);
  return {
    project,
    remember() {
      if (files.torn.size > 0) return;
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
