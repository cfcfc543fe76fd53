// The files that a template or a generator's script brings in.

import { findBroughtIn, namesBroughtIn } from "../../tools/brought_in.ts";
import type { Project } from "../project.ts";

/** `starts` and all that they bring in. A name is looked for beside its reader and in `folders`. */
export function findIncludedFiles(
  { files, scanner, earlier }: Project,
  starts: readonly string[],
  folders: readonly string[],
): string[] {
  return findBroughtIn(starts, {
    files,
    folders,
    namesIn: (path) => scanner.ofText(path, "names brought in", namesBroughtIn),
    isExcluded: (path) => earlier.made(path),
  });
}
