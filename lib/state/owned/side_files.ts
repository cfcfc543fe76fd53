// Side files are what a compile leaves besides its object and module files: listings, coverage
// notes, Intel's generated interfaces. Each is recorded as its step's, and so goes with the source
// or on cleaning.
//
// Several compiles share one folder, and none tells what it wrote. So a file is taken for a side file
// only if all the evidence agrees: it was written during the build, it is named after a compile that
// ran, it has an ending that compilers give, and that compile may leave such files. Any other stays.

import { attempt } from "../../base/disk.ts";
import { dirname } from "../../base/path.ts";
import type { Plan, Step } from "../../plan/plan.ts";
import { GENERATED_INTERFACE } from "../../tools/compilers.ts";
import type { BuildState } from "../outputs.ts";
import { PendingSteps } from "../pending.ts";
import { claimingNow } from "./claims.ts";

/** Of dependency lists, coverage notes, listings, reports, saved stages and GCC's numbered dumps. */
const SIDE_FILE =
  /\.(d|gcno|dwo|su|ci|lst|lis|L|optrpt|opt|opt\.yaml|optimized|cg|s|i|ii|fii|i90|bc|ll|mlir|T|\d{3}[tri]\.[\w-]+)$/;

interface Candidate {
  readonly path: string;
  /** The step whose object, source or procedure it is named after. */
  readonly owner?: Step;
}

/** Records the side files of the steps that have been done since the time `began`. */
export function recordSideFiles(state: BuildState, done: readonly Step[], began: number): void {
  const { files, records } = state;
  const found = listCandidates(done).filter(couldBeLeftByOwner);
  if (found.length === 0) return;
  const ofSteps = state.ownership.allClaims().filter(({ step }) => !records.get(step)!.owner);
  const taken = new Set([
    ...ofSteps.map(({ path }) => path),
    ...done.flatMap((step) => step.inputs),
  ]);
  for (const { path, owner } of found) {
    if (taken.has(path)) continue;
    const isThere = files.refresh(path);
    if (!isThere || !files.states.mayHaveChangedSince(path, began)) continue;
    records.set(path, { ...claimingNow([files.mark(path)]), owner: owner!.output });
  }
}

/** A step is cacheable only if its compiler is known, and its flags ask for no other file. */
function couldBeLeftByOwner({ path, owner }: Candidate): boolean {
  if (!owner) return false;
  return GENERATED_INTERFACE.test(path) || !owner.cacheable && SIDE_FILE.test(path);
}

/**
 * Intel's compilers check each call against the interface that they generated when they last
 * compiled the procedure. A caller may be compiled before the procedure is compiled again, so the
 * interfaces of every step that may have to run are cleared away first.
 */
export function clearOutdatedInterfaces(state: BuildState, plan: Plan): void {
  const { files, records, ownership } = state;
  const steps = [...plan.steps.values()];
  const interfaces = listCandidates(steps).filter(({ path }) => GENERATED_INTERFACE.test(path));
  if (interfaces.length === 0) return;
  const pending = new PendingSteps(state);
  for (const step of steps) pending.judge(plan, step);
  const working = new Set(steps.map(compileFolder));
  for (const { path, owner } of interfaces) {
    const isOutdated = owner
      ? pending.all.has(owner.output) || pending.all.has(records.get(path)?.owner ?? "")
      : records.get(path) || working.has(dirname(path));
    if (!isOutdated) continue;
    ownership.clear({ kind: "compile", output: path }, [path]);
    files.refresh(path);
  }
}

/** All that the steps' working folders hold, and the generated interfaces in their module folders. */
function listCandidates(steps: readonly Step[]): Candidate[] {
  const ownersByFolder = new Map<string, Map<string, Step>>();
  for (const step of steps) {
    for (const folder of step.sideFiles?.folders ?? []) {
      const owners = ownersByFolder.getOrInsertComputed(folder, () => new Map());
      for (const stem of step.sideFiles!.stems) owners.set(stem, step);
    }
  }
  // Beside the sources, a file that is named after one may well be the user's.
  const working = new Set(steps.map(compileFolder))
    .difference(new Set(steps.map(({ original }) => original && dirname(original.path))));
  return [...ownersByFolder].flatMap(([folder, owners]) =>
    (attempt(() => [...Deno.readDirSync(folder)]) ?? [])
      .filter(({ name }) => working.has(folder) || GENERATED_INTERFACE.test(name))
      .map(({ name }) => ({
        path: `${folder}/${name}`,
        owner: owners.get(name.replace(GENERATED_INTERFACE, "").split(".")[0].toLowerCase()),
      }))
  );
}

function compileFolder({ sideFiles, commands }: Step): string | undefined {
  return sideFiles && commands[0].cwd;
}
