// Executes plans by writing a Makefile and, unless only that is asked for, running make.
//
// One Makefile holds all the rules, so the sources that are to be scanned are made beforehand: in
// memory, or on disk if that takes a rule which writes its own outputs or a program of this build.

import { BldError, type Problem } from "../../base/problem.ts";
import { quote } from "../../base/shell.ts";
import { declared, text } from "../../config/model.ts";
import { makefilePath, outputsOf, type Plan, type Step } from "../../plan/plan.ts";
import type { Outcome } from "../../run/events.ts";
import { findChangedInput } from "../../run/attempt/inputs_read.ts";
import { blameMissingModules } from "../../run/missing_module.ts";
import { runCommand } from "../../run/process.ts";
import type { Verdict } from "../../run/runner.ts";
import { changedDuringBuild } from "../../run/tally.ts";
import { type BuildState, recordSuccess, statOutputs } from "../../state/outputs.ts";
import { recordSideFiles } from "../../state/owned/side_files.ts";
import { PendingSteps } from "../../state/pending.ts";
import { fingerprintOf } from "../../state/staleness.ts";
import { commandLine } from "../../tools/command.ts";
import { outerMakeMode } from "../../tools/outer_make.ts";
import { type BuildContext, jobsOf } from "../context.ts";
import type { Executor } from "../loop.ts";
import type { Planning } from "../open.ts";
import { type BuildResult, NO_WORK } from "../options.ts";
import { DirectRun } from "./direct_run.ts";
import { canRunInMemory, InMemory } from "./in_memory.ts";
import { restoreInherited, writeMakefile } from "./makefile.ts";
import { guideBy, OnDisk } from "./on_disk.ts";

/** What one run of make has left undone. */
interface Remainder {
  /** The steps that could have run, and are still out of date. */
  readonly stale: readonly Step[];
  readonly isContradicted: boolean;
}

export class ThroughMake implements Executor, Disposable {
  readonly #problems: Problem[] = [];
  /** By output, for the steps that make has run or that were restored for it. */
  readonly #outcomes = new Map<string, Outcome>();
  #inMemory: InMemory;
  #direct?: DirectRun;
  #lastPlan?: Plan;

  /** `command` is the one that runs make. Without it, the Makefile is only written. */
  constructor(
    private readonly context: BuildContext,
    private readonly state: BuildState,
    private readonly planning: Planning,
    private readonly command?: string,
  ) {
    this.#inMemory = new InMemory(context, state, planning.planner);
  }

  async execute(plan: Plan): Promise<Verdict> {
    const { context, state, planning } = this;
    this.#lastPlan = plan;
    if (plan.phase === "sources" && !plan.steps.values().every(canRunInMemory)) {
      state.files.dropOverlays();
      this.#inMemory = new InMemory(context, state, planning.planner);
      this.#direct ??= await DirectRun.open(context, state, guideBy(planning));
      return await new OnDisk(context, state, this.#direct.runner).execute(plan);
    }
    const verdict = await this.#inMemory.execute(plan);
    this.#problems.push(...this.#inMemory.problems);
    if (verdict !== "done" || plan.phase === "sources") return verdict;

    const pending = [...this.#inMemory.pendingOf(plan).values()];
    writeMakefile(state, plan, pending);
    state.files.dropOverlays();
    if (this.command === undefined) {
      restoreInherited(state, plan, planning.planner.parents);
      return "done";
    }
    this.#inMemory = new InMemory(context, state, planning.planner);
    const due = pending.filter(({ reasons }) => reasons.length > 0).map(({ step }) => step);
    return await this.#runMake(plan, due, this.command);
  }

  /** Ends the build, and tells how it went. */
  conclude(): BuildResult {
    const problems = [...this.#direct?.conclude().problems ?? [], ...this.#problems];
    const outcomes = [...this.#lastPlan?.steps.values() ?? []]
      .filter(({ kind }) => kind === "compile")
      .map(({ output }) =>
        this.#outcomes.get(output) ?? this.#direct?.runner.tally.outcomes.get(output)?.outcome
      );
    const count = (wanted: Outcome) => outcomes.filter((outcome) => outcome === wanted).length;
    const counts = { ...NO_WORK, compiled: count("ran"), restored: count("restored") };
    if (problems.length > 0 || this.context.signal.aborted) {
      return { ...counts, ok: false, problems, blame: "build" };
    }
    return { ...counts, ok: true, skipped: outcomes.length - counts.compiled - counts.restored };
  }

  [Symbol.dispose](): void {
    this.#direct?.[Symbol.dispose]();
  }

  // Make runs a step only if dates tell it to. So the outputs of the steps that are due are removed,
  // and make is run. If the records then show a step that it passed over, the same is done again.
  async #runMake(plan: Plan, due: readonly Step[], command: string): Promise<Verdict> {
    const { state, planning, context: { env, options, signal } } = this;
    const began = Date.now();
    this.#removeOutputs(due);
    for (const { output } of restoreInherited(state, plan, planning.planner.parents)) {
      this.#outcomes.set(output, "restored");
    }
    let removed = due.filter((step) => state.files.stat(step.output).kind === "missing");
    while (true) {
      const datesBefore = this.#readDates(plan);
      const launch = { cwd: plan.folders.bld, env, shell: plan.shell, signal };
      const { success, code } = await runCommand(command, { ...launch, ...options.makeOutput });
      const { stale, isContradicted } = this.#recordMadeSteps(plan, datesBefore);
      const made = [...plan.steps.values()].filter(({ output }) => this.#outcomes.has(output));
      recordSideFiles(state, [...made, ...stale], began);

      if (signal.aborted) return "failed";
      // A link that failed for want of an object may well succeed under the next plan.
      if (isContradicted) return "plan again";
      if (!success) return this.#fail(plan, stale, `make failed (status ${code})`);
      const unmade = stale.find((step) => removed.includes(step));
      if (unmade) return this.#fail(plan, stale, `make did not write ${unmade.output}`);
      if (stale.length === 0) return "done";
      removed = [...stale];
      this.#removeOutputs(stale);
    }
  }

  #removeOutputs(steps: readonly Step[]): void {
    for (const step of steps) {
      this.state.ownership.clear(step, outputsOf(step));
      this.state.files.refresh(step.output);
    }
  }

  #fail(plan: Plan, stale: readonly Step[], message: string): Verdict {
    const causes = stale.flatMap((step) => blameMissingModules(this.state, plan, step));
    const distinct = new Map(causes.map((cause) => [cause.message, cause]));
    this.#problems.push(...distinct.values(), { message, notes: [`$ ${this.command}`] });
    return "failed";
  }

  /** The date of each output that exists. */
  #readDates({ steps }: Plan): Map<string, number> {
    const { files } = this.state;
    const dates = new Map<string, number>();
    for (const output of steps.keys()) {
      const isThere = files.refresh(output);
      if (isThere) dates.set(output, files.stat(output).modified);
    }
    return dates;
  }

  /** Records the steps that make has run, as far as all that they were made from is up to date. */
  #recordMadeSteps(plan: Plan, datesBefore: ReadonlyMap<string, number>): Remainder {
    const { state, state: { files, records } } = this;
    const pending = new PendingSteps(state);
    const stale: Step[] = [];
    let isContradicted = false;
    for (const step of plan.steps.values()) {
      const outputs = statOutputs(state, step);
      const couldRun = pending.awaitedBy(plan, step).length === 0;
      if (couldRun && step.uses.length === 0) {
        isContradicted ||= this.planning.planner.contradicts(step);
      }
      const { kind, modified } = files.stat(step.output);
      if (couldRun && kind === "file" && modified !== datesBefore.get(step.output)) {
        const changed = findChangedInput(state, plan, step.inputs);
        if (changed) this.context.warn(changedDuringBuild(changed));
        const success = { outputs, trusted: !changed, ms: records.get(step.output)?.ms };
        recordSuccess(state, step, fingerprintOf(step, files, records), success);
        this.#outcomes.set(step.output, "ran");
        continue;
      }
      // A step that no record can vouch for is not run a second time.
      const hasRun = this.#outcomes.get(step.output) === "ran" && kind === "file";
      if (couldRun && hasRun) continue;
      const isPending = pending.judge(plan, step) !== undefined;
      if (couldRun && isPending) stale.push(step);
    }
    return { stale, isContradicted };
  }
}

/** The command that runs the generated Makefile. It is an error if it cannot build anything. */
export function makeCommand(context: BuildContext, { tools }: Planning): string {
  const { config, folders, env, options } = context;
  const tool = tools.part("make");
  tools.info(tool, "", folders.tmp, "other");
  if (outerMakeMode(`${tool.text.replace(/^\S+/, "")} ${text(config, "makeflags")}`)) {
    throw new BldError([{
      message: "make is given -n, -t or -q, and would build nothing",
      origin: (declared(config, "makeflags") ?? declared(config, "make"))?.origin,
      notes: ["Remove the option. 'bld build -n' shows what would run."],
    }]);
  }
  const sharesSlots = !options.jobs && env.MAKEFLAGS?.includes("--jobserver");
  const jobOption = sharesSlots ? "" : text(config, "makeJob");
  const words = [
    tool.text,
    text(config, "makeflags"),
    options.verbose ? "" : text(config, "makeSilent"),
    options.keepGoing ? "-k" : "",
    jobOption && `${jobOption} ${jobsOf(context)}`,
    `-f ${quote(makefilePath(folders))} all`,
  ];
  return commandLine(words.map((word) => ({ text: word })));
}
