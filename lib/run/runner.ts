// The direct back end: brings each step of a plan up to date by the cheapest sound means.

import type { Warn } from "../base/problem.ts";
import type { Plan, Step } from "../plan/plan.ts";
import { type BuildState, commandlessResult, writeResult } from "../state/outputs.ts";
import { refuseForeignFiles } from "../state/owned/in_the_way.ts";
import { recordSideFiles } from "../state/owned/side_files.ts";
import { fingerprintOf, isUpToDate } from "../state/staleness.ts";
import { mayReadWrittenHeaders, refreshWrittenHeaders } from "../state/written_headers.ts";
import { type AttemptOptions, Attempts } from "./attempt/attempts.ts";
import { findChangedInput } from "./attempt/inputs_read.ts";
import { EarlyModules } from "./early_modules.ts";
import { Durations } from "./estimates.ts";
import type { Outcome } from "./events.ts";
import { findMissingModuleWarnings } from "./missing_module.ts";
import { type HeldResult, type Job, type JobTokens, schedule } from "./scheduler.ts";
import { Tally } from "./tally.ts";

export interface RunnerOptions extends AttemptOptions {
  readonly jobs: number;
  readonly keepGoing: boolean;
  readonly tokens?: JobTokens;
  readonly warn: Warn;
  /** For the warnings that a build with nothing to do is not to repeat. */
  readonly remark: Warn;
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

export class Runner {
  readonly tally: Tally;
  /** The outputs of the compiles that have asked for a new plan. */
  readonly #postponed = new Set<string>();
  /** The steps whose prerequisites have been found to agree with the plan. */
  readonly #confirmed = new WeakSet<Step>();
  readonly #attempts: Attempts;
  readonly #early: EarlyModules;
  readonly #durations: Durations;

  constructor(private readonly state: BuildState, private readonly options: RunnerOptions) {
    this.#early = new EarlyModules(state);
    this.#durations = new Durations(state, options.launcher !== undefined);
    this.tally = new Tally(this.#durations, options);
    this.#attempts = new Attempts(state, options, this.tally, this.#early, this.#durations);
  }

  /** Runs those steps of a plan, or of a selection from it, that no earlier plan has dealt with. */
  async run(plan: Plan, selection: Selection = { steps: plan.steps }): Promise<Verdict> {
    const { state, options } = this;
    const steps = this.tally.reached.remaining(plan, selection.steps);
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
    const outcomeOf = ({ output }: Step) => this.tally.outcomes.get(output)?.outcome ?? "skipped";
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
    const hasFailed = this.tally.problems.length > 0;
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
    if (this.tally.timeline.length === 0) return true;
    const hasNewHeader = refreshWrittenHeaders(this.state, plan, step);
    if (!hasNewHeader) return true;
    // A header that was written after planning may use modules of which the plan knows nothing. A
    // compile asks for a new plan only once, so that the build ends whatever its tools write.
    this.tally.isFinal = false;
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
    if (!result) return (start) => this.#attempts.run(plan, step, fingerprint, start);
    const changed = step.kind === "copy" ? findChangedInput(state, plan, step.inputs) : undefined;
    if (changed) this.tally.distrust(changed);
    writeResult(state, step, fingerprint, result, changed === undefined);
    const outcome = step.commands.length === 0 ? "ran" : "restored";
    return this.#resultWithoutJob(step, outcome, result.printed);
  }

  #resultWithoutJob(step: Step, outcome: Outcome, printed = ""): HeldResult {
    return {
      ok: true,
      accept: () => this.tally.finish(step, outcome, printed),
      // What was restored is right for its fingerprint, whatever becomes of its prerequisites.
      discard() {},
    };
  }
}
