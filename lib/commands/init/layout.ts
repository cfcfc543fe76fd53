// Where a project keeps its sources, and where it can be built.

import { attempt } from "../../base/disk.ts";
import { basename, dirname, isInside, relative } from "../../base/path.ts";
import type { Config } from "../../config/model.ts";
import { exists } from "../../config/paths.ts";
import { type FileType, typeOf } from "../../sources/types.ts";
import type { Environment } from "../../tools/environment.ts";
import { libraryProviding } from "../../tools/library_names.ts";
import { walk } from "./walk.ts";

export interface ProjectLayout {
  readonly top: string;
  /** The folder to build in. */
  readonly root: string;
  /** The folders to read, none inside another. */
  readonly trees: readonly string[];
  /** The files in them. */
  readonly files: readonly string[];
  /** The project's other files. */
  readonly others: readonly string[];
  /** What lies in the trees and would be taken for sources, but is to be left out. */
  readonly leftOut: readonly string[];
}

const NATIVE: Config = {
  file: "",
  entries: [{ key: "conventions", scope: "", value: "native", origin: { file: "" } }],
};
const ROOTS = ["build", "_build", "bld-build"];
/** What marks a folder as the place where another tool builds. */
const OTHER_BUILD =
  /^(CMakeCache\.txt|build\.ninja|meson-private|config\.status|(GNUm|M|m)akefile)$|\.(o|a|mod)$/;

export function typeByName(path: string): FileType {
  return typeOf(NATIVE, basename(path), [""], () => false);
}

export function isCompiled(path: string): boolean {
  return /^(fortran|c)$/.test(typeByName(path).kind);
}

export function isCode(path: string): boolean {
  return isCompiled(path) || typeByName(path).kind === "include";
}

/** The path of the source that a template is for, if this is a template. */
export function productOf(path: string): string | undefined {
  const [, rest, tool] = /^(.*)\.(fypp|m4|in)$/.exec(path) ?? [];
  return tool && isCode(rest) ? rest : tool === "fypp" ? `${rest}.f90` : undefined;
}

export function findLayout(top: string, env: Environment): ProjectLayout {
  const roots = ROOTS.map((name) => `${top}/${name}`);
  const root = roots.find(isFreeForBuild) ?? roots.at(-1)!;
  const listing = walk(top, root, env);
  const vendored = findVendoredHeaders(listing.files);
  const files = listing.files.filter((path) => !vendored.some((folder) => isInside(folder, path)));
  const trees = chooseTrees(top, files);
  const isRead = (path: string) => trees.some((tree) => isInside(tree, path));
  const counts = (path: string) => isCode(path) || productOf(path);
  const passedOver = [...listing.leftOut]
    .flatMap(([path, inside]) => path !== root && inside.some(counts) ? path : []);
  return {
    top,
    root,
    trees,
    files: files.filter(isRead),
    others: listing.files.filter((path) => !isRead(path)),
    leftOut: [...passedOver, ...vendored].filter(isRead),
  };
}

/** Whether a folder is absent, bld's own, or holds neither sources nor another tool's build. */
function isFreeForBuild(folder: string): boolean {
  if (!exists(folder) || exists(`${folder}/.cache/bld`)) return true;
  const entries = attempt(() => [...Deno.readDirSync(folder)]);
  return entries?.every(({ name }) => !OTHER_BUILD.test(name) && !isCode(name)) ?? false;
}

/**
 * The folders with copies of a well-known library's headers, as kept beside a ready-made library
 * for another system. A project's own stand-in for such a header has sources near it.
 */
function findVendoredHeaders(files: readonly string[]): string[] {
  const headers = files.filter((path) => isCode(path) && libraryProviding(basename(path)));
  const sources = files.filter(isCompiled);
  return [...new Set(headers.map(dirname))]
    .filter((folder) => !sources.some((path) => isInside(dirname(folder), path)));
}

/** The folders just below `top` that hold code; or `top` itself, if it has code or there is none. */
function chooseTrees(top: string, files: readonly string[]): string[] {
  const code = files.filter((path) => isCode(path) || productOf(path));
  if (code.length === 0 || code.some((path) => dirname(path) === top)) return [top];
  // What is included can have any extension.
  const included = files.filter((path) => /^(inc|include)\//.test(relative(top, path)));
  const names = [...code, ...included].map((path) => relative(top, path).split("/")[0]);
  return [...new Set(names)].map((name) => `${top}/${name}`);
}

/** The folders from just below `top` down to the one that holds `path`. */
export function foldersDownTo(top: string, path: string): string[] {
  const folders: string[] = [];
  for (let folder = dirname(path); folder.length > top.length; folder = dirname(folder)) {
    folders.unshift(folder);
  }
  return folders;
}
