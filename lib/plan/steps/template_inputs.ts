// Finds the files that a template brings in, and those that they bring in in turn.
//
// A generator cannot be asked what it reads, and each has a language of its own. So every word on a
// line that speaks of including or importing is tried as the name of a file. A file too many only
// has the source generated again, which compiles nothing if it comes out the same.

import { resolveThroughLinks } from "../../base/disk.ts";
import { dirname } from "../../base/path.ts";
import { isText } from "../../tools/executables.ts";
import type { Project } from "../project.ts";
import { asFileName } from "../scanner.ts";

const BRINGS_IN = /^(?:.*(?:include|import|extends|inherit|\bsource |require)|\s*\. ).*/gim;
const WORD = /[\w.+/\x80-\xff-]+/g;
const QUOTED = /"([^"]+)"|'([^']+)'/g;

/** `starts` and all that they bring in. A name is looked for beside its reader and in `folders`. */
export function findIncludedFiles(
  { files, scanner, earlier }: Project,
  starts: readonly string[],
  folders: readonly string[],
): string[] {
  const found = new Set(starts);
  for (const reader of found) {
    if (files.stat(reader).kind !== "file" || !isText(reader, files)) continue;
    for (const name of scanner.ofText(reader, "names brought in", namesBroughtIn)) {
      // A script often writes a name behind a variable or command that gives its own folder.
      const paths = [dirname(reader), ...folders].map((folder) =>
        resolveThroughLinks(folder, `./${name}`)
      );
      if (name.startsWith("/")) paths.push(name);
      for (const path of paths) {
        if (files.stat(path).kind === "file" && !earlier.made(path)) found.add(path);
      }
    }
  }
  return [...found];
}

function namesBroughtIn(text: string): string[] {
  const names = new Set<string>();
  for (const line of text.match(BRINGS_IN) ?? []) {
    for (const [, double, single] of line.matchAll(QUOTED)) names.add(double ?? single);
    for (const word of line.match(WORD) ?? []) {
      names.add(word);
      if (/\bimport\b/.test(line)) names.add(`${word.replaceAll(".", "/")}.py`);
    }
  }
  return [...names].map(asFileName);
}
