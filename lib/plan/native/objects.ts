// Objects that are known by their paths, and programs with plain names.

import { basename, dirname, resolve, stem } from "../../base/path.ts";
import { inForce } from "../../config/model.ts";
import { takesKeys } from "../../sources/types.ts";
import type { FoundObjects } from "../objects/find.ts";
import { exeNameScopes, globalNames, type ObjectFile, objectPath } from "../objects/object.ts";
import { recompiledFor } from "../objects/stand_ins.ts";
import { Objects } from "../objects/views.ts";
import type { Project } from "../project.ts";
import { placeInRealms } from "./realms.ts";

export function nameObjects(project: Project, { found, symbolsOf }: FoundObjects): Objects {
  const wanted = found.filter((object) => !isUnwantedProgram(object)).reverse();
  const placed = withoutReplaced(withoutPieces(project, placeInRealms(project, wanted)));
  let all = namePrograms(project, nameByPath(project, placed));
  let objects = new Objects(project, all, symbolsOf);
  // An enclosing realm comes first, since those inside it see its copies.
  const realms = new Map(
    all.filter(({ source }) => source.owner).map(({ realm }) => [realm.name, realm]),
  );
  for (const realm of [...realms.values()].sort((a, b) => a.sees.length - b.sees.length)) {
    const copies = recompiledFor(project, objects, realm);
    if (copies.length === 0) continue;
    all = [...all, ...copies];
    objects = new Objects(project, all, symbolsOf);
  }
  return objects;
}

/** A dependency's program, or one that merely lies beside a program that is named. */
function isUnwantedProgram({ program, source }: ObjectFile): boolean {
  return program !== undefined && Boolean(source.external || source.owner?.isCompanion);
}

/**
 * A source that another of its realm includes is a piece of that one, and is not compiled alone. If
 * the include stands under a condition, that is so only where both then define the same. A program
 * that includes a source takes nothing from the others that need it.
 */
function withoutPieces({ scanner }: Project, objects: readonly ObjectFile[]): ObjectFile[] {
  const byName = Map.groupBy(objects, ({ source }) => source.name);
  const pieces = new Set<ObjectFile>();
  for (const whole of objects.filter(({ program }) => program === undefined)) {
    const { source, facts, realm } = whole;
    const written = takesKeys(source.type) ? scanner.facts(source.path, "directives").includes : [];
    for (const { name, guards } of [...written, ...facts.includes]) {
      const named = byName.get(basename(name))
        ?.filter((other) => other !== whole && other.realm.name === realm.name) ?? [];
      const beside = named.find((other) =>
        other.source.path === resolve(dirname(source.path), name)
      );
      const piece = beside ?? (named.length === 1 ? named[0] : undefined);
      if (piece && (!guards?.length || defineTheSame(whole, piece))) pieces.add(piece);
    }
  }
  return objects.filter((object) => !pieces.has(object));
}

function defineTheSame(a: ObjectFile, b: ObjectFile): boolean {
  return globalNames(a).some((name) => globalNames(b).includes(name));
}

/** A file of an overlay or a later build replaces any file that defines the same, whatever its name. */
function withoutReplaced(objects: readonly ObjectFile[]): ObjectFile[] {
  const keysOf = (object: ObjectFile) =>
    object.program ? [] : globalNames(object).map((name) => `${object.realm.name} ${name}`);
  const latest = new Map<string, number>();
  for (const object of objects) {
    const { generation } = object.source;
    for (const key of keysOf(object)) latest.set(key, Math.max(generation, latest.get(key) ?? 0));
  }
  return objects.filter((object) =>
    keysOf(object).every((key) => latest.get(key) === object.source.generation)
  );
}

/** `ocean/grid.F90` gives `ocean/grid.o`; or `ocean/grid.F90.o`, if there is a `grid.c` beside it. */
function nameByPath(project: Project, objects: readonly ObjectFile[]): ObjectFile[] {
  const inPackage = ({ source }: ObjectFile, name: string) =>
    source.package ? `${source.package}/${name}` : name;
  const names = distinctNames(objects, [
    (object) => inPackage(object, stem(object.source.name)),
    (object) => inPackage(object, object.source.name),
  ]);
  return objects.map((object) => {
    const name = names.get(object)!;
    const aliases = [object.name, stem(object.source.name).toLowerCase()];
    return { ...object, name, aliases, output: objectPath(project, name) };
  });
}

/**
 * Programs of one name are told apart by their folders. An app keeps its name against examples and
 * tests. A name that the user has chosen is never changed.
 */
function namePrograms({ config }: Project, objects: readonly ObjectFile[]): ObjectFile[] {
  const isChosen = ({ source }: ObjectFile) => inForce(config, "exeName", exeNameScopes(source));
  const isApp = ({ source }: ObjectFile) => source.owner?.role === "app";
  const isOfModel = (main: ObjectFile) => isApp(main) || !main.source.owner;
  const renamed = new Map<ObjectFile, string>();
  const mains = objects.filter(({ program }) => program !== undefined);
  for (const namesakes of Map.groupBy(mains, ({ program }) => program).values()) {
    if (namesakes.length === 1) continue;
    const keepers = [isChosen, isApp, isOfModel].map((rank) => namesakes.filter(rank))
      .find((best) => best.length > 0) ?? [];
    const others = keepers.length === 1 || keepers.some(isChosen)
      ? namesakes.filter((main) => !keepers.includes(main))
      : namesakes;
    const names = distinctNames(others, [
      ({ source, program }) => `${basename(source.package) || "top"}_${program}`,
      ({ source, program }) => `${source.package.replaceAll("/", "_")}_${program}`,
    ]);
    for (const [main, name] of names) renamed.set(main, name);
  }
  return objects.map((object) =>
    renamed.has(object) ? { ...object, program: renamed.get(object) } : object
  );
}

/** Gives each item the first of its possible names that no other shares, or else a numbered one. */
function distinctNames<T>(items: readonly T[], namers: ((item: T) => string)[]): Map<T, string> {
  const [namer, ...longer] = namers;
  const names = new Map<T, string>();
  // Some file systems do not tell the cases apart.
  for (const namesakes of Map.groupBy(items, (item) => namer(item).toLowerCase()).values()) {
    if (namesakes.length === 1) names.set(namesakes[0], namer(namesakes[0]));
    else if (longer.length > 0) {
      distinctNames(namesakes, longer).forEach((name, item) => names.set(item, name));
    } else namesakes.forEach((item, i) => names.set(item, `${namer(item)}.${i + 1}`));
  }
  return names;
}
