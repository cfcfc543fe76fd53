// A set of objects, grown until it holds all that they use and all that they are declared to need.

import { basename } from "../../base/path.ts";
import { suggest } from "../../base/spelling.ts";
import { settingName } from "../../config/advice.ts";
import { type Entry, packageName } from "../../config/model.ts";
import { type Catalog, type DeclaredObjects, isInPackage } from "../catalog.ts";
import { libraryRealm, type ObjectFile } from "../objects/object.ts";
import type { View } from "../objects/views.ts";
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
  /** What the first object sees, which is the main program if there is one. */
  readonly view: View;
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
    const [main] = this.objects;
    this.view = context.catalog.objects.viewFrom(
      main?.realm ?? libraryRealm(context.project.folders),
    );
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
      const members = catalog.objects.all.filter((object) =>
        object.role === "member" && isInPackage(object.source, pkg) && this.view.sees(object)
      );
      for (const member of members) this.#choose(this.view.standInFor(member));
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
    const { catalog: { headers }, compilationOf } = this.context;
    for (const object of this.objects) {
      if (this.#completed.has(object)) continue;
      this.#completed.add(object);
      const { edges, needs, helpers } = compilationOf(object);
      const included = helpers.flatMap(({ output }) => headers.get(basename(output)) ?? []);
      for (const { source } of [object, ...included]) this.addDeclaredFor(source.within);
      for (const { to } of edges) this.objects.add(to);
      for (const word of needs) this.#addNamed(word);
      for (const module of object.modules) {
        for (const each of this.view.submodulesOf(module)) {
          if (each.source.listed) this.objects.add(each);
        }
      }
      for (const module of furtherModules?.(object) ?? []) {
        const [used] = this.view.definersOf(module);
        if (used) this.objects.add(used);
      }
    }
  }

  /** Adds an object or a library by name, and tells whether there is one. */
  #addNamed(word: string): boolean {
    const { catalog } = this.context;
    if (catalog.targets.get(word)?.kind === "library") return Boolean(this.libraries.add(word));
    const named = this.view.named(word);
    for (const object of named) if (object.source.listed) this.#choose(object);
    return named.length > 0;
  }

  #choose(object: ObjectFile): void {
    this.objects.add(object);
    this.chosen.add(object);
  }
}
