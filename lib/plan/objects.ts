// The objects that the sources give, and which of them defines each module and program.

import { stem } from "../base/path.ts";
import { declared, suffixOf } from "../config/model.ts";
import type { Facts, Unit } from "../scan/facts.ts";
import type { Source } from "../sources/discover.ts";
import { warnOfNoUnit } from "./no_unit.ts";
import { layoutOf, preprocessedPath, type Project, warnOfDuplicate } from "./project.ts";
import type { ScanMode } from "./scanner.ts";

export interface ObjectFile {
  /** Without its suffix. */
  readonly name: string;
  readonly output: string;
  readonly source: Source;
  /** The file that is compiled; or copied, if the object lies ready-made in the tree. */
  readonly input: string;
  readonly facts: Facts;
  /** Its modules, and its submodules as "module@submodule". */
  readonly modules: readonly string[];
  /** The name of its executable, if it has a main program. */
  readonly program?: string;
  /** Whether it belongs in its package's library. */
  readonly member: boolean;
}

export interface Objects {
  readonly byName: ReadonlyMap<string, ObjectFile>;
  readonly byModule: ReadonlyMap<string, ObjectFile>;
  readonly byProgram: ReadonlyMap<string, ObjectFile>;
  /** The objects that hold submodules of each module. */
  readonly submodules: ReadonlyMap<string, readonly ObjectFile[]>;
}

const NO_FACTS: Facts = {
  units: [],
  uses: [],
  includes: [],
  computedInclude: false,
  needs: [],
  symbols: [],
};

export function scanModeOf(project: Project, source: Source): ScanMode {
  return source.type.kind === "c" ? "c" : layoutOf(project, source);
}

export function findObjects(project: Project): Objects {
  // An object that lies in the tree is often a stray of its source's, so any source outranks it.
  const candidates = [
    ...project.sources.filter(({ type }) => type.kind === "object"),
    ...project.sources.filter(({ type }) => type.kind === "fortran" || type.kind === "c"),
  ].flatMap((source) => objectOf(project, source) ?? []);

  const byName = new Map<string, ObjectFile>();
  const byModule = new Map<string, ObjectFile>();
  const byProgram = new Map<string, ObjectFile>();
  for (let object of candidates.toReversed()) {
    const { source, program } = object;
    const other = byName.get(object.name);
    if (other) {
      if (source.type.kind === "object") continue;
      const otherProgram = program !== undefined && !byProgram.has(program);
      if (!otherProgram) {
        warnOfDuplicate(project, `the object ${object.name}`, other.source, source);
      }
      // It loses its name, but a program or module that it alone has must still be built from it.
      if (!otherProgram && object.modules.every((module) => byModule.has(module))) continue;
      const name = `${object.name}__${program ?? object.modules[0]}`.toLowerCase();
      object = { ...object, name, output: outputOf(project, name), member: false };
    }
    byName.set(object.name, object);
    const claim = (index: Map<string, ObjectFile>, kind: string, name: string) => {
      const winner = index.getOrInsert(name, object);
      if (winner !== object) warnOfDuplicate(project, `the ${kind} ${name}`, winner.source, source);
    };
    for (const module of object.modules) claim(byModule, "module", module);
    if (program !== undefined) claim(byProgram, "program", program);
  }

  const submodules = new Map<string, ObjectFile[]>();
  for (const [unit, object] of byModule) {
    if (unit.includes("@")) submodules.getOrInsert(unit.split("@")[0], []).push(object);
  }
  return { byName, byModule, byProgram, submodules };
}

function objectOf(project: Project, source: Source): ObjectFile | undefined {
  const { config, scanner } = project;
  const { kind, flags } = source.type;
  const input = preprocessedPath(project, source) ?? source.path;
  const facts = kind === "object" ? NO_FACTS : scanner.facts(input, scanModeOf(project, source));
  if (kind === "fortran" && facts.units.length === 0 && !flags.has("PROGRAM")) {
    warnOfNoUnit(project, source, input);
    return undefined;
  }
  const base = stem(source.name);
  const name = (kind === "fortran" && facts.units[0]?.name || base).toLowerCase();
  const has = (wanted: Unit["kind"]) => facts.units.some((unit) => unit.kind === wanted);
  const program = has("program") || flags.has("PROGRAM")
    ? String(declared(config, "exeName", base)?.value ?? base + suffixOf(config, "exe"))
    : undefined;
  const blockData = facts.units[0]?.kind === "blockdata" || flags.has("BLOCKDATA");
  const modules = [...new Set(facts.units.flatMap(moduleName))];
  const member = source.listed && program === undefined && !blockData;
  return { name, output: outputOf(project, name), source, input, facts, modules, program, member };
}

function moduleName({ kind, name, parent }: Unit): string[] {
  return kind === "module" ? [name] : parent ? [`${parent.split("@")[0]}@${name}`] : [];
}

function outputOf({ config, folders }: Project, name: string): string {
  return `${folders.obj}/${name}${suffixOf(config, "obj")}`;
}

/** The object that a declaration or comment names, with or without its suffix. */
export function objectNamed(
  project: Project,
  objects: Objects,
  name: string,
): ObjectFile | undefined {
  const lower = name.toLowerCase();
  const suffix = [suffixOf(project.config, "obj"), ".o"].find((each) =>
    each && lower.endsWith(each)
  );
  return objects.byName.get(suffix ? lower.slice(0, -suffix.length) : lower);
}
