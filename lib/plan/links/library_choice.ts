// Which objects go into a library.

import type { Problem } from "../../base/problem.ts";
import type { LinkRequest } from "../catalog.ts";
import type { ObjectFile } from "../objects/object.ts";
import { warnOfUnarchivedBlockData } from "./block_data.ts";
import { followCalls } from "./calls.ts";
import type { HeldLookUp, ObjectChoice } from "./checks.ts";
import { Closure } from "./closure.ts";
import type { LinkContext } from "./context.ts";
import {
  describeRivalries,
  findAlternatives,
  findRivalMembers,
  ordinaryMembers,
  type Rivalry,
} from "./members.ts";
import { linkPolicyOf } from "./policy.ts";

export interface LibraryChoice extends ObjectChoice {
  /** The choices between files that only the user can make. */
  readonly clashes: readonly Problem[];
  readonly warnings: readonly Problem[];
}

export type LibraryRequest = LinkRequest & { kind: "library" | "shared library" };
export type ArchiveRequest = LinkRequest & { kind: "archive" };

/** A package's library has the package's own objects, and those of dependencies that they need. */
export function chooseForLibrary(
  context: LinkContext,
  request: LibraryRequest,
  name: string,
  output: string,
): LibraryChoice {
  const { project, catalog, checks, compilationOf } = context;
  const held = request.objects();
  const holdsBlockData = request.kind === "shared library" ||
    linkPolicyOf(project.config).archivesBlockData;
  const wanted = ordinaryMembers(project, held);
  for (const object of held.filter(({ role }) => role === "block data")) {
    if (holdsBlockData) wanted.push(object);
    else warnOfUnarchivedBlockData(project, object, name);
  }
  // Two sets of values for one COMMON block are each for some program, and no library can have both.
  const foreseen = findRivalMembers(project, catalog.objects, wanted, () => undefined);
  const contested = new Set(foreseen.flatMap(({ rivals }) => rivals));
  const own = wanted.filter((object) => object.role !== "block data" || !contested.has(object));
  const passedOver = findAlternatives(project, held).filter(({ rivals: [, loser] }) =>
    !own.includes(loser)
  );

  return checks.forecast(output, compilationOf, (heldBy) => {
    const { borrowed, clashes } = borrowFromDependencies(context, own, heldBy);
    const rivalries = findRivalMembers(project, catalog.objects, [...wanted, ...borrowed], heldBy);
    return describeChoice(context, [...own, ...borrowed], [...passedOver, ...rivalries], clashes);
  });
}

/** An archive of `fcm make` has its roots, and all that they use or are declared to need. */
export function chooseForArchive(
  context: LinkContext,
  { roots, within }: ArchiveRequest,
  output: string,
): LibraryChoice {
  const { project, catalog, checks, compilationOf } = context;
  const closure = new Closure(context, roots);
  closure.addDeclaredFor(within);
  closure.complete();
  return checks.forecast(output, compilationOf, (heldBy) => {
    const rivalries = findRivalMembers(project, catalog.objects, closure.objects, heldBy);
    return describeChoice(context, closure.objects, rivalries, []);
  });
}

/** The objects of dependencies that `own` need, so that the library can be linked without theirs. */
function borrowFromDependencies(
  context: LinkContext,
  own: readonly ObjectFile[],
  heldBy: HeldLookUp,
): { borrowed: ObjectFile[]; clashes: Problem[] } {
  const owned = new Set(own);
  const isLent = (object: ObjectFile) => Boolean(object.source.external) && !owned.has(object);
  // Following calls means scanning every source for them, which a library is otherwise spared.
  if (own.length === 0 || !context.catalog.objects.all.some(isLent)) {
    return { borrowed: [], clashes: [] };
  }
  const closure = new Closure(context, own);
  // Only the library's members are compiled for it, so no other object may be taken at its word.
  const heldByMember = (object: ObjectFile) =>
    owned.has(object) || isLent(object) ? heldBy(object) : undefined;
  const clashes = followCalls(context, closure, heldByMember);
  return { borrowed: closure.objects.filter(isLent), clashes };
}

/** Rivals are an error where the conventions refuse them. FCM would go on, so there they are a warning. */
function describeChoice(
  { project }: LinkContext,
  objects: readonly ObjectFile[],
  rivalries: readonly Rivalry[],
  clashes: readonly Problem[],
): LibraryChoice {
  const problems = describeRivalries(project, rivalries, "a library can give only one of them");
  const areRefused = linkPolicyOf(project.config).keepsRivals && project.conventions.refusesClashes;
  const named = [...clashes, ...problems].map(({ notes }) => notes?.join());
  return {
    objects,
    clashes: areRefused ? [...clashes, ...problems] : clashes,
    warnings: areRefused ? [] : problems,
    summary: [...objects.map(({ output }) => output), ...named.sort()].join("\0"),
  };
}
