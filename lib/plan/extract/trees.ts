// Compares the trees of a project, to find which files it has and in which versions.

import { toByteString, toText } from "../../base/bytes.ts";
import { digestText } from "../../base/digest.ts";
import type { Files } from "../../base/files.ts";
import { resolve } from "../../base/path.ts";
import { BldError, type Warn } from "../../base/problem.ts";
import { decodeLine } from "../../base/store.ts";
import { EXPORT_FORMAT, exportListPath } from "../../config/fcm_make/layout.ts";
import {
  type Extraction,
  filterOfProject,
  type MakeStep,
  nearestSetting,
  type Tree,
  wordsOf,
} from "../../config/fcm_make/model.ts";
import { filesBelow, listInherited } from "../../sources/name_spaces.ts";

/** A file to extract. It has a base version, a changed one, or both. */
export interface Versions {
  readonly nameSpace: string;
  readonly base?: string;
  /** The diff trees' versions that differ from the base's and from one another. */
  readonly changed: readonly string[];
}

/** The files of a tree, by their paths in the project. */
type Listing = ReadonlyMap<string, string>;

/** A keyword that Subversion has expanded, with the address or the revision of the file. */
const SVN_KEYWORD =
  /\$((?:Head)?URL|Header|Id|Rev(?:ision)?|Date|Author|LastChanged(?:Revision|Date|By))::? [^$\n]*\$/g;

/** The files of a project. One that any diff tree deletes is left out. */
export async function compareTrees(
  project: Extraction,
  extract: MakeStep,
  files: Files,
  warn: Warn,
): Promise<Versions[]> {
  const { name, base, inherited, diffs } = project;
  const list = (tree: Tree) => listTree(tree, project, extract, files);
  // Where there is a base, what is inherited is one more set of changes to it.
  const [baseTree, ...diffTrees] = [
    ...base ? [list(base)] : [],
    ...inherited.length > 0 ? [await listInherited(project, files)] : [],
    ...diffs.map(list),
  ];
  if (baseTree.size === 0) {
    const origin = nearestSetting(extract, "path-root", [name])?.origin ?? base?.origin;
    warn({ message: `the project ${name} has no files to extract`, origin });
  }
  const hasKeywords = diffs.some(({ exported }) => exported);
  const paths = new Set([baseTree, ...diffTrees].flatMap((tree) => [...tree.keys()]));
  return [...paths].flatMap((path) => {
    const base = baseTree.get(path);
    const versions = diffTrees.flatMap((tree) => tree.get(path) ?? []);
    const changed = changedVersions(base, versions, files, hasKeywords);
    const isDeleted = base !== undefined && versions.length < diffTrees.length;
    if (!isDeleted) return { nameSpace: `${name}/${path}`, base, changed };
    const message = "this change is lost, since another diff tree deletes the file";
    for (const file of changed) warn({ message, origin: { file } });
    return [];
  });
}

function listTree(tree: Tree, project: Extraction, extract: MakeStep, files: Files): Listing {
  const { name } = project;
  const { folder, origin } = tree;
  const filter = filterOfProject(extract, project);
  if (tree.exported) {
    const paths = listExport(tree, files).filter((path) => filter.keeps(path));
    return new Map(paths.map((path) => [path, `${folder}/${path}`]));
  }
  if (files.stat(folder).kind !== "folder") {
    const message = `${folder}, a location of the project ${name}, is not a folder`;
    const notes = [`A relative location starts at ${extract.name}.location{primary}[${name}].`];
    throw new BldError([{ message, origin, notes }]);
  }
  const root = resolve(folder, `./${wordsOf(extract, "path-root", [name]).join(" ")}`);
  return filesBelow(root, files, { filter, skipped: extract.ownPaths });
}

/** Unlike a folder, a tree from Subversion also gives its hidden files. */
function listExport(tree: Tree, files: Files): string[] {
  const file = exportListPath(tree);
  const paths = decodeLine<string[]>(EXPORT_FORMAT, toText(files.read(file)), Array.isArray);
  if (paths) return paths;
  const notes = ["Run the make again, with --new."];
  throw new BldError([{ message: "this list is damaged", origin: { file }, notes }], "build");
}

/**
 * Those of `versions` that differ from the base's and from one another. With `hasKeywords`, it is no
 * change that a branch's copy of a file has the branch's address in a keyword.
 */
function changedVersions(
  base: string | undefined,
  versions: readonly string[],
  files: Files,
  hasKeywords: boolean,
): string[] {
  function distinct(paths: readonly string[], digest: (path: string) => string): string[] {
    if (paths.length === 0) return [];
    const contentOf = (path: string) => digest(path) + files.stat(path).executable;
    const byContent = new Map(paths.map((path) => [contentOf(path), path]));
    if (base) byContent.delete(contentOf(base));
    return [...byContent.values()];
  }
  const changed = distinct(versions, (path) => files.digest(path));
  const withoutKeywords = (path: string) =>
    digestText(toByteString(files.read(path)).replace(SVN_KEYWORD, "$$$1$$"));
  return hasKeywords ? distinct(changed, withoutKeywords) : changed;
}
