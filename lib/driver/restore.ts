// Puts the results of used builds in place before make runs, so that it makes only what differs.

import { attempt, writeAtomically } from "../base/disk.ts";
import type { Folders } from "../config/model.ts";
import { markerOf } from "../makefile/rules.ts";
import { prerequisites, type Step } from "../plan/plan.ts";
import { commandlessResult, writeResult } from "../state/outputs.ts";
import { ReusableResults } from "../state/reuse.ts";
import { fingerprintOf } from "../state/staleness.ts";
import type { Preview } from "./preview.ts";

/** Returns the steps that it has done. They are done in order, so their dates satisfy make. */
export function restoreInherited(
  { plan, state, pending }: Preview,
  parents: readonly Folders[],
): Set<Step> {
  const done = new Set<Step>();
  if (parents.length === 0) return done;
  const reuse = new ReusableResults(state, parents, undefined, false);
  const left = new Set<string>();
  for (const { step } of pending.values()) {
    const fingerprint = fingerprintOf(step, state.files, state.records);
    const isOpen = !prerequisites(plan.steps, step).some((output) => left.has(output)) &&
      !attempt(() => Deno.statSync(step.output));
    const result = isOpen && (commandlessResult(state, step) ?? reuse.find(step, fingerprint));
    if (!result) {
      left.add(step.output);
      continue;
    }
    writeResult(state, step, fingerprint, result, true);
    const marker = markerOf(plan, step);
    if (marker) writeAtomically(marker, "");
    done.add(step);
  }
  return done;
}
