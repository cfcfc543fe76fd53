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

/** Takes a new look at those that a step may read, and tells whether one has come or changed. */
export function refreshWrittenHeaders(state: BuildState, plan: Plan, step: Step): boolean {
  const paths = [...writtenHeaders(state, plan, step), ...awaitedHeaders(state, step)];
  const before = paths.map((path) => state.files.mark(path));
  for (const path of paths) state.files.refresh(path);
  return changedFiles(before, state.files).length > 0;
}

/** The includes of a step that the plan did not find, and that are in `inc` now. */
export function headersThatAppeared(state: BuildState, step: Step): string[] {
  return awaitedHeaders(state, step).filter((path) => state.files.refresh(path));
}

function writtenHeaders({ folders }: BuildState, { steps }: Plan, { inputs }: Step): string[] {
  return inputs.filter((path) => !steps.has(path) && dirname(path) === folders.inc);
}

/** Where a tool might yet put the includes that the plan did not find. */
function awaitedHeaders({ folders, records }: BuildState, { unresolved }: Step): string[] {
  const names = unresolved.filter(({ kind }) => kind === "include").map(({ name }) => name);
  return [...new Set(names)].map((name) => resolve(folders.inc, name))
    .filter((path) => !records.get(path));
}
