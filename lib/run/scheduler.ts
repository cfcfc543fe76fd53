// Runs steps as their prerequisites finish: as many at once as there are slots, longest chain first.
//
// A compiler writes its module files long before its object, so a step that needs only those may
// start while their producer is still running. That is a bet. The step's result is held, neither
// recorded nor reported, until all its prerequisites have succeeded. If their module files were
// rewritten meanwhile it is run again, and if one of them fails it is dropped.

import type { Plan, Step } from "../plan/plan.ts";
import { pause } from "./pause.ts";
import { buildGraph, type Estimates, type StepNode } from "./step_graph.ts";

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
  /** Asked before a step is judged, and again before it starts. If it fails, nothing more starts. */
  checkPlan?(step: Step): boolean;
  /** Returns the job that will run a step, or its result if no command is needed. */
  judge(step: Step): Job | HeldResult;
}

export interface EarlyStart {
  /** Hands on the module files of those running steps that have written them, and returns these. */
  publish(steps: readonly Step[]): Step[];
  /** Whether a step that has succeeded left the module files that its users were given. */
  isConfirmed(step: Step): boolean;
}

export interface JobStart {
  readonly slot: number;
  /** The expected time to the end of the longest chain that the step begins. */
  readonly chainMs: number;
  /** The prerequisite that it waited for longest. */
  readonly after?: Step;
}

export type Job = (start: JobStart) => Promise<HeldResult>;

/** How a step ended. It counts only once it is accepted. */
export interface HeldResult {
  readonly ok: boolean;
  /** Records and reports it. */
  accept(): void;
  /** Undoes it. `isFinal` is false if the step will be run again. */
  discard(isFinal: boolean): void;
}

/** A result that leaves nothing to record or to undo. */
export function plainResult(ok: boolean): HeldResult {
  return { ok, accept() {}, discard() {} };
}

/** The life of a step. docs/architecture.md draws the ways between these. */
type State =
  /** A prerequisite keeps it from starting: `blockers` is above 0. */
  | "waiting"
  /** Nothing blocks it, and it is in `#ready`, to be judged. */
  | "ready"
  /** It has a `job`, and is in `#queue` until a slot is free. */
  | "queued"
  /** Its job has a slot in `#running`. */
  | "running"
  /** It has a slot, but read module files that did not last. When it ends it is ready again. */
  | "outdated"
  /** It has a `result`, but a prerequisite has yet to succeed: `unfinished` is above 0. */
  | "held"
  /** It has a `result` and all its prerequisites have succeeded. It is in `#due`. */
  | "due"
  /** Its result was accepted, whether that is a success or a failure. */
  | "finished"
  /** It rests on a step that has failed. If it still has a slot, its result will be discarded. */
  | "dropped";

interface Node extends StepNode {
  readonly users: Node[];
  readonly dependents: Node[];
  state: State;
  /** What its users were given: nothing yet, its module files, or those of a run that was undone. */
  modules: "withheld" | "published" | "withdrawn";
  job?: Job;
  result?: HeldResult;
  after?: Step;
}

/** How often to look for module files and tokens while a slot is idle. */
const POLL_MS = 5;

/** Resolves when no step can start any more, and all that started have ended. */
export async function schedule(steps: Plan["steps"], options: ScheduleOptions): Promise<void> {
  const nodes = buildGraph(steps, options) as Node[];
  await new Scheduler(nodes, options).run();
}

class Scheduler {
  readonly #ready: Node[] = [];
  /** In rising rank, so that the next to run is the last. */
  readonly #queue: Node[] = [];
  /** By slot. */
  readonly #running = new Map<number, Node>();
  readonly #due: Node[] = [];
  /** What was thrown. It is thrown on once the running jobs have ended. */
  readonly #errors: unknown[] = [];
  #isStopping = false;
  #tokens = 0;
  #wake = () => {};

  constructor(private readonly nodes: readonly Node[], private readonly options: ScheduleOptions) {
    for (const node of nodes) {
      node.state = "waiting";
      node.modules = "withheld";
      if (node.blockers === 0) this.#makeReady(node);
    }
  }

  // Each turn does all that can be done without waiting, and then sleeps until a job ends. Module
  // files and make's tokens come with no event, so while a slot waits for one we also wake by a timer.
  async run(): Promise<void> {
    while (true) {
      try {
        this.#publishModules();
        while (this.#advance());
      } catch (error) {
        this.#stopFor(error);
      }
      this.#returnSpareTokens();
      if (this.#running.size === 0) break;
      const { promise: woken, resolve } = Promise.withResolvers<void>();
      this.#wake = resolve;
      await (this.#hasIdleSlot() ? Promise.race([woken, pause(POLL_MS)]) : woken);
    }
    if (this.#errors.length > 0) throw this.#errors[0];
    for (const node of this.nodes) if (node.state === "held") node.result!.discard(true);
  }

  get #mayStart(): boolean {
    return !this.#isStopping && !this.options.signal.aborted;
  }

  #stopFor(error: unknown): void {
    this.#errors.push(error);
    this.#isStopping = true;
  }

  /** Whether a slot is free, and a token or a module file would put it to use. */
  #hasIdleSlot(): boolean {
    if (!this.#mayStart || this.#running.size >= this.options.jobs) return false;
    return this.#queue.length > 0 || this.#awaitedProducers().length > 0;
  }

  #awaitedProducers(): Node[] {
    return [...this.#running.values()].filter(({ state, modules, users }) =>
      state === "running" && modules === "withheld" && users.length > 0
    );
  }

  #publishModules(): void {
    const producers = this.#mayStart ? this.#awaitedProducers() : [];
    if (producers.length === 0) return;
    const published = this.options.early!.publish(producers.map(({ step }) => step));
    for (const node of producers) if (published.includes(node.step)) this.#releaseUsers(node);
  }

  // Moves one step on, and tells whether there was one. Results come first, since they make other
  // steps ready. Every ready step is then judged before any starts, so that the most urgent gets the slot.
  #advance(): boolean {
    if (this.#due.length > 0) this.#accept(this.#due.pop()!);
    else if (!this.#mayStart) return false;
    else if (this.#ready.length > 0) this.#judge(this.#ready.pop()!);
    else if (this.#queue.length > 0 && this.#takeSlot()) this.#start(this.#queue.pop()!);
    else return false;
    return true;
  }

  #takeSlot(): boolean {
    const { jobs, tokens } = this.options;
    if (this.#running.size >= jobs) return false;
    if (!tokens || this.#tokens >= this.#running.size) return true;
    const isAcquired = tokens.tryAcquire();
    if (isAcquired) this.#tokens++;
    return isAcquired;
  }

  #returnSpareTokens(): void {
    const needed = Math.max(0, this.#running.size - 1);
    for (; this.#tokens > needed; this.#tokens--) this.options.tokens!.release();
  }

  #makeReady(node: Node): void {
    node.state = "ready";
    this.#ready.push(node);
  }

  #checkPlan({ step }: Node): void {
    if (this.options.checkPlan?.(step) === false) this.#isStopping = true;
  }

  #judge(node: Node): void {
    this.#checkPlan(node);
    if (!this.#mayStart) return;
    const jobOrResult = this.options.judge(node.step);
    if (typeof jobOrResult !== "function") return this.#hold(node, jobOrResult);
    node.state = "queued";
    node.job = jobOrResult;
    this.#queue.splice(placeByRank(node, this.#queue), 0, node);
  }

  #start(node: Node): void {
    this.#checkPlan(node);
    if (!this.#mayStart) return;
    let slot = 0;
    while (this.#running.has(slot)) slot++;
    node.state = "running";
    this.#running.set(slot, node);
    this.#runJob(node, slot);
  }

  async #runJob(node: Node, slot: number): Promise<void> {
    try {
      const chainMs = this.options.jobs > 1 ? node.rank : 0;
      const result = await node.job!({ slot, chainMs, after: node.after });
      if (node.state === "dropped") result.discard(true);
      else if (node.state === "outdated") this.#redo(node, result);
      else this.#hold(node, result);
    } catch (error) {
      this.#stopFor(error);
    }
    this.#running.delete(slot);
    this.#wake();
  }

  #hold(node: Node, result: HeldResult): void {
    node.result = result;
    if (node.unfinished === 0) return this.#makeDue(node);
    node.state = "held";
    // The bet is handed on: its users may start on module files that rest on unconfirmed ones.
    if (result.ok) this.#releaseUsers(node);
  }

  #makeDue(node: Node): void {
    node.state = "due";
    this.#due.push(node);
  }

  #releaseUsers(node: Node): void {
    if (node.modules !== "withheld") return;
    node.modules = "published";
    for (const user of node.users) this.#unblock(user, node);
  }

  #unblock(node: Node, prerequisite: Node): void {
    node.blockers--;
    if (node.blockers > 0 || node.state !== "waiting") return;
    node.after = prerequisite.step;
    this.#makeReady(node);
  }

  #accept(node: Node): void {
    const result = node.result!;
    node.state = "finished";
    node.result = undefined;
    result.accept();
    if (result.ok) return this.#passOnSuccess(node);
    if (!this.options.keepGoing) this.#isStopping = true;
    this.#dropUsers(node);
  }

  #passOnSuccess(node: Node): void {
    if (this.#isBetLost(node)) node.users.forEach((user) => this.#outdate(user));
    this.#releaseUsers(node);
    for (const dependent of node.dependents) this.#unblock(dependent, node);
    for (const next of [...node.users, ...node.dependents]) {
      next.unfinished--;
      if (next.unfinished === 0 && next.state === "held") this.#makeDue(next);
    }
  }

  /** Whether the users of a step that has succeeded were given other module files than it left. */
  #isBetLost({ step, users, modules }: Node): boolean {
    if (users.length === 0 || modules === "withheld") return false;
    return modules === "withdrawn" || !this.options.early!.isConfirmed(step);
  }

  /** Takes back whatever was concluded about a step from module files that did not last. */
  #outdate(node: Node): void {
    if (node.state === "running") node.state = "outdated";
    else if (node.state === "held") this.#redo(node, node.result!);
    else if (node.state === "queued") {
      removeFrom(this.#queue, node);
      this.#makeReady(node);
    }
  }

  #redo(node: Node, result: HeldResult): void {
    result.discard(!this.#mayStart);
    if (node.modules === "published") node.modules = "withdrawn";
    this.#makeReady(node);
  }

  /** Only users can have got ahead of a failed step. Its dependents are waiting, and stay so. */
  #dropUsers(failed: Node): void {
    const doomed = new Set(failed.users);
    for (const node of doomed) {
      if (node.state === "dropped") continue;
      if (node.state === "ready") removeFrom(this.#ready, node);
      if (node.state === "queued") removeFrom(this.#queue, node);
      if (node.state === "held") node.result!.discard(true);
      node.state = "dropped";
      for (const user of node.users) doomed.add(user);
    }
  }
}

function removeFrom(nodes: Node[], node: Node): void {
  const index = nodes.indexOf(node);
  if (index >= 0) nodes.splice(index, 1);
}

function placeByRank(node: Node, sorted: readonly Node[]): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle].rank < node.rank) low = middle + 1;
    else high = middle;
  }
  return low;
}
