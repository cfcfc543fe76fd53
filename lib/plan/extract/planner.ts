// Plans an extract: each project's tree, with the changes of its diff trees, is copied file by file.

import { markOf } from "../../base/mark.ts";
import { isInside } from "../../base/path.ts";
import { BldError } from "../../base/problem.ts";
import { WarningBuffer } from "../../base/warnings.ts";
import { type Extraction, type MakeStep, treesOf } from "../../config/fcm_make/model.ts";
import type { Product } from "../../sources/file_lists.ts";
import { listStep } from "../fcm_make/products.ts";
import { copyStep, type Plan, type Step } from "../plan.ts";
import { emptyPlan, type Planner, type PlanRequest } from "../planner.ts";
import { isSameFile } from "../project.ts";
import { mergeSteps } from "./merges.ts";
import { compareTrees } from "./trees.ts";

/**
 * The merges have a phase of their own, before the copies. So a conflict leaves the last extract
 * whole, and a preview has the merged text for the steps that follow.
 */
export async function openExtract(request: PlanRequest, extract: MakeStep): Promise<Planner> {
  const { merges, copies } = await planSteps(request, extract);
  const whole = planOf(request, "targets", [...merges, ...copies]);
  let current = merges.length > 0 ? planOf(request, "sources", merges) : whole;
  return {
    sources: [],
    parents: [],
    get phase() {
      return current.phase;
    },
    plan: () => current,
    advance() {
      current = whole;
    },
    readAhead() {},
    contradicts: () => false,
  };
}

function planOf(request: PlanRequest, phase: Plan["phase"], steps: readonly Step[]): Plan {
  return {
    ...emptyPlan(request),
    phase,
    runsInPlace: true,
    steps: new Map(steps.map((step) => [step.output, step])),
    always: steps.map(({ output }) => output),
    possible: new Map(steps.map(({ output }) => [output, []])),
  };
}

async function planSteps(
  request: PlanRequest,
  extract: MakeStep,
): Promise<{ merges: Step[]; copies: Step[] }> {
  const { files, folders } = request;
  using warnings = new WarningBuffer(request.warn, request.cwd);
  const merges: Step[] = [];
  const copies: Step[] = [];
  const products: Product[] = [];
  // The user edits neither a merge nor an export, so messages name the extracted file for those.
  const isExported = (path: string) =>
    treesOf(extract).some(({ folder, exported }) => exported && isInside(folder, path));
  for (const project of extract.projects) {
    for (const file of await compareTrees(project, extract, files, warnings.warn)) {
      const output = `${folders.tmp}/${file.nameSpace}`;
      const version = file.changed[0] ?? file.base;
      if (isSameFile(files, version, output)) throw extractsOntoItself(project, version);
      const ownMerges = mergeSteps(file, extract, folders);
      const merged = ownMerges.at(-1)?.output;
      const { mode } = files.stat(version);
      const marks = [markOf(mode.toString(8), "the mode")];
      merges.push(...ownMerges);
      copies.push({ ...copyStep(merged ?? version, output), mode, marks });
      products.push([file.nameSpace, output, merged || isExported(version) ? output : version]);
    }
  }
  return { merges, copies: [...copies, listStep(folders, "products", products)] };
}

function extractsOntoItself({ name, base }: Extraction, source: string): BldError {
  return new BldError([{
    message: `the project ${name} would be extracted onto itself, at ${source}`,
    origin: base?.origin,
    notes: ["Choose another destination with -C."],
  }]);
}
