// The steps as the scheduler sees them: who waits for whom, and which is most urgent.

import type { Plan, Step } from "../plan/plan.ts";

export interface StepNode {
  readonly step: Step;
  /** The steps that need only its module files, and may start before it ends. */
  readonly users: StepNode[];
  /** The steps that wait for its end. */
  readonly dependents: StepNode[];
  /** Its prerequisites that keep it from starting. */
  blockers: number;
  /** Its prerequisites that have not succeeded yet. */
  unfinished: number;
  /** The expected time from its start to the end of the longest chain that it begins. */
  rank: number;
}

export interface Estimates {
  readonly jobs: number;
  estimate(step: Step): number;
  /** The expected time to a step's module files; undefined if its users must wait for its end. */
  estimateModules?(step: Step): number | undefined;
  /** Whether a step may need more of the steps that it uses than their module files. */
  mustWait?(step: Step): boolean;
}

/** The nodes, last step first. */
export function graphOf(
  steps: Plan["steps"],
  { jobs, estimate, estimateModules, mustWait }: Estimates,
): StepNode[] {
  const nodes = new Map<string, StepNode>();
  for (const [output, step] of steps) {
    nodes.set(output, { step, users: [], dependents: [], blockers: 0, unfinished: 0, rank: 0 });
  }
  const moduleMs = new Map([...steps].map(([output, step]) => [output, estimateModules?.(step)]));
  for (const node of nodes.values()) {
    const { inputs, uses } = node.step;
    const waits = mustWait?.(node.step);
    const lists = [
      ...inputs.map((input) => nodes.get(input)?.dependents),
      ...uses.map(({ step }) =>
        nodes.get(step)?.[waits || moduleMs.get(step) === undefined ? "dependents" : "users"]
      ),
    ];
    for (const list of lists) if (list?.push(node)) node.unfinished = ++node.blockers;
  }
  const backwards = [...nodes.values()].reverse();
  const longest = (next: readonly StepNode[]) =>
    next.reduce((most, { rank }) => Math.max(most, rank), 0);
  for (const [index, node] of backwards.entries()) {
    const { step, users, dependents } = node;
    // One at a time, no order is faster, and tools that keep state expect the plan's.
    node.rank = jobs === 1 ? index : Math.max(
      estimate(step) + longest(dependents),
      (moduleMs.get(step.output) ?? 0) + longest(users),
    );
  }
  return backwards;
}
