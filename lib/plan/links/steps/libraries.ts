// Finds the files that a link reads. Its flags are searched for those that this build can make, which
// are made first. The linker is asked for the rest, and where it does not say, the search stands.

import { basename, dirname } from "../../../base/path.ts";
import type { Origin } from "../../../base/problem.ts";
import { thinMembers } from "../../../tools/probes/linker.ts";
import type { ToolInfo } from "../../../tools/toolchain.ts";
import { PLANNED } from "../../dependencies/search.ts";
import type { LinkContext } from "../context.ts";

const SUFFIXES = [".so", ".dylib", ".a"];

/** `folders` are those that the linker searches, and `origin` is the main program. */
export function findLinkerInputs(
  context: LinkContext,
  info: ToolInfo,
  folders: readonly string[],
  origin: Origin,
): string[] {
  const { project: { files, isLeftover }, catalog } = context;
  const finder = new LibraryFinder(context, folders, origin);
  const found = [
    ...info.paths.flatMap((path) => finder.findPath(path)),
    ...info.libraries.flatMap((word) => finder.findLibrary(word)),
  ];
  const { planned } = finder;
  const ownFolders = folders.filter((folder) => !info.libraryFolders.includes(folder));
  const isOutside = (path: string) =>
    files.stat(path).kind === "file" && !catalog.possible.has(path) && !isLeftover(path, true);
  const opened = info.linkerPaths({ folders: ownFolders, planned, found }).filter(isOutside);
  // A thin archive keeps its bytes when a member changes.
  const mayBeThin = (path: string) => !planned.includes(path) && !/\.(o|so[.\d]*)$/.test(path);
  const archives = [...new Set([...found, ...opened])].filter(mayBeThin);
  return [...found, ...opened, ...archives.flatMap((archive) => thinMembers(archive, files))];
}

/** Looks for what a link's flags name, and adds to the plan any of it that this build makes. */
class LibraryFinder {
  /** The files that it has added to the plan. */
  readonly planned: string[] = [];
  readonly #asker: { origin: Origin; claimed: boolean };

  constructor(
    private readonly context: LinkContext,
    private readonly folders: readonly string[],
    origin: Origin,
  ) {
    this.#asker = { origin, claimed: true };
  }

  findPath(path: string): string[] {
    const { catalog, search } = this.context;
    const target = catalog.targets.get(basename(path));
    if (target?.output === path) return [this.#require(target.name)];
    const found = search.find([basename(path)], [dirname(path)], this.#asker);
    return typeof found === "string" ? [found] : [];
  }

  /** `word` follows `-l`. Whether the static or the shared form is taken depends on too much, so both count. */
  findLibrary(word: string): string[] {
    const { context } = this;
    const names = word.startsWith(":")
      ? [word.slice(1)]
      : SUFFIXES.map((suffix) => `lib${word}${suffix}`);
    // A package that happens to share a name with an outside library does not stand in for it.
    const isReadyMade = (name: string) => context.catalog.targets.get(name)?.source !== undefined;
    const found = names.flatMap((name) => this.#search(name, isReadyMade(name)));
    const isOutside = found.length > 0 && !found.some((path) => isSuperseded(context, path));
    return isOutside ? found : names.flatMap((name) => this.#search(name, true));
  }

  /** `wanted`: whether to have the target of that name made, if the search comes to its folder. */
  #search(name: string, wanted: boolean): string[] {
    const { catalog, search } = this.context;
    const target = catalog.targets.get(name);
    const own = target && { folder: dirname(target.output), step: target.output, wanted };
    const found = search.find([name], this.folders, this.#asker, own);
    if (found === PLANNED) return [this.#require(name)];
    return found ? [found] : [];
  }

  #require(target: string): string {
    const path = this.context.require(target);
    this.planned.push(path);
    return path;
  }
}

/** Whether `library` is a used build's, made from sources that this one has and may override. */
function isSuperseded({ project, catalog }: LinkContext, library: string): boolean {
  return project.parents.some(({ lib }) => lib === dirname(library)) &&
    catalog.targets.has(basename(library)) && project.sources.every(({ listed }) => listed);
}
