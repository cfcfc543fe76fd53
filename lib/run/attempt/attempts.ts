// Runs the commands of steps. Each attempt gives a result that the scheduler accepts or discards.

import { makeFolder, writeAtomically } from "../../base/disk.ts";
import { type Mark, nameOf } from "../../base/mark.ts";
import type { Problem } from "../../base/problem.ts";
import { outputsOf, type Plan, type Step } from "../../plan/plan.ts";
import {
  beginStep,
  type BuildState,
  foldersNeededBy,
  moveOutputs,
  recordSuccess,
  revealOutputs,
  statOutputs,
  undoStep,
} from "../../state/outputs.ts";
import type { ReusableResults } from "../../state/reuse.ts";
import type { Fingerprint } from "../../state/staleness.ts";
import { commandLine } from "../../tools/command.ts";
import { type CommandOptions, runCommands } from "../commands.ts";
import type { EarlyModules } from "../early_modules.ts";
import type { Durations } from "../estimates.ts";
import type { BuildEvent } from "../events.ts";
import type { Failure } from "../failure.ts";
import { blameMissingModules } from "../missing_module.ts";
import { pause } from "../pause.ts";
import type { HeldResult, JobStart } from "../scheduler.ts";
import type { Tally, Timing } from "../tally.ts";
import { checkInputsRead } from "./inputs_read.ts";
import { SourceGuard } from "./source_guard.ts";

export interface AttemptOptions extends CommandOptions {
  readonly reuse: ReusableResults;
  emit(event: BuildEvent): void;
}

/** One run of a step's commands, once they have ended and their outputs are in place. */
interface Attempt {
  readonly plan: Plan;
  readonly step: Step;
  readonly fingerprint: Fingerprint;
  readonly outputs: readonly Mark[];
  readonly printed: string;
  /** The date at which it began. */
  readonly began: number;
  readonly timing: Timing;
}

/** A key pressed at the terminal reaches the commands this long before it reaches this process. */
const SIGNAL_DELAY_MS = 100;

/** All the advice on failures is hidden from Deno's analysis: see deps.ts. */
function loadDiagnosis(): Promise<typeof import("../failure.ts")> {
  return import("../failure.ts" as string);
}

export class Attempts {
  readonly #madeFolders = new Set<string>();
  readonly #epoch = performance.now();

  constructor(
    private readonly state: BuildState,
    private readonly options: AttemptOptions,
    private readonly tally: Tally,
    private readonly early: EarlyModules,
    private readonly durations: Durations,
  ) {}

  /** Runs a step's commands, and puts their outputs in place. Nothing is recorded as done yet. */
  async run(
    plan: Plan,
    step: Step,
    fingerprint: Fingerprint,
    { slot, chainMs, after }: JobStart,
  ): Promise<HeldResult> {
    const { state, options } = this;
    beginStep(state, step);
    this.#makeFolders(step);
    if (step.modules?.early) this.early.started(step, fingerprint, this.durations.estimate(step));
    const guard = new SourceGuard(state.files, step);
    options.emit({ type: "start", step, chainMs });
    const began = Date.now();
    const startMs = performance.now() - this.#epoch;
    const { failure, printed, product, headers } = await runCommands(plan, step, options);
    const ms = Math.floor(performance.now() - this.#epoch - startMs);
    options.emit({ type: "exit", step });

    this.early.ended(step);
    const damage = guard.restore(product);
    // A command that was told to stop may claim success for half its work.
    const hasSucceeded = !failure && !damage && !options.signal.aborted;
    if (hasSucceeded) this.#putInPlace(step, product);
    const outputs = statOutputs(state, step);
    const moduleMs = this.#measureTimeToModules(step, outputs, began, ms);
    const timing = { slot, startMs, ms, moduleMs, after: after?.output };
    const attempt = { plan, step, fingerprint, outputs, printed, began, timing };

    const missing = outputsOf(step).find((path, i) => !outputs[i] || nameOf(outputs[i]) !== path);
    if (hasSucceeded && missing === undefined) return this.#holdSuccess(attempt, headers);
    if (failure?.ending.includes("SIG")) await pause(SIGNAL_DELAY_MS);
    const { diagnose } = await loadDiagnosis();
    const explain = () =>
      damage ? [damage] : diagnose(plan, failure ?? unwritten(step, missing!, printed));
    return this.#holdFailure(attempt, explain);
  }

  #putInPlace(step: Step, product: Uint8Array | undefined): void {
    if (product) return writeAtomically(step.output, product, step.mode);
    const isRemote = step.kind === "compile" && this.options.launcher !== undefined;
    revealOutputs(this.state, step, isRemote);
    moveOutputs(this.state, step);
  }

  #holdSuccess(attempt: Attempt, headers: readonly string[] | undefined): HeldResult {
    const { plan, step, fingerprint, outputs, printed, began, timing } = attempt;
    const { ms, moduleMs } = timing;
    const { found, changed, wereForeseen } = checkInputsRead(
      this.state,
      plan,
      step,
      headers,
      began,
    );
    if (changed) this.tally.distrust(changed);
    if (!wereForeseen) this.tally.isFinal = false;
    const success = { outputs, ms, moduleMs, found, trusted: changed === undefined };
    this.early.held(step, fingerprint, success);
    return {
      ok: true,
      accept: () => {
        recordSuccess(this.state, step, fingerprint, success);
        if (!changed) this.options.reuse.keep(step, fingerprint, outputs, { found, ms, printed });
        this.tally.finish(step, "ran", printed, timing);
      },
      discard: (isFinal) => this.#discard(attempt, isFinal),
    };
  }

  #holdFailure(attempt: Attempt, explain: () => Problem[]): HeldResult {
    const { plan, step, printed, timing } = attempt;
    return {
      ok: false,
      accept: () => {
        if (this.options.signal.aborted) return this.#discard(attempt, true);
        undoStep(this.state, step);
        const causes = blameMissingModules(this.state, plan, step, printed);
        this.tally.addProblems([...causes, ...explain()]);
        this.tally.finish(step, "failed", "", timing);
      },
      discard: (isFinal) => this.#discard(attempt, isFinal),
    };
  }

  #discard({ step, timing }: Attempt, isFinal: boolean): void {
    undoStep(this.state, step);
    if (isFinal) this.tally.finish(step, "stopped", "", timing);
  }

  /** By the files' dates, so that it is known even if no one was watching. */
  #measureTimeToModules(
    step: Step,
    outputs: readonly Mark[],
    began: number,
    ms: number,
  ): number | undefined {
    if (this.durations.estimateModules(step) === undefined || outputs.length < 2) return undefined;
    const dates = outputs.slice(1).map((mark) => this.state.files.stat(nameOf(mark)).modified);
    return Math.max(0, Math.min(ms, Math.max(...dates) - began));
  }

  #makeFolders(step: Step): void {
    for (const folder of foldersNeededBy(this.state.folders, step)) {
      if (!this.#madeFolders.has(folder)) makeFolder(folder);
      this.#madeFolders.add(folder);
    }
  }
}

/** The failure of a step whose commands ended well, but did not leave `missing`. */
function unwritten(step: Step, missing: string, printed: string): Failure {
  const command = commandLine(step.commands[step.commands.length - 1].parts);
  const expected = missing === step.output ? step.tempOutput ?? missing : missing;
  return { step, command, ending: `it did not write ${expected}`, printed };
}
