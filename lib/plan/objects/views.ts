// All the objects of a build, and what can be seen of them from each realm.

import type { Problem } from "../../base/problem.ts";
import { suffixOf } from "../../config/model.ts";
import type { Symbols } from "../../scan/symbols.ts";
import type { Project } from "../project.ts";
import type { ObjectFile, Realm } from "./object.ts";

type Index = ReadonlyMap<string, readonly ObjectFile[]>;

export class Objects {
  /** The objects that define each module and submodule, whoever can see them. */
  readonly byModule: Index;

  /** The objects that hold submodules of each module, whoever can see them. */
  readonly byAncestor: Index;
  readonly byProgram: ReadonlyMap<string, ObjectFile>;
  readonly #byName: Index;
  readonly #views = new Map<string, View>();

  /**
   * `all` is in falling priority: of two that are equally near, the first is taken. `clashes` tells
   * why some of them cannot be built.
   */
  constructor(
    private readonly project: Project,
    readonly all: readonly ObjectFile[],
    readonly symbolsOf: (object: ObjectFile) => Symbols,
    readonly clashes: ReadonlyMap<ObjectFile, readonly Problem[]> = new Map(),
  ) {
    this.byModule = indexBy(all, ({ modules }) => modules);
    this.#byName = indexBy(all, ({ name, aliases }) => [name.toLowerCase(), ...aliases]);
    this.byAncestor = indexBy(all, ({ modules }) => modules.flatMap(ancestorOf));
    const programs = indexBy(all, ({ program }) => program === undefined ? [] : [program]);
    this.byProgram = new Map([...programs].map(([name, [first]]) => [name, first]));
  }

  /** The objects that a declaration or a comment means by a name, with or without its suffix. */
  named(word: string): readonly ObjectFile[] {
    const name = word.toLowerCase();
    const suffixes = [suffixOf(this.project.config, "obj"), ".o"];
    const suffix = suffixes.find((suffix) => suffix && name.endsWith(suffix));
    return this.#byName.get(suffix ? name.slice(0, -suffix.length) : name) ?? [];
  }

  viewFrom(realm: Realm): View {
    return this.#views.getOrInsertComputed(realm.name, () => new View(this.project, this, realm));
  }
}

/** The objects as one realm sees them. A nearer definition hides a farther one. */
export class View {
  /** The folders that hold the module files in sight, nearest first. */
  readonly moduleFolders: readonly string[];
  readonly #distances: ReadonlyMap<string, number>;

  constructor(project: Project, private readonly objects: Objects, realm: Realm) {
    this.#distances = new Map(
      realm.sees.flatMap((tier, distance) => tier.map((name) => [name, distance])),
    );
    const withModules = objects.all.filter(({ modules }) => modules.length > 0);
    const folders = this.nearestFirst(withModules).map((object) => object.realm.moduleFolder);
    this.moduleFolders = [...new Set([...folders, project.folders.inc])];
  }

  sees(object: ObjectFile): boolean {
    return this.#distances.has(object.realm.name);
  }

  /** Those of `objects` that are in sight. Equally near ones keep their order. */
  nearestFirst(objects: readonly ObjectFile[]): ObjectFile[] {
    const seen = objects.filter((object) => this.sees(object));
    return seen.sort((a, b) => this.#distanceTo(a) - this.#distanceTo(b));
  }

  /** Those of `objects` that no other of them hides. */
  nearest(objects: readonly ObjectFile[] = []): ObjectFile[] {
    const seen = this.nearestFirst(objects);
    return seen.filter((object) => this.#distanceTo(object) === this.#distanceTo(seen[0]));
  }

  /** The object whose module is taken, and then any that have as good a claim. */
  definersOf(module: string): ObjectFile[] {
    return this.nearest(this.objects.byModule.get(module));
  }

  /** The objects that are taken for the submodules of `module`. */
  submodulesOf(module: string): ObjectFile[] {
    const isTaken = (object: ObjectFile) =>
      object.modules.some((unit) =>
        ancestorOf(unit).includes(module) && this.definersOf(unit)[0] === object
      );
    return this.objects.byAncestor.get(module)?.filter(isTaken) ?? [];
  }

  named(word: string): ObjectFile[] {
    return this.nearest(this.objects.named(word));
  }

  /** The object that takes the place of `object` here. Usually that is itself. */
  standInFor(object: ObjectFile): ObjectFile {
    const namesakes = this.objects.named(`${object.name}.o`);
    return this.nearest(namesakes.filter(({ name }) => name === object.name))[0] ?? object;
  }

  #distanceTo({ realm }: ObjectFile): number {
    return this.#distances.get(realm.name)!;
  }
}

function indexBy(
  objects: readonly ObjectFile[],
  keysOf: (object: ObjectFile) => readonly string[],
): Index {
  const index = new Map<string, ObjectFile[]>();
  for (const object of objects) {
    for (const key of new Set(keysOf(object))) index.getOrInsert(key, []).push(object);
  }
  return index;
}

/** The module that a submodule belongs to. A module has none. */
function ancestorOf(unit: string): string[] {
  return unit.includes("@") ? [unit.split("@")[0]] : [];
}
