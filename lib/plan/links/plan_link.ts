// The door to linking: which objects go into a program or a library, and the steps that make it.

import { stem } from "../../base/path.ts";
import type { Problem } from "../../base/problem.ts";
import type { LinkRequest } from "../catalog.ts";
import type { ObjectFile } from "../objects/object.ts";
import type { Step } from "../plan.ts";
import { librarySteps } from "./steps/archive.ts";
import { warnOfUnarchivedBlockData } from "./block_data.ts";
import { Closure } from "./closure.ts";
import type { LinkContext } from "./context.ts";
import { programSteps } from "./steps/program.ts";
import { chooseForProgram, type ProgramRequest } from "./linkage.ts";
import {
  describeRivalries,
  filesOf,
  findAlternatives,
  findRivalMembers,
  ordinaryMembers,
  type Rivalry,
  warnOfRivalsInProgram,
} from "./members.ts";
import { linkPolicyOf } from "./policy.ts";
import { sharedLibraryStep } from "./steps/shared_library.ts";

export interface PlannedLink {
  /** The objects that must be compiled for it. */
  readonly objects: readonly ObjectFile[];
  readonly steps: readonly Step[];
  /** The choices between files that the user must make before it can be built. */
  readonly clashes: readonly Problem[];
}

/** `name` and `output` are the target's. */
export function planLink(
  context: LinkContext,
  request: LinkRequest,
  name: string,
  output: string,
): PlannedLink {
  if (request.kind === "program") return planProgram(context, request, name, output);
  if (request.kind === "archive") return planArchive(context, request, output);
  return planLibrary(context, request, name, output);
}

function planProgram(
  context: LinkContext,
  request: ProgramRequest,
  name: string,
  output: string,
): PlannedLink {
  const { project } = context;
  const { main, within } = request;
  const { objects, named, others, libraries, clashes } = chooseForProgram(
    context,
    request,
    name,
    output,
  );
  if (clashes.length === 0) {
    warnOfRivalsInProgram(project, context.catalog.objects, objects, others);
  }
  const steps = programSteps(context, {
    output,
    within,
    archive: project.conventions.linkArchive(name, shortName(context, name), within),
    main,
    named,
    others,
    libraries: libraries.map(context.require),
  });
  return { objects, steps, clashes };
}

function planArchive(
  context: LinkContext,
  { roots, within }: LinkRequest & { kind: "archive" },
  output: string,
): PlannedLink {
  const { project, catalog } = context;
  const closure = new Closure(context, roots);
  closure.addDeclaredFor(within);
  closure.complete();
  const { objects } = closure;
  const { rivalries } = forecastRivals(context, output, objects, objects);
  const steps = librarySteps(project, output, catalog.inLinkOrder(objects, roots, within), within);
  return { objects, steps, clashes: reportRivals(context, rivalries) };
}

function planLibrary(
  context: LinkContext,
  request: LinkRequest & { kind: "library" | "shared library" },
  name: string,
  output: string,
): PlannedLink {
  const { project, catalog } = context;
  const held = request.objects();
  const isShared = request.kind === "shared library";
  const wanted = ordinaryMembers(project, held);
  for (const object of held.filter(({ role }) => role === "block data")) {
    if (isShared || linkPolicyOf(project.config).archivesBlockData) wanted.push(object);
    else warnOfUnarchivedBlockData(project, object, name);
  }
  // Two sets of values for one COMMON block are each for some program, and no library can have both.
  const foreseen = findRivalMembers(project, catalog.objects, wanted, () => undefined);
  const contested = new Set(foreseen.flatMap(({ rivals }) => rivals));
  const objects = wanted.filter((object) => object.role !== "block data" || !contested.has(object));

  const { rivalries } = forecastRivals(context, output, wanted, objects);
  const passedOver = findAlternatives(project, held).filter(({ rivals: [, loser] }) =>
    !objects.includes(loser)
  );
  const members = catalog.inLinkOrder(objects, objects, [request.package]);
  const steps = isShared
    ? [sharedLibraryStep(context, output, request.package, members)]
    : librarySteps(project, output, members);
  return { objects, steps, clashes: reportRivals(context, [...passedOver, ...rivalries]) };
}

/** The rivals among `wanted`, to be checked when `objects`, which the library holds, are compiled. */
function forecastRivals(
  { project, catalog, checks, compilationOf }: LinkContext,
  output: string,
  wanted: readonly ObjectFile[],
  objects: readonly ObjectFile[],
): { rivalries: Rivalry[] } {
  return checks.forecast(output, compilationOf, (heldBy) => {
    const rivalries = findRivalMembers(project, catalog.objects, wanted, heldBy);
    const groups = [...new Set(rivalries.map(filesOf))];
    return { objects, rivalries, summary: groups.sort().join("\0") };
  });
}

/** Warns of rivals where FCM would go on, and otherwise returns them as errors. */
function reportRivals({ project }: LinkContext, rivalries: readonly Rivalry[]): Problem[] {
  const problems = describeRivalries(project, rivalries, "a library can give only one of them");
  const { keepsRivals } = linkPolicyOf(project.config);
  if (keepsRivals && project.conventions.refusesClashes) return problems;
  problems.forEach(project.warn);
  return [];
}

/** A program's name less its suffix, unless another program would then share it. */
function shortName({ catalog }: LinkContext, name: string): string {
  const sharing = [...catalog.objects.byProgram.keys()].filter((other) =>
    stem(other) === stem(name)
  );
  return sharing.length > 1 ? name : stem(name);
}
