// The interface files that the build can generate for stand-alone procedures.

import { stem } from "../../base/path.ts";
import { quote } from "../../base/shell.ts";
import { suffixOf, text } from "../../config/model.ts";
import type { Layout } from "../../scan/facts.ts";
import type { HeaderFile } from "../headers.ts";
import type { ObjectFile } from "../objects/object.ts";
import type { Objects } from "../objects/views.ts";
import { step } from "../plan.ts";
import { duplicateWarning, type Project } from "../project.ts";
import { scanModeOf } from "./compiler.ts";

/** The interface files of the objects that hold stand-alone procedures, by name. */
export function interfaceFiles(project: Project, objects: Objects): Map<string, HeaderFile> {
  const headers = new Map<string, HeaderFile>();
  // In rising priority, so that the last of one name stays.
  for (const object of objects.all.toReversed()) {
    const name = interfaceName(project, object);
    if (name === undefined) continue;
    const { source } = object;
    const other = headers.get(name)?.source;
    const layout = scanModeOf(project, source) as Layout;
    const output = `${project.folders.inc}/${name}`;
    const method = text(project.config, "genInterface", source.within);
    headers.set(name, {
      source,
      output,
      declares: object.name,
      duplicates: other && duplicateWarning(project, `the interface ${name}`, source, other),
      eager: layout.form === "free",
      ...method === "ecmwf"
        ? builtInGenerator(project, object, output, layout)
        : outsideGenerator(project, object, output, method),
    });
  }
  return headers;
}

/** Undefined if the object has no interface file. */
function interfaceName({ config, conventions }: Project, object: ObjectFile): string | undefined {
  const { source, facts, firstUnit } = object;
  const units = conventions.interfacesAnyUnit ? [firstUnit, ...facts.units] : [firstUnit];
  const procedure = units.find((unit) => unit?.kind === "subroutine" || unit?.kind === "function");
  const isTurnedOff = () => text(config, "genInterface", source.within) === "none";
  if (!procedure || isTurnedOff() || source.type.flags.has("MODULE")) return undefined;
  const isNamedByUnit = text(config, "interfaceName", source.within) === "program";
  const base = isNamedByUnit ? procedure.name : stem(source.name);
  return conventions.renamed(base + suffixOf(config, "interface"));
}

function builtInGenerator(
  { scanner }: Project,
  { input, source }: ObjectFile,
  output: string,
  layout: Layout,
): Pick<HeaderFile, "facts" | "step"> {
  const block = () => scanner.interfaceOf(input, layout);
  return {
    facts: () => block().facts,
    step: () =>
      step({ kind: "write", output, source: input, original: source, content: block().text }),
  };
}

function outsideGenerator(
  { folders, tools }: Project,
  { input, source, facts }: ObjectFile,
  output: string,
  program: string,
): Pick<HeaderFile, "facts" | "step"> {
  const tool = { name: "F90AIB", text: program };
  return {
    // Its text is not known yet, but it can need no more than its source does.
    facts: () => ({ ...facts, uses: facts.uses.map((use) => ({ ...use, guards: ["?"] })) }),
    step: () =>
      step({
        kind: "interface",
        output,
        source: input,
        original: source,
        commands: [{ cwd: folders.tmp, parts: [tool, { text: `< ${quote(input)}` }] }],
        inputs: [input],
        marks: tools.info(tool, "", folders.tmp, "other").marks,
      }),
  };
}
