// Finds the files that a link reads. Its flags are searched for those that this build can make, which
// are made first. The linker is asked for the rest, and where it does not say, the search stands.

import { basename, dirname } from "../../../base/path.ts";
import type { Origin } from "../../../base/problem.ts";
import { thinMembers } from "../../../tools/probes/linker.ts";
import type { ToolInfo } from "../../../tools/toolchain.ts";
import { PLANNED } from "../../dependencies/search.ts";
import type { LinkContext } from "../context.ts";

/** `folders` are those that the linker searches, and `origin` is the main program. */
export function linkerInputs(
  context: LinkContext,
  info: ToolInfo,
  folders: readonly string[],
  origin: Origin,
): string[] {
  const { project: { files, isLeftover }, catalog, search } = context;
  const planned: string[] = [];
  const require = (target: string) => {
    const path = context.require(target);
    planned.push(path);
    return path;
  };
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
      const own = target && { folder: dirname(target.output), step: target.output, wanted };
      const found = search.find([name], folders, asker, own);
      return found === PLANNED ? [require(name)] : found ? [found] : [];
    };
    // A package that happens to share a name with an outside library does not stand in for it.
    const isReadyMade = (name: string) => catalog.targets.get(name)?.source !== undefined;
    const found = names.flatMap((name) => find(name, isReadyMade(name)));
    const isOutside = found.length > 0 && !found.some((path) => isSuperseded(context, path));
    return isOutside ? found : names.flatMap((name) => find(name, true));
  });
  const found = [...named, ...searched];
  const own = folders.filter((folder) => !info.libraryFolders.includes(folder));
  const opened = info.linkerPaths({ folders: own, planned, found }).filter((path) =>
    files.stat(path).kind === "file" && !catalog.possible.has(path) && !isLeftover(path, true)
  );
  const archives = [...new Set([...found, ...opened])]
    .filter((path) => !planned.includes(path) && !/\.(o|so[.\d]*)$/.test(path));
  return [...found, ...opened, ...archives.flatMap((archive) => thinMembers(archive, files))];
}

/** Whether `library` is a used build's, made from sources that this one has and may override. */
function isSuperseded({ project, catalog }: LinkContext, library: string): boolean {
  return project.parents.some(({ lib }) => lib === dirname(library)) &&
    catalog.targets.has(basename(library)) && project.sources.every(({ listed }) => listed);
}
