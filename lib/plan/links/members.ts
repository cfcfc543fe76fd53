// Which of a package's objects go into its library, and which members of an archive are rivals.

import type { Problem } from "../../base/problem.ts";
import { isModuleSymbol, sourceNameOf } from "../../scan/object/mangling.ts";
import { fortranSymbol } from "../../scan/symbols.ts";
import { definedTwice } from "../dependencies/rivals.ts";
import { globalNames, type ObjectFile } from "../objects/object.ts";
import type { Objects } from "../objects/views.ts";
import { isSameFile, type Project, writtenPath } from "../project.ts";
import type { HeldLookUp } from "./checks.ts";
import { linkPolicyOf } from "./policy.ts";

/** Objects that each define `symbol`. */
export interface Rivalry {
  readonly symbol: string;
  readonly rivals: readonly ObjectFile[];
}

/**
 * Those of a package's objects that are no program and no block data. A version of a procedure that
 * has lost its name to a file outside the package is still this package's version.
 */
export function ordinaryMembers(project: Project, held: readonly ObjectFile[]): ObjectFile[] {
  const members = held.filter(({ role }) => role === "member");
  const represented = new Set(held.map(({ source }) => source));
  for (const { rivals: [winner, loser] } of findAlternatives(project, held)) {
    if (represented.has(winner.source) || loser.modules.length > 0) continue;
    represented.add(winner.source);
    members.push(loser);
  }
  return members;
}

/** Each of these objects that has lost its name to another, after that other. */
export function findAlternatives(project: Project, held: readonly ObjectFile[]): Rivalry[] {
  // If rivals are not kept, the user has been warned of them all.
  if (!linkPolicyOf(project.config).keepsRivals) return [];
  return held.flatMap((loser) => {
    const winner = loser.losesTo;
    if (!winner || !loser.source.listed || !areRivals(project, winner, loser)) return [];
    const common = globalNames(loser).find((name) => globalNames(winner).includes(name));
    return { symbol: common ?? winner.name, rivals: [winner, loser] };
  });
}

/**
 * The members that define the same symbol, of which a linker would take the first without a word.
 * Until they are compiled, only Fortran's can be told: a macro may name or remove what C defines.
 */
export function findRivalMembers(
  project: Project,
  objects: Objects,
  members: readonly ObjectFile[],
  heldBy: HeldLookUp,
): Rivalry[] {
  const definers = new Map<string, ObjectFile[]>();
  for (const member of members) {
    for (const symbol of heldBy(member)?.strong ?? forecastDefinitions(objects, member)) {
      if (!isModuleSymbol(symbol)) definers.getOrInsert(symbol, []).push(member);
    }
  }
  const rivalries: Rivalry[] = [];
  for (const [symbol, [first, ...others]] of definers) {
    if (others.length === 0) continue;
    const isStrong = (object: ObjectFile) =>
      heldBy(object) || !objects.symbolsOf(object).defers.includes(symbol);
    const distinct = [first, ...others.filter((other) => !isSameSource(project, first, other))];
    const rivals = distinct.filter(isStrong);
    if (rivals.length > 1) rivalries.push({ symbol, rivals });
  }
  return rivalries;
}

/** One problem for each set of files, however many symbols they have in common. */
export function describeRivalries(
  project: Project,
  rivalries: readonly Rivalry[],
  consequence: string,
): Problem[] {
  return [...Map.groupBy(rivalries, filesOf).values()].map(([{ symbol, rivals }]) => {
    const name = sourceNameOf(symbol);
    const origin = { file: writtenPath(rivals.at(-1)!.source) };
    return {
      ...definedTwice(project, name, origin, rivals),
      message: `${rivals.length} files define ${name}, and ${consequence}`,
      kind: "rival members",
    };
  });
}

function filesOf({ rivals }: Rivalry): string {
  return rivals.map(({ output }) => output).join();
}

/** What is declared for a program may bring in two versions of a procedure that it calls. */
export function warnOfRivalsInProgram(
  project: Project,
  objects: Objects,
  linked: readonly ObjectFile[],
  archived: readonly ObjectFile[],
): void {
  const calls = (object: ObjectFile, symbol: string) => {
    const { needs, imported } = objects.symbolsOf(object);
    return needs.includes(symbol) ||
      imported.some(({ called }) => called.map(fortranSymbol).includes(symbol));
  };
  const [main] = linked;
  const matters = ({ symbol, rivals }: Rivalry) =>
    !globalNames(main).includes(symbol) &&
    linked.some((object) => !rivals.includes(object) && calls(object, symbol));
  const rivalries = findRivalMembers(project, objects, archived, () => undefined).filter(matters);
  describeRivalries(project, rivalries, "the linker takes whichever it comes to first").forEach(
    project.warn,
  );
}

function forecastDefinitions(objects: Objects, object: ObjectFile): readonly string[] {
  if (object.source.type.kind !== "fortran" || object.facts.conditionalUnits) return [];
  return object.role === "block data" ? objects.symbolsOf(object).defines : globalNames(object);
}

/** A build's own file replaces one that it inherits, which is what inheritance is for. */
function areRivals(project: Project, a: ObjectFile, b: ObjectFile): boolean {
  return a.source.generation === b.source.generation && !isSameSource(project, a, b);
}

function isSameSource({ files }: Project, a: ObjectFile, b: ObjectFile): boolean {
  return isSameFile(files, a.source.path, b.source.path);
}
