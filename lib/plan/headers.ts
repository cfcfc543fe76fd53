// The files that the build can put into `inc`: copies of the tree's headers, and interface files.

import { stem } from "../base/path.ts";
import type { Problem } from "../base/problem.ts";
import { quote } from "../base/shell.ts";
import { suffixOf, text } from "../config/model.ts";
import type { Facts, Layout } from "../scan/facts.ts";
import type { Source } from "../sources/discover.ts";
import type { ObjectFile } from "./object_index.ts";
import { copyStep, type Step, step } from "./plan.ts";
import { duplicateWarning, isSameFile, type Project } from "./project.ts";
import type { ScanMode } from "./scanner.ts";
import { scanModeOf } from "./steps/compiler.ts";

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
    if (isSameFile(files, source.path, output)) continue;
    const earlier = namesakes.getOrInsert(name, []);
    const duplicates = earlier.filter(({ path }) =>
      files.digest(path) !== files.digest(source.path)
    )
      .flatMap((other) => duplicateWarning(project, `the header ${name}`, source, other));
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

/** The interface files of the objects that hold stand-alone procedures, by name. */
export function interfaceFiles(
  project: Project,
  objects: Iterable<ObjectFile>,
): Map<string, HeaderFile> {
  const { config, conventions, folders, scanner, tools } = project;
  const headers = new Map<string, HeaderFile>();
  for (const { name: declares, source, input, facts, firstUnit } of objects) {
    const unit = [firstUnit, ...conventions.interfacesAnyUnit ? facts.units : []]
      .find((each) => each?.kind === "subroutine" || each?.kind === "function");
    if (!unit) continue;
    const method = text(config, "genInterface", source.within);
    if (method === "none" || source.type.flags.has("MODULE")) continue;
    const byUnit = text(config, "interfaceName", source.within) === "program";
    const name = conventions.renamed(
      (byUnit ? unit.name : stem(source.name)) + suffixOf(config, "interface"),
    );
    const other = headers.get(name)?.source;
    const duplicates = other && duplicateWarning(project, `the interface ${name}`, source, other);
    const layout = scanModeOf(project, source) as Layout;
    const output = `${folders.inc}/${name}`;
    const common = { output, source: input, original: source };
    const header = { source, output, declares, duplicates, eager: layout.form === "free" };
    const block = () => scanner.interfaceOf(input, layout);
    headers.set(
      name,
      method === "ecmwf"
        ? {
          ...header,
          facts: () => block().facts,
          step: () => step({ ...common, kind: "write", content: block().text }),
        }
        : {
          ...header,
          // Its text is not known yet, but it can need no more than its source does.
          facts: () => ({ ...facts, uses: facts.uses.map((use) => ({ ...use, guards: ["?"] })) }),
          step() {
            const tool = { name: "F90AIB", text: method };
            const { marks } = tools.info(tool, "", folders.tmp, "never");
            const commands = [{ cwd: folders.tmp, parts: [tool, { text: `< ${quote(input)}` }] }];
            return step({ ...common, kind: "interface", commands, inputs: [input], marks });
          },
        },
    );
  }
  return headers;
}
