// The interface files that the build can generate for stand-alone procedures.

import { stem } from "../../base/path.ts";
import { quote } from "../../base/shell.ts";
import { suffixOf, text } from "../../config/model.ts";
import type { Layout } from "../../scan/facts.ts";
import type { HeaderFile } from "../headers.ts";
import type { Objects } from "../objects/views.ts";
import { step } from "../plan.ts";
import { duplicateWarning, type Project } from "../project.ts";
import { scanModeOf } from "./compiler.ts";

/** The interface files of the objects that hold stand-alone procedures, by name. */
export function interfaceFiles(
  project: Project,
  objects: Objects,
): Map<string, HeaderFile> {
  const { config, conventions, folders, scanner, tools } = project;
  const headers = new Map<string, HeaderFile>();
  for (const { name: declares, source, input, facts, firstUnit } of objects.all.toReversed()) {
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
            const { marks } = tools.info(tool, "", folders.tmp, "other");
            const commands = [{ cwd: folders.tmp, parts: [tool, { text: `< ${quote(input)}` }] }];
            return step({ ...common, kind: "interface", commands, inputs: [input], marks });
          },
        },
    );
  }
  return headers;
}
