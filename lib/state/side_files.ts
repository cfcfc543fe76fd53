// Side files are what a compile leaves besides its object and module files: listings, coverage
// notes, Intel's generated interfaces. Each is recorded as its step's, and so goes with the source
// or on cleaning. They are told apart by name, since several compiles share one folder at a time.

import { attempt, remove } from "../base/disk.ts";
import { nameOf } from "../base/mark.ts";
import { dirname } from "../base/path.ts";
import { type Plan, prerequisites, type Step } from "../plan/plan.ts";
import { GENERATED_INTERFACE } from "../tools/compilers.ts";
import type { BuildState } from "./outputs.ts";
import { fingerprintOf, isUpToDate } from "./staleness.ts";

interface Candidate {
  readonly path: string;
  /** The step whose object, source or procedure it is named after. */
  readonly owner?: Step;
}

/** Records the side files of the steps that have been done since the time `began`. */
export function recordSideFiles(
  { files, records }: BuildState,
  done: readonly Step[],
  began: number,
): void {
  const found = candidates(done).filter(({ owner }) => owner);
  if (found.length === 0) return;
  const outputs = [...records.all.values()].flatMap((record) => record.owner ? [] : record.outputs);
  const taken = new Set([...outputs.map(nameOf), ...done.flatMap(({ inputs }) => inputs)]);
  for (const { path, owner } of found) {
    if (taken.has(path) || !files.refresh(path)) continue;
    if (records.get(path) || files.mayHaveChangedSince(path, began)) {
      records.set(path, { outputs: [files.mark(path)], owner: owner!.output });
    }
  }
}

/**
 * Intel's compilers check each call against the interface that they generated when they last
 * compiled the procedure. A caller may be compiled before the procedure is compiled again, so the
 * interfaces of every step that may have to run are removed first.
 */
export function removeOutdatedInterfaces({ files, records }: BuildState, plan: Plan): void {
  const steps = [...plan.steps.values()];
  const interfaces = candidates(steps).filter(({ path }) => GENERATED_INTERFACE.test(path));
  if (interfaces.length === 0) return;
  const pending = new Set<string>();
  for (const step of steps) {
    const isSettled = !prerequisites(plan.steps, step).some((output) => pending.has(output)) &&
      isUpToDate(step, fingerprintOf(step, files, records), files, records.get(step.output));
    if (!isSettled) pending.add(step.output);
  }
  const working = new Set(steps.map(workingFolder));
  for (const { path, owner } of interfaces) {
    const isOutdated = owner
      ? pending.has(owner.output) || pending.has(records.get(path)?.owner ?? "")
      : records.get(path) || working.has(dirname(path));
    if (isOutdated && remove(path)) files.refresh(path);
  }
}

/** All that the steps' working folders hold, and the generated interfaces in their module folders. */
function candidates(steps: readonly Step[]): Candidate[] {
  const owners = new Map<string, Step>();
  for (const step of steps) for (const stem of step.sideFiles?.stems ?? []) owners.set(stem, step);
  // Beside the sources, a file that is named after one may well be the user's.
  const working = new Set(steps.map(workingFolder))
    .difference(new Set(steps.map(({ original }) => original && dirname(original.path))));
  return [...new Set(steps.flatMap(({ sideFiles }) => sideFiles?.folders ?? []))].flatMap((
    folder,
  ) =>
    (attempt(() => [...Deno.readDirSync(folder)]) ?? [])
      .filter(({ name }) => working.has(folder) || GENERATED_INTERFACE.test(name))
      .map(({ name }) => ({
        path: `${folder}/${name}`,
        owner: owners.get(name.replace(GENERATED_INTERFACE, "").split(".")[0].toLowerCase()),
      }))
  );
}

function workingFolder({ sideFiles, commands }: Step): string | undefined {
  return sideFiles && commands[0].cwd;
}
