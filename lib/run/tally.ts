// What has become of a build's steps so far. It tells whoever is watching as each one ends.

import type { Problem, Warn } from "../base/problem.ts";
import type { Step } from "../plan/plan.ts";
import type { Durations } from "./estimates.ts";
import type { BuildEvent, Outcome, Span } from "./events.ts";
import { ReachedSteps } from "./reached.ts";

export type Timing = Omit<Span, "kind" | "output" | "outcome">;

export class Tally {
  /** The steps that did something. */
  readonly timeline: Span[] = [];
  /** The outcome of each step that was reached, by output. */
  readonly outcomes = new Map<string, { step: Step; outcome: Outcome }>();
  readonly reached = new ReachedSteps();
  /** False once it is certain that the next build must look at a step again. */
  isFinal = true;
  readonly #problems = new Map<string, Problem>();

  constructor(
    private readonly durations: Durations,
    private readonly listener: { readonly warn: Warn; emit(event: BuildEvent): void },
  ) {}

  /** What went wrong. A cause that several steps share is there once. */
  get problems(): Problem[] {
    return [...this.#problems.values()];
  }

  addProblems(problems: readonly Problem[]): void {
    for (const problem of problems) this.#problems.set(JSON.stringify(problem), problem);
  }

  /** Notes that a file changed while a step was reading it. */
  distrust(changedInput: string): void {
    this.isFinal = false;
    this.listener.warn(changedDuringBuild(changedInput));
  }

  finish(step: Step, outcome: Outcome, printed: string, timing?: Timing): void {
    const { kind, output, original } = step;
    if (outcome !== "stopped") this.reached.add(step, outcome !== "failed");
    // A step that an earlier plan has made, and that this one finds up to date, still counts as made.
    const earlier = this.outcomes.get(output)?.outcome;
    const isRepeat = outcome === "skipped" && (earlier === "ran" || earlier === "restored");
    if (!isRepeat) this.outcomes.set(output, { step, outcome });
    if (timing) this.timeline.push({ kind, output, source: original?.path, outcome, ...timing });
    const estimateMs = this.durations.estimate(step);
    this.listener.emit({ type: "finish", step, outcome, ms: timing?.ms ?? 0, estimateMs, printed });
  }
}

/** The warning for an input that was edited while the build ran. */
export function changedDuringBuild(file: string): Problem {
  const message = "this changed during the build, so what was made from it may be out of date";
  return { message, origin: { file }, notes: ["Build again."] };
}
