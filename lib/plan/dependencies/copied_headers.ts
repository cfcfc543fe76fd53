// FCM's way with headers: each is known by its bare name, and is copied into `inc`, which tools are
// told to search first.

import { dirname, isInside, resolve } from "../../base/path.ts";
import type { Problem } from "../../base/problem.ts";
import { advise, dialectOf } from "../../config/advice.ts";
import type { HeaderFile } from "../headers.ts";
import { stateFolder } from "../../config/model.ts";
import { copyStep } from "../plan.ts";
import { isSameFile, type Project, writtenPath } from "../project.ts";
import {
  claimOn,
  fileInInc,
  fileInPlace,
  HeaderGraph,
  type IncludedFile,
  type IncludeRequest,
  isSystemFile,
  type Lookup,
  notFound,
  searchedFolders,
  sharedGraph,
} from "./header_graph.ts";
import { walkIncludes } from "./include_walk.ts";
import { PLANNED } from "./search.ts";
import type { CompiledText, IncludeContext, SourceInputs, ToolRun } from "./source_inputs.ts";

export function findCopiedInputs(
  context: IncludeContext,
  run: ToolRun,
  compiled?: CompiledText,
): SourceInputs {
  const { folders, parents } = context.project;
  const { source, input } = run;
  const walkFrom = (path: string, searched: readonly string[]) => {
    const graph = graphFor(context, run, path, searched);
    const { read, lookups } = walkIncludes(context, run, graph, path, compiled);
    return { read: { ...read, folders: searched }, lookups };
  };
  const own = [folders, ...parents].map(({ inc }) => inc);
  const { read, lookups } = walkFrom(input, own);
  if (!lookups.keys().some(({ isReplaced }) => isReplaced)) return read;

  // Tools look beside the source first, so it must be read away from the header that is replaced.
  const copy = [stateFolder(folders), "inherited", source.package, source.name]
    .filter(Boolean).join("/");
  const moved = walkFrom(copy, [...own, dirname(input)]).read;
  return { ...moved, steps: [...moved.steps, copyStep(input, copy)] };
}

/** The tool is given the source at `path`, and is told of `folders`. */
function graphFor(
  context: IncludeContext,
  run: ToolRun,
  path: string,
  folders: readonly string[],
): HeaderGraph {
  const { source, input, info } = run;
  const searchPath = [...info.earlyFolders, ...folders, ...info.includeFolders];
  const home = dirname(path);
  const places = [home, dirname(input), dirname(writtenPath(source)), path === source.path];
  return sharedGraph(context, run, [searchPath, places, source.generation], () => {
    const search = new CopiedHeaderSearch(context, run, searchPath, path);
    return new HeaderGraph(home, (request) => search.lookUp(request));
  });
}

class CopiedHeaderSearch {
  readonly #project: Project;
  /** The folder of the source as the tool is given it. */
  readonly #home: string;
  /** The folder of the file that the user edits. */
  readonly #origin: string;
  /** Whether the tool is given the source itself, and no copy or pre-processed form of it. */
  readonly #readsOriginal: boolean;

  constructor(
    private readonly context: IncludeContext,
    private readonly run: ToolRun,
    private readonly searchPath: readonly string[],
    path: string,
  ) {
    this.#project = context.project;
    this.#home = dirname(path);
    this.#origin = dirname(writtenPath(run.source));
    this.#readsOriginal = path === run.source.path;
  }

  lookUp(request: IncludeRequest): Lookup {
    const { context, run } = this;
    const { style, name, beside } = request;
    const header = context.headers.get(name);
    const asker = claimOn(context, run, request);
    const { claimed } = asker;
    // As under FCM, a name in angle brackets does not ask for the tree's header.
    const wanted = style !== "angled" && !claimed;
    const searched = searchedFolders(request, this.searchPath);
    const planned = header && { folder: this.#project.folders.inc, step: header.output, wanted };
    let found = context.search.find([name], searched, asker, planned);
    // Fortran has no system headers to speak of, so there the tree's is better than none.
    if (header && !claimed && run.source.type.kind !== "c") found ??= PLANNED;
    // Some compilers also look in the source's own folder.
    if (style !== "fortran") found ??= context.search.find([name], [this.#home], asker);

    if (wanted && beside === this.#home) {
      const instead = found === PLANNED ? header!.source.path : found;
      const neighbour = this.#copyOfNeighbour(name, header, instead);
      if (neighbour) {
        return { files: [neighbour], warnings: this.#warnIfExcluded(neighbour.shown, header) };
      }
    }
    if (found === undefined) return notFound(request, this.#home, { searched, claimed });
    if (found === PLANNED) {
      const files = [fileInInc(header!, run, !claimed)];
      return { files, warnings: this.#warnOfPassedOver(request, header!) };
    }
    const inPlace = fileInPlace(context, run, found);
    if (!header || !wanted) return { files: [inPlace] };
    if (found === header.source.path) return { files: [fileInInc(header, run, true), inPlace] };
    const isBeside = dirname(found) === this.#home;
    const isReplaced = this.#readsOriginal && isBeside && this.#replaces(header, found);
    const warnings = dirname(found) === beside ? this.#warnIfExcluded(found, header) : [];
    return { files: [inPlace], isReplaced, warnings };
  }

  /** Whether `header` is a later build's, or is generated in place of the old copy at `path`. */
  #replaces({ source }: HeaderFile, path: string): boolean {
    return source.generation > this.run.source.generation ||
      source.replaces?.includes(path) === true;
  }

  /**
   * A pre-processed or generated source is read away from the files that lay beside it. Unless the
   * tool would find the same text `instead`, such a file is copied to the source's new place.
   */
  #copyOfNeighbour(name: string, header?: HeaderFile, instead?: string): IncludedFile | undefined {
    const { files, folders, scanner } = this.#project;
    if (dirname(this.run.input) === this.#origin || !files.has(this.#origin, name)) return;
    const original = resolve(this.#origin, name);
    const copy = resolve(this.#home, name);
    if (header && this.#replaces(header, original)) return;
    if (instead === copy || !isInside(folders.ppsrc, copy)) return;
    if (instead && files.digest(instead) === files.digest(original)) return;
    const facts = scanner.facts(original, this.run.mode);
    return { file: copy, shown: original, facts, step: copyStep(original, copy) };
  }

  /** The copy in `inc` is read, though other files of that name may be the ones that are meant. */
  #warnOfPassedOver({ name }: IncludeRequest, header: HeaderFile): Problem[] {
    const { config, files, folders } = this.#project;
    if (isInside(folders.ppsrc, this.run.input) && files.has(this.#origin, name)) return [];
    const duplicates = [...header.duplicates ?? []];
    const folder = this.run.info.includeFolders.find((folder) => files.has(folder, name));
    const other = `${folder}/${name}`;
    if (!folder || !this.#isRivalOf(header, other)) return duplicates;
    const remedy = { key: "conventions", value: "native" } as const;
    return [...duplicates, {
      message: `this ${name} is in a folder that the flags name, but the build reads another`,
      origin: { file: other },
      notes: [
        `${writtenPath(header.source)} is copied into ${folders.inc}, which is searched first.`,
        "Exclude the one that you do not mean.",
        ...advise(dialectOf(config), remedy, "Or, to read headers where they lie"),
      ],
      kind: "overruled header",
    }];
  }

  #isRivalOf(header: HeaderFile, path: string): boolean {
    const { source, output, declares } = header;
    const { files, parents } = this.#project;
    const isBuilt = [output, ...parents.map(({ inc }) => `${inc}/${source.name}`)]
      .some((copy) => isSameFile(files, copy, path));
    if (declares || isBuilt || isSystemFile(path) || this.#replaces(header, path)) {
      return false;
    }
    return !source.template && files.digest(path) !== files.digest(source.path);
  }

  /** A header that is left out of the tree is still found by a file that lies beside it. */
  #warnIfExcluded(path: string, header?: HeaderFile): Problem[] {
    const { files, isExcluded } = this.#project;
    if (!header || !isExcluded(path) || files.digest(path) === files.digest(header.source.path)) {
      return [];
    }
    return [{
      message: "this header is excluded, but the sources that lie beside it still read it",
      origin: { file: path },
      notes: [
        `Others read ${writtenPath(header.source)}.`,
        "Move it away, or replace it from an overlay under the native conventions.",
      ],
      kind: "excluded header",
    }];
  }
}
