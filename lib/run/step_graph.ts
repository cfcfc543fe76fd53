// The steps as the scheduler sees them: who waits for whom, and which is most urgent.

import { makerOf, type Plan, type Step } from "../plan/plan.ts";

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

/** The nodes, last step first. Prerequisites that are not among `steps` count as done. */
export function buildGraph(steps: Plan["steps"], estimates: Estimates): StepNode[] {
  const nodes = new Map<string, StepNode>();
  for (const [output, step] of steps) {
    nodes.set(output, { step, users: [], dependents: [], blockers: 0, unfinished: 0, rank: 0 });
  }
  for (const node of nodes.values()) {
    const { step } = node;
    for (const input of step.inputs) {
      const maker = makerOf(steps, input);
      if (maker) addEdge(nodes.get(maker.output)!.dependents, node);
    }
    const mustWait = step.uses.length > 0 && estimates.mustWait?.(step);
    for (const use of step.uses) {
      const producer = nodes.get(use.step);
      if (!producer) continue;
      const isEarly = !mustWait && estimates.estimateModules?.(producer.step) !== undefined;
      addEdge(isEarly ? producer.users : producer.dependents, node);
    }
  }
  const backwards = [...nodes.values()].reverse();
  for (const [index, node] of backwards.entries()) {
    // One at a time, no order is faster, and tools that keep state expect the plan's.
    node.rank = estimates.jobs === 1 ? index : longestChainFrom(node, estimates);
  }
  return backwards;
}

function addEdge(followers: StepNode[], node: StepNode): void {
  followers.push(node);
  node.blockers++;
  node.unfinished++;
}

/** The ranks of the steps that follow `node` must be known. */
function longestChainFrom({ step, users, dependents }: StepNode, estimates: Estimates): number {
  const highestRank = (nodes: readonly StepNode[]) =>
    nodes.reduce((most, { rank }) => Math.max(most, rank), 0);
  return Math.max(
    estimates.estimate(step) + highestRank(dependents),
    (estimates.estimateModules?.(step) ?? 0) + highestRank(users),
  );
}
