// FCM knows an object by its bare name. This settles what happens when two sources ask for one name.

import { extension } from "../../base/path.ts";
import type { Problem } from "../../base/problem.ts";
import { advise } from "../../config/advice.ts";
import { linkPolicyOf } from "../links/policy.ts";
import { duplicateWarning, isSameFile, type Project, writtenPath } from "../project.ts";
import { exeNameScopes, globalNames, type ObjectFile, objectPath } from "./object.ts";

export interface NamedObjects {
  readonly objects: readonly ObjectFile[];
  /** Where clashes of names are refused: why each of these objects cannot be built. */
  readonly clashes: ReadonlyMap<ObjectFile, readonly Problem[]>;
}

/** `found` is in falling priority, and so is the result. No two of the result have one name. */
export function settleNames(project: Project, found: readonly ObjectFile[]): NamedObjects {
  const names = new BareNames(project);
  for (const object of found) names.add(object);
  return { objects: [...names.objects.values()], clashes: names.clashes };
}

class BareNames {
  readonly objects = new Map<string, ObjectFile>();
  readonly clashes = new Map<ObjectFile, Problem[]>();
  readonly #modules = new Map<string, ObjectFile>();
  readonly #programs = new Map<string, ObjectFile>();
  /** Under `followCalls` every file stays, so that a link can tell when it has a choice. */
  readonly #dropsAlternatives: boolean;

  constructor(private readonly project: Project) {
    this.#dropsAlternatives = !linkPolicyOf(project.config).keepsRivals;
  }

  add(found: ObjectFile): void {
    const object = this.project.conventions.refusesClashes
      ? this.#noteClash(found)
      : this.#freeName(this.#freeProgramName(found));
    if (!object) return;
    this.objects.set(object.name, object);
    if (object.program) this.#programs.getOrInsert(object.program, object);
    for (const module of object.modules) {
      const winner = this.#modules.getOrInsert(module, object);
      const wasReported = winner.name === found.name && this.#dropsAlternatives;
      if (winner !== object && !wasReported) this.#report(`the module ${module}`, winner, object);
    }
  }

  /** Both objects of one name are kept, so that a goal that reaches either of them is refused. */
  #noteClash(object: ObjectFile): ObjectFile | undefined {
    const winner = this.objects.get(object.name);
    if (!winner) return object;
    if (isEmpty(object)) return undefined;
    const loser = { ...object, name: unusedName(`${object.name}__`, this.objects) };
    this.#report(`the object ${object.name}`, winner, loser);
    return this.clashes.get(loser)?.length ? loser : undefined;
  }

  #freeProgramName(object: ObjectFile): ObjectFile {
    const { project } = this;
    const { source, program } = object;
    const winner = program && this.#programs.get(program)?.source;
    if (!winner || duplicateWarning(project, "", winner, source).length === 0) return object;
    const name = unusedName(`${placeTag(object)}__${program}`, this.#programs);
    const remedy = { key: "exeName", scope: exeNameScopes(source)[0], value: "NAME" } as const;
    project.warn({
      message: `this program is named ${name}, since ${writtenPath(winner)} gives ${program} too`,
      origin: { file: writtenPath(source) },
      notes: advise(project.config.file, remedy, "To choose its name"),
      kind: "program",
    });
    return { ...object, program: name };
  }

  /** Undefined if the object adds nothing to the one that has its name. */
  #freeName(object: ObjectFile): ObjectFile | undefined {
    const { program, modules } = object;
    const winner = this.objects.get(object.name);
    if (!winner) return object;
    if (isEmpty(object) && !program) return undefined;
    const isOwnProgram = program !== undefined && !this.#programs.has(program);
    const isAlternative = areAlternatives(this.project, winner, object);
    if (isAlternative && !isOwnProgram && (this.#dropsAlternatives || program)) {
      this.#report(`the object ${object.name}`, winner, object);
      if (modules.every((module) => this.#modules.has(module))) return undefined;
    }
    // It sorts after the winner, so the linker still finds that one first in an archive.
    const tag = program ?? modules[0] ?? placeTag(object);
    const name = unusedName(`${object.name}__${tag}`.toLowerCase(), this.objects);
    const renamed = { ...object, name, output: objectPath(this.project, name) };
    if (isAlternative && !program) return { ...renamed, role: "alternative", losesTo: winner };
    return object.role === "member" ? { ...renamed, aliases: [object.name] } : renamed;
  }

  #report(what: string, winner: ObjectFile, loser: ObjectFile): void {
    const { conventions, warn } = this.project;
    const problems = duplicateWarning(this.project, what, winner.source, loser.source);
    if (conventions.refusesClashes) {
      this.clashes.getOrInsert(winner, problems);
      this.clashes.getOrInsert(loser, problems);
    } else if (this.#dropsAlternatives) problems.forEach(warn);
  }
}

/** Whether two objects of one name are versions of one thing, of which a program takes one. */
export function areAlternatives({ files }: Project, a: ObjectFile, b: ObjectFile): boolean {
  const ofA = new Set(globalNames(a));
  const ofB = new Set(globalNames(b));
  if (!ofA.isDisjointFrom(ofB)) return true;
  if (a.program !== undefined && a.program === b.program) return true;
  if (isSameFile(files, a.source.path, b.source.path)) return true;
  // Scanning does not show all that C defines, so a later build's file is taken to replace it.
  const areC = a.source.type.kind === "c" && b.source.type.kind === "c";
  return areC && (a.source.generation !== b.source.generation || ofA.size + ofB.size === 0);
}

function isEmpty({ source, facts }: ObjectFile): boolean {
  return source.type.kind !== "c" && facts.units.length === 0;
}

/** What tells an object from its namesakes. */
function placeTag({ source }: ObjectFile): string {
  return source.package.replaceAll("/", "__") || extension(source.name);
}

function unusedName(wanted: string, taken: ReadonlyMap<string, unknown>): string {
  let name = wanted;
  for (let count = 2; taken.has(name); count++) name = wanted.replace("__", `__${count}__`);
  return name;
}
