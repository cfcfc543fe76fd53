// The direct back end: brings each step of a plan up to date by the cheapest sound means.

import { makeFolder, writeAtomically } from "../base/disk.ts";
import { nameOf } from "../base/mark.ts";
import { dirname } from "../base/path.ts";
import type { Problem, Warn } from "../base/problem.ts";
import type { Plan, Step } from "../plan/plan.ts";
import {
  type BuildState,
  commandlessResult,
  discardOutputs,
  markUnfinished,
  moveOutputs,
  recordSuccess,
  revealOutputs,
  statOutputs,
  writeResult,
} from "../state/outputs.ts";
import type { ReusableResults } from "../state/reuse.ts";
import { recordSideFiles, removeOutdatedInterfaces } from "../state/side_files.ts";
import { type Fingerprint, fingerprintOf, isUpToDate } from "../state/staleness.ts";
import { commandLine } from "../tools/command.ts";
import { type CommandOptions, runCommands } from "./commands.ts";
import type { BuildEvent, Outcome, Span } from "./events.ts";
import { changedDuringBuild, diagnose, type Failure } from "./failure.ts";
import { blameMissingModules } from "./missing_module.ts";
import { type Job, type JobTokens, schedule } from "./scheduler.ts";

export interface RunnerOptions extends CommandOptions {
  readonly jobs: number;
  readonly keepGoing: boolean;
  readonly tokens?: JobTokens;
  readonly reuse: ReusableResults;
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
  /** Whether the next build will have nothing to do: false once a step must be run again. */
  nothingLeft = true;
  readonly #problems = new Map<string, Problem>();
  readonly #estimates = new Map<Step, number>();
  readonly #folders = new Set<string>();
  readonly #epoch = performance.now();

  constructor(private readonly state: BuildState, private readonly options: RunnerOptions) {}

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
    this.options.emit({
      type: "stage",
      stage,
      steps: steps.size,
      estimateMs,
      jobs: this.options.jobs,
    });
    removeOutdatedInterfaces(this.state, plan);
    const began = Date.now();
    await schedule(steps, {
      ...this.options,
      estimate: (step) => this.#estimate(step),
      prepare: (step) => this.#prepare(plan, step),
    });
    const isDone = (step: Step) => (this.outcomes.get(step) ?? "skipped") !== "skipped";
    recordSideFiles(this.state, [...steps.values()].filter(isDone), began);
  }

  #estimate(step: Step): number {
    return this.#estimates.getOrInsertComputed(step, () => {
      if (step.commands.length === 0) return 0;
      const { files, records } = this.state;
      const rate = BYTES_PER_MS[step.kind === "compile" ? "compile" : "other"];
      return records.get(step.output)?.ms ??
        10 + (step.source ? files.stat(step.source).size : 0) / rate;
    });
  }

  #prepare(plan: Plan, step: Step): Job | undefined {
    const { files, records } = this.state;
    const fingerprint = fingerprintOf(step, files, records);
    if (isUpToDate(step, fingerprint, files, records.get(step.output))) {
      return void this.#finish(step, "skipped");
    }
    const result = commandlessResult(this.state, step) ??
      this.options.reuse.find(step, fingerprint);
    if (!result) return (slot) => this.#execute(plan, step, fingerprint, slot);
    const trusted = step.kind !== "copy" || this.#inputsUnchanged([step.source!]);
    writeResult(this.state, step, fingerprint, result, trusted);
    this.#finish(step, step.commands.length === 0 ? "ran" : "restored", result.printed);
  }

  async #execute(plan: Plan, step: Step, fingerprint: Fingerprint, slot: number): Promise<boolean> {
    const { state, options } = this;
    const { folders, files } = state;
    this.#makeFolders([folders.tmp, folders.inc, ...[step.output, ...step.tempFiles].map(dirname)]);
    markUnfinished(state, step);
    discardOutputs(state, step);
    options.emit({ type: "start", step });
    const [began, beganAt] = [performance.now(), Date.now()];
    const { failure, printed, product, headers } = await runCommands(plan, step, options);
    const ms = Math.floor(performance.now() - began);
    const span = { slot, startMs: began - this.#epoch, ms };

    if (!failure && !options.signal.aborted) {
      if (product) writeAtomically(step.output, product);
      else {
        revealOutputs(state, step, step.kind === "compile" && options.launcher !== undefined);
        moveOutputs(state, step);
      }
    }
    const outputs = statOutputs(state, step);
    // A command that was told to stop may claim success for half its work.
    if (failure || options.signal.aborted || outputs.map(nameOf)[0] !== step.output) {
      discardOutputs(state, step);
      state.records.set(step.output, { outputs: [] });
      // A key pressed at the terminal reaches the commands a moment before it reaches this process.
      if (failure?.ending.includes("SIG")) await new Promise((resolve) => setTimeout(resolve, 100));
      if (!options.signal.aborted) {
        const causes = blameMissingModules(state, plan, step, printed);
        for (const problem of [...causes, ...diagnose(plan, failure ?? noOutput(step, printed))]) {
          this.#problems.set(JSON.stringify(problem), problem);
        }
      }
      this.#finish(step, options.signal.aborted ? "stopped" : "failed", "", span);
      return false;
    }

    const known = new Set(step.inputs);
    const extra = headers && [...new Set(headers)].filter((path) => !known.has(path));
    const found = extra?.map((path) => files.mark(path));
    const read = [...step.inputs, ...extra ?? []].filter((path) => !plan.steps.has(path));
    // A header that is first seen now has no earlier stat to compare with, only its date.
    const young = extra?.find((path) => files.mayHaveChangedSince(path, beganAt));
    if (young) options.warn(changedDuringBuild(young));
    const trusted = this.#inputsUnchanged(read) && !young;
    recordSuccess(state, step, fingerprint, { outputs, found, ms, trusted });
    if (trusted) options.reuse.keep(step, fingerprint, outputs, { found, ms, printed });
    if (!trusted || step.computedInclude && !found) this.nothingLeft = false;
    this.#finish(step, "ran", printed, span);
    return true;
  }

  /** Whether the files that a step read are still as they were when the build first saw them. */
  #inputsUnchanged(paths: readonly string[]): boolean {
    const moved = paths.find((path) =>
      !path.startsWith("/usr/include/") && this.state.files.hasChanged(path)
    );
    if (moved === undefined) return true;
    this.nothingLeft = false;
    this.options.warn(changedDuringBuild(moved));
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
    this.options.emit({ type: "finish", step, outcome, ms: span?.ms ?? 0, estimateMs, printed });
  }
}

function noOutput(step: Step, printed: string): Failure {
  const command = commandLine(step.commands[step.commands.length - 1].parts);
  return { step, command, ending: `it did not write ${step.tempOutput ?? step.output}`, printed };
}
