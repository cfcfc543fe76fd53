// The door to linking: which objects go into a program or a library, and the steps that make it.

import { stem } from "../../base/path.ts";
import type { Problem } from "../../base/problem.ts";
import type { LinkRequest } from "../catalog.ts";
import type { ObjectFile } from "../objects/object.ts";
import type { Step } from "../plan.ts";
import type { LinkContext } from "./context.ts";
import {
  type ArchiveRequest,
  chooseForArchive,
  chooseForLibrary,
  type LibraryRequest,
} from "./library_choice.ts";
import { warnOfRivalsInProgram } from "./members.ts";
import { chooseForProgram, type ProgramRequest } from "./program_choice.ts";
import { librarySteps } from "./steps/archive.ts";
import { programSteps } from "./steps/program.ts";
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

function planArchive(context: LinkContext, request: ArchiveRequest, output: string): PlannedLink {
  const { project, catalog } = context;
  const { roots, within } = request;
  const { objects, clashes, warnings } = chooseForArchive(context, request, output);
  warnings.forEach(project.warn);
  const steps = librarySteps(project, output, catalog.inLinkOrder(objects, roots, within), within);
  return { objects, steps, clashes };
}

function planLibrary(
  context: LinkContext,
  request: LibraryRequest,
  name: string,
  output: string,
): PlannedLink {
  const { project, catalog } = context;
  const { objects, clashes, warnings } = chooseForLibrary(context, request, name, output);
  warnings.forEach(project.warn);
  const members = catalog.inLinkOrder(objects, objects, [request.package]);
  const steps = request.kind === "shared library"
    ? [sharedLibraryStep(context, output, request.package, members)]
    : librarySteps(project, output, members);
  return { objects, steps, clashes };
}

/** A program's name less its suffix, unless another program would then share it. */
function shortName({ catalog }: LinkContext, name: string): string {
  const sharing = [...catalog.objects.byProgram.keys()].filter((other) =>
    stem(other) === stem(name)
  );
  return sharing.length > 1 ? name : stem(name);
}
