// Finds one build's packages and the files in them: those declared, and those below its source
// folders.

import type { Files } from "../base/files.ts";
import { basename, dirname, isInside, relative } from "../base/path.ts";
import { BldError, type Warn } from "../base/problem.ts";
import { FOLDERS } from "../config/declarations.ts";
import {
  type Config,
  declared,
  foldersOf,
  homeOf,
  items,
  packageAt,
  packageName,
  scopes,
} from "../config/model.ts";
import { realPath } from "../config/paths.ts";
import type { Exclusions } from "./exclude.ts";

export interface Located {
  readonly package: string;
  readonly path: string;
}

/** The folders of each package. `a__b` and `a/b` give one name. */
type Packages = Map<string, string[]>;

/** What editors leave behind. Hidden files are not even listed. */
const DROPPING = /^#.*#$|~$/;

export function locateFiles(
  config: Config,
  files: Files,
  excluded: Exclusions,
  warn: Warn,
): Located[] {
  const folders = searchPackages(config, files, excluded, warn);
  const found: Located[] = [];
  for (const [name, entries] of scopes(config, "src")) {
    const { value, origin } = entries[entries.length - 1];
    const path = String(value);
    const { kind } = files.stat(path);
    if (kind === "folder") folders.set(name, [path]);
    else if (kind === "file") found.push({ package: packageOfFile(name, path), path });
    else warn({ message: `the source folder ${path} does not exist`, origin });
  }
  const inFolders = [...folders].flatMap(([name, paths]) =>
    paths.flatMap((folder) =>
      filesIn(folder, files, (path) => excluded.has(path, name, false), warn)
    ).map((path) => ({ package: name, path }))
  );
  return [...inFolders, ...found.filter((each) => !excluded.has(each.path, each.package, false))];
}

/** A single file is declared under its package's name, or under that and its own. */
function packageOfFile(declared: string, path: string): string {
  const last = basename(declared);
  const namesFile = basename(path) === last || basename(path).startsWith(`${last}.`);
  return namesFile ? dirname(`/${declared}`).slice(1) : declared;
}

function filesIn(
  folder: string,
  files: Files,
  isExcluded: (path: string) => boolean,
  warn: Warn,
): string[] {
  const paths: string[] = [];
  for (const [name, entry] of readable(folder, files)) {
    const path = `${folder}/${name}`;
    if (entry.isDirectory || DROPPING.test(name) || isExcluded(path)) continue;
    const { kind } = files.stat(path);
    if (name === "@PACKAGE.cfg") {
      const notes = ["Move its settings into the build's configuration."];
      warn({ message: "a package's own configuration is not read", origin: { file: path }, notes });
    } else if (kind === "file") paths.push(path);
    else if (kind === "missing") {
      const cause = name.includes("\ufffd")
        ? "its name is not valid UTF-8"
        : entry.isSymlink
        ? "it is a dangling or looping link"
        : "it is not a regular file";
      warn({ message: `left out, as ${cause}`, origin: { file: path } });
    }
  }
  return paths;
}

export function readable(folder: string, files: Files): ReadonlyMap<string, Deno.DirEntry> {
  const entries = files.list(folder);
  if (files.digest(folder) !== "unreadable") return entries;
  const message = "this source folder cannot be read";
  throw new BldError([{ message, origin: { file: folder }, notes: ["Check its permissions."] }]);
}

function searchPackages(config: Config, files: Files, excluded: Exclusions, warn: Warn): Packages {
  const { src, root, cfg: _cfg, ...outputs } = foldersOf(config);
  const skipped = new Set(Object.values(outputs));
  const packages: Packages = new Map();
  const trees = items(config, "sources");
  // A tree such as "." may hold this build's root, and those of other profiles.
  const isRoot = (path: string) =>
    trees.length > 0 &&
    (path === root || files.stat(`${path}/${FOLDERS.cache}/bld`).kind === "folder");

  /** `trail` holds the real paths of the folders that led here, this one last. */
  function visit(folder: string, name: string, trail: readonly string[]): void {
    packages.getOrInsert(name, []).push(folder);
    for (const [child, entry] of readable(folder, files)) {
      const path = `${folder}/${child}`;
      if (entry.isFile || skipped.has(path) || files.stat(path).kind !== "folder") continue;
      if (excluded.has(path, name, true) || isRoot(path)) continue;
      const real = entry.isSymlink ? Deno.realPathSync(path) : `${trail.at(-1)}/${child}`;
      if (entry.isSymlink && trail.some((passed) => isInside(real, passed))) {
        warn({ message: "left out, as this link loops back", origin: { file: path } });
      } else visit(path, packageName(`${name}/${child}`), [...trail, real]);
    }
  }

  function visitTree(folder: string, name: string): boolean {
    const top = files.stat(folder).kind === "folder" && realPath(folder);
    if (top) visit(folder, name, [top]);
    return Boolean(top);
  }

  const readsSrc = declared(config, "searchSrc")?.value ?? trees.length === 0;
  if (readsSrc && !trees.some(({ word }) => isInside(word, src))) visitTree(src, "");
  for (const { word: folder, origin } of trees) {
    const name = packageAt(relative(homeOf(config), folder));
    if (visitTree(folder, name)) continue;
    warn({ message: `the source folder ${folder} does not exist`, origin });
  }
  return packages;
}
