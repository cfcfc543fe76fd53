// Watches a planner, to learn what a later build must check before it uses the plan again.

import type { Evidence } from "../../base/memory/evidence.ts";
import type { Files } from "../../base/files.ts";
import type { Plan, Step } from "../../plan/plan.ts";
import type { Planner } from "../../plan/planner.ts";

export class RecordingPlanner implements Planner {
  /** By output, the number of the first phase whose plan held each step. */
  readonly rounds = new Map<string, number>();
  lastRound = 0;

  static async open(
    files: Files,
    evidence: Evidence,
    openPlanner: () => Promise<Planner>,
  ): Promise<RecordingPlanner> {
    const outer = files.setObserver(evidence.noteContent);
    try {
      return new RecordingPlanner(await openPlanner(), files, evidence);
    } finally {
      files.setObserver(outer);
    }
  }

  private constructor(
    private readonly planner: Planner,
    private readonly files: Files,
    readonly evidence: Evidence,
  ) {}

  get sources(): Planner["sources"] {
    return this.planner.sources;
  }

  get parents(): Planner["parents"] {
    return this.planner.parents;
  }

  get phase(): Plan["phase"] {
    return this.planner.phase;
  }

  plan(): Plan {
    const plan = this.#observe(() => this.planner.plan());
    for (const output of plan.steps.keys()) this.rounds.getOrInsert(output, this.lastRound);
    return plan;
  }

  advance(): void {
    this.#observe(() => this.planner.advance());
    this.lastRound++;
  }

  readAhead(step: Step): void {
    this.#observe(() => this.planner.readAhead(step));
  }

  contradicts(step: Step): boolean {
    return this.#observe(() => this.planner.contradicts(step));
  }

  #observe<T>(work: () => T): T {
    return this.files.observe(this.evidence.noteContent, work);
  }
}
