// The files that the build can put into `inc`: copies of the tree's headers, and interface files.

import { stem } from "../base/path.ts";
import type { Problem } from "../base/problem.ts";
import type { Facts } from "../scan/facts.ts";
import type { Source } from "../sources/discover.ts";
import { copyStep, type Step } from "./plan.ts";
import { duplicateWarning, isSameFile, type Project } from "./project.ts";
import type { ScanMode } from "./scanner.ts";

export interface HeaderFile {
  readonly source: Source;
  readonly output: string;
  /** For an interface file, the object that has the procedures, by name. */
  readonly declares?: string;
  /** Whether it is made even if nothing includes it. */
  readonly eager?: boolean;
  /** Warnings of the other headers of its name, for the sources that have none beside them. */
  readonly duplicates?: readonly Problem[];
  facts(mode: ScanMode): Facts;
  step(): Step;
}

/** The tree's headers by name. */
export function treeHeaders(project: Project): Map<string, HeaderFile> {
  const { conventions, files, folders, scanner } = project;
  const headers = new Map<string, HeaderFile>();
  const namesakes = new Map<string, Source[]>();
  for (const source of project.sources) {
    if (!conventions.includable.includes(source.type.kind)) continue;
    const name = conventions.renamed(source.name);
    const output = `${folders.inc}/${name}`;
    if (source.type.kind === "include" && isSameFile(files, source.path, output)) continue;
    const earlier = namesakes.getOrInsert(name, []);
    const differing = earlier.filter(({ path }) =>
      files.digest(path) !== files.digest(source.path)
    );
    const duplicates = differing.flatMap((other) =>
      duplicateWarning(project, `the header ${name}`, source, other)
    );
    earlier.push(source);
    headers.set(name, {
      source,
      output,
      duplicates,
      declares: source.type.flags.has("INTERFACE") ? stem(source.name) : undefined,
      facts: (mode) => scanner.facts(source.path, mode),
      step: () => copyStep(source.path, output),
    });
  }
  return headers;
}
