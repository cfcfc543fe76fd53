// Which file each include leads to. A graph serves all the sources whose tools search alike, so a
// header's includes are looked up once, however many sources reach it.

import { dirname, isInside } from "../../base/path.ts";
import type { Origin, Problem } from "../../base/problem.ts";
import type { Include } from "../../scan/facts.ts";
import type { HeaderFile } from "../headers.ts";
import type { Step, Unresolved } from "../plan.ts";
import type { FileFacts } from "../scanner.ts";
import type { IsExcluded } from "./declared.ts";
import type { Search } from "./search.ts";
import type { IncludeContext, ToolRun } from "./source_inputs.ts";

export const SYSTEM_FOLDERS = ["/usr/local/include", "/usr/include"];

/** A file that a tool reads. */
export interface IncludedFile {
  /** Where the tool reads it. */
  readonly file: string;
  /** Where its text comes from. */
  readonly shown: string;
  /** Absent if it is not scanned. */
  readonly facts?: FileFacts;
  /** The step that puts it in place. */
  readonly step?: Step;
  /** For an interface file, the object that has its procedures. */
  readonly declares?: string;
}

/** One include, as a tool meets it. */
export interface IncludeRequest {
  readonly style: Include["style"];
  readonly name: string;
  /** The folder of the file that holds it. */
  readonly beside: string;
  readonly origin: Origin;
}

/** What comes of an include. */
export interface Lookup {
  readonly files: readonly IncludedFile[];
  /** Where it was looked for, if it was not found. */
  readonly missing?: Pick<Unresolved, "searched" | "claimed" | "namesakes">;
  readonly warnings?: readonly Problem[];
  /** Whether the tool would read a file that another has replaced, unless something is done. */
  readonly isReplaced?: boolean;
}

export interface IncludeEdge<L> {
  readonly include: Include;
  readonly lookup: L;
}

export class HeaderGraph<L extends Lookup = Lookup> {
  readonly #lookups = new Map<string, L>();
  readonly #edges = new Map<IncludedFile["file"], readonly IncludeEdge<L>[]>();

  /** `home` is the folder of the sources, as their tools are given them. */
  constructor(readonly home: string, private readonly resolve: (request: IncludeRequest) => L) {}

  lookUp(request: IncludeRequest): L {
    const { style, name, beside } = request;
    const key = `${style} ${style === "angled" ? "" : beside}\0${name}`;
    return this.#lookups.getOrInsertComputed(key, () => this.resolve(request));
  }

  /** The includes of a header, which are remembered. */
  edgesOfHeader(header: IncludedFile): readonly IncludeEdge<L>[] {
    return this.#edges.getOrInsertComputed(header.file, () => this.edgesOf(header));
  }

  edgesOf({ file, shown, facts }: IncludedFile): IncludeEdge<L>[] {
    return (facts?.includes ?? []).flatMap((include) => {
      const { style, name, line } = include;
      // Compilers differ on which file's folder a nested Fortran include is taken from.
      const folders = style === "fortran" ? new Set([this.home, dirname(file)]) : [dirname(file)];
      return [...folders].map((beside) => {
        const lookup = this.lookUp({ style, name, beside, origin: { file: shown, line } });
        return { include, lookup };
      });
    });
  }
}

type Graphs = Map<IsExcluded, Map<string, HeaderGraph>>;
const graphs = new WeakMap<Search, Graphs>();

/** The graph for `run`. `traits` must hold all else on which the lookups of `create` depend. */
export function sharedGraph<L extends Lookup>(
  { project, search }: IncludeContext,
  { source, mode }: ToolRun,
  traits: readonly unknown[],
  create: () => HeaderGraph<L>,
): HeaderGraph<L> {
  const known = graphs.getOrInsertComputed(search, () => new Map())
    .getOrInsertComputed(project.conventions.exclusionsOf(source), () => new Map());
  const key = JSON.stringify([source.type.kind, mode, traits]);
  return known.getOrInsertComputed(key, create) as HeaderGraph<L>;
}

/** The folders in which a tool with this search path looks. */
export function searchedFolders(
  { style, beside }: IncludeRequest,
  path: readonly string[],
): string[] {
  if (style === "fortran") return [beside, ...path];
  return [...style === "quoted" ? [beside] : [], ...path, ...SYSTEM_FOLDERS];
}

/** The lookup of a file that is nowhere. A nested Fortran include has another try from `home`. */
export function notFound(
  { style, beside }: IncludeRequest,
  home: string,
  missing: NonNullable<Lookup["missing"]>,
): Lookup {
  if (style === "fortran" && beside !== home) return { files: [] };
  return { files: [], missing: { ...missing, searched: [...new Set(missing.searched)] } };
}

/** How `exclDep` names an include, and whether it does. */
export function claimOn(
  { project, headers }: IncludeContext,
  { source }: ToolRun,
  { style, name, origin }: IncludeRequest,
): { origin: Origin; claimed: boolean; exclusion: string } {
  const type = headers.get(name)?.declares ? "INTERFACE" : style === "fortran" ? "INC" : "H";
  const claimed = project.conventions.exclusionsOf(source)(type, name);
  return { origin, claimed, exclusion: `${type}::${name}` };
}

/** A file that is read where it lies. */
export function fileInPlace(
  { project }: IncludeContext,
  { source, mode }: ToolRun,
  file: string,
): IncludedFile {
  // A C compiler names the system's headers itself, and they are too many to scan.
  if (source.type.kind === "c" && isSystemFile(file)) return { file, shown: file };
  return { file, shown: file, facts: project.scanner.facts(file, mode) };
}

/** A file that the build puts into `inc`. */
export function fileInInc(header: HeaderFile, { mode }: ToolRun, isLinked: boolean): IncludedFile {
  return {
    file: header.output,
    shown: header.source.path,
    facts: header.facts(mode),
    step: header.step(),
    declares: isLinked ? header.declares : undefined,
  };
}

export function isSystemFile(path: string): boolean {
  return SYSTEM_FOLDERS.some((folder) => isInside(folder, path));
}
