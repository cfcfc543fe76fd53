// The walk that finds what a build would do, without doing it.

import { makerOf, type Plan, prerequisites, type Step } from "../plan/plan.ts";
import type { BuildState } from "./outputs.ts";
import { fingerprintOf, MODULES_OF, type Reason, reasons } from "./staleness.ts";

/** A step that is not known to be up to date. */
export interface PendingStep {
  readonly step: Step;
  /** Why it will run. If there is no reason yet, it runs only if one of `after` changes. */
  readonly reasons: readonly Reason[];
  /** The pending steps whose results it reads, by output. */
  readonly after: readonly string[];
}

/**
 * Steps are judged in the order of their plan. What a pending step will make is unknown, and so all
 * that follow it are pending too, unless the caller gets hold of its result and calls `resolve`.
 */
export class PendingSteps {
  /** By output. */
  readonly all = new Map<string, PendingStep>();
  readonly #unknown = new Set<string>();

  /** `isFresh`: whether to judge as if there were no records. */
  constructor(private readonly state: BuildState, private readonly isFresh = false) {}

  /** The prerequisites of a step whose results are unknown. */
  awaitedBy({ steps }: Plan, step: Step): string[] {
    if (this.#unknown.size === 0) return [];
    return [...new Set(prerequisites(steps, step))].filter((output) => this.#unknown.has(output));
  }

  /** Returns nothing if the step is up to date. */
  judge(plan: Plan, step: Step): PendingStep | undefined {
    const { files, records } = this.state;
    const after = this.awaitedBy(plan, step);
    // What lies on disk in place of an unknown result is no reason yet.
    const isPremature = ({ cause, subject }: Reason) =>
      cause === "changed" &&
      after.includes(makerOf(plan.steps, subject.replace(MODULES_OF, ""))?.output ?? "");
    const record = this.isFresh ? undefined : records.get(step.output);
    const found = [...reasons(step, fingerprintOf(step, files, records), files, record)];
    if (found.length === 0 && after.length === 0) {
      this.all.delete(step.output);
      this.resolve(step);
      return undefined;
    }
    const pending = { step, reasons: found.filter((reason) => !isPremature(reason)), after };
    this.all.set(step.output, pending);
    this.#unknown.add(step.output);
    return pending;
  }

  /** Notes that the result of a pending step can now be read. */
  resolve({ output }: Step): void {
    this.#unknown.delete(output);
  }
}
