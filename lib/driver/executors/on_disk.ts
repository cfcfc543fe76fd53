// Executes plans by running their commands: what `bld build` does unless it is told otherwise.

import type { Plan, Step } from "../../plan/plan.ts";
import type { Runner, Verdict } from "../../run/runner.ts";
import type { BuildState } from "../../state/outputs.ts";
import { removeLeftovers } from "../../state/owned/leftovers.ts";
import { clearOutdatedInterfaces } from "../../state/owned/side_files.ts";
import { sweep } from "../../state/owned/sweep.ts";
import type { BuildContext } from "../context.ts";
import type { Executor } from "../loop.ts";
import type { Planning } from "../open.ts";
import type { Guide } from "./direct_run.ts";

export class OnDisk implements Executor {
  constructor(
    private readonly context: BuildContext,
    private readonly state: BuildState,
    private readonly runner: Runner,
  ) {}

  async execute(plan: Plan): Promise<Verdict> {
    const { state, runner } = this;
    const { stage = "make" } = this.context.options;
    removeLeftovers(state, plan);
    const isLast = plan.phase === "targets";
    if (isLast) sweep(state, plan);
    if (isLast && stage === "scan") return "done";
    clearOutdatedInterfaces(state, plan);
    const steps = isLast && stage === "interfaces"
      ? new Map(plan.steps.entries().filter(([, step]) => isInterface(step)))
      : plan.steps;
    return await runner.run(plan, { steps });
  }
}

export function guideBy({ planner, tools }: Planning): Guide {
  return {
    parents: planner.parents,
    contradicts: (step) => planner.contradicts(step),
    noteFinished(step, outcome) {
      if (outcome === "ran" && step.kind === "preprocess") planner.readAhead(step);
    },
    hasToolChanged: () => tools.hasChanged(),
  };
}

function isInterface({ kind, original }: Step): boolean {
  return original !== undefined && (kind === "write" || kind === "interface");
}
