// Which steps of a stored plan a change reaches. Files and steps go by their numbers in the index.

import type { IndexedStep } from "./plan_file.ts";

export class ChangeReach {
  /** The steps that must be judged, whatever their prerequisites turn out to do. */
  readonly #seeds = new Set<number>();
  /** The files that have changed, or whose steps have had work to do. */
  readonly #changedFiles = new Set<number>();
  /** The steps whose module files may have changed. */
  readonly #changedModules = new Set<number>();
  /** The steps that have been dealt with. */
  readonly #settled = new Set<number>();

  constructor(private readonly steps: readonly IndexedStep[]) {}

  noteEdit(file: number): void {
    this.#changedFiles.add(file);
  }

  addSeed(step: number): void {
    this.#seeds.add(step);
    this.noteWork(step);
  }

  /** Notes that a step is out of date, so that all it makes may come out otherwise. */
  noteWork(step: number): void {
    for (const output of this.steps[step].outputs) this.#changedFiles.add(output);
    this.#changedModules.add(step);
  }

  /** Notes that a step has succeeded, and whether its module files mean what they meant before. */
  settle(step: number, hasSameModules: boolean): void {
    this.#settled.add(step);
    if (hasSameModules) this.#changedModules.delete(step);
  }

  hasChanged(file: number): boolean {
    return this.#changedFiles.has(file);
  }

  /** Whether a step could be out of date, given the work so far. */
  isSuspect(step: number): boolean {
    return this.#seeds.has(step) || this.#reads(step, this.#changedFiles, this.#changedModules);
  }

  /** The steps that are suspect or may become so, in order, less those that are settled. */
  list(): number[] {
    const files = new Set(this.#changedFiles);
    const modules = new Set(this.#changedModules);
    const reached: number[] = [];
    // Each step comes after those that it needs, so one pass finds them all.
    for (let step = 0; step < this.steps.length; step++) {
      if (this.#settled.has(step)) continue;
      if (!this.#seeds.has(step) && !this.#reads(step, files, modules)) continue;
      reached.push(step);
      for (const output of this.steps[step].outputs) files.add(output);
      modules.add(step);
    }
    return reached;
  }

  /** Those of these steps that wait for none of the others. */
  firstAmong(steps: readonly number[]): number[] {
    const files = new Set(steps.flatMap((step) => this.steps[step].outputs));
    const modules = new Set(steps);
    return steps.filter((step) => !this.#reads(step, files, modules));
  }

  #reads(step: number, files: ReadonlySet<number>, modules: ReadonlySet<number>): boolean {
    const { inputs, uses } = this.steps[step];
    return inputs.some((input) => files.has(input)) || uses.some((use) => modules.has(use >> 1));
  }
}
