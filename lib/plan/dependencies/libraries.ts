// Finds the files that a linker's flags name. Those that this build can make are made first.

import { basename, dirname } from "../../base/path.ts";
import type { Origin } from "../../base/problem.ts";
import type { ToolInfo } from "../../tools/toolchain.ts";
import type { Catalog } from "../catalog.ts";
import type { Project } from "../project.ts";
import { PLANNED, type Search } from "./search.ts";

export interface LibraryContext {
  readonly project: Project;
  readonly catalog: Catalog;
  readonly search: Search;
  /** Adds a target to the plan, and returns its file. */
  require(target: string): string;
}

/** `folders` are those that the linker searches, and `origin` is the main program. */
export function linkerInputs(
  context: LibraryContext,
  info: ToolInfo,
  folders: readonly string[],
  origin: Origin,
): string[] {
  const { catalog, search, require } = context;
  const asker = { origin, claimed: true };
  const named = info.paths.flatMap((path) => {
    const target = catalog.targets.get(basename(path));
    if (target?.output === path) return require(target.name);
    const found = search.find([basename(path)], [dirname(path)], asker);
    return typeof found === "string" ? found : [];
  });
  const searched = info.libraries.flatMap((word) => {
    const names = word.startsWith(":")
      ? [word.slice(1)]
      : [".so", ".dylib", ".a"].map((suffix) => `lib${word}${suffix}`);
    // Whether the static or the shared one is taken depends on too much, so both count.
    const find = (name: string, wanted: boolean) => {
      const target = catalog.targets.get(name);
      const planned = target && { folder: dirname(target.output), step: target.output, wanted };
      const found = search.find([name], folders, asker, planned);
      return found === PLANNED ? [require(name)] : found ? [found] : [];
    };
    // A package that happens to share a name with an outside library does not stand in for it.
    const found = names.flatMap((name) => find(name, catalog.recipes.get(name)?.make === "copy"));
    const isOutside = found.length > 0 && !found.some((path) => isSuperseded(context, path));
    return isOutside ? found : names.flatMap((name) => find(name, true));
  });
  return [...named, ...searched];
}

/** Whether `library` is a used build's, made from sources that this one has and may override. */
function isSuperseded({ project, catalog }: LibraryContext, library: string): boolean {
  return project.parents.some(({ lib }) => lib === dirname(library)) &&
    catalog.targets.has(basename(library)) && project.sources.every(({ listed }) => listed);
}
