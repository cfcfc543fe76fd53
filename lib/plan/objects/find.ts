// Finds the object that each source gives, with its units, modules and program.

import { stem } from "../../base/path.ts";
import { inForce, suffixOf } from "../../config/model.ts";
import type { Facts, Unit } from "../../scan/facts.ts";
import type { Symbols } from "../../scan/symbols.ts";
import type { Source } from "../../sources/discover.ts";
import { CompiledTexts } from "../compiled/texts.ts";
import type { HeaderFile } from "../headers.ts";
import type { Project } from "../project.ts";
import { warnOfNoUnit } from "./no_unit.ts";
import { exeNameScopes, libraryRealm, type ObjectFile, objectPath } from "./object.ts";

export interface FoundObjects {
  /** In falling priority. Each is in the library's realm, and has the name that FCM would give it. */
  readonly found: readonly ObjectFile[];
  symbolsOf(object: ObjectFile): Symbols;
}

const NO_FACTS: Facts = {
  units: [],
  uses: [],
  includes: [],
  computedInclude: false,
  needs: [],
  symbols: [],
};

export function findObjects(
  project: Project,
  headers: ReadonlyMap<string, HeaderFile>,
): FoundObjects {
  const sources = project.sources.filter(({ type }) =>
    type.kind === "fortran" || type.kind === "c"
  );
  const texts = new CompiledTexts(project, headers, sources);
  const describeAll = (some: readonly Source[]) =>
    some.flatMap((source) => describeObject(project, texts, source) ?? []).reverse();
  const compiled = describeAll(sources);
  // An object that lies in the tree is often a stray of its source's, so it comes last.
  const readyMade = describeAll(project.sources.filter(({ type }) => type.kind === "object"));
  return {
    found: [...compiled.filter(hasItsUnit), ...compiled.filter(hasLostItsUnit), ...readyMade],
    symbolsOf: (object) => texts.symbols(object.source),
  };
}

function hasItsUnit({ facts, firstUnit }: ObjectFile): boolean {
  return !firstUnit || facts.units.some(({ name }) => name === firstUnit.name);
}

function hasLostItsUnit(object: ObjectFile): boolean {
  return !hasItsUnit(object);
}

/** Undefined for a Fortran source that has no unit. */
function describeObject(
  project: Project,
  texts: CompiledTexts,
  source: Source,
): ObjectFile | undefined {
  const { kind, flags } = source.type;
  const input = project.conventions.preprocessedPath(source) ?? source.path;
  const written = kind === "object" ? NO_FACTS : texts.written(source);
  const compiled = texts.answer(source);
  const facts = withoutFalseMain(texts, source, compiled?.facts ?? written);
  const firstUnit = kind === "fortran"
    ? [...written.units, ...facts.units].find((unit) => !isNamelessMain(unit))
    : undefined;
  if (kind === "fortran" && !firstUnit && facts.units.length === 0 && !flags.has("PROGRAM")) {
    warnOfNoUnit(project, source, input);
    return undefined;
  }
  const name = (firstUnit?.name || stem(source.name)).toLowerCase();
  const role = roleOf(source, facts, firstUnit);
  return {
    name,
    aliases: [],
    output: objectPath(project, name),
    source,
    realm: libraryRealm(project.folders),
    input,
    facts,
    compiled,
    firstUnit,
    modules: [...new Set(facts.units.flatMap(moduleName))],
    program: role === "program" ? programName(project, source) : undefined,
    role,
  };
}

/** An END with no header is a main program, unless the header may be in a text that we do not see. */
function withoutFalseMain(texts: CompiledTexts, source: Source, facts: Facts): Facts {
  if (!facts.units.some(isNamelessMain)) return facts;
  if (!facts.conditionalUnits && !texts.isFragment(source)) return facts;
  return { ...facts, units: facts.units.filter((unit) => !isNamelessMain(unit)) };
}

function isNamelessMain({ kind, name }: Unit): boolean {
  return kind === "program" && !name;
}

function roleOf({ type, listed }: Source, { units }: Facts, firstUnit?: Unit): ObjectFile["role"] {
  if (units.some(({ kind }) => kind === "program") || type.flags.has("PROGRAM")) return "program";
  const isEmptiedProgram = firstUnit?.kind === "program" && units.length === 0;
  if (!listed || isEmptiedProgram) return "none";
  return units[0]?.kind === "blockdata" || type.flags.has("BLOCKDATA") ? "block data" : "member";
}

function programName({ config }: Project, source: Source): string {
  const chosen = inForce(config, "exeName", exeNameScopes(source));
  return String(chosen?.value || stem(source.name) + suffixOf(config, "exe"));
}

function moduleName({ kind, name, parent }: Unit): string[] {
  if (kind === "module") return [name];
  return parent ? [`${parent.split("@")[0]}@${name}`] : [];
}
