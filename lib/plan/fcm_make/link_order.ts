// The order of an archive's members. It decides where the linker puts each object, so a program has
// FCM's bytes only if the order is FCM's: first the objects that the target names itself, sorted, and
// then the rest as a depth-first walk meets them, taking the dependencies of each last name first.

import { basename } from "../../base/path.ts";
import { type MakeStep, wordsOf } from "../../config/fcm_make/model.ts";
import type { Facts } from "../../scan/facts.ts";
import type { Source } from "../../sources/discover.ts";
import type { Catalog } from "../catalog.ts";
import type { HeaderFile } from "../headers.ts";
import { type ObjectFile, objectNamed } from "../object_index.ts";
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
  const { conventions, scanner } = project;
  const named = (object: ObjectFile): Dependency => [basename(object.output), object];
  const sorted = (all: Dependency[]) => all.sort(([a], [b]) => Number(a > b) - Number(a < b));

  function namedObjects(source: Source, { needs }: Facts): ObjectFile[] {
    const isExcluded = conventions.exclusionsOf(source);
    return needs.filter(({ name }) => !isExcluded("OBJ", name))
      .flatMap(({ name }) => objectNamed(project, objects, name) ?? []);
  }

  function factsOf(node: ObjectFile | HeaderFile): Facts {
    const mode = scanModeOf(project, node.source);
    return "input" in node ? scanner.facts(node.input, mode) : node.facts(mode);
  }

  function dependenciesOf(node: ObjectFile | HeaderFile): Dependency[] {
    const { source } = node;
    const described = "declares" in node && objects.byName.get(node.declares ?? "");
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
    const submodules = facts.units.flatMap(({ name }) => objects.submodules.get(name) ?? []);
    const found = <T extends Dependency[1]>(name: string, to?: T): Dependency[] =>
      to ? [[name, to]] : [];
    return [
      ...modules.flatMap(({ name }) => found(moduleTarget(step, name), objects.byModule.get(name))),
      ...includes.flatMap(({ name }) => found(name, headers.get(name))),
      ...[...namedObjects(source, facts), ...submodules].map(named),
    ];
  }

  return (members, roots, within) => {
    const walked = new Set<unknown>();
    // A declaration for a whole folder would otherwise be followed again for each of its sources.
    const declaredFor = (scopes: readonly string[]) =>
      declaredObjects(scopes).filter((each) => !walked.has(each) && walked.add(each))
        .flatMap((each) => each.objects);
    const own = roots.length === 1 ? namedObjects(roots[0].source, factsOf(roots[0])) : [];
    const stack = sorted([...roots, ...own, ...declaredFor(within)].map(named));
    const order = new Set(stack.map(([, node]) => node));
    for (let next; (next = stack.pop());) {
      const [, node] = next;
      if (walked.has(node)) continue;
      walked.add(node);
      order.add(node);
      const further = [...dependenciesOf(node), ...declaredFor(node.source.within).map(named)];
      for (const each of sorted(further)) stack.push(each);
    }
    const ranks = new Map([...order].map((node, rank) => [node, rank]));
    return members.toSorted((a, b) => (ranks.get(a) ?? order.size) - (ranks.get(b) ?? order.size));
  };
}
