// A build that has work to do: plans it stage by stage, runs it, and saves its state.

import { attempt, makeFolder } from "../base/disk.ts";
import { type Mark, nameOf } from "../base/mark.ts";
import { BldError, type Warn } from "../base/problem.ts";
import { writeStore } from "../base/store.ts";
import { declared, suffixOf, text } from "../config/model.ts";
import { settingsPath, writeSettings } from "../config/settings.ts";
import { type Plan, stateFolder, type Step } from "../plan/plan.ts";
import { type Outcome, TIMELINE_FORMAT } from "../run/events.ts";
import { changedDuringBuild } from "../run/failure.ts";
import { joinJobserver } from "../run/jobserver.ts";
import { Log } from "../run/log.ts";
import { missingModuleWarnings } from "../run/missing_module.ts";
import { Runner } from "../run/runner.ts";
import { Cache, parseSize } from "../state/cache.ts";
import type { BuildState } from "../state/outputs.ts";
import { pack, unpack } from "../state/pack.ts";
import { journalPath, timesOf } from "../state/records.ts";
import { ReusableResults } from "../state/reuse.ts";
import { removeAll, removeLeftovers, sweep } from "../state/sweep.ts";
import { which } from "../tools/executables.ts";
import { escapeExpansion } from "../tools/expand.ts";
import { type BuildContext, jobsOf } from "./context.ts";
import { openPlanning, openState, type Planning } from "./open.ts";
import { type BuildResult, NO_WORK, STAGES } from "./options.ts";
import type { BuildSummary, Snapshot } from "./snapshot.ts";

export async function runStages(context: BuildContext, snapshot: Snapshot): Promise<BuildResult> {
  const { config, folders, options } = context;
  const { stage = "make" } = options;
  const state = openState(context, snapshot.files);
  let summary: BuildSummary | undefined;
  using closing = new DisposableStack();
  // The journal has the records already, and the rest only saves time: a full disk loses nothing.
  closing.defer(() =>
    void attempt(() => {
      state.records.save();
      // The snapshot notes that there is no journal. If a later build is killed after changing some
      // outputs, the journal that it leaves makes this snapshot out of date.
      state.files.refresh(journalPath(folders));
      if (summary) state.files.stat(journalPath(folders));
      snapshot.save(context, summary);
    })
  );

  unpack(state);
  if (options.full) removeAll(state);
  makeFolder(stateFolder(folders));
  makeFolder(folders.tmp);
  const planning = await openPlanning(context, state);
  closing.defer(() => void attempt(planning.saveMemo));
  if (stage === "setup") return { ...NO_WORK, ok: true };

  const { nothingLeft, ...result } = options.executor === "make" && stage === "make"
    ? {
      ...await (await import("./with_make.ts")).buildWithMake(context, state, planning),
      nothingLeft: false,
    }
    : await buildDirectly(context, state, planning);
  const changedTools = planning.tools.findChanged();
  distrustTools(context, state, changedTools);
  if (!result.ok || stage !== "make") return result;

  writeSettings({ config: escapeExpansion(config), parents: context.parents });
  if (options.archive) pack(state, suffixOf(config, "tar"));
  else if (nothingLeft && changedTools.length === 0) {
    state.files.refresh(settingsPath(folders.root));
    state.files.digest(settingsPath(folders.root));
    const objects = result.compiled + result.restored + result.skipped;
    summary = {
      tools: planning.tools.summary(),
      objects,
      warnings: [...context.warnings.values()],
    };
  }
  return result;
}

/** Has the steps of these tools run again, since it is not known which version each of them got. */
function distrustTools({ warn }: BuildContext, { records }: BuildState, tools: readonly Mark[]) {
  for (const tool of tools) {
    const message = `${nameOf(tool)} changed during the build, so what it made may be out of date`;
    warn({ message, notes: ["Build again."] });
    for (const [output, record] of [...records.all]) {
      if (record.inputs?.includes(tool)) {
        records.set(output, { outputs: record.outputs, ...timesOf(record) });
      }
    }
  }
}

async function buildDirectly(
  context: BuildContext,
  state: BuildState,
  { planner, tools }: Planning,
): Promise<BuildResult & { nothingLeft: boolean }> {
  const { config, folders, options, env, signal, cacheDir } = context;
  const [launcher] = options.launcher ?? [];
  if (launcher && !which(launcher, folders.tmp, env, state.files)) {
    throw new BldError([{ message: `the launcher '${launcher}' is not on PATH` }]);
  }
  using log = new Log(`${stateFolder(folders)}/build.log`);
  // These warnings are of this run alone, so a build with nothing to do must not repeat them.
  const remark: Warn = (problem) => context.emit({ type: "warning", problem });
  using jobserver = await joinJobserver(env.MAKEFLAGS ?? "", remark);
  using cache = cacheDir && !options.full
    ? new Cache(
      cacheDir,
      parseSize(text(config, "cacheSize"), declared(config, "cacheSize")?.origin),
      remark,
    )
    : undefined;
  const runner = new Runner(state, {
    env,
    signal,
    log,
    launcher: options.launcher,
    jobs: jobsOf(context, jobserver?.jobs),
    keepGoing: options.keepGoing ?? false,
    tokens: jobserver,
    reuse: new ReusableResults(
      state,
      planner.parents,
      cache,
      launcher !== undefined,
      tools,
    ),
    warn: context.warn,
    emit(event) {
      if (event.type === "finish" && event.outcome === "ran" && event.step.kind === "preprocess") {
        planner.readAhead(event.step);
      }
      context.emit(event);
    },
  });
  const ok = () => runner.problems.length === 0 && !signal.aborted;
  const last = STAGES.indexOf(options.stage ?? "make");

  for (let phase = 0; phase < 2; phase++) {
    const plan = planner.plan();
    removeLeftovers(state, plan);
    await runner.run(plan, "preprocess");
    if (!ok()) break;
    planner.advance();
  }
  if (ok() && last >= STAGES.indexOf("scan")) {
    const isInterface = (step: Step) =>
      step.original !== undefined && /write|interface/.test(step.kind);
    let plan: Plan;
    do {
      plan = planner.plan();
      removeLeftovers(state, plan);
      sweep(state, plan);
      if (options.stage === "scan") break;
      await runner.run(plan, "make", options.stage === "interfaces" ? isInterface : undefined);
    } while (runner.needsNewPlan && ok());
    const ran = [...runner.outcomes].flatMap(([step, outcome]) => outcome === "ran" ? step : []);
    if (ok()) missingModuleWarnings(state, plan, ran).forEach(remark);
  }

  if (tools.findChanged().length > 0) cache?.withdraw();
  for (const path of state.files.changedWhileRead) context.warn(changedDuringBuild(path));
  const { problems, timeline } = runner;
  if (timeline.length > 0) {
    attempt(() => writeStore(`${stateFolder(folders)}/timeline`, TIMELINE_FORMAT, timeline));
  }
  const count = (wanted: Outcome) =>
    [...runner.outcomes].filter(([{ kind }, outcome]) => kind === "compile" && outcome === wanted)
      .length;
  const counts = { compiled: count("ran"), restored: count("restored"), skipped: count("skipped") };
  return {
    ok: ok(),
    problems,
    blame: problems.length > 0 ? "build" : undefined,
    ...counts,
    timeline,
    nothingLeft: runner.nothingLeft && state.files.changedWhileRead.size === 0,
  };
}
