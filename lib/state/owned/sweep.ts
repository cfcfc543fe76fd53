// Removes what `bld` made and no longer needs. Each file goes only if the claim on it holds.

import { remove } from "../../base/disk.ts";
import { digestOf, nameOf } from "../../base/mark.ts";
import { basename, dirname, isInside } from "../../base/path.ts";
import { makefilePath, moduleHome, outputsOf, type Plan } from "../../plan/plan.ts";
import { MODULE_FILE } from "../../tools/compilers.ts";
import type { BuildState } from "../outputs.ts";
import { type StepRecord, timesOf, UNFINISHED } from "../step_record.ts";
import { type Claim, claiming, claimsOf, lookAt } from "./claims.ts";
import { OUTPUT_FOLDERS } from "./ownership.ts";

/** Removes the outputs that no source gives any more. */
export function sweep(state: BuildState, plan: Plan): void {
  const { folders, records } = state;
  const retired = findRetiredSteps(state, plan);
  for (const [output, record] of [...records.all]) {
    if (output === makefilePath(folders)) continue;
    const isRetired = retired.has(record.owner ?? output);
    const claims = claimsOf(output, record);
    const kept = isRetired ? [] : claims.filter((claim) => isStillMade(plan, claim, record));
    if (!isRetired && kept.length === claims.length) continue;
    const stuck = removeFiles(state, claims.filter((claim) => !kept.includes(claim)));
    if (stuck.some(({ path }) => path === output)) continue;
    records.set(output, isRetired ? null : { ...claiming(kept), ...timesOf(record) });
    keepTrackOf(state, stuck);
  }
}

/**
 * The recorded steps that no target could ask for now. So are those that none does ask for, if they
 * were made from a retired one: a library that is no target today must not keep a deleted source's code.
 */
function findRetiredSteps({ records }: BuildState, plan: Plan): Set<string> {
  const retired = new Set<string>();
  const unwanted = new Map<string, StepRecord>();
  for (const [output, record] of records.all) {
    const step = record.owner ?? output;
    if (!plan.possible.has(step) && !plan.steps.has(step)) retired.add(step);
    else if (!plan.steps.has(step) && record.inputs) unwanted.set(output, record);
  }
  for (let known = 0; known < retired.size;) {
    known = retired.size;
    for (const [output, { inputs }] of unwanted) {
      if (inputs!.some((mark) => retired.has(nameOf(mark)))) retired.add(output);
    }
  }
  return retired;
}

/** Whether a step that is not retired would still leave this file of its record where it is. */
function isStillMade(plan: Plan, { step: output, path }: Claim, { owner }: StepRecord): boolean {
  if (path === output || owner) return path === output;
  const step = plan.steps.get(output);
  if (!step) {
    // Of a step that is not planned we know only the names of its module files.
    const isModule = plan.possible.get(output)!.includes(basename(path));
    return isModule && dirname(path) !== plan.folders.tmp;
  }
  if (outputsOf(step).includes(path)) return true;
  // The flags may now send its module files elsewhere.
  const homes = [step.modules?.home ?? plan.folders.inc, moduleHome(plan.folders, step)];
  return homes.includes(dirname(path)) && step.modules?.names.includes(basename(path)) === true;
}

/** Removes every output. The records keep the durations, by which steps are scheduled. */
export function removeAll(state: BuildState): void {
  const { folders, records, ownership } = state;
  // The Makefile's claims come last, as they include the receipts that prove the others.
  const isOfMakefile = ({ step }: Claim) => Number(step === makefilePath(folders));
  const claims = ownership.allClaims().sort((a, b) => isOfMakefile(a) - isOfMakefile(b));
  const stuck = removeFiles(state, claims);
  for (const [output, record] of [...records.all]) {
    records.set(output, record.ms ? { ...claiming([]), ...timesOf(record) } : null);
  }
  keepTrackOf(state, stuck);
  removeIfEmpty(state, new Set(claims.map(({ path }) => dirname(path))));
}

/** Returns the claims on those module files that stay though they look like ours. */
function removeFiles({ ownership, files }: BuildState, claims: readonly Claim[]): Claim[] {
  const stuck: Claim[] = [];
  for (const claim of claims) {
    const { path, mark } = claim;
    if (ownership.remove(claim) || !MODULE_FILE.test(path)) continue;
    const isThere = files.refresh(path);
    if (isThere && [UNFINISHED, files.digest(path)].includes(digestOf(mark))) stuck.push(claim);
  }
  return stuck;
}

/** Gives each file a record of its own, so that it is never taken for an outside module. */
function keepTrackOf({ records }: BuildState, stuck: readonly Claim[]): void {
  for (const claim of stuck) records.set(claim.path, claiming([claim]));
}

/** Removes those of these folders that are empty, unless the user chose their place. */
export function removeIfEmpty({ folders }: BuildState, candidates: Iterable<string>): void {
  const usual = [...OUTPUT_FOLDERS, ".cache"].map((name) => `${folders.root}/${name}`);
  for (let folder of candidates) {
    while (usual.some((top) => isInside(top, folder)) && lookAt(folder)?.isDirectory) {
      if (!remove(folder)) break;
      folder = dirname(folder);
    }
  }
}
