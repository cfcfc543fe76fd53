// A set of objects, grown until it holds all that they use and all that they are declared to need.

import { basename } from "../../base/path.ts";
import { suggest } from "../../base/spelling.ts";
import { settingName } from "../../config/advice.ts";
import { type Entry, packageName } from "../../config/model.ts";
import { type DeclaredObjects, isInPackage } from "../catalog.ts";
import { libraryRealm, type ObjectFile } from "../objects/object.ts";
import type { View } from "../objects/views.ts";
import type { LinkContext } from "./context.ts";
import { ordinaryMembers } from "./members.ts";

export class Closure {
  /** In the order in which they were added. The first is the main program, if there is one. */
  readonly objects: ObjectFile[] = [];
  /** The names of library targets. */
  readonly libraries = new Set<string>();
  /** Those that go on the link line, since nothing would fetch them from an archive. */
  readonly direct = new Set<ObjectFile>();
  /** What the first object sees. */
  readonly view: View;
  readonly #added = new Set<ObjectFile>();
  readonly #chosen = new Set<ObjectFile>();
  readonly #declarations = new Set<DeclaredObjects>();
  /** How many of the objects have had their needs added. */
  #completed = 0;

  constructor(private readonly context: LinkContext, first: Iterable<ObjectFile>) {
    for (const object of first) this.#choose(object);
    const realm = this.objects[0]?.realm ?? libraryRealm(context.project.folders);
    this.view = context.catalog.objects.viewFrom(realm);
  }

  has(object: ObjectFile): boolean {
    return this.#added.has(object);
  }

  /** Whether the user has named an object, and not merely a `use` or a call. */
  isChosen(object: ObjectFile): boolean {
    return this.#chosen.has(object);
  }

  add(object: ObjectFile): void {
    if (this.#added.has(object)) return;
    this.#added.add(object);
    this.objects.push(object);
  }

  /** Adds what an `exe_dep` names. With no name, it means every package. */
  addDeclared({ value, origin }: Entry): void {
    const { project, catalog } = this.context;
    const words = value as readonly string[];
    for (const word of words.length > 0 ? words : [""]) {
      const pkg = packageName(word);
      const isPackage = catalog.packages.has(pkg);
      if (!isPackage && this.#addNamed(word)) continue;
      // The last part of a package's name may be a file's.
      const held = catalog.objects.all.filter((object) =>
        isInPackage(object.source, pkg) && this.view.sees(object)
      );
      const members = ordinaryMembers(project, held);
      for (const member of members) this.#choose(this.view.standInFor(member));
      if (isPackage || members.length > 0) continue;
      project.warn({
        message: `${settingName(origin.file, "exeDep")} names '${word}', which has no source`,
        origin,
        notes: suggest(word, [...catalog.packages, ...catalog.targets.keys()]),
        isHarmless: true,
      });
    }
  }

  /** Adds the objects that are declared for whatever is within these scopes. */
  addDeclaredFor(within: readonly string[]): void {
    for (const declared of this.context.catalog.declaredObjects(within)) {
      if (this.#declarations.has(declared)) continue;
      this.#declarations.add(declared);
      for (const object of declared.objects) {
        this.#choose(object);
        if (declared.direct) this.direct.add(object);
      }
    }
  }

  /** `furtherModules` names modules to follow besides those that an object uses. */
  complete(furtherModules?: (object: ObjectFile) => readonly string[]): void {
    for (; this.#completed < this.objects.length; this.#completed++) {
      const object = this.objects[this.#completed];
      this.#addNeedsOf(object);
      for (const module of furtherModules?.(object) ?? []) {
        const [used] = this.view.definersOf(module);
        if (used) this.add(used);
      }
    }
  }

  #addNeedsOf(object: ObjectFile): void {
    const { catalog: { headers }, compilationOf } = this.context;
    const { edges, needs, helpers } = compilationOf(object);
    const included = helpers.flatMap(({ output }) => headers.get(basename(output)) ?? []);
    for (const { source } of [object, ...included]) this.addDeclaredFor(source.within);
    for (const { to } of edges) this.add(to);
    for (const word of needs) this.#addNamed(word);
    for (const submodule of object.modules.flatMap((module) => this.view.submodulesOf(module))) {
      if (submodule.source.listed) this.add(submodule);
    }
  }

  /** Adds an object or a library by name, and tells whether there is one. */
  #addNamed(word: string): boolean {
    if (this.context.catalog.targets.get(word)?.kind === "library") {
      this.libraries.add(word);
      return true;
    }
    const named = this.view.named(word);
    for (const object of named) if (object.source.listed) this.#choose(object);
    return named.length > 0;
  }

  #choose(object: ObjectFile): void {
    this.add(object);
    this.#chosen.add(object);
  }
}
