// Plans an extract: each project's tree, with the changes of its diff trees, is copied file by file.

import { markOf } from "../../base/mark.ts";
import { BldError } from "../../base/problem.ts";
import { WarningBuffer } from "../../base/warnings.ts";
import type { Extraction, MakeStep } from "../../config/fcm_make/model.ts";
import type { Product } from "../../sources/name_spaces.ts";
import { productsStep } from "../fcm_make/products.ts";
import { copyStep, type Plan, type Step } from "../plan.ts";
import { emptyPlan, type Planner, type PlanRequest } from "../planner.ts";
import { isSameFile } from "../project.ts";
import { mergeSteps } from "./merges.ts";
import { compareTrees } from "./trees.ts";

/**
 * The merges have a phase of their own, before the copies. So a conflict leaves the last extract
 * whole, and a preview has the merged text for the steps that follow.
 */
export function openExtract(request: PlanRequest, extract: MakeStep): Planner {
  const { merges, copies } = planSteps(request, extract);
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

function planSteps(request: PlanRequest, extract: MakeStep): { merges: Step[]; copies: Step[] } {
  const { files, folders } = request;
  using warnings = new WarningBuffer(request.warn, request.cwd);
  const merges: Step[] = [];
  const copies: Step[] = [];
  const products: Product[] = [];
  for (const project of extract.projects) {
    for (const file of compareTrees(project, extract, files, warnings.warn)) {
      const output = `${folders.tmp}/${file.nameSpace}`;
      const version = file.changed[0] ?? file.base;
      if (isSameFile(files, version, output)) throw extractsOntoItself(project, version);
      const ownMerges = mergeSteps(file, extract, folders);
      const merged = ownMerges.at(-1)?.output;
      const { mode } = files.stat(version);
      const marks = [markOf(mode.toString(8), "the mode")];
      merges.push(...ownMerges);
      copies.push({ ...copyStep(merged ?? version, output), mode, marks });
      products.push([file.nameSpace, output, merged ? output : version]);
    }
  }
  return { merges, copies: [...copies, productsStep(folders, products)] };
}

function extractsOntoItself({ name, base }: Extraction, source: string): BldError {
  return new BldError([{
    message: `the project ${name} would be extracted onto itself, at ${source}`,
    origin: base?.origin,
    notes: ["Choose another destination with -C."],
  }]);
}
