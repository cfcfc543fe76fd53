// Executes plans without changing the build, to find what it would do. Scanning needs the text of
// generated and pre-processed sources, so those that are out of date are made into memory.

import { concat, toText } from "../../base/bytes.ts";
import { dirname } from "../../base/path.ts";
import type { Problem } from "../../base/problem.ts";
import { makerOf, outputsOf, type Plan, printsOutput, type Step } from "../../plan/plan.ts";
import type { Planner } from "../../plan/planner.ts";
import { diagnose } from "../../run/failure.ts";
import { runCommand } from "../../run/process.ts";
import { ReachedSteps } from "../../run/reached.ts";
import type { Verdict } from "../../run/runner.ts";
import { type HeldResult, type Job, plainResult, schedule } from "../../run/scheduler.ts";
import { SourceGuard } from "../../run/attempt/source_guard.ts";
import { type BuildState, commandlessResult } from "../../state/outputs.ts";
import { type PendingStep, PendingSteps } from "../../state/pending.ts";
import { commandLine } from "../../tools/command.ts";
import { type BuildContext, jobsOf } from "../context.ts";
import type { Executor } from "../loop.ts";
import { ScratchTree } from "./scratch_tree.ts";

/** Whether a step's result can be had without writing into the build. */
export function canRunInMemory(step: Step): boolean {
  return step.commands.length === 0 || step.commands.length === 1 && printsOutput(step);
}

export class InMemory implements Executor {
  /** What made it fail. */
  readonly problems: Problem[] = [];
  readonly #pending: PendingSteps;
  readonly #reached = new ReachedSteps();
  /** For the plan that is being executed, once a command needs it. */
  #scratch?: ScratchTree;

  constructor(
    private readonly context: BuildContext,
    private readonly state: BuildState,
    private readonly planner: Planner,
    isFresh = false,
  ) {
    this.#pending = new PendingSteps(state, isFresh);
  }

  /** The pending steps of a plan that has been executed, by output, in the plan's order. */
  pendingOf({ steps }: Plan): Map<string, PendingStep> {
    const pending = new Map<string, PendingStep>();
    for (const [output, step] of steps) {
      const judged = this.#pending.all.get(output);
      if (judged) pending.set(output, { ...judged, step });
    }
    return pending;
  }

  async execute(plan: Plan): Promise<Verdict> {
    const { signal } = this.context;
    let planHolds = true;
    try {
      await schedule(this.#reached.remaining(plan), {
        jobs: jobsOf(this.context),
        keepGoing: false,
        signal,
        estimate: () => 0,
        checkPlan: (step) => planHolds = !this.#contradicts(plan, step),
        judge: (step) => this.#judge(plan, step),
      });
    } finally {
      this.#scratch?.[Symbol.dispose]();
      this.#scratch = undefined;
    }
    if (this.problems.length > 0 || signal.aborted) return "failed";
    return planHolds ? "done" : "plan again";
  }

  #contradicts(plan: Plan, step: Step): boolean {
    if (step.uses.length > 0 || this.#pending.awaitedBy(plan, step).length > 0) return false;
    return this.planner.contradicts(step);
  }

  #judge(plan: Plan, step: Step): Job | HeldResult {
    const pending = this.#pending.judge(plan, step);
    if (pending && pending.after.length === 0) {
      const result = commandlessResult(this.state, step);
      if (result) return this.#keep(step, result.files[0].bytes);
      if (plan.phase === "sources" && canRunInMemory(step)) return () => this.#run(plan, step);
    }
    if (pending) this.#standInFor(plan, step);
    this.#reached.add(step, true);
    return plainResult(true);
  }

  #keep(step: Step, bytes: Uint8Array): HeldResult {
    this.state.files.overlay(step.output, bytes);
    this.#pending.resolve(step);
    this.#reached.add(step, true);
    return plainResult(true);
  }

  /** Planning will read a source that cannot be made here. The last build's must do, or an empty one. */
  #standInFor({ phase }: Plan, step: Step): void {
    const { files } = this.state;
    const makesSources = phase === "sources" && !step.tempOutput;
    if (!makesSources && step.commands.length > 0) return;
    for (const path of outputsOf(step)) {
      if (files.stat(path).kind !== "missing") continue;
      files.overlay(path, new Uint8Array());
      if (step.kind === "generate") this.context.remark(notGeneratedYet(path));
    }
  }

  async #run(plan: Plan, step: Step): Promise<HeldResult> {
    const { env, signal } = this.context;
    const [command] = step.commands;
    const scratch = this.#prepareScratch(plan, step);
    const { line, cwd } = scratch?.redirect(command) ??
      { line: commandLine(command.parts), cwd: command.cwd };
    const stdout: Uint8Array[] = [];
    const stderr: Uint8Array[] = [];
    const guard = new SourceGuard(this.state.files, step);
    const { success, code } = await runCommand(line, {
      cwd,
      env: { ...env, ...plan.environment },
      shell: plan.shell,
      signal,
      stdout: (chunk) => void stdout.push(chunk),
      stderr: (chunk) => void stderr.push(chunk),
    });
    const [product, printed] = [stdout, stderr].map(concat)
      .map((bytes) => scratch?.respell(bytes) ?? bytes);
    const damage = guard.restore(product);
    if (success && !damage) return this.#keep(step, product);
    if (damage) this.problems.push(damage);
    else if (!signal.aborted) {
      this.problems.push(...diagnose(plan, {
        step,
        command: commandLine(command.parts),
        ending: `status ${code}`,
        printed: toText(printed),
        product: toText(product),
      }));
    }
    return plainResult(false);
  }

  /** The tree in which a step finds what it would in a real build; undefined if the disk will do. */
  #prepareScratch(plan: Plan, step: Step): ScratchTree | undefined {
    const { files, folders } = this.state;
    const unwritten = step.inputs.filter((path) => files.isOverlaid(path));
    const hasFolder = files.stat(step.commands[0].cwd).kind === "folder";
    const searchesInc = step.kind === "preprocess";
    if (unwritten.length === 0 && hasFolder && !searchesInc) return undefined;
    if (!this.#scratch) {
      this.#scratch = new ScratchTree(folders.tmp, this.#foldersThatDiffer(plan));
      for (const { path } of plan.leftovers) this.#scratch.hide(path);
    }
    for (const path of unwritten) this.#scratch.write(path, () => files.read(path));
    return this.#scratch;
  }

  /** They are all opened at once, since commands are running by the time a later step needs one. */
  #foldersThatDiffer({ steps, leftovers }: Plan): Set<string> {
    const { files, folders: { inc } } = this.state;
    const folders = new Set([inc, ...leftovers.map(({ path }) => dirname(path))]);
    for (const { inputs, commands } of [...steps.values()].filter(printsOutput)) {
      if (files.stat(commands[0].cwd).kind !== "folder") folders.add(commands[0].cwd);
      for (const path of inputs) {
        if (makerOf(steps, path) || files.isOverlaid(path)) folders.add(dirname(path));
      }
    }
    return folders;
  }
}

function notGeneratedYet(file: string): Problem {
  return {
    message: "only a build can generate this file, so what it defines and uses is not known yet",
    origin: { file },
    kind: "not generated",
  };
}
