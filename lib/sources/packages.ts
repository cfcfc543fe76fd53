// Finds one build's packages and the files in them: those declared, and those below its source
// folders.

import type { Files } from "../base/files.ts";
import { basename, dirname, isInside, relative } from "../base/path.ts";
import { BldError, type Origin, type Warn } from "../base/problem.ts";
import { FOLDERS } from "../config/declarations.ts";
import {
  type Config,
  declared,
  foldersOf,
  homeOf,
  items,
  type ListItem,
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

/** A declared folder with all that is below it, or a declared file. */
export interface SourceTree extends Located {
  readonly origin: Origin;
}

/** What editors leave behind. Hidden files are not even listed. */
const DROPPING = /^#.*#$|~$/;

export function locateFiles(
  config: Config,
  files: Files,
  excluded: Exclusions,
  warn: Warn,
): Located[] {
  const reader = new TreeReader(config, files, excluded, warn);
  const trees = declaredTrees(config, "sources", files);
  const { src } = foldersOf(config);
  const readsSrc = declared(config, "searchSrc")?.value ?? items(config, "sources").length === 0;
  const searched = readsSrc && !trees.some(({ path }) => isInside(path, src))
    ? reader.findFolders({ path: src, package: "" })
    : [];
  const single: Located[] = [];
  const addDeclared = (tree: SourceTree, addFolder: () => void) => {
    const { path, origin } = tree;
    const { kind } = files.stat(path);
    if (kind === "folder") addFolder();
    else if (kind === "file") single.push(...reader.read(tree));
    else warn({ message: `the source folder ${path} does not exist`, origin, isHarmless: true });
  };
  for (const tree of trees) addDeclared(tree, () => searched.push(...reader.findFolders(tree)));

  // A package may have several folders, since `a__b` and `a/b` give one name. `src` replaces them all.
  const folders = Map.groupBy(searched, (folder) => folder.package);
  for (const [name, entries] of scopes(config, "src")) {
    const { value, origin } = entries.at(-1)!;
    const path = String(value);
    const tree = { path, package: packageOfFile(name, path), origin };
    addDeclared(tree, () => folders.set(name, [{ path, package: name }]));
  }
  const inFolders = [...folders.values()].flat()
    .flatMap((folder) => reader.readFolder(folder.path, folder.package));
  return [...inFolders, ...single];
}

/** A single file is declared under its package's name, or under that and its own. */
function packageOfFile(declared: string, path: string): string {
  const last = basename(declared);
  const namesFile = basename(path) === last || basename(path).startsWith(`${last}.`);
  return namesFile ? dirname(`/${declared}`).slice(1) : declared;
}

/** The trees that a key lists. One that is listed under a package has that package's name. */
export function declaredTrees(
  config: Config,
  key: "sources" | "apps" | "examples",
  files: Files,
): SourceTree[] {
  return [...scopes(config, key).keys()].flatMap((scope) =>
    items(config, key, [scope]).map((item) => {
      const tree = treeAt(config, item, files);
      return scope ? { ...tree, package: scope } : tree;
    })
  );
}

/** A tree is named by the way to it from the configuration, and a file by the way to its folder. */
export function treeAt(config: Config, { word: path, origin }: ListItem, files: Files): SourceTree {
  const folder = files.stat(path).kind === "file" ? dirname(path) : path;
  return { path, package: packageAt(relative(homeOf(config), folder)), origin };
}

/** Lists folders and files, less those that are excluded and those that builds have made. */
export class TreeReader {
  readonly #outputFolders: ReadonlySet<string>;
  readonly #root: string;

  constructor(
    private readonly config: Config,
    private readonly files: Files,
    private readonly excluded: Exclusions,
    private readonly warn: Warn,
  ) {
    const { src: _src, cfg: _cfg, root, ...outputs } = foldersOf(config);
    this.#outputFolders = new Set(Object.values(outputs));
    this.#root = root;
  }

  /** All files in and below a folder, or the one file that `tree` is. */
  read(tree: Located): Located[] {
    const { path, package: pkg } = tree;
    if (this.files.stat(path).kind === "file") {
      return this.excluded.leaveOut(path, pkg, false) ? [] : [{ path, package: pkg }];
    }
    return this.findFolders(tree).flatMap((folder) => this.readFolder(folder.path, folder.package));
  }

  /** A folder and all below it, each with its package. */
  findFolders(top: Located): Located[] {
    const { files, excluded, warn } = this;
    const found: Located[] = [];
    /** `trail` holds the real paths of the folders that led here, this one last. */
    const visit = (folder: string, pkg: string, trail: readonly string[]) => {
      found.push({ path: folder, package: pkg });
      for (const [name, entry] of readable(folder, files)) {
        const path = `${folder}/${name}`;
        if (entry.isFile || this.#outputFolders.has(path)) continue;
        if (files.stat(path).kind !== "folder") continue;
        if (excluded.leaveOut(path, pkg, true) || this.#isRoot(path)) continue;
        const real = entry.isSymlink ? realPath(path)! : `${trail.at(-1)}/${name}`;
        if (entry.isSymlink && trail.some((passed) => isInside(real, passed))) {
          warn({ message: "left out, as this link loops back", origin: { file: path } });
        } else visit(path, packageName(`${pkg}/${name}`), [...trail, real]);
      }
    };
    const real = files.stat(top.path).kind === "folder" && realPath(top.path);
    if (real) visit(top.path, top.package, [real]);
    return found;
  }

  /** The files of one folder. */
  readFolder(folder: string, pkg: string): Located[] {
    const { files, excluded, warn } = this;
    const found: Located[] = [];
    for (const [name, entry] of readable(folder, files)) {
      const path = `${folder}/${name}`;
      if (entry.isDirectory || DROPPING.test(name) || excluded.leaveOut(path, pkg, false)) continue;
      const { kind } = files.stat(path);
      const origin = { file: path };
      if (name === "@PACKAGE.cfg") {
        const notes = ["Move its settings into the build's configuration."];
        warn({ message: "a package's own configuration is not read", origin, notes });
      } else if (kind === "file") found.push({ path, package: pkg });
      else if (kind === "missing") {
        warn({ message: `left out, as ${whyUnreadable(entry)}`, origin });
      }
    }
    return found;
  }

  /** A tree such as "." may hold this build's root, and those of other profiles. */
  #isRoot(path: string): boolean {
    if (scopes(this.config, "sources").size === 0) return false;
    return path === this.#root || this.files.stat(`${path}/${FOLDERS.cache}/bld`).kind === "folder";
  }
}

function whyUnreadable({ name, isSymlink }: Deno.DirEntry): string {
  if (name.includes("\ufffd")) return "its name is not valid UTF-8";
  return isSymlink ? "it is a dangling or looping link" : "it is not a regular file";
}

export function readable(folder: string, files: Files): ReadonlyMap<string, Deno.DirEntry> {
  const entries = files.list(folder);
  if (files.digest(folder) !== "unreadable") return entries;
  const message = "this source folder cannot be read";
  throw new BldError([{ message, origin: { file: folder }, notes: ["Check its permissions."] }]);
}
