// Finds the files that a template or script brings in, and those that they bring in in turn.
//
// This is for tools that cannot be asked what they do, such as generators. Each has a language of
// its own, so every word on a line that speaks of including or importing is tried as the name of a
// file. A file too many only has a step run again.

import { fromByteString, toByteString, toText } from "../base/bytes.ts";
import { resolveThroughLinks } from "../base/disk.ts";
import type { Files } from "../base/files.ts";
import { dirname } from "../base/path.ts";
import { isText } from "./executables.ts";

const BRINGS_IN =
  /^(?:.*(?:include|import|extends|inherit|require|\bsource )|(?:.*[;&])?\s*\. ).*/gim;
/** A file that a command writes, such as a log, would never be as the last build left it. */
const WRITTEN = /\s\d?>>?\s*\S+/g;
const WORD = /[\w.+/\x80-\xff-]+/g;
const QUOTED = /"([^"]+)"|'([^']+)'/g;

export interface BroughtInSearch {
  readonly files: Files;
  /** Where to look for a name, besides the folder of the file that has it. */
  readonly folders?: readonly string[];
  /** Gives the `namesBroughtIn` of a file, perhaps from memory. */
  namesIn?(path: string): readonly string[];
  isExcluded?(path: string): boolean;
}

/** `starts` and all that they bring in. */
export function findBroughtIn(starts: readonly string[], search: BroughtInSearch): string[] {
  const { files, folders = [], isExcluded } = search;
  const { namesIn = (path) => namesBroughtIn(toByteString(files.read(path))) } = search;
  const isFile = (path: string) => files.stat(path).kind === "file";
  const found = new Set(starts);
  for (const reader of found) {
    if (!isFile(reader) || !isText(reader, files)) continue;
    for (const name of namesIn(reader)) {
      // A name with a slash in front often stands behind a variable that gives the script's folder.
      const below = [dirname(reader), ...folders].map((folder) =>
        resolveThroughLinks(folder, `./${name}`)
      );
      for (const path of name.startsWith("/") ? [name, ...below] : below) {
        if (isFile(path) && !isExcluded?.(path)) found.add(path);
      }
    }
  }
  return [...found];
}

/** `text` has one byte to a character. */
export function namesBroughtIn(text: string): string[] {
  const names = new Set<string>();
  for (const whole of text.match(BRINGS_IN) ?? []) {
    const line = whole.replace(WRITTEN, "");
    for (const [, double, single] of line.matchAll(QUOTED)) names.add(double ?? single);
    for (const word of line.match(WORD) ?? []) {
      names.add(word);
      if (/\bimport\b/.test(line)) names.add(`${word.replaceAll(".", "/")}.py`);
    }
  }
  return [...names].map((name) => toText(fromByteString(name)));
}
