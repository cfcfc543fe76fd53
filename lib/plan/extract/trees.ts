// Compares the trees of a project, to find which files it has and in which versions.

import type { Files } from "../../base/files.ts";
import { resolve } from "../../base/path.ts";
import { BldError, type Warn } from "../../base/problem.ts";
import {
  type Extraction,
  type MakeStep,
  NameSpaceFilter,
  nearestSetting,
  type Tree,
  wordsOf,
} from "../../config/fcm_make/model.ts";
import { filesBelow } from "../../sources/name_spaces.ts";

/** A file to extract. It has a base version, a changed one, or both. */
export interface Versions {
  readonly nameSpace: string;
  readonly base?: string;
  /** The diff trees' versions that differ from the base's and from one another. */
  readonly changed: readonly string[];
}

/** The files of a tree, by their paths in the project. */
type Listing = ReadonlyMap<string, string>;

/** The files of a project. One that any diff tree deletes is left out. */
export function* compareTrees(
  project: Extraction,
  extract: MakeStep,
  files: Files,
  warn: Warn,
): Generator<Versions> {
  const [baseTree, ...diffTrees] = listTrees(project, extract, files, warn);
  for (const name of new Set([baseTree, ...diffTrees].flatMap((tree) => [...tree.keys()]))) {
    const base = baseTree.get(name);
    const changed = changedVersions(files, base, diffTrees.flatMap((tree) => tree.get(name) ?? []));
    if (base && diffTrees.some((tree) => !tree.has(name))) {
      const message = "this change is lost, since another diff tree deletes the file";
      for (const file of changed) warn({ message, origin: { file } });
    } else yield { nameSpace: `${project.name}/${name}`, base, changed };
  }
}

/** The base tree, then each tree that is compared with it. */
function listTrees(
  extraction: Extraction,
  extract: MakeStep,
  files: Files,
  warn: Warn,
): Listing[] {
  const { name, base, inherited, diffs } = extraction;
  const words = (setting: string) => wordsOf(extract, setting, [name]);
  const filter = new NameSpaceFilter(words("path-excl"), words("path-incl"));
  const rootOf = ({ folder }: Tree) => resolve(folder, `./${words("path-root").join(" ")}`);
  const exists = ({ folder }: Tree) => files.stat(folder).kind === "folder";
  const list = (tree: Tree) => {
    if (!exists(tree)) {
      const message = `${tree.folder}, a location of the project ${name}, is not a folder`;
      const notes = [`A relative location starts at ${extract.name}.location{primary}[${name}].`];
      throw new BldError([{ message, origin: tree.origin, notes }]);
    }
    return filesBelow(rootOf(tree), files, { filter, skipped: extract.ownPaths });
  };

  // FCM leaves only what differs from the make before, so its deletions are read from its diff trees.
  const handedDown = new Map<string, string>();
  for (const layer of inherited) {
    for (const tree of handedDown.size > 0 ? layer.diffs.filter(exists) : []) {
      const kept = list(tree);
      const original = filesBelow(inherited[0].folder, files);
      for (const file of original.keys()) if (!kept.has(file)) handedDown.delete(file);
    }
    for (const [file, path] of filesBelow(layer.folder, files)) handedDown.set(file, path);
  }
  const listings = [...base ? [list(base)] : [], ...inherited.length > 0 ? [handedDown] : []];
  if (listings[0].size === 0) {
    const origin = nearestSetting(extract, "path-root", [name])?.origin ?? base?.origin;
    warn({ message: `the project ${name} has no files to extract`, origin });
  }
  return [...listings, ...diffs.map(list)];
}

/** Those of `versions` that differ from the base's and from one another. */
function changedVersions(files: Files, base: string | undefined, versions: string[]): string[] {
  if (versions.length === 0) return versions;
  const contentOf = (path: string) => files.digest(path) + files.stat(path).executable;
  const distinct = new Map(versions.map((path) => [contentOf(path), path]));
  if (base) distinct.delete(contentOf(base));
  return [...distinct.values()];
}
