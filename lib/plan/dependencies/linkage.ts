// Which of the build's objects and libraries go into a program.

import { suggest } from "../../base/spelling.ts";
import { items, packageName, scopes } from "../../config/model.ts";
import { membersOf } from "../catalog.ts";
import { type ObjectFile, objectNamed } from "../objects.ts";
import type { Compilation } from "../steps/compile.ts";
import type { LibraryContext } from "./libraries.ts";

export interface Linkage {
  /** Named on the command line, since nothing calls them. */
  readonly blockData: readonly ObjectFile[];
  readonly others: readonly ObjectFile[];
  readonly libraries: readonly string[];
}

/** `compile` adds an object to the plan. `name` is the program's. */
export function linkedObjects(
  { project, catalog, require }: LibraryContext,
  compile: (object: ObjectFile) => Compilation,
  main: ObjectFile,
  name: string,
): Linkage {
  const { config } = project;
  const scopeOf = (key: "exeDep" | "blockData") => scopes(config, key).has(name) ? name : "";
  const blockData = items(config, "blockData", [scopeOf("blockData")])
    .flatMap(({ word }) => objectNamed(project, catalog.objects, word) ?? []);
  const linked = new Set([main, ...blockData]);
  const direct = [...linked];
  const libraries = new Set<string>();

  const need = (word: string): boolean => {
    const object = objectNamed(project, catalog.objects, word);
    const isLibrary = catalog.targets.get(word)?.kind === "library";
    if (isLibrary) libraries.add(require(word));
    else if (object) linked.add(object);
    return isLibrary || object !== undefined;
  };
  for (const { value, origin } of scopes(config, "exeDep").get(scopeOf("exeDep")) ?? []) {
    const words = value as readonly string[];
    for (const word of words.length > 0 ? words : [""]) {
      const pkg = packageName(word);
      const isPackage = catalog.packages.has(pkg);
      if (!isPackage && need(word)) continue;
      // The last part of a package's name may be a file's.
      const members = membersOf(catalog, pkg);
      for (const each of members) linked.add(each);
      if (!isPackage && members.length === 0) {
        const notes = suggest(word, [...catalog.packages, ...catalog.targets.keys()]);
        project.warn({ message: `exe_dep names '${word}', which has no source`, origin, notes });
      }
    }
  }
  for (const object of linked) {
    const { edges, needs } = compile(object);
    for (const { to } of edges) linked.add(to);
    for (const word of needs) need(word);
    for (const module of object.modules) {
      for (const each of catalog.objects.submodules.get(module) ?? []) linked.add(each);
    }
  }
  return {
    blockData: direct.slice(1),
    others: [...linked].slice(direct.length),
    libraries: [...libraries],
  };
}
