// The direct back end: brings each step of a plan up to date by the cheapest sound means.

import { makeFolder, writeAtomically } from "../base/disk.ts";
import { type Mark, nameOf } from "../base/mark.ts";
import type { Problem, Warn } from "../base/problem.ts";
import { outputsOf, type Plan, type Step } from "../plan/plan.ts";
import {
  beginStep,
  type BuildState,
  commandlessResult,
  foldersNeededBy,
  moveOutputs,
  recordSuccess,
  revealOutputs,
  statOutputs,
  undoStep,
  writeResult,
} from "../state/outputs.ts";
import { refuseForeignFiles } from "../state/owned/leftovers.ts";
import { recordSideFiles } from "../state/owned/side_files.ts";
import type { ReusableResults } from "../state/reuse.ts";
import { type Fingerprint, fingerprintOf, isUpToDate } from "../state/staleness.ts";
import { mayReadWrittenHeaders, refreshWrittenHeaders } from "../state/written_headers.ts";
import { commandLine } from "../tools/command.ts";
import { type CommandOptions, runCommands } from "./commands.ts";
import { EarlyModules } from "./early_modules.ts";
import { Durations } from "./estimates.ts";
import type { BuildEvent, Outcome, Span } from "./events.ts";
import { changedDuringBuild, diagnose, type Failure } from "./failure.ts";
import { checkInputsRead, findChangedInput } from "./inputs_read.ts";
import { blameMissingModules, findMissingModuleWarnings } from "./missing_module.ts";
import { ReachedSteps } from "./reached.ts";
import { type HeldResult, type Job, type JobStart, type JobTokens, schedule } from "./scheduler.ts";
import { SourceGuard } from "./source_guard.ts";

export interface RunnerOptions extends CommandOptions {
  readonly jobs: number;
  readonly keepGoing: boolean;
  readonly tokens?: JobTokens;
  readonly reuse: ReusableResults;
  readonly warn: Warn;
  /** For the warnings that a build with nothing to do is not to repeat. */
  readonly remark: Warn;
  emit(event: BuildEvent): void;
  /** Whether what the prerequisites of a step have made calls for another plan. */
  contradictsPlan(step: Step): boolean;
}

/** How the run of a plan ended. A build that was interrupted has failed. */
export type Verdict = "done" | "failed" | "plan again";

/** Some of a plan's steps. The others count as up to date. */
export interface Selection {
  readonly steps: Plan["steps"];
  /** Whether a step could be out of date, given the work so far. If not, it is skipped unseen. */
  isSuspect?(step: Step): boolean;
  /** Is told of each step that was found to be out of date. */
  noteWork?(step: Step): void;
}

type Timing = Omit<Span, "kind" | "output" | "outcome">;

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

export class Runner {
  /** The steps that did something. */
  readonly timeline: Span[] = [];
  /** The outcome of each step that was reached, by output. */
  readonly outcomes = new Map<string, { step: Step; outcome: Outcome }>();
  /** False once it is certain that the next build must look at a step again. */
  isFinal = true;
  readonly #reached = new ReachedSteps();
  /** The outputs of the compiles that have asked for a new plan. */
  readonly #postponed = new Set<string>();
  /** The steps whose prerequisites have been found to agree with the plan. */
  readonly #confirmed = new WeakSet<Step>();
  readonly #problems = new Map<string, Problem>();
  readonly #madeFolders = new Set<string>();
  readonly #epoch = performance.now();
  readonly #early: EarlyModules;
  readonly #durations: Durations;

  constructor(private readonly state: BuildState, private readonly options: RunnerOptions) {
    this.#early = new EarlyModules(state);
    this.#durations = new Durations(state, options.launcher !== undefined);
  }

  /** What went wrong. A cause that several steps share is there once. */
  get problems(): Problem[] {
    return [...this.#problems.values()];
  }

  /** Runs those steps of a plan, or of a selection from it, that no earlier plan has dealt with. */
  async run(plan: Plan, selection: Selection = { steps: plan.steps }): Promise<Verdict> {
    const { state, options } = this;
    const steps = this.#reached.remaining(plan, selection.steps);
    if (steps.size === 0) return this.#verdict(true);

    refuseForeignFiles(state, steps.values());
    this.#announce(plan, steps);
    const began = Date.now();
    let planHolds = true;
    await schedule(steps, {
      ...options,
      estimate: (step) => this.#durations.estimate(step),
      estimateModules: (step) => this.#durations.estimateModules(step),
      mustWait: (step) => mayReadWrittenHeaders(plan, step),
      early: this.#early,
      checkPlan: (step) => planHolds = this.#checkPlan(plan, step),
      judge: (step) => this.#judge(plan, step, selection),
    });
    const outcomeOf = ({ output }: Step) => this.outcomes.get(output)?.outcome ?? "skipped";
    const worked = [...steps.values()].filter((step) => outcomeOf(step) !== "skipped");
    recordSideFiles(state, worked, began);
    const verdict = this.#verdict(planHolds);
    if (verdict === "failed") return verdict;
    const ran = worked.filter((step) => outcomeOf(step) === "ran");
    findMissingModuleWarnings(state, plan, ran).forEach(options.remark);
    return verdict;
  }

  #verdict(planHolds: boolean): Verdict {
    const { signal, keepGoing } = this.options;
    const hasFailed = this.#problems.size > 0;
    if (signal.aborted || hasFailed && (planHolds || !keepGoing)) return "failed";
    return planHolds ? "done" : "plan again";
  }

  #announce({ phase }: Plan, steps: Plan["steps"]): void {
    let estimateMs = 0;
    for (const step of steps.values()) estimateMs += this.#durations.estimate(step);
    const stage = phase === "sources" ? "preprocess" : "make";
    const { jobs, emit } = this.options;
    emit({ type: "stage", stage, steps: steps.size, estimateMs, jobs });
  }

  /** Tells whether the plan still holds for a step, given what has been made since it was planned. */
  #checkPlan(plan: Plan, step: Step): boolean {
    if (step.uses.length === 0 && !this.#confirmed.has(step)) {
      if (this.options.contradictsPlan(step)) return false;
      this.#confirmed.add(step);
    }
    if (this.timeline.length === 0) return true;
    const hasNewHeader = refreshWrittenHeaders(this.state, plan, step);
    if (!hasNewHeader) return true;
    // A header that was written after planning may use modules of which the plan knows nothing. A
    // compile asks for a new plan only once, so that the build ends whatever its tools write.
    this.isFinal = false;
    if (step.kind !== "compile" || this.#postponed.has(step.output)) return true;
    this.#postponed.add(step.output);
    return false;
  }

  /** Skips a step, or takes its result from elsewhere. Only failing that does it need a job. */
  #judge(plan: Plan, step: Step, selection: Selection): Job | HeldResult {
    const { state } = this;
    const { files, records } = state;
    if (selection.isSuspect?.(step) === false) return this.#resultWithoutJob(step, "skipped");
    const fingerprint = fingerprintOf(step, files, this.#early.records);
    if (isUpToDate(step, fingerprint, files, records.get(step.output))) {
      return this.#resultWithoutJob(step, "skipped");
    }
    selection.noteWork?.(step);
    const result = commandlessResult(state, step) ?? this.options.reuse.find(step, fingerprint);
    if (!result) return (start) => this.#execute(plan, step, fingerprint, start);
    const changed = step.kind === "copy" ? findChangedInput(state, plan, step.inputs) : undefined;
    if (changed) this.#distrust(changed);
    writeResult(state, step, fingerprint, result, changed === undefined);
    const outcome = step.commands.length === 0 ? "ran" : "restored";
    return this.#resultWithoutJob(step, outcome, result.printed);
  }

  #resultWithoutJob(step: Step, outcome: Outcome, printed = ""): HeldResult {
    return {
      ok: true,
      accept: () => this.#finish(step, outcome, printed),
      // What was restored is right for its fingerprint, whatever becomes of its prerequisites.
      discard() {},
    };
  }

  async #execute(
    plan: Plan,
    step: Step,
    fingerprint: Fingerprint,
    { slot, chainMs, after }: JobStart,
  ): Promise<HeldResult> {
    const { state, options } = this;
    beginStep(state, step);
    this.#makeFolders(step);
    if (step.modules?.early) this.#early.started(step, fingerprint, this.#durations.estimate(step));
    const guard = new SourceGuard(state.files, step);
    options.emit({ type: "start", step, chainMs });
    const began = Date.now();
    const startMs = performance.now() - this.#epoch;
    const { failure, printed, product, headers } = await runCommands(plan, step, options);
    const ms = Math.floor(performance.now() - this.#epoch - startMs);
    options.emit({ type: "exit", step });

    this.#early.ended(step);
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
    if (failure?.ending.includes("SIG")) {
      await new Promise((resolve) => setTimeout(resolve, SIGNAL_DELAY_MS));
    }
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
    if (changed) this.#distrust(changed);
    if (!wereForeseen) this.isFinal = false;
    const success = { outputs, ms, moduleMs, found, trusted: changed === undefined };
    this.#early.held(step, fingerprint, success);
    return {
      ok: true,
      accept: () => {
        recordSuccess(this.state, step, fingerprint, success);
        if (!changed) this.options.reuse.keep(step, fingerprint, outputs, { found, ms, printed });
        this.#finish(step, "ran", printed, timing);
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
        for (const problem of [...causes, ...explain()]) {
          this.#problems.set(JSON.stringify(problem), problem);
        }
        this.#finish(step, "failed", "", timing);
      },
      discard: (isFinal) => this.#discard(attempt, isFinal),
    };
  }

  #discard({ step, timing }: Attempt, isFinal: boolean): void {
    undoStep(this.state, step);
    if (isFinal) this.#finish(step, "stopped", "", timing);
  }

  /** By the files' dates, so that it is known even if no one was watching. */
  #measureTimeToModules(
    step: Step,
    outputs: readonly Mark[],
    began: number,
    ms: number,
  ): number | undefined {
    if (this.#durations.estimateModules(step) === undefined || outputs.length < 2) return undefined;
    const dates = outputs.slice(1).map((mark) => this.state.files.stat(nameOf(mark)).modified);
    return Math.max(0, Math.min(ms, Math.max(...dates) - began));
  }

  #distrust(changedInput: string): void {
    this.isFinal = false;
    this.options.warn(changedDuringBuild(changedInput));
  }

  #makeFolders(step: Step): void {
    for (const folder of foldersNeededBy(this.state.folders, step)) {
      if (!this.#madeFolders.has(folder)) makeFolder(folder);
      this.#madeFolders.add(folder);
    }
  }

  #finish(step: Step, outcome: Outcome, printed: string, timing?: Timing): void {
    const { kind, output, original } = step;
    if (outcome !== "stopped") this.#reached.add(step, outcome !== "failed");
    // A step that an earlier plan has made, and that this one finds up to date, still counts as made.
    const earlier = this.outcomes.get(output)?.outcome;
    const isRepeat = outcome === "skipped" && (earlier === "ran" || earlier === "restored");
    if (!isRepeat) this.outcomes.set(output, { step, outcome });
    if (timing) this.timeline.push({ kind, output, source: original?.path, outcome, ...timing });
    const estimateMs = this.#durations.estimate(step);
    this.options.emit({ type: "finish", step, outcome, ms: timing?.ms ?? 0, estimateMs, printed });
  }
}

/** The failure of a step whose commands ended well, but did not leave `missing`. */
function unwritten(step: Step, missing: string, printed: string): Failure {
  const command = commandLine(step.commands[step.commands.length - 1].parts);
  const expected = missing === step.output ? step.tempOutput ?? missing : missing;
  return { step, command, ending: `it did not write ${expected}`, printed };
}
