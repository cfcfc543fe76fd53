// The door to linking: which objects go into a program or a library, and the steps that make it.

import { stem } from "../../base/path.ts";
import type { Origin } from "../../base/problem.ts";
import type { LinkRequest } from "../catalog.ts";
import type { ObjectFile } from "../objects/object.ts";
import type { Step } from "../plan.ts";
import { librarySteps } from "./archive_steps.ts";
import { Closure } from "./closure.ts";
import { linkerInputs } from "./libraries.ts";
import { type LinkInputs, programSteps } from "./link_steps.ts";
import { type LinkContext, linkedObjects } from "./linkage.ts";
import { sharedLibraryStep } from "./shared_library.ts";

export interface PlannedLink {
  /** The objects that must be compiled for it. */
  readonly objects: readonly ObjectFile[];
  readonly steps: readonly Step[];
}

/** `name` and `output` are the target's. */
export function planLink(
  context: LinkContext,
  request: LinkRequest,
  name: string,
  output: string,
): PlannedLink {
  const { project, catalog } = context;
  if (request.kind === "program") return planProgram(context, request, name, output);
  if (request.kind === "archive") {
    const { roots, within } = request;
    const closure = new Closure(context, roots);
    closure.addDeclaredFor(within);
    closure.complete();
    const objects = [...closure.objects];
    const members = catalog.inLinkOrder(objects, roots, within);
    return { objects, steps: librarySteps(project, output, members, within) };
  }
  const objects = request.objects().filter(({ role }) => role === "member");
  const members = catalog.inLinkOrder(objects, objects, [request.package]);
  if (request.kind === "library") return { objects, steps: librarySteps(project, output, members) };
  return { objects, steps: [sharedLibraryStep(context, output, request.package, members)] };
}

function planProgram(
  context: LinkContext,
  { main, within }: LinkRequest & { kind: "program" },
  name: string,
  output: string,
): PlannedLink {
  const { project } = context;
  const linkage = linkedObjects(context, main, name, within);
  const steps = programSteps(project, {
    output,
    within,
    archive: project.conventions.linkArchive(name, shortName(context, name), within),
    main,
    ...linkage,
    inputsOf: inputsFinder(context, { file: main.source.path }),
  });
  return { objects: [main, ...linkage.blockData, ...linkage.others], steps };
}

function inputsFinder(context: LinkContext, origin: Origin): LinkInputs["inputsOf"] {
  return (info, folders) => linkerInputs(context, info, folders, origin);
}

/** A program's name less its suffix, unless another program would then share it. */
function shortName({ catalog }: LinkContext, name: string): string {
  const sharing = [...catalog.objects.byProgram.keys()].filter((other) =>
    stem(other) === stem(name)
  );
  return sharing.length > 1 ? name : stem(name);
}
