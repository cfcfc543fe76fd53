// Follows a source's includes, however deep, to all that a tool will read and all that asks for.

import { dirname, isInside } from "../base/path.ts";
import type { Origin } from "../base/problem.ts";
import type { DependencyType } from "../config/declarations.ts";
import type { Facts, Include, Reference } from "../scan/facts.ts";
import type { Source } from "../sources/discover.ts";
import { declaredNeeds, exclusionsOf } from "./exclusions.ts";
import type { Header } from "./headers.ts";
import { copyStep, stateFolder, type Step, type Unresolved } from "./plan.ts";
import type { Project } from "./project.ts";
import type { Reading } from "./scanner.ts";
import { OFFERED, type Search } from "./search.ts";
import type { Setup } from "./toolbox.ts";

const SYSTEM_FOLDERS = ["/usr/local/include", "/usr/include"];

export interface Request {
  readonly name: string;
  readonly origin: Origin;
  readonly guards: readonly string[];
}

/** What a tool reads for one source. */
export interface Reach {
  /** The file to give the tool. */
  readonly path: string;
  /** The folders to tell it of. */
  readonly folders: readonly string[];
  readonly inputs: readonly string[];
  /** The steps that put inputs in place. */
  readonly steps: readonly Step[];
  readonly uses: readonly Request[];
  /** The objects that it needs when linked. */
  readonly needs: readonly string[];
  readonly unresolved: readonly Unresolved[];
  readonly opaque: boolean;
}

export interface Job {
  readonly source: Source;
  /** The source, or its pre-processed form. */
  readonly input: string;
  readonly reading: Reading;
  readonly setup: Setup;
  readonly cwd: string;
}

export interface Includes {
  readonly project: Project;
  readonly search: Search;
  readonly headers: ReadonlyMap<string, Header>;
}

export function reachOf(includes: Includes, job: Job): Reach {
  const { folders, parents } = includes.project;
  const own = [folders, ...parents].map(({ inc }) => inc);
  const reach = follow(includes, job, job.input, own);
  if (!reach.overridden) return reach;
  // Tools look beside the source first, so an inherited source must be read away from the old header.
  const copy = [stateFolder(folders), "inherited", job.source.package, job.source.name]
    .filter(Boolean).join("/");
  const moved = follow(includes, job, copy, [...own, dirname(job.input)]);
  return { ...moved, steps: [...moved.steps, copyStep(job.input, copy)] };
}

function follow(
  { project, search, headers }: Includes,
  { source, input, reading, setup, cwd }: Job,
  path: string,
  folders: readonly string[],
): Reach & { overridden: boolean } {
  const { config, files, scanner } = project;
  const isExcluded = exclusionsOf(config, source);
  const searchPath = [...folders, ...setup.includeFolders];
  const home = dirname(path);
  const inputs = new Set([path]), steps: Step[] = [], needs: string[] = [];
  const uses: Request[] = [], unresolved: Unresolved[] = [];
  let opaque = false, overridden = false;

  /** `file` is where the tool reads it, and `shown` where its text comes from. */
  interface Visit {
    file: string;
    shown: string;
    facts: Facts;
    guards: readonly string[];
  }
  const queue: Visit[] = [{
    file: path,
    shown: input,
    facts: scanner.facts(input, reading),
    guards: [],
  }];

  function take(header: Header, guards: readonly string[], linked = true): void {
    if (inputs.has(header.output)) return;
    inputs.add(header.output);
    steps.push(header.step());
    if (header.declares && linked) needs.push(header.declares);
    const facts = header.facts(reading);
    queue.push({ file: header.output, shown: header.source.path, facts, guards });
  }

  function include({ name, style }: Include, { origin, guards }: Request, beside: string): boolean {
    const header = headers.get(name);
    const type: DependencyType = header?.declares ? "INTERFACE" : style === "fortran" ? "INC" : "H";
    const claimed = isExcluded(type, name);
    const wanted = style !== "angled" && !claimed;
    const searched = style === "fortran"
      ? [beside, ...searchPath]
      : [...style === "quoted" ? [beside] : [], ...searchPath, home, ...SYSTEM_FOLDERS];
    const offer = header && { folder: project.folders.inc, step: header.output, wanted };
    const asker = { origin, claimed, exclusion: `${type}::${name}` };
    const found = search.find([name], searched, asker, offer);
    if (found === undefined) {
      if (beside === home || style !== "fortran") {
        unresolved.push({ kind: "include", name, origin, searched: [...new Set(searched)] });
      }
      return false;
    }
    if (header && (found === OFFERED || found === header.source.path && wanted)) {
      take(header, guards, !claimed);
    }
    if (found === OFFERED || inputs.has(found)) return true;
    overridden ||= wanted && path === source.path && dirname(found) === home &&
      header !== undefined && header.source.generation > source.generation;
    inputs.add(found);
    // A C compiler names the system's headers itself, and they are too many to scan.
    const system = source.type.kind === "c" && SYSTEM_FOLDERS.some((each) => isInside(each, found));
    if (!system) {
      queue.push({ file: found, shown: found, facts: scanner.facts(found, reading), guards });
    }
    return true;
  }

  const given = { origin: { file: source.path }, guards: [] };
  for (const name of setup.forcedIncludes) {
    include({ name, line: 0, style: "quoted" }, { ...given, name }, cwd);
  }
  for (const { name } of declaredNeeds(config, source, "H", "INC", "INTERFACE")) {
    const header = headers.get(name);
    if (header) take(header, []);
    else include({ name, line: 0, style: "quoted" }, { ...given, name }, dirname(source.path));
  }
  for (const { file, shown, facts, guards } of queue) {
    const request = ({ name, line, guards: own }: Reference): Request => ({
      name,
      origin: { file: shown, line },
      guards: own ? [...new Set([...guards, ...own])] : guards,
    });
    opaque ||= facts.computedInclude;
    for (const use of facts.uses) uses.push(request(use));
    for (const { name } of facts.needs) if (!isExcluded("OBJ", name)) needs.push(name);
    for (const each of facts.includes) {
      // Compilers differ on which file's folder a nested Fortran include is taken from.
      if (each.style === "fortran" && file !== path) include(each, request(each), home);
      include(each, request(each), dirname(file));
    }
  }

  for (const named of setup.paths) if (files.look(named).kind === "file") inputs.add(named);
  if (opaque) {
    // Any new file on the search path could be the one that the computed name finds.
    for (const folder of [dirname(input), ...setup.includeFolders]) inputs.add(folder);
  }
  return { path, folders, inputs: [...inputs], steps, uses, needs, unresolved, opaque, overridden };
}

/** The fields of a step that follow from what it reads and the tool that reads it. */
export function readingFields(job: Job, reach: Reach) {
  const { family, marks, keepsPaths, sideEffects } = job.setup;
  const here = keepsPaths || reach.opaque;
  return {
    source: reach.path,
    original: job.source,
    marks,
    opaque: reach.opaque,
    reportsHeaders: family.reportsHeaders,
    cacheable: family.cacheable && !sideEffects ? here ? "here" : "anywhere" : undefined,
  } satisfies Partial<Step>;
}
