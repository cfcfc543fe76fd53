// Runs steps as their prerequisites finish: as many at once as there are slots, longest chain first.
//
// A compiler writes its module files long before its object, so a step that needs only those may
// start while their producer is still running. That is a bet. The step's result is held, neither
// recorded nor reported, until all its prerequisites have succeeded. If their module files were
// rewritten meanwhile it is run again, and if one of them fails it is dropped.

import type { Plan, Step } from "../plan/plan.ts";
import { type Estimates, graphOf, type StepNode } from "./step_graph.ts";

/** Job slots that are shared with other processes. Each job after the first needs one. */
export interface JobTokens {
  tryAcquire(): boolean;
  release(): void;
}

export interface ScheduleOptions extends Estimates {
  readonly keepGoing: boolean;
  readonly signal: AbortSignal;
  readonly tokens?: JobTokens;
  /** Needed if there is an `estimateModules`. */
  readonly early?: EarlyStart;
  /** Returns the job that will run a step; or else its result, or nothing if it has succeeded. */
  prepare(step: Step): Job | HeldResult | undefined;
}

export interface EarlyStart {
  /** Those of these running steps whose module files can now be read. */
  poll(steps: readonly Step[]): Step[];
  /** Whether a step that has succeeded left the module files that its users were given. */
  isConfirmed(step: Step): boolean;
}

export interface Turn {
  readonly slot: number;
  /** The expected time to the end of the longest chain that the step begins. */
  readonly chainMs: number;
  /** The prerequisite that it waited for longest. */
  readonly after?: Step;
}

/** Runs a step, and tells whether it succeeded. */
export type Job = (turn: Turn) => Promise<boolean | HeldResult>;

export interface HeldResult {
  readonly ok: boolean;
  /** Records and reports it. */
  accept(): void;
  /** Undoes it. `isFinal` is false if the step will be run again. */
  discard(isFinal: boolean): void;
}

interface Node extends StepNode {
  readonly users: Node[];
  readonly dependents: Node[];
  after?: Step;
  job?: Job;
  held?: HeldResult;
  isPrepared?: boolean;
  /** Whether its users have been let go. */
  hasReleased?: boolean;
  /** Whether it was prepared on module files that did not last. */
  isOutdated?: boolean;
  /** Whether it had to be run again, so that its own users must be too. */
  wasOutdated?: boolean;
  /** Whether it rests on a step that has failed. */
  isDoomed?: boolean;
}

/** How often to look for module files and tokens while a slot is idle. */
const POLL_MS = 5;

/** Resolves when no step can start any more, and all that started have ended. */
export async function schedule(steps: Plan["steps"], options: ScheduleOptions): Promise<void> {
  await new Scheduler(graphOf(steps, options), options).run();
}

class Scheduler {
  /** Free to start, and not yet prepared. */
  readonly #reached: Node[];
  /** Prepared, in rising rank, so that the next to run is the last. */
  readonly #ready: Node[] = [];
  /** By slot. */
  readonly #running = new Map<number, Node>();
  /** Held, with no prerequisite left to wait for. */
  readonly #due: Node[] = [];
  readonly #faults: unknown[] = [];
  #hasFailed = false;
  #tokens = 0;
  #wake = () => {};

  constructor(private readonly nodes: readonly Node[], private readonly options: ScheduleOptions) {
    this.#reached = nodes.filter((node) => node.blockers === 0);
  }

  async run(): Promise<void> {
    const { jobs, tokens } = this.options;
    while (true) {
      try {
        this.#advance();
      } catch (fault) {
        this.#faults.push(fault);
      }
      for (; this.#tokens > Math.max(0, this.#running.size - 1); this.#tokens--) tokens?.release();
      if (this.#running.size === 0) break;
      const isStarved = this.#running.size < jobs && this.#mayStart &&
        (this.#ready.length > 0 || this.#awaited().length > 0);
      const timer = isStarved ? setTimeout(() => this.#wake(), POLL_MS) : undefined;
      await new Promise<void>((resolve) => this.#wake = resolve);
      clearTimeout(timer);
    }
    if (this.#faults.length > 0) throw this.#faults[0];
    for (const { held } of this.nodes) held?.discard(true);
  }

  get #mayStart(): boolean {
    const { signal, keepGoing } = this.options;
    return !signal.aborted && this.#faults.length === 0 && (!this.#hasFailed || keepGoing);
  }

  /** The running steps whose users are waiting for module files. */
  #awaited(): Node[] {
    return [...this.#running.values()].filter((node) =>
      node.users.length > 0 && !node.hasReleased && !node.isDoomed
    );
  }

  #advance(): void {
    const { jobs, tokens, early } = this.options;
    const awaited = this.#mayStart ? this.#awaited() : [];
    const published = awaited.length > 0 ? early!.poll(awaited.map(({ step }) => step)) : [];
    for (const node of awaited) if (published.includes(node.step)) this.#release(node);

    while (true) {
      if (this.#due.length > 0) this.#conclude(this.#due.pop()!);
      else if (!this.#mayStart) return;
      else if (this.#reached.length > 0) this.#prepare(this.#reached.pop()!);
      else if (this.#ready.length === 0 || this.#running.size >= jobs) return;
      else if (this.#ready.at(-1)!.isDoomed) this.#ready.pop();
      else if (tokens && this.#tokens < this.#running.size) {
        if (!tokens.tryAcquire()) return;
        this.#tokens++;
      } else this.#start(this.#ready.pop()!);
    }
  }

  #prepare(node: Node): void {
    if (node.isDoomed) return;
    node.isPrepared = true;
    const prepared = this.options.prepare(node.step);
    if (typeof prepared !== "function") return this.#hold(node, prepared ?? true);
    node.job = prepared;
    this.#ready.splice(placeOf(node, this.#ready), 0, node);
  }

  async #start(node: Node): Promise<void> {
    let slot = 0;
    while (this.#running.has(slot)) slot++;
    this.#running.set(slot, node);
    try {
      const chainMs = this.options.jobs > 1 ? node.rank : 0;
      this.#hold(node, await node.job!({ slot, chainMs, after: node.after }));
    } catch (fault) {
      this.#faults.push(fault);
    }
    this.#running.delete(slot);
    this.#wake();
  }

  #hold(node: Node, result: boolean | HeldResult): void {
    node.held = typeof result === "boolean" ? { ok: result, accept() {}, discard() {} } : result;
    if (node.unfinished === 0) this.#due.push(node);
    else if (node.held.ok) this.#release(node);
  }

  #release(node: Node): void {
    if (node.hasReleased) return;
    node.hasReleased = true;
    for (const user of node.users) this.#unblock(user, node);
  }

  #unblock(node: Node, { step }: Node): void {
    if (--node.blockers > 0) return;
    node.after = step;
    this.#reached.push(node);
  }

  #conclude(node: Node): void {
    const held = node.held!;
    if (node.isOutdated) {
      if (!this.#mayStart) return;
      [node.held, node.isOutdated, node.wasOutdated] = [undefined, false, true];
      held.discard(false);
      return void this.#reached.push(node);
    }
    node.held = undefined;
    held.accept();
    if (held.ok) this.#succeed(node);
    else this.#fail(node);
  }

  #succeed(node: Node): void {
    const isBroken = node.hasReleased && node.users.length > 0 &&
      (node.wasOutdated || !this.options.early!.isConfirmed(node.step));
    for (const user of isBroken ? node.users : []) user.isOutdated ||= user.isPrepared;
    this.#release(node);
    for (const dependent of node.dependents) this.#unblock(dependent, node);
    for (const next of [...node.users, ...node.dependents]) {
      if (--next.unfinished === 0 && next.held) this.#due.push(next);
    }
  }

  #fail(node: Node): void {
    this.#hasFailed = true;
    const doomed = new Set([node]);
    for (const each of doomed) {
      each.isDoomed = true;
      for (const user of each.users) if (!user.isDoomed) doomed.add(user);
    }
  }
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
