// The order of an archive's members. It decides where the linker puts each object, so a program has
// FCM's bytes only if the order is FCM's, which was found by trying FCM on random sources: first the
// objects that the target names itself, sorted, then the rest by a depth-first walk, last name first.

import { basename } from "../../base/path.ts";
import { type MakeStep, wordsOf } from "../../config/fcm_make/model.ts";
import type { Facts } from "../../scan/facts.ts";
import type { Catalog } from "../catalog.ts";
import type { HeaderFile } from "../headers.ts";
import { libraryRealm, type ObjectFile } from "../objects/object.ts";
import type { Project } from "../project.ts";
import { scanModeOf } from "../steps/compiler.ts";
import { moduleTarget } from "./selection.ts";

/** An object or a header, under the name by which it is asked for. */
type Dependency = readonly [name: string, node: ObjectFile | HeaderFile];

export function linkOrder(
  project: Project,
  step: MakeStep,
  { objects, headers, declaredObjects }: Pick<Catalog, "objects" | "headers" | "declaredObjects">,
): Catalog["inLinkOrder"] {
  const { conventions, folders, scanner } = project;
  const view = objects.viewFrom(libraryRealm(folders));
  const named = (object: ObjectFile): Dependency => [basename(object.output), object];
  const sorted = (all: Dependency[]) =>
    all.sort(([a], [b]) => Number(a > b) - Number(a < b)).map(([, node]) => node);

  /** The objects that a file's comments and its `dep.o` name. */
  function namedBy(node: ObjectFile | HeaderFile): Dependency[] {
    const { source } = node;
    const isExcluded = conventions.exclusionsOf(source);
    return factsOf(node).needs.map(({ name }) => name).filter((name) => !isExcluded("OBJ", name))
      .concat(wordsOf(step, "dep.o", source.within))
      .flatMap((name) => view.named(name)).map(named);
  }

  function factsOf(node: ObjectFile | HeaderFile): Facts {
    const mode = scanModeOf(project, node.source);
    return "input" in node ? scanner.facts(node.input, mode) : node.facts(mode);
  }

  function dependenciesOf(node: ObjectFile | HeaderFile): Dependency[] {
    const { source } = node;
    const described = "declares" in node && node.declares && view.named(`${node.declares}.o`)[0];
    if (described) return [named(described)];
    const facts = factsOf(node);
    const isExcluded = conventions.exclusionsOf(source);
    const hasOpenMp = wordsOf(step, "fc.flag-omp", source.within).length > 0;
    const modules = [...facts.uses, ...conventions.declaredNeeds(source, "USE")]
      .filter(({ name, guards }) =>
        !isExcluded("USE", name) && (hasOpenMp || !guards?.includes("_OPENMP"))
      );
    const includes = [...facts.includes, ...conventions.declaredNeeds(source, "INC")]
      .filter(({ name }) => !isExcluded("INC", name));
    const submodules = facts.units.flatMap(({ name }) => view.submodulesOf(name));
    const found = <T extends Dependency[1]>(name: string, to?: T): Dependency[] =>
      to ? [[name, to]] : [];
    return [
      ...modules.flatMap(({ name }) => found(moduleTarget(step, name), view.definersOf(name)[0])),
      ...includes.flatMap(({ name }) => found(name, headers.get(name))),
      ...submodules.map(named),
    ];
  }

  return (members, roots, within) => {
    const declared = declaredObjects(within).flatMap((group) => group.objects);
    const stack = sorted([...roots, ...declared].map(named).concat(roots.flatMap(namedBy)));
    const order = new Set(stack);
    const entered = new Set<ObjectFile | HeaderFile>();
    while (stack.length > 0) {
      const node = stack.pop()!;
      if (entered.has(node)) continue;
      entered.add(node);
      order.add(node);
      stack.push(...sorted([...dependenciesOf(node), ...namedBy(node)]));
    }
    const ranks = new Map([...order].map((node, rank) => [node, rank]));
    return members.toSorted((a, b) => (ranks.get(a) ?? order.size) - (ranks.get(b) ?? order.size));
  };
}
