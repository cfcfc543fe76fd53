// A runner with its log, cache and job slots. One serves all the plans of a build, stored or new.

import { attempt } from "../../base/disk.ts";
import { BldError, type Warn } from "../../base/problem.ts";
import { writeStore } from "../../base/store.ts";
import { baseOf, declared, type Folders, text } from "../../config/model.ts";
import type { Step } from "../../plan/plan.ts";
import { type BuildEvent, type Outcome, TIMELINE_FORMAT } from "../../run/events.ts";
import { type Jobserver, joinJobserver } from "../../run/jobserver.ts";
import { Log } from "../../run/log.ts";
import { Runner } from "../../run/runner.ts";
import { Cache, parseSize } from "../../state/cache.ts";
import { statePath } from "../../state/layout.ts";
import type { BuildState } from "../../state/outputs.ts";
import { ReusableResults } from "../../state/reuse.ts";
import { which } from "../../tools/executables.ts";
import { type BuildContext, jobsOf } from "../context.ts";
import type { BuildResult } from "../options.ts";

/** What a run needs of whoever gives it plans. */
export interface Guide {
  /** The folders of the used builds, highest priority first. */
  readonly parents: readonly Folders[];
  /** Whether what the prerequisites of a step have made calls for another plan. */
  contradicts(step: Step): boolean;
  /** Is told of each step that has succeeded. */
  noteFinished(step: Step, outcome: Outcome): void;
  hasToolChanged(): boolean;
}

export class DirectRun implements Disposable {
  readonly runner: Runner;
  readonly #log: Log;
  readonly #cache?: Cache;

  static async open(context: BuildContext, state: BuildState, guide: Guide): Promise<DirectRun> {
    const { folders, options, env, remark } = context;
    const [launcher] = options.launcher ?? [];
    if (launcher && !which(launcher, folders.tmp, env, state.files)) {
      throw new BldError([{ message: `the launcher '${launcher}' is not on PATH` }]);
    }
    const cache = openCache(context, remark);
    const jobserver = await joinJobserver(env.MAKEFLAGS ?? "", remark);
    return new DirectRun(context, state, guide, cache, jobserver);
  }

  private constructor(
    private readonly context: BuildContext,
    state: BuildState,
    public guide: Guide,
    cache: Cache | undefined,
    private readonly jobserver: Jobserver | undefined,
  ) {
    const { folders, env, signal, warn, options: { launcher, keepGoing = false } } = context;
    const tools = { hasChanged: () => this.guide.hasToolChanged() };
    this.#log = new Log(statePath(folders, "log"));
    this.#cache = cache;
    this.runner = new Runner(state, {
      env,
      signal,
      launcher,
      keepGoing,
      warn,
      remark: context.remark,
      log: this.#log,
      jobs: jobsOf(context, jobserver?.jobs),
      tokens: jobserver,
      reuse: new ReusableResults(
        state,
        guide.parents,
        cache,
        launcher !== undefined,
        tools,
        baseOf(context.config),
      ),
      emit: (event) => this.#passOn(event),
      contradictsPlan: (step) => this.guide.contradicts(step),
    });
  }

  /** Takes back what has been put into the cache, since a tool has changed during the build. */
  distrustTools(): void {
    this.#cache?.withdraw();
    this.runner.tally.isFinal = false;
  }

  /** Ends the build, and tells how it went. */
  conclude(): BuildResult {
    const { folders, signal } = this.context;
    const { problems, timeline } = this.runner.tally;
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
    const reached = [...this.runner.tally.outcomes.values()];
    return reached.filter(({ outcome }) => outcome === wanted).map(({ step }) => step);
  }

  #passOn(event: BuildEvent): void {
    if (event.type === "finish" && event.outcome !== "failed" && event.outcome !== "stopped") {
      this.guide.noteFinished(event.step, event.outcome);
    }
    this.context.emit(event);
  }
}

function openCache({ config, options, cacheDir }: BuildContext, warn: Warn): Cache | undefined {
  if (!cacheDir || options.full) return undefined;
  const limit = parseSize(text(config, "cacheSize"), declared(config, "cacheSize")?.origin);
  return new Cache(cacheDir, limit, warn);
}
