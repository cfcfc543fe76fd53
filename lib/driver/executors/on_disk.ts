// Executes plans by running their commands: what `bld build` does unless it is told otherwise.

import { attempt } from "../../base/disk.ts";
import { BldError, type Warn } from "../../base/problem.ts";
import { writeStore } from "../../base/store.ts";
import { declared, text } from "../../config/model.ts";
import type { Plan, Step } from "../../plan/plan.ts";
import { type BuildEvent, type Outcome, TIMELINE_FORMAT } from "../../run/events.ts";
import { type Jobserver, joinJobserver } from "../../run/jobserver.ts";
import { Log } from "../../run/log.ts";
import { findMissingModuleWarnings } from "../../run/missing_module.ts";
import { Runner, type Verdict } from "../../run/runner.ts";
import { Cache, parseSize } from "../../state/cache.ts";
import { statePath } from "../../state/layout.ts";
import type { BuildState } from "../../state/outputs.ts";
import { removeLeftovers } from "../../state/owned/leftovers.ts";
import { sweep } from "../../state/owned/sweep.ts";
import { ReusableResults } from "../../state/reuse.ts";
import { which } from "../../tools/executables.ts";
import { type BuildContext, jobsOf } from "../context.ts";
import type { Executor } from "../loop.ts";
import type { Planning } from "../open.ts";
import type { BuildResult } from "../options.ts";

export class OnDisk implements Executor, Disposable {
  readonly runner: Runner;
  readonly #log: Log;
  readonly #cache?: Cache;

  static async open(context: BuildContext, state: BuildState, planning: Planning): Promise<OnDisk> {
    const { folders, options, env, remark } = context;
    const [launcher] = options.launcher ?? [];
    if (launcher && !which(launcher, folders.tmp, env, state.files)) {
      throw new BldError([{ message: `the launcher '${launcher}' is not on PATH` }]);
    }
    const cache = openCache(context, remark);
    const jobserver = await joinJobserver(env.MAKEFLAGS ?? "", remark);
    return new OnDisk(context, state, planning, cache, jobserver);
  }

  private constructor(
    private readonly context: BuildContext,
    private readonly state: BuildState,
    private readonly planning: Planning,
    cache: Cache | undefined,
    private readonly jobserver: Jobserver | undefined,
  ) {
    const { folders, env, signal, warn, options: { launcher, keepGoing = false } } = context;
    const { planner, tools } = planning;
    this.#log = new Log(statePath(folders, "log"));
    this.#cache = cache;
    this.runner = new Runner(state, {
      env,
      signal,
      launcher,
      keepGoing,
      warn,
      log: this.#log,
      jobs: jobsOf(context, jobserver?.jobs),
      tokens: jobserver,
      reuse: new ReusableResults(state, planner.parents, cache, launcher !== undefined, tools),
      emit: (event) => this.#passOn(event),
      contradictsPlan: (step) => planner.contradicts(step),
    });
  }

  async execute(plan: Plan): Promise<Verdict> {
    const { state, runner } = this;
    const { stage = "make" } = this.context.options;
    removeLeftovers(state, plan);
    if (plan.phase === "sources") return await runner.run(plan);
    sweep(state, plan);
    if (stage === "scan") return "done";
    const verdict = await runner.run(plan, stage === "interfaces" ? isInterface : undefined);
    if (verdict === "done") {
      const ran = this.#stepsThat("ran").filter(({ output }) => plan.steps.has(output));
      findMissingModuleWarnings(state, plan, ran).forEach(this.context.remark);
    }
    return verdict;
  }

  /** Ends the build, and tells how it went. */
  conclude(): BuildResult {
    const { folders, signal } = this.context;
    const { problems, timeline } = this.runner;
    if (this.#cache && this.planning.tools.findChanged().length > 0) this.#cache.withdraw();
    if (timeline.length > 0) {
      attempt(() => writeStore(statePath(folders, "timeline"), TIMELINE_FORMAT, timeline));
    }
    const count = (outcome: Outcome) =>
      this.#stepsThat(outcome).filter(({ kind }) => kind === "compile").length;
    return {
      ok: problems.length === 0 && !signal.aborted,
      problems,
      blame: problems.length > 0 ? "build" : undefined,
      compiled: count("ran"),
      restored: count("restored"),
      skipped: count("skipped"),
      timeline,
    };
  }

  [Symbol.dispose](): void {
    this.#cache?.[Symbol.dispose]();
    this.jobserver?.[Symbol.dispose]();
    this.#log[Symbol.dispose]();
  }

  #stepsThat(wanted: Outcome): Step[] {
    const reached = [...this.runner.outcomes.values()];
    return reached.filter(({ outcome }) => outcome === wanted).map(({ step }) => step);
  }

  #passOn(event: BuildEvent): void {
    if (event.type === "finish" && event.outcome === "ran" && event.step.kind === "preprocess") {
      this.planning.planner.readAhead(event.step);
    }
    this.context.emit(event);
  }
}

function openCache({ config, options, cacheDir }: BuildContext, warn: Warn): Cache | undefined {
  if (!cacheDir || options.full) return undefined;
  const limit = parseSize(text(config, "cacheSize"), declared(config, "cacheSize")?.origin);
  return new Cache(cacheDir, limit, warn);
}

function isInterface({ kind, original }: Step): boolean {
  return original !== undefined && (kind === "write" || kind === "interface");
}
