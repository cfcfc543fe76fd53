// Follows a source's includes, however deep, to all that a tool will read and all that asks for.

import { dirname, isInside, resolve } from "../../base/path.ts";
import type { Origin, Problem } from "../../base/problem.ts";

import type { DependencyType } from "../../config/declarations.ts";
import { type Facts, type Include, isSwitchedOff, type Reference } from "../../scan/facts.ts";
import type { Source } from "../../sources/discover.ts";
import type { ToolInfo } from "../../tools/toolchain.ts";
import type { HeaderFile } from "../headers.ts";
import { linkPolicyOf } from "../links/policy.ts";
import { copyStep, stateFolder, type Step, type Unresolved } from "../plan.ts";
import { type Project, writtenPath } from "../project.ts";
import type { FileFacts, ScanMode } from "../scanner.ts";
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
  /** The source and the files that it includes, each with its facts. */
  readonly texts: readonly ReadText[];
  readonly uses: readonly SourceReference[];
  /** The modules that it names only in branches that the compiler will not take. */
  readonly deadUses: readonly string[];
  /** The objects that it needs when linked. */
  readonly needs: readonly string[];
  readonly unresolved: readonly Unresolved[];
  readonly computedInclude: boolean;
  readonly warnings: readonly Problem[];
}

export interface ReadText {
  /** The name by which it is included; "" for the source. */
  readonly name: string;
  /** Where the tool reads it. */
  readonly file: string;
  /** Where its text comes from. */
  readonly shown: string;
  readonly facts: FileFacts;
  readonly guards: readonly string[];
  /** False where the compiler has said what is left of the text, so that only its answer counts. */
  readonly live: boolean;
}

/** A source as its compiler says that it is after pre-processing. */
export interface CompiledText {
  readonly facts: Facts;
  /** The files that went into it, and that macros named. */
  readonly computed: readonly Include[];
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

export function findInputs(
  includes: IncludeContext,
  run: ToolRun,
  compiled?: CompiledText,
): SourceInputs {
  const { folders, parents } = includes.project;
  const own = [folders, ...parents].map(({ inc }) => inc);
  const read = follow(includes, run, compiled, run.input, own);
  if (!read.overridden) return read;
  // Tools look beside the source first, so an inherited source must be read away from the old header.
  const copy = [stateFolder(folders), "inherited", run.source.package, run.source.name]
    .filter(Boolean).join("/");
  const moved = follow(includes, run, compiled, copy, [...own, dirname(run.input)]);
  return { ...moved, steps: [...moved.steps, copyStep(run.input, copy)] };
}

function follow(
  { project, search, headers }: IncludeContext,
  { source, input, mode, info, cwd }: ToolRun,
  compiled: CompiledText | undefined,
  path: string,
  folders: readonly string[],
): SourceInputs & { overridden: boolean } {
  const { config, files, scanner } = project;
  const isExcluded = project.conventions.exclusionsOf(source);
  const searchPath = [...info.earlyFolders, ...folders, ...info.includeFolders];
  const home = dirname(path);
  const inputs = new Set([path]), steps: Step[] = [], needs: string[] = [];
  const texts: ReadText[] = [], unresolved: Unresolved[] = [], warnings: Problem[] = [];
  const uses: SourceReference[] = [], written: SourceReference[] = [];
  const { linksWhatIsMentioned } = linkPolicyOf(config);
  let overridden = false, visited = 0;

  type Mention = SourceReference & { readonly live: boolean };

  function addText(
    file: string,
    shown: string,
    facts: FileFacts,
    { name, guards, live }: Mention,
  ): void {
    inputs.add(file);
    texts.push({ name, file, shown, facts, guards, live });
  }

  function take(header: HeaderFile, mention: Mention, linked = true): void {
    if (inputs.has(header.output)) return;
    steps.push(header.step());
    if (header.declares && linked && linksWhatIsMentioned) needs.push(header.declares);
    addText(header.output, header.source.path, header.facts(mode), mention);
  }

  /** A pre-processed or generated source is read away from the files that lay beside it. */
  function bringAlong(mention: Mention, header?: HeaderFile, otherwise?: string): boolean {
    const from = dirname(writtenPath(source));
    if (dirname(input) === from || !files.has(from, mention.name)) return false;
    const [original, copy] = [from, home].map((folder) => resolve(folder, mention.name));
    const isOverridden = header !== undefined && header.source.generation > source.generation;
    if (isOverridden || otherwise === copy || !isInside(project.folders.ppsrc, copy)) return false;
    if (otherwise && files.digest(otherwise) === files.digest(original)) return false;
    if (inputs.has(copy)) return true;
    steps.push(copyStep(original, copy));
    addText(copy, original, scanner.facts(original, mode), mention);
    return true;
  }

  function include(style: Include["style"], mention: Mention, beside: string): void {
    const { name, origin } = mention;
    const header = headers.get(name);
    const type: DependencyType = header?.declares ? "INTERFACE" : style === "fortran" ? "INC" : "H";
    const claimed = isExcluded(type, name);
    const wanted = style !== "angled" && !claimed;
    const searched = style === "fortran"
      ? [beside, ...searchPath]
      : [...style === "quoted" ? [beside] : [], ...searchPath, home, ...SYSTEM_FOLDERS];
    const planned = header && { folder: project.folders.inc, step: header.output, wanted };
    const exclusion = `${type}::${name}`;
    const found = search.find([name], searched, { origin, claimed, exclusion }, planned);
    const otherwise = found === PLANNED ? header!.source.path : found;
    if (wanted && beside === home && bringAlong(mention, header, otherwise)) return;
    if (found === undefined) {
      if (beside === home || style !== "fortran") {
        unresolved.push({
          kind: "include",
          name,
          origin,
          searched: [...new Set(searched)],
          claimed,
        });
      }
      return;
    }
    if (header && (found === PLANNED || found === header.source.path && wanted)) {
      take(header, mention, !claimed);
      const hasOwn = isInside(project.folders.ppsrc, input) &&
        files.has(dirname(writtenPath(source)), name);
      if (found === PLANNED && !hasOwn) warnings.push(...header.duplicates ?? []);
    }
    if (found === PLANNED || inputs.has(found)) return;
    overridden ||= wanted && path === source.path && dirname(found) === home &&
      header !== undefined && header.source.generation > source.generation;
    // A C compiler names the system's headers itself, and they are too many to scan.
    if (source.type.kind === "c" && SYSTEM_FOLDERS.some((each) => isInside(each, found))) {
      inputs.add(found);
    } else addText(found, found, scanner.facts(found, mode), mention);
  }

  function visitNewTexts(): void {
    for (; visited < texts.length; visited++) {
      const { file, shown, facts, guards, live } = texts[visited];
      const mention = ({ name, line, guards: own }: Reference): Mention => ({
        name,
        origin: { file: shown, line: facts === compiled?.facts ? undefined : line },
        guards: own ? [...new Set([...guards, ...own])] : guards,
        live,
      });
      for (const use of facts.uses.map(mention)) {
        const isLive = live && !(typeof mode === "object" && isSwitchedOff(use.guards, mode));
        (isLive ? uses : written).push(use);
      }
      for (const need of facts.needs.map(mention)) {
        const isDoubtful = !linksWhatIsMentioned && !live && need.guards.length > 0;
        if (!isDoubtful && !isExcluded("OBJ", need.name)) needs.push(need.name);
      }
      for (const each of facts.includes) {
        // Compilers differ on which file's folder a nested Fortran include is taken from.
        if (each.style === "fortran" && file !== path) include(each.style, mention(each), home);
        include(each.style, mention(each), dirname(file));
      }
    }
  }

  const given = (name: string, live: boolean) => ({
    name,
    origin: { file: source.path },
    guards: [],
    live,
  });
  if (compiled) {
    addText(path, input, compiled.facts, given("", true));
    visitNewTexts();
    for (const { name, style } of compiled.computed) include(style, given(name, false), home);
  }
  // Headers in branches that are not taken are inputs all the same, as they are under FCM.
  addText(path, input, scanner.facts(input, mode), given("", !compiled));
  for (const name of info.forcedIncludes) include("quoted", given(name, !compiled), cwd);
  for (const { name } of project.conventions.declaredNeeds(source, "H", "INC", "INTERFACE")) {
    const header = headers.get(name);
    warnings.push(...header?.duplicates ?? []);
    if (header) take(header, given(name, true));
    else include("quoted", given(name, true), dirname(source.path));
  }
  visitNewTexts();

  const computedInclude = texts.some(({ facts, live }) => live && facts.computedInclude);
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
    texts,
    // The compiler's answer has no line numbers, but the text as it is written has.
    uses: uses.map((use) => ({
      ...use,
      origin: (use.origin.line ? use : written.find(({ name }) => name === use.name) ?? use).origin,
    })),
    deadUses: written.map(({ name }) => name).filter((name) =>
      !isExcluded("USE", name) && !uses.some((use) => use.name === name)
    ),
    warnings,
    needs,
    unresolved: unresolved.toSorted((a, b) => Number(!a.origin.line) - Number(!b.origin.line)),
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
    original: { ...run.source, path: writtenPath(run.source) },
    marks,
    computedInclude: read.computedInclude,
    reportsHeaders: family.reportsHeaders,
    cacheable: family.cacheable && !sideEffects ? here ? "here" : "anywhere" : undefined,
  } satisfies Partial<Step>;
}
