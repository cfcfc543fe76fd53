// The sources of a make's step, each known by its name-space: its path in the tree that it comes from.

import { toByteString } from "../base/bytes.ts";
import type { Files } from "../base/files.ts";
import { basename, extension, isInside } from "../base/path.ts";
import { BldError } from "../base/problem.ts";
import {
  enclosing,
  type Extraction,
  type MakeStep,
  nameSpace,
  NameSpaceFilter,
  type SourceLayer,
  wordsOf,
} from "../config/fcm_make/model.ts";
import type { Source } from "./discover.ts";
import { type Product, readFileList } from "./file_lists.ts";
import { readable } from "./packages.ts";
import { type FileType, parseType } from "./types.ts";

/** In rising priority. */
export async function sourcesOfStep(step: MakeStep, files: Files): Promise<Source[]> {
  const kept = new NameSpaceFilter(wordsOf(step, "ns-excl"), wordsOf(step, "ns-incl"));
  const refused = wordsOf(step, "no-inherit-source").map((word) => word === "*" ? "" : word);
  const inheritable = new NameSpaceFilter(refused, []);
  const sources = new Map<string, Source>();
  for (const [index, layer] of step.layers.entries()) {
    const generation = layer.inherited ? index : step.layers.length;
    const { from } = layer;
    const found = typeof from === "string"
      ? filesAt(from, layer, step, files)
      : await readFileList(from, files);
    for (const [id, path, original] of found) {
      if (!kept.keeps(id) || layer.inherited && !inheritable.keeps(id)) continue;
      const [name, within] = [basename(id), enclosing(id)];
      // In a preview, an extracted file may not be on disk yet.
      const head = () => toByteString(files.head(path, 2)) || toByteString(files.head(original, 2));
      const type = typeOf(step, name, head);
      const place = { path, original, name, package: within[1], within };
      sources.set(id, { ...place, type, generation, listed: true });
    }
  }
  return [...sources.keys()].sort().map((id) => sources.get(id)!)
    .sort((a, b) => a.generation - b.generation);
}

export function nameSpaceOf({ package: folder, name }: Source): string {
  return inFolder(folder, name);
}

/** The name-space of `name` in `folder`, which is empty at the top. */
export function inFolder(folder: string, name: string): string {
  return folder ? `${folder}/${name}` : name;
}

/** The files that a step's own `source` declarations give, whether or not it then leaves them out. */
export function declaredFiles(step: MakeStep, files: Files): Product[] {
  return step.layers.flatMap((layer) =>
    !layer.inherited && typeof layer.from === "string"
      ? filesAt(layer.from, layer, step, files)
      : []
  );
}

function filesAt(path: string, layer: SourceLayer, step: MakeStep, files: Files): Product[] {
  const { prefix, origin } = layer;
  const { kind } = files.stat(path);
  if (kind === "missing" && origin) {
    const notes = ["Correct the path. A relative one starts at the make's destination."];
    throw new BldError([{ message: `the source ${path} does not exist`, origin, notes }]);
  }
  const found = kind === "file"
    ? [[basename(path), path]]
    : filesBelow(path, files, { skipped: step.ownPaths, links: true });
  return [...found].map(([name, file]) => [nameSpace(`${prefix}/${name}`), file, file]);
}

/** What the used makes have extracted of a project, by the paths in it. */
export async function listInherited(
  { name, inherited }: Extraction,
  files: Files,
): Promise<Map<string, string>> {
  const listing = new Map<string, string>();
  for (const layer of inherited) {
    const entries = typeof layer === "string"
      ? filesBelow(layer, files)
      : (await readFileList(layer, files))
        .filter(([nameSpace]) => isInside(name, nameSpace))
        .map(([nameSpace, path]) => [nameSpace.slice(name.length + 1), path]);
    for (const [file, path] of entries) listing.set(file, path);
  }
  return listing;
}

export interface TreeWalk {
  readonly filter?: NameSpaceFilter;
  /** Files and folders to pass over. */
  readonly skipped?: readonly string[];
  /** Whether a link to a file counts as a file. Links to folders are never followed. */
  readonly links?: boolean;
}

/** The files in and below a folder, by their paths from there. Hidden ones are left out. */
export function filesBelow(top: string, files: Files, walk: TreeWalk = {}): Map<string, string> {
  const { filter, skipped, links } = walk;
  const found = new Map<string, string>();
  const folders = [""];
  for (const folder of folders) {
    for (const [child, entry] of readable(folder ? `${top}/${folder}` : top, files)) {
      const name = folder ? `${folder}/${child}` : child;
      const path = `${top}/${name}`;
      if (skipped?.includes(path)) continue;
      if (entry.isDirectory) {
        if (filter?.enters(name) !== false) folders.push(name);
      } else if ((links || entry.isFile) && filter?.keeps(name) !== false) {
        if (files.stat(path).kind === "file") found.set(name, path);
      }
    }
  }
  return found;
}

/** The `file-ext` properties that say what a file is, in the order in which they are tried. */
const TYPES = [
  ["h", "CPP::INCLUDE"],
  ["fortran", "SOURCE"],
  ["fpp", "SOURCE"],
  ["c", "C::SOURCE"],
  ["cxx", "C::SOURCE"],
  ["cpp", "C::SOURCE"],
  ["script", "SCRIPT"],
];

/** `head` gives the start of the file, and is asked only if its name does not tell. */
function typeOf(step: MakeStep, name: string, head: () => string): FileType {
  const suffix = extension(name);
  const [, flags] =
    TYPES.find(([type]) => wordsOf(step, `file-ext.${type}`).includes(`.${suffix}`)) ??
      [];
  if (flags === "SOURCE") return parseType(fortranFlags(suffix, step.class === "preprocess"));
  if (flags || step.class !== "build") return parseType(flags ?? "");
  const isScript = head() === "#!" ||
    wordsOf(step, "file-pat.script").some((pattern) => new RegExp(pattern).test(name));
  return parseType(isScript ? "SCRIPT" : "");
}

/** Compilers go by the extension: capitals are pre-processed, and a recent year means free form. */
function fortranFlags(suffix: string, isPreprocessed: boolean): string {
  if (suffix === "inc" && !isPreprocessed) return "FORTRAN::FORTRAN9X::INCLUDE";
  const language = isPreprocessed || suffix !== suffix.toLowerCase() ? "FPP" : "FORTRAN";
  const isFixed = /^(f|for|fort|ftn|f77|fpp)$/i.test(suffix);
  return isFixed ? `${language}::SOURCE` : `${language}::${language}9X::SOURCE`;
}
