// Headers that a model's own tools write into `inc` in the course of a build, as AGRIF's do. The
// plan was made before they were written, so the runner looks again.

import { dirname, resolve } from "../base/path.ts";
import type { Plan, Step } from "../plan/plan.ts";
import type { BuildState } from "./outputs.ts";
import { changedFiles } from "./staleness.ts";

export function mayReadWrittenHeaders(state: BuildState, plan: Plan, step: Step): boolean {
  return step.unresolved.some(({ kind }) => kind === "include") ||
    writtenHeaders(state, plan, step).length > 0;
}

/** Takes a new look at those among a step's inputs, and tells whether one has changed. */
export function refreshWrittenHeaders(state: BuildState, plan: Plan, step: Step): boolean {
  const paths = writtenHeaders(state, plan, step);
  const before = paths.map((path) => state.files.mark(path));
  for (const path of paths) state.files.refresh(path);
  return changedFiles(before, state.files).length > 0;
}

function writtenHeaders({ folders }: BuildState, { steps }: Plan, { inputs }: Step): string[] {
  return inputs.filter((path) => !steps.has(path) && dirname(path) === folders.inc);
}

/** The includes of a step that the plan did not find, and that are in `inc` now. */
export function headersThatAppeared({ files, folders, records }: BuildState, step: Step): string[] {
  const names = step.unresolved.filter(({ kind }) => kind === "include").map(({ name }) => name);
  return [...new Set(names)].map((name) => resolve(folders.inc, name))
    .filter((path) => !records.get(path) && files.refresh(path));
}
