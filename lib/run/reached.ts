// The steps that a build has dealt with. Each plan of a build holds the steps of the one before.

import { type Plan, prerequisites, type Step } from "../plan/plan.ts";
import { commandLine } from "../tools/command.ts";

export class ReachedSteps {
  readonly #steps = new Map<string, { step: Step; ok: boolean }>();

  add(step: Step, ok: boolean): void {
    this.#steps.set(step.output, { step, ok });
  }

  /**
   * Those of a plan's `candidates` that are still to be judged: those that are new or planned differently now,
   * and all that follow them. What follows a failure is left out.
   */
  remaining({ steps }: Plan, candidates = steps): Plan["steps"] {
    if (this.#steps.size === 0) return candidates;
    const remaining = new Map<string, Step>();
    const blocked = new Set<string>();
    for (const [output, step] of candidates) {
      const reached = this.#steps.get(output);
      const isAsReached = reached !== undefined && isSameWork(reached.step, step);
      const follows = (outputs: Set<string> | Map<string, Step>) =>
        outputs.size > 0 && prerequisites(steps, step).some((other) => outputs.has(other));
      if (isAsReached && !reached.ok || follows(blocked)) blocked.add(output);
      else if (!isAsReached || follows(remaining)) remaining.set(output, step);
    }
    return remaining;
  }
}

function isSameWork(a: Step, b: Step): boolean {
  return a === b || describe(a) === describe(b);
}

function describe({ commands, content, inputs, uses, marks }: Step): string {
  const lines = commands.map(({ parts }) => commandLine(parts));
  return JSON.stringify([lines, content, inputs, uses, marks]);
}
