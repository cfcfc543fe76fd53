// The dependencies that a step's properties add to a source, or take from it.

import { basename } from "../../base/path.ts";
import { BldError } from "../../base/problem.ts";
import { suggest } from "../../base/spelling.ts";
import { DEPENDENCY_TYPES, type DependencyType } from "../../config/declarations.ts";
import {
  type MakeStep,
  nameSpace,
  nearestSetting,
  type StepSetting,
  wordsOf,
} from "../../config/fcm_make/model.ts";
import { DEPENDENCY_PROPERTIES } from "../../config/fcm_make/properties.ts";
import type { Catalog, DeclaredObjects } from "../catalog.ts";
import type { IsExcluded } from "../dependencies/declared.ts";
import type { Objects } from "../objects/views.ts";
import { usualName } from "./selection.ts";

/** The names of one type in a `dep` or `no-dep` property. A module may be named by its file too. */
export function dependencyNames(
  step: MakeStep,
  property: "dep" | "no-dep",
  type: DependencyType,
  within: readonly string[],
): readonly string[] {
  const words = (of: DependencyType) =>
    wordsOf(step, `${property}.${DEPENDENCY_PROPERTIES[of]}`, within);
  const [suffix = ".mod"] = wordsOf(step, "file-ext.f90-mod");
  const isModule = (word: string) => word.endsWith(suffix);
  if (type !== "USE") return words(type).filter((word) => !isModule(word));
  return [
    ...words(type),
    ...words("INC").filter(isModule).map((word) => word.slice(0, -suffix.length)),
  ];
}

/** What the `no-dep` properties say not to look for. */
export function exclusionsIn(step: MakeStep, within: readonly string[]): IsExcluded {
  const plain = (type: DependencyType, name: string) =>
    type === "USE" || type === "OBJ" ? name.toLowerCase().replace(/\.o$/, "") : name;
  const byType = new Map(DEPENDENCY_TYPES.map((type) => [
    type,
    new Set(dependencyNames(step, "no-dep", type, within).map((name) => plain(type, name))),
  ]));
  return (type, name) => byType.get(type)!.has("*") || byType.get(type)!.has(plain(type, name));
}

/** Finds the objects that `dep.o`, `dep.o.special` and `ns-dep.o` give whatever is within some scopes. */
export function declaredObjects(
  step: MakeStep,
  objects: Objects,
): Catalog["declaredObjects"] {
  const { all } = objects;
  const known = new Map<StepSetting, DeclaredObjects & { missing?: string }>();

  function resolve({ name, words }: StepSetting) {
    const found = words.map((word) =>
      name === "ns-dep.o"
        ? all.filter(({ source }) => source.within.includes(nameSpace(word)))
        : objects.named(usualName(step, word))
    );
    const missing = words.find((_, i) => found[i].length === 0);
    return { objects: found.flat(), direct: name === "dep.o.special", missing };
  }

  return (within) =>
    ["dep.o", "dep.o.special", "ns-dep.o"].flatMap((property) => {
      const setting = nearestSetting(step, property, within);
      if (!setting) return [];
      const declared = known.getOrInsertComputed(setting, resolve);
      if (declared.missing !== undefined) {
        const names = all.values()
          .map(({ output, source }) => property === "ns-dep.o" ? source.package : basename(output));
        refuseMissing(step, setting, declared.missing, within, names);
      }
      return declared;
    });
}

/** Refuses a declared dependency that no source gives, unless its asker may miss one. */
export function refuseMissing(
  step: MakeStep,
  { label, origin }: StepSetting,
  word: string,
  within: readonly string[],
  known: Iterable<string>,
): void {
  const lenient = wordsOf(step, "ignore-missing-dep-ns").map(nameSpace);
  if (within.some((scope) => lenient.includes(scope))) return;
  throw new BldError([{
    message: `${label} names '${word}', which no source gives`,
    origin,
    notes: [
      ...suggest(word, known),
      `Remove it, or list the source that asks for it in ${step.name}.prop{ignore-missing-dep-ns}.`,
    ],
  }]);
}
