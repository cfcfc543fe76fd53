// How long steps are expected to take: as long as last time, or else by the size of their source.

import type { Step } from "../plan/plan.ts";
import type { BuildState } from "../state/outputs.ts";

/** A first guess is only good enough to order steps by. */
const BYTES_PER_MS = { compile: 100, other: 20_000 };
/** The share of a compile that is guessed to pass before its module files are written. */
const SHARE_TO_MODULES = 0.15;

export class Durations {
  /** A step's estimate stays the same after it has run, so that progress adds up. */
  readonly #estimates = new Map<Step, number>();

  /** `isRemote`: whether compiles run on other machines, where no one sees their module files early. */
  constructor(private readonly state: BuildState, private readonly isRemote: boolean) {}

  estimate(step: Step): number {
    if (step.commands.length === 0) return 0;
    return this.#estimates.getOrInsertComputed(
      step,
      () => this.state.records.get(step.output)?.ms ?? this.#guess(step),
    );
  }

  /** The time to a step's module files; undefined if its users must wait for its end. */
  estimateModules(step: Step): number | undefined {
    if (!step.modules?.early || this.isRemote) return undefined;
    return this.state.records.get(step.output)?.moduleMs ?? this.estimate(step) * SHARE_TO_MODULES;
  }

  #guess({ kind, source }: Step): number {
    const size = source ? this.state.files.stat(source).size : 0;
    return 10 + size / BYTES_PER_MS[kind === "compile" ? "compile" : "other"];
  }
}
