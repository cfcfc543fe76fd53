// Puts the results of used builds in place before make runs, so that it makes only what differs.

import { attempt, writeWhole } from "../base/disk.ts";
import type { Folders } from "../config/model.ts";
import { markerOf } from "../make/rules.ts";
import { prerequisites, type Step } from "../plan/plan.ts";
import { ownResult, place } from "../run/outputs.ts";
import { Reuse } from "../run/reuse.ts";
import { fingerprint } from "../run/staleness.ts";
import type { Preview } from "./preview.ts";

/** Returns the steps that it has done. They are done in order, so their dates satisfy make. */
export function seed({ plan, ledger, pending }: Preview, parents: readonly Folders[]): Set<Step> {
  const done = new Set<Step>();
  if (parents.length === 0) return done;
  const reuse = new Reuse(ledger, parents, undefined, false);
  const left = new Set<string>();
  for (const { step } of pending.values()) {
    const print = fingerprint(step, ledger.files, ledger.records);
    const isOpen = !prerequisites(plan.steps, step).some((output) => left.has(output)) &&
      !attempt(() => Deno.statSync(step.output));
    const result = isOpen && (ownResult(ledger, step) ?? reuse.find(step, print));
    if (!result) {
      left.add(step.output);
      continue;
    }
    place(ledger, step, print, result, true);
    const marker = markerOf(plan, step);
    if (marker) writeWhole(marker, "");
    done.add(step);
  }
  return done;
}
