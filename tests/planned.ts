// A project's plan, and the questions that tests ask of it. Paths are relative to the project.

import { basename, resolve, shorten } from "../lib/base/path.ts";
import { prerequisites } from "../lib/plan/plan.ts";
import { formatProblem } from "../lib/report/diagnostics.ts";
import { commandLine } from "../lib/tools/command.ts";
import { loadConfig, type Plan, plan, type Problem, type Step, type StepKind } from "../mod.ts";
import { assert } from "./deps.ts";

export interface PlanningOptions {
  /** The configuration, if it is not the one in the project's folder. */
  config?: string;
  profile?: string;
  targets?: string[];
}

export async function planProject(
  { cwd, env }: { cwd: string; env: Record<string, string> },
  { config, profile, targets }: PlanningOptions,
): Promise<Planned> {
  const warnings: Problem[] = [];
  const warn = (problem: Problem) => void warnings.push(problem);
  const loaded = await loadConfig(config, { cwd, env, profile, warn });
  const onEvent = (event) => event.type === "warning" && warn(event.problem);
  const result = await plan(loaded, { cwd, env, targets, onEvent });
  return new Planned(result, wordProblems(warnings, cwd, "warning"), cwd);
}

/** Problems as `bld` prints them. */
export function wordProblems(
  problems: readonly Problem[],
  cwd: string,
  severity: "error" | "warning",
): string {
  const caller = { cwd, stderr: {} };
  return problems.map((problem) => formatProblem(caller, problem, severity)).join("");
}

export class Planned {
  constructor(readonly plan: Plan, readonly warnings: string, private readonly cwd: string) {}

  /** The step that makes `output`, which must be in the plan. */
  step(output: string): Step {
    const step = this.plan.steps.get(resolve(this.cwd, output));
    assert(step, `no step makes ${output}, only ${this.outputs().join(" ")}`);
    return step;
  }

  /** What the steps make, sorted: all of them, or those of one kind. */
  outputs(kind?: StepKind): string[] {
    return this.#sorted(this.#steps(kind).map((step) => step.output));
  }

  /** The user's files that are compiled, sorted. */
  get sources(): string[] {
    return this.#sorted(this.#steps("compile").map((step) => step.original.path));
  }

  /** The same without folder or extension, as `Ran.compiled` gives them. */
  get compiled(): string[] {
    return this.sources.map((path) => basename(path).replace(/\.\w+$/, "")).sort();
  }

  /** The commands that make `output`, one to a line, with the project's folder left out of paths. */
  command(output: string): string {
    const lines = this.step(output).commands.map(({ parts }) => commandLine(parts));
    return lines.join("\n").replaceAll(`${this.cwd}/`, "");
  }

  /** The files whose content counts for `output`, sorted. */
  inputs(output: string): string[] {
    return this.#sorted(this.step(output).inputs);
  }

  /** The outputs that must be made before `output`, sorted. */
  needs(output: string): string[] {
    return this.#sorted(prerequisites(this.plan.steps, this.step(output)));
  }

  #steps(kind?: StepKind): Step[] {
    return [...this.plan.steps.values()].filter((step) => !kind || step.kind === kind);
  }

  #sorted(paths: readonly string[]): string[] {
    return [...new Set(paths)].map((path) => shorten(this.cwd, path)).sort();
  }
}
