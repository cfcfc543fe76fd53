// Names objects, and settles what happens when two sources ask for one name.

import { extension, stem } from "../base/path.ts";
import type { Problem } from "../base/problem.ts";
import { advise } from "../config/advice.ts";
import { flag, packageName, suffixOf } from "../config/model.ts";
import type { Facts, Unit } from "../scan/facts.ts";
import { fortranSymbol, type Symbols } from "../scan/symbols.ts";
import type { Source } from "../sources/discover.ts";
import type { CompiledText } from "./dependencies/includes.ts";
import { duplicateWarning, isSameFile, type Project, writtenPath } from "./project.ts";

export interface ObjectFile {
  /** Without its suffix. */
  readonly name: string;
  readonly output: string;
  readonly source: Source;
  /** The file that is compiled; or copied, if the object lies ready-made in the tree. */
  readonly input: string;
  /** As the compiler will see it. */
  readonly facts: Facts;
  readonly compiled?: CompiledText;
  /** The unit that FCM names it after: the first that is written, even in a branch not taken. */
  readonly firstUnit?: Unit;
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
  /** The objects that lost each name to another, though they are no alternatives to it. */
  readonly renamed: ReadonlyMap<string, readonly ObjectFile[]>;
  /** For a module that several files define, one of those that are not taken. */
  readonly otherModules: ReadonlyMap<string, ObjectFile>;
  /** Where clashes of names are refused: why each of these objects cannot be built. */
  readonly clashes: ReadonlyMap<ObjectFile, readonly Problem[]>;
  symbolsOf(object: ObjectFile): Symbols;
}

/** Gives each object, module and program its name. Objects are added in falling priority. */
export class ObjectIndex implements Objects {
  readonly byName = new Map<string, ObjectFile>();
  readonly byModule = new Map<string, ObjectFile>();
  readonly byProgram = new Map<string, ObjectFile>();
  readonly submodules = new Map<string, ObjectFile[]>();
  readonly renamed = new Map<string, ObjectFile[]>();
  readonly otherModules = new Map<string, ObjectFile>();
  readonly clashes = new Map<ObjectFile, Problem[]>();

  constructor(private readonly project: Project, readonly symbolsOf: Objects["symbolsOf"]) {}

  add(found: ObjectFile): void {
    const object = this.project.conventions.refusesClashes
      ? this.#withClashNoted(found)
      : this.#withFreeName(this.#withFreeProgram(found));
    if (!object) return;
    this.byName.set(object.name, object);
    if (object.program && !this.byProgram.has(object.program)) {
      this.byProgram.set(object.program, object);
    }
    for (const module of object.modules) {
      const winner = this.byModule.getOrInsert(module, object);
      if (winner === object) {
        if (module.includes("@")) {
          this.submodules.getOrInsert(module.split("@")[0], []).push(object);
        }
      } else if (winner.name !== found.name || !this.#dropsAlternatives) {
        if (this.#warnOfDuplicate(`the module ${module}`, winner, object)) {
          this.otherModules.set(module, object);
        }
      }
    }
  }

  /** Under `followCalls` every file stays, so that a link can tell when it has a choice. */
  get #dropsAlternatives(): boolean {
    return !flag(this.project.config, "followCalls");
  }

  /** Both objects of one name are kept, so that a goal that reaches either of them is refused. */
  #withClashNoted(object: ObjectFile): ObjectFile | undefined {
    const winner = this.byName.get(object.name);
    if (!winner) return object;
    if (object.source.type.kind !== "c" && object.facts.units.length === 0) return undefined;
    const loser = { ...object, name: unused(`${object.name}__`, this.byName) };
    return this.#warnOfDuplicate(`the object ${object.name}`, winner, loser) ? loser : undefined;
  }

  #withFreeProgram(object: ObjectFile): ObjectFile {
    const { source, program } = object;
    const winner = program && this.byProgram.get(program)?.source;
    if (!winner || duplicateWarning(this.project, "", winner, source).length === 0) return object;
    const prefix = source.package.replaceAll("/", "__") || extension(source.name);
    const name = unused(`${prefix}__${program}`, this.byProgram);
    this.project.warn({
      message: `this program is named ${name}, since ${writtenPath(winner)} gives ${program} too`,
      origin: { file: writtenPath(source) },
      notes: advise(this.project.config.file, {
        key: "exeName",
        scope: exeNameScopes(source)[0],
        value: "NAME",
      }, "To choose its name"),
      kind: "program",
    });
    return { ...object, program: name };
  }

  /** Undefined if the object adds nothing to the one that has its name. */
  #withFreeName(object: ObjectFile): ObjectFile | undefined {
    const { source, program, modules, facts } = object;
    const winner = this.byName.get(object.name);
    if (!winner) return object;
    if (source.type.kind !== "c" && !program && facts.units.length === 0) return undefined;
    const isOwnProgram = program !== undefined && !this.byProgram.has(program);
    const isAlternative = this.#isAlternative(winner, object);
    if (isAlternative && !isOwnProgram && (this.#dropsAlternatives || program)) {
      this.#warnOfDuplicate(`the object ${object.name}`, winner, object);
      if (modules.every((module) => this.byModule.has(module))) return undefined;
    }
    // It sorts after the winner, so the linker still finds that one first in an archive.
    const tag = program ?? modules[0] ??
      (source.package.replaceAll("/", "__") || extension(source.name));
    const name = unused(`${object.name}__${tag}`.toLowerCase(), this.byName);
    const member = object.member && !isAlternative;
    const renamed = { ...object, name, output: outputOf(this.project, name), member };
    if (member) this.renamed.getOrInsert(object.name, []).push(renamed);
    return renamed;
  }

  /** Whether two objects of one name are versions of one thing, of which a program takes one. */
  #isAlternative(a: ObjectFile, b: ObjectFile): boolean {
    const globals = ({ facts, modules }: ObjectFile) => [
      ...modules.map((name) => `module ${name}`),
      ...facts.units.filter(({ kind }) => /subroutine|function|blockdata/.test(kind)).map((
        { name },
      ) => fortranSymbol(name)),
      ...facts.symbols,
    ];
    if (!new Set(globals(a)).isDisjointFrom(new Set(globals(b)))) return true;
    if (a.program !== undefined && a.program === b.program) return true;
    // Scanning does not show all that C defines, so a later build's file is taken to replace it.
    const areC = a.source.type.kind === "c" && b.source.type.kind === "c";
    return areC &&
        (a.source.generation !== b.source.generation ||
          globals(a).length + globals(b).length === 0) ||
      isSameFile(this.project.files, a.source.path, b.source.path);
  }

  #warnOfDuplicate(what: string, winner: ObjectFile, loser: ObjectFile): boolean {
    const warnings = duplicateWarning(this.project, what, winner.source, loser.source);
    if (this.project.conventions.refusesClashes) {
      for (const each of [winner, loser]) this.clashes.getOrInsert(each, warnings);
    } else if (this.#dropsAlternatives) warnings.forEach(this.project.warn);
    return warnings.length > 0;
  }
}

function unused(wanted: string, taken: ReadonlyMap<string, unknown>): string {
  let name = wanted;
  for (let count = 2; taken.has(name); count++) name = wanted.replace("__", `__${count}__`);
  return name;
}

/** What `exe_name` may call a source: "package/name", or just the name. */
export function exeNameScopes(source: Source): string[] {
  return [packageName(`${source.package}/${stem(source.name)}`), stem(source.name)];
}

export function outputOf({ config, conventions, folders }: Project, name: string): string {
  return `${folders.obj}/${conventions.renamed(name + suffixOf(config, "obj"))}`;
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
