// Puts a plan's Makefile into the tree. Make goes by dates, so what the records know to be out of
// date is removed, and what a used build has made already is put in place.

import { fromByteString, toByteString } from "../../base/bytes.ts";
import { digestBytes } from "../../base/digest.ts";
import { attempt, writeAtomically } from "../../base/disk.ts";
import { markOf } from "../../base/mark.ts";
import { BldError } from "../../base/problem.ts";
import { settingName } from "../../config/advice.ts";
import type { Folders } from "../../config/model.ts";
import { renderPlan, SIGNATURE } from "../../makefile/render.ts";
import { markerOf } from "../../makefile/rules.ts";
import { makefilePath, moduleHome, type Plan, type Step } from "../../plan/plan.ts";
import {
  type BuildState,
  commandlessResult,
  leaveToMake,
  writeResult,
} from "../../state/outputs.ts";
import {
  ANY_FILE,
  type Claim,
  claiming,
  claimsOf,
  identify,
  lookAt,
  unfinishedClaim,
} from "../../state/owned/claims.ts";
import { refuseForeignFiles } from "../../state/owned/in_the_way.ts";
import { removeLeftovers } from "../../state/owned/leftovers.ts";
import { clearOutdatedInterfaces } from "../../state/owned/side_files.ts";
import { sweep } from "../../state/owned/sweep.ts";
import { type PendingStep, PendingSteps } from "../../state/pending.ts";
import { ReusableResults } from "../../state/reuse.ts";
import { fingerprintOf } from "../../state/staleness.ts";

/** Writes the Makefile and its files, leaving the dates of those that have not changed. */
export function writeMakefile(
  state: BuildState,
  plan: Plan,
  pending: readonly PendingStep[],
): void {
  const { files, markers } = renderPlan(plan);
  const changed = [...files].filter(([path, content]) => needsWriting(plan, path, content));
  const due = pending.filter(({ reasons }) => reasons.length > 0);
  refuseForeignFiles(state, due.map(({ step }) => step));
  removeLeftovers(state, plan);
  sweep(state, plan);
  clearOutdatedInterfaces(state, plan);
  replaceOwnFiles(state, files, changed, markers);
  for (const pendingStep of due) {
    const { step } = pendingStep;
    if (isHiddenFromMake(state, pendingStep)) state.ownership.clear(step, [step.output]);
    leaveToMake(state, step);
  }
}

function needsWriting({ background }: Plan, path: string, content: string): boolean {
  const before = attempt(() => toByteString(Deno.readFileSync(path)));
  if (before && content.startsWith(SIGNATURE) && !before.startsWith(SIGNATURE)) {
    const setting = settingName(background.dialect, "dir", "bld");
    throw new BldError([{
      message: "bld did not write this file, and will not overwrite it",
      origin: { file: path },
      notes: [`Move it away, or choose another folder with ${setting}.`],
    }]);
  }
  return before !== content;
}

/** `files` are all that `bld` writes for make, and `markers` those that make adds. */
function replaceOwnFiles(
  { folders, records, ownership }: BuildState,
  files: ReadonlyMap<string, string>,
  changed: readonly (readonly [path: string, content: string])[],
  markers: readonly string[],
): void {
  const makefile = makefilePath(folders);
  const wanted = new Set([...files.keys(), ...markers]);
  for (const claim of claimsOf(makefile, records.get(makefile) ?? { outputs: [] })) {
    if (!wanted.has(claim.path)) ownership.remove(claim);
  }
  // The Makefile says in its first line that changes to it are lost.
  const unsigned = changed.filter(([, content]) => !content.startsWith(SIGNATURE));
  ownership.protect({ kind: "write", output: makefile }, unsigned.map(([path]) => path));
  const claimAny = (path: string) => unfinishedClaim(makefile, path, ANY_FILE);
  records.set(makefile, claiming([...wanted].map(claimAny)));
  for (const [path, content] of changed) writeAtomically(path, fromByteString(content));
  const written = [...files].map(([path, content]): Claim => {
    const mark = markOf(digestBytes(fromByteString(content)), path);
    return { step: makefile, path, mark, identity: identify(lookAt(path)) };
  });
  records.amend(makefile, claiming([...written, ...markers.map(claimAny)]));
}

/** Whether a step must run for a reason that dates may not show. */
function isHiddenFromMake({ files, folders }: BuildState, { step, reasons }: PendingStep): boolean {
  // An output that make has rebuilt since it was recorded is for make to judge.
  const mayBeRebuilt = reasons.some(({ cause }) =>
    cause === "new" || cause === "unfinished" || cause === "output"
  );
  if (!mayBeRebuilt) return true;
  // Make watches an object, and not the module files that are made with it.
  const { modules } = step;
  if (!modules || modules.rule === "source") return false;
  const home = moduleHome(folders, step);
  return modules.names.every((name) => files.stat(`${home}/${name}`).kind === "missing");
}

/** Returns the steps that it has done. They are done in order, so their dates satisfy make. */
export function restoreInherited(
  state: BuildState,
  plan: Plan,
  parents: readonly Folders[],
): Step[] {
  if (parents.length === 0) return [];
  const { files, records } = state;
  const reuse = new ReusableResults(state, parents, undefined, false);
  const pending = new PendingSteps(state);
  const done: Step[] = [];
  for (const step of plan.steps.values()) {
    const canBeDone = pending.judge(plan, step)?.after.length === 0 && !lookAt(step.output);
    if (!canBeDone) continue;
    const fingerprint = fingerprintOf(step, files, records);
    const result = commandlessResult(state, step) ?? reuse.find(step, fingerprint);
    if (!result) continue;
    writeResult(state, step, fingerprint, result, true);
    const marker = markerOf(plan, step);
    if (marker) writeAtomically(marker, "");
    pending.resolve(step);
    done.push(step);
  }
  return done;
}
