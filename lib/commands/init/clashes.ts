// Finds the files that are alternatives to one another, and guesses which of them are spare.

import { dirname, isInside, relative, stem } from "../../base/path.ts";
import { looksPutAside } from "../../plan/dependencies/rivals.ts";
import { type Code, giversAmong, type Name } from "./code.ts";
import { depthOf, type Headers } from "./headers.ts";
import { foldersDownTo, isCode, type ProjectLayout } from "./layout.ts";
import type { Roles } from "./roles.ts";
import { readText } from "./survey.ts";

/** A file that gives some of what another gives. */
export interface Clash {
  readonly spare: string;
  readonly kept: string;
  readonly names: readonly Name[];
  /** Whether the spare file is also the only one to give something that others need. */
  readonly isVital?: boolean;
}

/** Sorts paths so that the file that is more likely to be the one in use comes first. */
export type Preference = (a: string, b: string) => number;

/** `mentioned` has the words of the project's own Makefiles, and `missing` what sources lack. */
export function preferCurrent(
  { top, files }: ProjectLayout,
  mentioned: ReadonlySet<string>,
  missing: ReadonlyMap<Name, readonly Code[]> = new Map(),
): Preference {
  const neighbours = Map.groupBy(files, dirname);
  const lacks = Map.groupBy([...missing.values()].flat(), ({ path }) => path);
  const demerits = new Map(files.map((path) => [path, [
    Number(looksPutAside(relative(top, path))),
    Number(!mentioned.has(stem(path))),
    depthOf(path),
    lacks.get(path)?.length ?? 0,
    -neighbours.get(dirname(path))!.length,
    stem(path).length,
  ]]));
  return (a, b) => {
    const [first, second] = [demerits.get(a)!, demerits.get(b)!];
    return first.map((demerit, i) => demerit - second[i]).find(Boolean) ?? 0;
  };
}

/** Takes the sources in the order of preference. One that repeats a name in its realm is spare. */
export function findClashingSources(ranked: readonly Code[], roles: Roles): Clash[] {
  const owners = new Map<string, string>();
  const givers = giversAmong(ranked);
  const needed = new Set(ranked.flatMap(({ needs }) => needs));
  const clashes: Clash[] = [];
  for (const { path, gives, program } of ranked) {
    if (program) continue;
    const realm = roles.realmOf(path);
    const ownerOf = (name: Name) => owners.get(`${realm}\0${name}`);
    const taken = gives.filter(ownerOf);
    if (taken.length === 0) { for (const name of gives) owners.set(`${realm}\0${name}`, path); }
    const isVital = gives.some((name) => needed.has(name) && givers.get(name)!.length === 1);
    for (const [kept, names] of Map.groupBy(taken, (name) => ownerOf(name)!)) {
      clashes.push({ spare: path, kept, names, isVital });
    }
  }
  return clashes;
}

/**
 * A header is no rival of its namesakes if it is reached in a way of its own, from beside it or by
 * a longer name, and no search could take it for another. A test's or a program's header is no
 * rival of the library's.
 */
export function findClashingHeaders(
  headers: Headers,
  roles: Roles,
  preference: Preference,
  isInUse: (path: string) => boolean,
): Clash[] {
  const inclusions = headers.inclusions.filter(({ from }) => isInUse(from));
  const byFile = Map.groupBy(inclusions, ({ found }) => found);
  const clashes = new Map<string, Clash>();
  for (const [name, asked] of Map.groupBy(inclusions, ({ name }) => name)) {
    const byRealm = Map.groupBy(headers.candidates(name), (path) => roles.realmOf(path));
    for (const candidates of byRealm.values()) {
      const answered = asked.filter(({ found }) => candidates.includes(found));
      const isSearched = answered.some(({ isBeside }) => !isBeside);
      const hasOwnWay = (path: string) =>
        byFile.get(path)?.some((way) => way.name !== name || !isSearched);
      const rivals = candidates.filter((path) => !hasOwnWay(path)).sort(preference);
      // Where nothing searches, the rivals are the headers that nothing reads.
      const [kept] = isSearched ? rivals : answered.map(({ found }) => found).sort(preference);
      for (const spare of rivals.filter((path) => kept && path !== kept && differ(path, kept))) {
        clashes.getOrInsert(spare, { spare, kept, names: [`header ${name}`] });
      }
    }
  }
  return [...clashes.values()];
}

function differ(one: string, other: string): boolean {
  return readText(one) !== readText(other);
}

/**
 * The clashes by what to leave out: a spare file, or the outermost folder that is spare as a whole.
 * That is one in which most files give way to files outside it, and none outside to one in it.
 */
export function groupBySparePart(
  { top, files }: ProjectLayout,
  clashes: readonly Clash[],
): Map<string, Clash[]> {
  const sizes = new Map<string, number>();
  for (const folder of files.filter(isCode).flatMap((path) => foldersDownTo(top, path))) {
    sizes.set(folder, (sizes.get(folder) ?? 0) + 1);
  }
  const verdicts = new Map<string, boolean>();
  function isSpare(folder: string): boolean {
    const crossing = clashes.filter(({ spare, kept }) =>
      isInside(folder, spare) !== isInside(folder, kept)
    );
    const spares = new Set(crossing.map(({ spare }) => spare));
    return crossing.every(({ spare }) => isInside(folder, spare)) && spares.size > 1 &&
      spares.size > (sizes.get(folder) ?? 0) / 2;
  }
  return Map.groupBy(
    clashes,
    ({ spare }) =>
      foldersDownTo(top, spare).find((folder) => verdicts.getOrInsertComputed(folder, isSpare)) ??
        spare,
  );
}
