// Runs steps as their prerequisites finish: as many at once as there are slots, longest chain first.

import { type Plan, prerequisites, type Step } from "../plan/plan.ts";

/** Job slots that are shared with other processes. Each job after the first needs one. */
export interface JobTokens {
  tryAcquire(): boolean;
  release(): void;
}

export interface ScheduleOptions {
  readonly jobs: number;
  readonly keepGoing: boolean;
  readonly signal: AbortSignal;
  readonly tokens?: JobTokens;
  estimate(step: Step): number;
  /** Finishes a step on the spot, or returns the job that will, and that tells if it succeeded. */
  prepare(step: Step): Job | undefined;
}

export type Job = (slot: number) => Promise<boolean>;

interface Node {
  readonly step: Step;
  readonly dependents: Node[];
  /** Its prerequisites that have not succeeded yet. */
  waiting: number;
  /** The expected time from its start to the end of the longest chain that it begins. */
  rank: number;
  job?: Job;
}

const TOKEN_POLL_MS = 15;

/** Resolves when no step can start any more, and all that started have ended. */
export async function schedule(steps: Plan["steps"], options: ScheduleOptions): Promise<void> {
  const reached = graphOf(steps, options).filter((node) => node.waiting === 0);
  /** In rising rank, so that the next to run is the last. */
  const ready: Node[] = [];
  const busy = new Set<number>();
  const faults: unknown[] = [];
  let failed = false;
  let tokens = 0;
  let wake = () => {};

  const mayStart = () =>
    !options.signal.aborted && faults.length === 0 && (!failed || options.keepGoing);
  const succeed = (node: Node) => {
    for (const dependent of node.dependents) if (--dependent.waiting === 0) reached.push(dependent);
  };

  async function run(node: Node, slot: number): Promise<void> {
    busy.add(slot);
    try {
      if (await node.job!(slot)) succeed(node);
      else failed = true;
    } catch (fault) {
      faults.push(fault);
    }
    busy.delete(slot);
    wake();
  }

  function startJobs(): void {
    while (reached.length > 0 && mayStart()) {
      const node = reached.pop()!;
      node.job = options.prepare(node.step);
      if (node.job) ready.splice(placeOf(node, ready), 0, node);
      else succeed(node);
    }
    while (ready.length > 0 && busy.size < options.jobs && mayStart()) {
      if (options.tokens && tokens < busy.size) {
        if (!options.tokens.tryAcquire()) break;
        tokens++;
      }
      let slot = 0;
      while (busy.has(slot)) slot++;
      run(ready.pop()!, slot);
    }
  }

  while (true) {
    try {
      startJobs();
    } catch (fault) {
      faults.push(fault);
    }
    for (; tokens > Math.max(0, busy.size - 1); tokens--) options.tokens?.release();
    if (busy.size === 0) break;
    const starved = ready.length > 0 && busy.size < options.jobs && mayStart();
    const timer = starved ? setTimeout(() => wake(), TOKEN_POLL_MS) : undefined;
    await new Promise<void>((resolve) => wake = resolve);
    clearTimeout(timer);
  }
  if (faults.length > 0) throw faults[0];
}

function graphOf(steps: Plan["steps"], options: ScheduleOptions): Node[] {
  const nodes = new Map<string, Node>();
  for (const [output, step] of steps) {
    nodes.set(output, { step, dependents: [], waiting: 0, rank: 0 });
  }
  for (const node of nodes.values()) {
    for (const output of prerequisites(steps, node.step)) {
      const before = nodes.get(output);
      before?.dependents.push(node);
      if (before) node.waiting++;
    }
  }
  const backwards = [...nodes.values()].reverse();
  for (const [index, node] of backwards.entries()) {
    const longest = node.dependents.reduce((most, { rank }) => Math.max(most, rank), 0);
    // One at a time, no order is faster, and tools that keep state expect the plan's, which is make's.
    node.rank = options.jobs === 1 ? index : options.estimate(node.step) + longest;
  }
  return backwards;
}

function placeOf(node: Node, sorted: readonly Node[]): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle].rank < node.rank) low = middle + 1;
    else high = middle;
  }
  return low;
}
