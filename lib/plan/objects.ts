// Finds the object that each source gives, with its units, modules and program.

import { stem } from "../base/path.ts";
import { inForce, suffixOf } from "../config/model.ts";
import type { Facts, Unit } from "../scan/facts.ts";
import type { Source } from "../sources/discover.ts";
import { CompiledTexts } from "./compiled/texts.ts";
import type { HeaderFile } from "./headers.ts";
import { warnOfNoUnit } from "./no_unit.ts";
import {
  exeNameScopes,
  type ObjectFile,
  ObjectIndex,
  type Objects,
  outputOf,
} from "./object_index.ts";
import type { Project } from "./project.ts";

const NO_FACTS: Facts = {
  units: [],
  uses: [],
  includes: [],
  computedInclude: false,
  needs: [],
  symbols: [],
};

export function findObjects(project: Project, headers: ReadonlyMap<string, HeaderFile>): Objects {
  const sources = project.sources.filter(({ type }) =>
    type.kind === "fortran" || type.kind === "c"
  );
  const texts = new CompiledTexts(project, headers, sources);
  const compiled = sources.flatMap((source) => objectOf(project, texts, source) ?? []).reverse();
  const hasItsUnit = ({ facts, firstUnit }: ObjectFile) =>
    !firstUnit || facts.units.some(({ name }) => name === firstUnit.name);
  const readyMade = project.sources.filter(({ type }) => type.kind === "object").reverse();

  const index = new ObjectIndex(project, (object) => texts.symbols(object.source));
  // In falling priority. An object that lies in the tree is often a stray of its source's.
  for (const object of compiled) if (hasItsUnit(object)) index.add(object);
  for (const object of compiled) if (!hasItsUnit(object)) index.add(object);
  for (const source of readyMade) index.add(objectOf(project, texts, source)!);
  return index;
}

function objectOf(project: Project, texts: CompiledTexts, source: Source): ObjectFile | undefined {
  const { config } = project;
  const { kind, flags } = source.type;
  const input = project.conventions.preprocessedPath(source) ?? source.path;
  const written = kind === "object" ? NO_FACTS : texts.written(source);
  const compiled = texts.answer(source);
  let facts = compiled?.facts ?? written;
  const isNameless = ({ kind, name }: Unit) => kind === "program" && !name;
  if (facts.units.some(isNameless) && (facts.conditionalUnits || texts.isFragment(source))) {
    facts = { ...facts, units: facts.units.filter((unit) => !isNameless(unit)) };
  }
  const firstUnit = kind === "fortran"
    ? [...written.units, ...facts.units].find((unit) => !isNameless(unit))
    : undefined;
  if (kind === "fortran" && !firstUnit && facts.units.length === 0 && !flags.has("PROGRAM")) {
    warnOfNoUnit(project, source, input);
    return undefined;
  }
  const base = stem(source.name);
  const name = (firstUnit?.name || base).toLowerCase();
  const hasMain = ({ units }: Facts) => units.some((unit) => unit.kind === "program");
  const program = hasMain(facts) || flags.has("PROGRAM")
    ? String(
      inForce(config, "exeName", exeNameScopes(source))?.value ?? base + suffixOf(config, "exe"),
    )
    : undefined;
  const blockData = facts.units[0]?.kind === "blockdata" || flags.has("BLOCKDATA");
  const modules = [...new Set(facts.units.flatMap(moduleName))];
  const isEmptiedProgram = firstUnit?.kind === "program" && facts.units.length === 0;
  const member = source.listed && program === undefined && !blockData && !isEmptiedProgram;
  return {
    name,
    output: outputOf(project, name),
    source,
    input,
    facts,
    compiled,
    firstUnit,
    modules,
    program,
    member,
  };
}

function moduleName({ kind, name, parent }: Unit): string[] {
  return kind === "module" ? [name] : parent ? [`${parent.split("@")[0]}@${name}`] : [];
}
