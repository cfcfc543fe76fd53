// A set of objects, grown until it holds all that they use and all that they are declared to need.

import { basename } from "../../base/path.ts";
import { suggest } from "../../base/spelling.ts";
import { settingName } from "../../config/advice.ts";
import { type Entry, packageName } from "../../config/model.ts";
import { type Catalog, type DeclaredObjects, membersOf } from "../catalog.ts";
import { type ObjectFile, objectNamed } from "../object_index.ts";
import type { Project } from "../project.ts";
import type { Compilation } from "../steps/compile.ts";

export class Closure {
  readonly objects: Set<ObjectFile>;
  /** Those that the user has named, and not merely a `use` or a call. */
  readonly chosen: Set<ObjectFile>;
  /** The names of library targets. */
  readonly libraries = new Set<string>();
  /** Those that are declared to go on the link line. */
  readonly direct = new Set<ObjectFile>();
  readonly #completed = new Set<ObjectFile | DeclaredObjects>();

  constructor(
    private readonly context: {
      project: Project;
      catalog: Catalog;
      compilationOf(object: ObjectFile): Compilation;
    },
    first: Iterable<ObjectFile>,
  ) {
    this.objects = new Set(first);
    this.chosen = new Set(first);
  }

  /** Adds what an `exe_dep` names. */
  addDeclared({ value, origin }: Entry): void {
    const { project, catalog } = this.context;
    const words = value as readonly string[];
    for (const word of words.length > 0 ? words : [""]) {
      const pkg = packageName(word);
      const isPackage = catalog.packages.has(pkg);
      if (!isPackage && this.#addNamed(word)) continue;
      // The last part of a package's name may be a file's.
      const members = membersOf(catalog, pkg);
      for (const each of members) this.#choose(each);
      if (isPackage || members.length > 0) continue;
      const message = `${settingName(origin.file, "exeDep")} names '${word}', which has no source`;
      project.warn({
        message,
        origin,
        notes: suggest(word, [...catalog.packages, ...catalog.targets.keys()]),
      });
    }
  }

  /** Adds the objects that are declared for whatever is within these scopes. */
  addDeclaredFor(within: readonly string[]): void {
    for (const declared of this.context.catalog.declaredObjects(within)) {
      if (this.#completed.has(declared)) continue;
      this.#completed.add(declared);
      for (const object of declared.objects) this.#choose(object);
      for (const object of declared.direct ? declared.objects : []) this.direct.add(object);
    }
  }

  /** `furtherModules` names modules to follow besides those that an object uses. */
  complete(furtherModules?: (object: ObjectFile) => readonly string[]): void {
    const { catalog: { objects, headers }, compilationOf } = this.context;
    for (const object of this.objects) {
      if (this.#completed.has(object)) continue;
      this.#completed.add(object);
      const { edges, needs, helpers } = compilationOf(object);
      const included = helpers.flatMap(({ output }) => headers.get(basename(output)) ?? []);
      for (const { source } of [object, ...included]) this.addDeclaredFor(source.within);
      for (const { to } of edges) this.objects.add(to);
      for (const word of needs) this.#addNamed(word);
      for (const module of object.modules) {
        for (const each of objects.submodules.get(module) ?? []) {
          if (each.source.listed) this.objects.add(each);
        }
      }
      for (const module of furtherModules?.(object) ?? []) {
        const used = objects.byModule.get(module);
        if (used) this.objects.add(used);
      }
    }
  }

  /** Adds an object or a library by name, and tells whether there is one. */
  #addNamed(word: string): boolean {
    const { project, catalog } = this.context;
    if (catalog.targets.get(word)?.kind === "library") return Boolean(this.libraries.add(word));
    const object = objectNamed(project, catalog.objects, word);
    if (!object) return false;
    for (const each of [object, ...catalog.objects.renamed.get(object.name) ?? []]) {
      if (each.source.listed) this.#choose(each);
    }
    return true;
  }

  #choose(object: ObjectFile): void {
    this.objects.add(object);
    this.chosen.add(object);
  }
}
