// The direct back end: brings each step of a plan up to date by the cheapest sound means.

import { makeFolder, writeWhole } from "../base/disk.ts";
import { dirname } from "../base/path.ts";
import type { Problem, Warn } from "../base/problem.ts";
import { commandLine, type Plan, type Step } from "../plan/plan.ts";
import { runCommands, type Site } from "./commands.ts";
import type { BuildEvent, Outcome, Span } from "./events.ts";
import { changedMeanwhile, explain, type Failure } from "./explain.ts";
import {
  claim,
  collect,
  discard,
  type Ledger,
  ownResult,
  place,
  record,
  survey,
} from "./outputs.ts";
import { nameOf } from "./records.ts";
import type { Reuse } from "./reuse.ts";
import { type Job, schedule, type Tokens } from "./scheduler.ts";
import { type Fingerprint, fingerprint, isFresh } from "./staleness.ts";

export interface Crew extends Site {
  readonly jobs: number;
  readonly keepGoing: boolean;
  readonly tokens?: Tokens;
  readonly reuse: Reuse;
  readonly warn: Warn;
  emit(event: BuildEvent): void;
}

/** A first guess at a step's time, from the size of its source: enough to order steps by. */
const BYTES_PER_MS = { compile: 100, other: 20_000 };

export class Runner {
  /** The steps that did something. */
  readonly timeline: Span[] = [];
  /** The outcome of each step that was reached. */
  readonly outcomes = new Map<Step, Outcome>();
  /** False once a step has run that the next build must run again. */
  settled = true;
  readonly #problems = new Map<string, Problem>();
  readonly #estimates = new Map<Step, number>();
  readonly #folders = new Set<string>();
  readonly #epoch = performance.now();

  constructor(private readonly ledger: Ledger, private readonly crew: Crew) {}

  /** What went wrong. A cause that several steps share is there once. */
  get problems(): Problem[] {
    return [...this.#problems.values()];
  }

  /** Runs the steps of `plan` that `wanted` picks and that have not been run yet. */
  async run(plan: Plan, stage: "preprocess" | "make", wanted = (_: Step) => true): Promise<void> {
    const done = new Set([...this.outcomes.keys()].map(({ output }) => output));
    const steps = new Map(
      [...plan.steps].filter(([output, step]) => !done.has(output) && wanted(step)),
    );
    if (steps.size === 0) return;
    let estimateMs = 0;
    for (const step of steps.values()) estimateMs += this.#estimate(step);
    this.crew.emit({ type: "stage", stage, steps: steps.size, estimateMs, jobs: this.crew.jobs });
    await schedule(steps, {
      ...this.crew,
      estimate: (step) => this.#estimate(step),
      prepare: (step) => this.#prepare(plan, step),
    });
  }

  #estimate(step: Step): number {
    return this.#estimates.getOrInsertComputed(step, () => {
      if (step.commands.length === 0) return 0;
      const { files, records } = this.ledger;
      const rate = BYTES_PER_MS[step.kind === "compile" ? "compile" : "other"];
      return records.get(step.output)?.ms ??
        10 + (step.source ? files.look(step.source).size : 0) / rate;
    });
  }

  #prepare(plan: Plan, step: Step): Job | undefined {
    const { files, records } = this.ledger;
    const print = fingerprint(step, files, records);
    if (isFresh(step, print, files, records.get(step.output))) {
      return void this.#finish(step, "skipped");
    }
    const result = ownResult(this.ledger, step) ?? this.crew.reuse.find(step, print);
    if (!result) return (slot) => this.#execute(plan, step, print, slot);
    const trusted = step.kind !== "copy" || this.#heldStill([step.source!]);
    place(this.ledger, step, print, result, trusted);
    this.#finish(step, step.commands.length === 0 ? "ran" : "restored", result.printed);
  }

  async #execute(plan: Plan, step: Step, print: Fingerprint, slot: number): Promise<boolean> {
    const { ledger, crew } = this;
    const { folders, files } = ledger;
    this.#makeFolders([folders.tmp, folders.inc, ...[step.output, ...step.scratch].map(dirname)]);
    claim(ledger, step);
    discard(ledger, step);
    crew.emit({ type: "start", step });
    const [began, beganAt] = [performance.now(), Date.now()];
    const { failure, printed, product, headers } = await runCommands(plan, step, crew);
    const ms = Math.floor(performance.now() - began);
    const span = { slot, startMs: began - this.#epoch, ms };

    if (!failure && !crew.signal.aborted) {
      if (product) writeWhole(step.output, product);
      else collect(ledger, step);
    }
    const outputs = survey(ledger, step);
    // A command that was told to stop may claim success for half its work.
    if (failure || crew.signal.aborted || nameOf(outputs[0] ?? "") !== step.output) {
      discard(ledger, step);
      ledger.records.set(step.output, { outputs: [] });
      // A key pressed at the terminal reaches the commands a moment before it reaches this process.
      if (failure?.ending.includes("SIG")) await new Promise((resolve) => setTimeout(resolve, 100));
      if (!crew.signal.aborted) {
        for (const problem of explain(plan, failure ?? noOutput(step, printed))) {
          this.#problems.set(JSON.stringify(problem), problem);
        }
      }
      this.#finish(step, crew.signal.aborted ? "stopped" : "failed", "", span);
      return false;
    }

    const known = new Set(step.inputs);
    const extra = headers && [...new Set(headers)].filter((path) => !known.has(path));
    const found = extra?.map((path) => `${files.digest(path)} ${path}`);
    const read = [...step.inputs, ...extra ?? []].filter((path) => !plan.steps.has(path));
    // A header that is first seen now has no earlier look to compare with, only its date.
    const young = extra?.find((path) => files.mayHaveMoved(path, beganAt));
    if (young) crew.warn(changedMeanwhile(young));
    const trusted = this.#heldStill(read) && !young;
    record(ledger, step, print, { outputs, found, ms, trusted });
    if (trusted) crew.reuse.keep(step, print, outputs, { found, ms, printed });
    if (!trusted || step.opaque && !found) this.settled = false;
    this.#finish(step, "ran", printed, span);
    return true;
  }

  /** Whether the files that a step read are still as they were when the build first saw them. */
  #heldStill(paths: readonly string[]): boolean {
    const moved = paths.find((path) =>
      !path.startsWith("/usr/include/") && this.ledger.files.hasMoved(path)
    );
    if (moved === undefined) return true;
    this.settled = false;
    this.crew.warn(changedMeanwhile(moved));
    return false;
  }

  #makeFolders(folders: readonly string[]): void {
    for (const folder of folders) {
      if (!this.#folders.has(folder)) makeFolder(folder);
      this.#folders.add(folder);
    }
  }

  #finish(
    step: Step,
    outcome: Outcome,
    printed = "",
    span?: Pick<Span, "slot" | "startMs" | "ms">,
  ): void {
    this.outcomes.set(step, outcome);
    const { kind, output, original } = step;
    if (span) this.timeline.push({ kind, output, source: original?.path, outcome, ...span });
    const estimateMs = this.#estimate(step);
    this.crew.emit({ type: "finish", step, outcome, ms: span?.ms ?? 0, estimateMs, printed });
  }
}

function noOutput(step: Step, printed: string): Failure {
  const command = commandLine(step.commands[step.commands.length - 1].parts);
  return { step, command, ending: `it did not write ${step.staged ?? step.output}`, printed };
}
