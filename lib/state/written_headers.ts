// Headers that a model's own tools write into `inc` in the course of a build, as AGRIF's do. The
// plan was made before they were written, so the runner looks again.

import { dirname, resolve } from "../base/path.ts";
import { isMade, type Plan, type Step } from "../plan/plan.ts";
import type { BuildState } from "./outputs.ts";
import { changedFiles } from "./staleness.ts";

export function mayReadWrittenHeaders(plan: Plan, step: Step): boolean {
  return step.unresolved.some(({ kind }) => kind === "include") ||
    writtenHeaders(plan, step).length > 0;
}

/** Takes a new look at those that a step may read, and tells whether one has come or changed. */
export function refreshWrittenHeaders(state: BuildState, plan: Plan, step: Step): boolean {
  const paths = [...writtenHeaders(plan, step), ...awaitedHeaders(state, step)];
  if (paths.length === 0) return false;
  const before = paths.map((path) => state.files.mark(path));
  for (const path of paths) state.files.refresh(path);
  return changedFiles(before, state.files).length > 0;
}

/** The includes of a step that the plan did not find, and that are in `inc` now. */
export function findAppearedHeaders(state: BuildState, step: Step): string[] {
  const awaited = awaitedHeaders(state, step);
  for (const path of awaited) state.files.refresh(path);
  return awaited.filter((path) => state.files.stat(path).kind === "file");
}

/** The files in `inc` that a step reads, and that no step makes. */
export function writtenHeaders({ folders, steps }: Plan, { inputs }: Step): string[] {
  return inputs.filter((path) =>
    path.startsWith(folders.inc) && dirname(path) === folders.inc && !isMade(steps, path)
  );
}

/** Where a tool might yet put the includes that the plan did not find. */
function awaitedHeaders({ folders, records }: BuildState, { unresolved }: Step): string[] {
  const names = unresolved.filter(({ kind }) => kind === "include").map(({ name }) => name);
  return [...new Set(names)].map((name) => resolve(folders.inc, name))
    .filter((path) => !records.get(path));
}
