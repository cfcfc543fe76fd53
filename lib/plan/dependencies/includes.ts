// Follows a source's includes, however deep, to all that a tool will read and all that asks for.

import { dirname, isInside } from "../../base/path.ts";
import type { Origin } from "../../base/problem.ts";
import type { DependencyType } from "../../config/declarations.ts";
import type { Facts, Include, Reference } from "../../scan/facts.ts";
import type { Source } from "../../sources/discover.ts";
import type { ToolInfo } from "../../tools/toolchain.ts";
import type { HeaderFile } from "../headers.ts";
import { copyStep, stateFolder, type Step, type Unresolved } from "../plan.ts";
import type { Project } from "../project.ts";
import type { ScanMode } from "../scanner.ts";
import { declaredNeeds, exclusionsOf } from "./declared.ts";
import { PLANNED, type Search } from "./search.ts";

const SYSTEM_FOLDERS = ["/usr/local/include", "/usr/include"];

export interface SourceReference {
  readonly name: string;
  readonly origin: Origin;
  readonly guards: readonly string[];
}

/** What a tool reads for one source. */
export interface SourceInputs {
  /** The file to give the tool. */
  readonly path: string;
  /** The folders to tell it of. */
  readonly folders: readonly string[];
  readonly inputs: readonly string[];
  /** The steps that put inputs in place. */
  readonly steps: readonly Step[];
  readonly uses: readonly SourceReference[];
  /** The objects that it needs when linked. */
  readonly needs: readonly string[];
  readonly unresolved: readonly Unresolved[];
  readonly computedInclude: boolean;
}

export interface ToolRun {
  readonly source: Source;
  /** The source, or its pre-processed form. */
  readonly input: string;
  readonly mode: ScanMode;
  readonly info: ToolInfo;
  readonly cwd: string;
}

export interface IncludeContext {
  readonly project: Project;
  readonly search: Search;
  readonly headers: ReadonlyMap<string, HeaderFile>;
}

export function findInputs(includes: IncludeContext, run: ToolRun): SourceInputs {
  const { folders, parents } = includes.project;
  const own = [folders, ...parents].map(({ inc }) => inc);
  const read = follow(includes, run, run.input, own);
  if (!read.overridden) return read;
  // Tools look beside the source first, so an inherited source must be read away from the old header.
  const copy = [stateFolder(folders), "inherited", run.source.package, run.source.name]
    .filter(Boolean).join("/");
  const moved = follow(includes, run, copy, [...own, dirname(run.input)]);
  return { ...moved, steps: [...moved.steps, copyStep(run.input, copy)] };
}

function follow(
  { project, search, headers }: IncludeContext,
  { source, input, mode, info, cwd }: ToolRun,
  path: string,
  folders: readonly string[],
): SourceInputs & { overridden: boolean } {
  const { config, files, scanner } = project;
  const isExcluded = exclusionsOf(config, source);
  const searchPath = [...folders, ...info.includeFolders];
  const home = dirname(path);
  const inputs = new Set([path]), steps: Step[] = [], needs: string[] = [];
  const uses: SourceReference[] = [], unresolved: Unresolved[] = [];
  let computedInclude = false, overridden = false;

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
    facts: scanner.facts(input, mode),
    guards: [],
  }];

  function take(header: HeaderFile, guards: readonly string[], linked = true): void {
    if (inputs.has(header.output)) return;
    inputs.add(header.output);
    steps.push(header.step());
    if (header.declares && linked) needs.push(header.declares);
    const facts = header.facts(mode);
    queue.push({ file: header.output, shown: header.source.path, facts, guards });
  }

  function include(
    { name, style }: Include,
    { origin, guards }: SourceReference,
    beside: string,
  ): boolean {
    const header = headers.get(name);
    const type: DependencyType = header?.declares ? "INTERFACE" : style === "fortran" ? "INC" : "H";
    const claimed = isExcluded(type, name);
    const wanted = style !== "angled" && !claimed;
    const searched = style === "fortran"
      ? [beside, ...searchPath]
      : [...style === "quoted" ? [beside] : [], ...searchPath, home, ...SYSTEM_FOLDERS];
    const planned = header && { folder: project.folders.inc, step: header.output, wanted };
    const asker = { origin, claimed, exclusion: `${type}::${name}` };
    const found = search.find([name], searched, asker, planned);
    if (found === undefined) {
      if (beside === home || style !== "fortran") {
        unresolved.push({ kind: "include", name, origin, searched: [...new Set(searched)] });
      }
      return false;
    }
    if (header && (found === PLANNED || found === header.source.path && wanted)) {
      take(header, guards, !claimed);
    }
    if (found === PLANNED || inputs.has(found)) return true;
    overridden ||= wanted && path === source.path && dirname(found) === home &&
      header !== undefined && header.source.generation > source.generation;
    inputs.add(found);
    // A C compiler names the system's headers itself, and they are too many to scan.
    const system = source.type.kind === "c" && SYSTEM_FOLDERS.some((each) => isInside(each, found));
    if (!system) {
      queue.push({ file: found, shown: found, facts: scanner.facts(found, mode), guards });
    }
    return true;
  }

  const given = { origin: { file: source.path }, guards: [] };
  for (const name of info.forcedIncludes) {
    include({ name, line: 0, style: "quoted" }, { ...given, name }, cwd);
  }
  for (const { name } of declaredNeeds(config, source, "H", "INC", "INTERFACE")) {
    const header = headers.get(name);
    if (header) take(header, []);
    else include({ name, line: 0, style: "quoted" }, { ...given, name }, dirname(source.path));
  }
  for (const { file, shown, facts, guards } of queue) {
    const request = ({ name, line, guards: own }: Reference): SourceReference => ({
      name,
      origin: { file: shown, line },
      guards: own ? [...new Set([...guards, ...own])] : guards,
    });
    computedInclude ||= facts.computedInclude;
    for (const use of facts.uses) uses.push(request(use));
    for (const { name } of facts.needs) if (!isExcluded("OBJ", name)) needs.push(name);
    for (const each of facts.includes) {
      // Compilers differ on which file's folder a nested Fortran include is taken from.
      if (each.style === "fortran" && file !== path) include(each, request(each), home);
      include(each, request(each), dirname(file));
    }
  }

  for (const named of info.paths) if (files.stat(named).kind === "file") inputs.add(named);
  if (computedInclude) {
    // Any new file on the search path could be the one that the computed name finds.
    for (const folder of [dirname(input), ...info.includeFolders]) inputs.add(folder);
  }
  return {
    path,
    folders,
    inputs: [...inputs],
    steps,
    uses,
    needs,
    unresolved,
    computedInclude,
    overridden,
  };
}

/** The fields of a step that follow from what it reads and the tool that reads it. */
export function inputFields(run: ToolRun, read: SourceInputs) {
  const { family, marks, keepsPaths, sideEffects } = run.info;
  const here = keepsPaths || read.computedInclude;
  return {
    source: read.path,
    original: run.source,
    marks,
    computedInclude: read.computedInclude,
    reportsHeaders: family.reportsHeaders,
    cacheable: family.cacheable && !sideEffects ? here ? "here" : "anywhere" : undefined,
  } satisfies Partial<Step>;
}
