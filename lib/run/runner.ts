// The direct back end: brings each step of a plan up to date by the cheapest sound means.

import { makeFolder, writeAtomically } from "../base/disk.ts";
import { type Mark, nameOf } from "../base/mark.ts";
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
  type Success,
  writeResult,
} from "../state/outputs.ts";
import type { ReusableResults } from "../state/reuse.ts";
import { recordSideFiles, removeOutdatedInterfaces } from "../state/side_files.ts";
import { type Fingerprint, fingerprintOf, isUpToDate } from "../state/staleness.ts";
import {
  headersThatAppeared,
  mayReadWrittenHeaders,
  refreshWrittenHeaders,
} from "../state/written_headers.ts";
import { commandLine } from "../tools/command.ts";
import { type CommandOptions, runCommands } from "./commands.ts";
import { EarlyModules } from "./early_modules.ts";
import type { BuildEvent, Outcome, Span } from "./events.ts";
import { changedDuringBuild, diagnose, type Failure } from "./failure.ts";
import { blameMissingModules } from "./missing_module.ts";
import { type HeldResult, type Job, type JobTokens, schedule, type Turn } from "./scheduler.ts";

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
/** And at the share of a compile that passes before its module files are written. */
const SHARE_TO_MODULES = 0.15;

/** Ends the run as a failure would, but leaves the step to be run from the next plan. */
const POSTPONED: HeldResult = { ok: false, accept() {}, discard() {} };

export class Runner {
  /** The steps that did something. */
  readonly timeline: Span[] = [];
  /** The outcome of each step that was reached. */
  readonly outcomes = new Map<Step, Outcome>();
  /** Whether the next build will have nothing to do: false once a step must be run again. */
  nothingLeft = true;
  /** Whether the last run stopped for a new plan, since a tool wrote a header that a step reads. */
  needsNewPlan = false;
  /** The outputs of the steps that have asked for one. */
  readonly #postponed = new Set<string>();
  readonly #problems = new Map<string, Problem>();
  readonly #estimates = new Map<Step, number>();
  readonly #folders = new Set<string>();
  readonly #epoch = performance.now();

  readonly #early: EarlyModules;

  constructor(private readonly state: BuildState, private readonly options: RunnerOptions) {
    this.#early = new EarlyModules(state);
  }

  /** What went wrong. A cause that several steps share is there once. */
  get problems(): Problem[] {
    return [...this.#problems.values()];
  }

  /** Runs the steps of `plan` that `wanted` picks and that have not been run yet. */
  async run(plan: Plan, stage: "preprocess" | "make", wanted = (_: Step) => true): Promise<void> {
    this.needsNewPlan = false;
    const done = new Set(
      [...this.outcomes].flatMap(([{ output }, outcome]) => outcome === "stopped" ? [] : output),
    );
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
      estimateModules: (step) => this.#estimateModules(step),
      mustWait: (step) => mayReadWrittenHeaders(this.state, plan, step),
      early: this.#early,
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

  #estimateModules(step: Step): number | undefined {
    if (!step.modules?.early || this.options.launcher) return undefined;
    return this.state.records.get(step.output)?.moduleMs ?? this.#estimate(step) * SHARE_TO_MODULES;
  }

  /**
   * A header that was written after planning may use modules of which the plan knows nothing. A
   * compile asks for a new plan only once, so that the build ends whatever its tools write.
   */
  #mustPostpone(plan: Plan, step: Step): boolean {
    if (this.needsNewPlan) return true;
    if (this.timeline.length === 0 || !refreshWrittenHeaders(this.state, plan, step)) return false;
    this.nothingLeft = false;
    this.needsNewPlan = step.kind === "compile" && !this.#postponed.has(step.output);
    this.#postponed.add(step.output);
    return this.needsNewPlan;
  }

  #prepare(plan: Plan, step: Step): Job | HeldResult {
    const { state, state: { files, records } } = this;
    if (this.#mustPostpone(plan, step)) return POSTPONED;
    const fingerprint = fingerprintOf(step, files, this.#early.records);
    const atHand = (outcome: Outcome, printed?: string) => ({
      ok: true,
      accept: () => this.#finish(step, outcome, printed),
      // What was restored is right for its fingerprint, whatever becomes of its prerequisites.
      discard() {},
    });
    if (isUpToDate(step, fingerprint, files, records.get(step.output))) return atHand("skipped");
    const result = commandlessResult(state, step) ?? this.options.reuse.find(step, fingerprint);
    if (!result) return (turn) => this.#execute(plan, step, fingerprint, turn);
    const trusted = step.kind !== "copy" || this.#inputsUnchanged([step.source!]);
    writeResult(state, step, fingerprint, result, trusted);
    return atHand(step.commands.length === 0 ? "ran" : "restored", result.printed);
  }

  async #execute(
    plan: Plan,
    step: Step,
    fingerprint: Fingerprint,
    turn: Turn,
  ): Promise<HeldResult> {
    const { state, options } = this;
    const { folders } = state;
    if (this.#mustPostpone(plan, step)) return POSTPONED;
    this.#makeFolders([folders.tmp, folders.inc, ...[step.output, ...step.tempFiles].map(dirname)]);
    markUnfinished(state, step);
    discardOutputs(state, step);
    if (step.modules?.early) this.#early.started(step, fingerprint, this.#estimate(step));
    options.emit({ type: "start", step, chainMs: turn.chainMs });
    const [began, beganAt] = [performance.now(), Date.now()];
    const { failure, printed, product, headers } = await runCommands(plan, step, options);
    const ms = Math.floor(performance.now() - began);
    options.emit({ type: "exit", step });

    this.#early.ended(step);
    // A command that was told to stop may claim success for half its work.
    const hasSucceeded = !failure && !options.signal.aborted;
    if (hasSucceeded && product) writeAtomically(step.output, product, step.mode);
    else if (hasSucceeded) {
      revealOutputs(state, step, step.kind === "compile" && options.launcher !== undefined);
      moveOutputs(state, step);
    }
    const outputs = statOutputs(state, step);
    const moduleMs = this.#timeToModules(step, outputs, beganAt, ms);
    const span = {
      slot: turn.slot,
      startMs: began - this.#epoch,
      ms,
      moduleMs,
      after: turn.after?.output,
    };
    const undo = () => {
      discardOutputs(state, step);
      statOutputs(state, step);
      state.records.set(step.output, { outputs: [] });
    };
    const discard = (isFinal: boolean) => {
      undo();
      if (isFinal) this.#finish(step, "stopped", "", span);
    };

    if (!hasSucceeded || outputs.map(nameOf)[0] !== step.output) {
      // A key pressed at the terminal reaches the commands a moment before it reaches this process.
      if (failure?.ending.includes("SIG")) await new Promise((resolve) => setTimeout(resolve, 100));
      const accept = () => {
        if (options.signal.aborted) return discard(true);
        undo();
        const causes = blameMissingModules(state, plan, step, printed);
        for (const problem of [...causes, ...diagnose(plan, failure ?? noOutput(step, printed))]) {
          this.#problems.set(JSON.stringify(problem), problem);
        }
        this.#finish(step, "failed", "", span);
      };
      return { ok: false, accept, discard };
    }

    const success = { outputs, ms, moduleMs, ...this.#checkInputs(plan, step, headers, beganAt) };
    this.#early.held(step, fingerprint, success);
    const accept = () => {
      const { found, trusted } = success;
      recordSuccess(state, step, fingerprint, success);
      if (trusted) options.reuse.keep(step, fingerprint, outputs, { found, ms, printed });
      this.#finish(step, "ran", printed, span);
    };
    return { ok: true, accept, discard };
  }

  /** By the files' dates, so that it is known even if no one was watching. */
  #timeToModules(
    step: Step,
    outputs: readonly Mark[],
    beganAt: number,
    ms: number,
  ): number | undefined {
    if (this.#estimateModules(step) === undefined || outputs.length < 2) return undefined;
    const dates = outputs.slice(1).map((mark) => this.state.files.stat(nameOf(mark)).modified);
    return Math.max(0, Math.min(ms, Math.max(...dates) - beganAt));
  }

  /** The headers that a step read beyond its inputs, and whether all that it read held still. */
  #checkInputs(
    plan: Plan,
    step: Step,
    headers: readonly string[] | undefined,
    beganAt: number,
  ): Pick<Success, "found" | "trusted"> {
    const { files } = this.state;
    const appeared = headersThatAppeared(this.state, step);
    const known = new Set(step.inputs);
    const isListed = headers !== undefined || appeared.length > 0 && !step.computedInclude;
    const extra = [...new Set([...headers ?? [], ...appeared])].filter((path) => !known.has(path));
    const read = [...step.inputs, ...extra].filter((path) => !plan.steps.has(path));
    // A header that is first seen now has no earlier stat to compare with, only its date.
    const young = extra.find((path) => files.mayHaveChangedSince(path, beganAt));
    if (young) this.options.warn(changedDuringBuild(young));
    const trusted = this.#inputsUnchanged(read) && !young;
    if (!trusted || appeared.length > 0 || step.computedInclude && !headers) {
      this.nothingLeft = false;
    }
    return { found: isListed ? extra.map((path) => files.mark(path)) : undefined, trusted };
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
    span?: Omit<Span, "kind" | "output" | "outcome">,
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
