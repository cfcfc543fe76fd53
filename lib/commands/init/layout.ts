// Where a project keeps its sources and tests: as its fpm.toml says, or else as they are found.

import { attempt } from "../../base/disk.ts";
import { basename, dirname, extension, isInside, relative } from "../../base/path.ts";
import type { Config } from "../../config/model.ts";
import { type FileType, typeOf } from "../../sources/types.ts";
import type { Environment } from "../../tools/environment.ts";
import { type Manifest, readManifest } from "./fpm.ts";
import { walk } from "./walk.ts";

export interface ProjectLayout {
  readonly top: string;
  readonly manifest?: Manifest;
  /** The folder to build in. */
  readonly root: string;
  /** The folders to read, none inside another. */
  readonly trees: readonly string[];
  /** The files in them. */
  readonly files: readonly string[];
  /** What lies in them and would be taken for sources, but is to be left out. */
  readonly leftOut: readonly string[];
  /** The folders and programs that are tests. */
  readonly tests: readonly string[];
}

/** Extensions in common use that FCM does not know. */
export const FURTHER_TYPES: ReadonlyMap<string, string> = new Map([
  ["cc", "C::SOURCE"],
  ["cxx", "C::SOURCE"],
]);

const TYPES: Config = {
  file: "",
  entries: [...FURTHER_TYPES]
    .map(([scope, value]) => ({ key: "infileExt", scope, value, origin: { file: "" } })),
};
const TEST_FOLDER = /^(unit[-_]?)?test(s|ing|[-_]?suite)?$/i;

export function typeByName(path: string): FileType {
  return typeOf(TYPES, basename(path), [""], () => false);
}

export function isCode(path: string): boolean {
  return /^(fortran|c|include)$/.test(typeByName(path).kind) ||
    /^h(pp|xx|h)$/.test(extension(path));
}

/** The path of the source that a template is for, if this is a template. */
export function productOf(path: string): string | undefined {
  const [, rest, tool] = /^(.*)\.(fypp|m4|in)$/.exec(path) ?? [];
  return tool && isCode(rest) ? rest : tool === "fypp" ? `${rest}.f90` : undefined;
}

export function findLayout(top: string, env: Environment): ProjectLayout {
  const manifest = readManifest(top);
  const root = [`${top}/build`, `${top}/_build`]
    .find((path) => attempt(() => Deno.statSync(path))?.isDirectory ?? true) ?? `${top}/bld-build`;
  const declared = outermost(manifest?.folders ?? []);
  const listings = (declared.length > 0 ? declared : [top]).map((folder) =>
    walk(folder, root, env)
  );
  const found = listings.flatMap(({ files }) => files);
  const trees = declared.length > 0 ? declared : treesOf(top, found);
  const isRead = (path: string) => trees.some((tree) => isInside(tree, path));
  const counts = (path: string) =>
    isCode(path) || productOf(path) || typeByName(path).kind === "object";
  const files = found.filter(isRead);
  return {
    top,
    manifest,
    root,
    trees,
    files,
    leftOut: listings.flatMap(({ leftOut }) => [...leftOut])
      .filter(([path, inside]) => isRead(path) && inside.some(counts)).map(([path]) => path),
    tests: outermost(
      manifest ? declaredTests(manifest, files) : files.filter(isCode).flatMap((path) => {
        const parts = relative(top, dirname(path)).split("/");
        const depth = parts.findIndex((part) => TEST_FOLDER.test(part)) + 1;
        return depth > 0 ? [top, ...parts.slice(0, depth)].join("/") : [];
      }),
    ),
  };
}

/** The folders just below `top` that hold code; or `top` itself, if it has code or there is none. */
function treesOf(top: string, files: readonly string[]): string[] {
  const code = files.filter((path) => isCode(path) || productOf(path));
  if (code.length === 0 || code.some((path) => dirname(path) === top)) return [top];
  // What is included can have any extension.
  const included = files.filter((path) => /^(inc|include)\//.test(relative(top, path)));
  return outermost(
    [...code, ...included].map((path) => `${top}/${relative(top, path).split("/")[0]}`),
  );
}

function declaredTests({ testFolders, programs }: Manifest, files: readonly string[]): string[] {
  const mains = [...programs].filter(([, { isTest }]) => isTest).map(([path]) => path);
  return [...testFolders, ...mains].filter((test) => files.some((path) => isInside(test, path)));
}

function outermost(paths: readonly string[]): string[] {
  const distinct = [...new Set(paths)];
  return distinct.filter((path) => !distinct.some((each) => each !== path && isInside(each, path)));
}
