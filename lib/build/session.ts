// A build that has work to do: plans it stage by stage, runs it, and keeps what was learnt.

import { attempt, makeFolder } from "../base/disk.ts";
import { BldError, type Warn } from "../base/problem.ts";
import { writeStore } from "../base/store.ts";
import { declared, suffixOf, text } from "../config/model.ts";
import { settingsPath, writeSettings } from "../config/settings.ts";
import { frozen } from "../plan/expand.ts";
import { stateFolder, type Step } from "../plan/plan.ts";
import { Planner } from "../plan/planner.ts";
import { which } from "../plan/programs.ts";
import type { Project } from "../plan/project.ts";
import { Cache, parseSize } from "../run/cache.ts";
import { clearObstacles, removeAll, sweep } from "../run/cleanup.ts";
import { type Outcome, TIMELINE_FORMAT } from "../run/events.ts";
import { changedMeanwhile } from "../run/explain.ts";
import { joinJobserver } from "../run/jobserver.ts";
import { Log } from "../run/log.ts";
import type { Ledger } from "../run/outputs.ts";
import { pack, unpack } from "../run/pack.ts";
import { journalPath } from "../run/records.ts";
import { Reuse } from "../run/reuse.ts";
import { Runner } from "../run/runner.ts";
import { type Brief, jobsOf } from "./brief.ts";
import { type BuildResult, NO_WORK, STAGES } from "./options.ts";
import type { Snapshot, Verdict } from "./snapshot.ts";
import { ledgerOf, openProject } from "./workspace.ts";

export async function runSession(brief: Brief, snapshot: Snapshot): Promise<BuildResult> {
  const { config, folders, options } = brief;
  const { stage = "make" } = options;
  const ledger = ledgerOf(brief, snapshot.files);
  let verdict: Verdict | undefined;
  using closing = new DisposableStack();
  // The journal has the records already, and the rest only saves time: a full disk loses nothing.
  closing.defer(() =>
    void attempt(() => {
      ledger.records.save();
      // A later build that is killed leaves a journal, which must unseat this verdict.
      ledger.files.refresh(journalPath(folders));
      if (verdict) ledger.files.look(journalPath(folders));
      snapshot.save(brief, verdict);
    })
  );

  unpack(ledger);
  if (options.full) removeAll(ledger);
  makeFolder(stateFolder(folders));
  makeFolder(folders.tmp);
  const { project, remember } = openProject(brief, ledger);
  closing.defer(() => void attempt(remember));
  if (stage === "setup") return { ...NO_WORK, ok: true };

  const { settled, ...result } = options.executor === "make" && stage === "make"
    ? {
      ...await (await import("./with_make.ts")).buildWithMake(brief, ledger, project),
      settled: false,
    }
    : await buildDirectly(brief, ledger, project);
  if (!result.ok || stage !== "make") return result;

  writeSettings({ config: frozen(config), parents: brief.parents });
  if (options.archive) pack(ledger, suffixOf(config, "tar"));
  else if (settled) {
    ledger.files.refresh(settingsPath(folders.root));
    ledger.files.digest(settingsPath(folders.root));
    const objects = result.compiled + result.restored + result.skipped;
    verdict = {
      variables: [...project.tools.variablesRead],
      objects,
      warnings: [...brief.warnings.values()],
    };
  }
  return result;
}

async function buildDirectly(
  brief: Brief,
  ledger: Ledger,
  project: Project,
): Promise<BuildResult & { settled: boolean }> {
  const { config, folders, options, env, signal, cacheDir } = brief;
  const [launcher] = options.launcher ?? [];
  if (launcher && !which(launcher, folders.tmp, env, ledger.files)) {
    throw new BldError([{ message: `the launcher '${launcher}' is not on PATH` }]);
  }
  using log = new Log(`${stateFolder(folders)}/build.log`);
  // These warnings are of this run alone, so a build with nothing to do must not repeat them.
  const remark: Warn = (problem) => brief.emit({ type: "warning", problem });
  using jobserver = await joinJobserver(env.MAKEFLAGS ?? "", remark);
  using cache = cacheDir && !options.full
    ? new Cache(
      cacheDir,
      parseSize(text(config, "cacheSize"), declared(config, "cacheSize")?.origin),
      remark,
    )
    : undefined;
  const planner = new Planner(project);
  const runner = new Runner(ledger, {
    env,
    signal,
    log,
    launcher: options.launcher,
    jobs: jobsOf(brief, jobserver?.jobs),
    keepGoing: options.keepGoing ?? false,
    tokens: jobserver,
    reuse: new Reuse(ledger, project.parents, cache, launcher !== undefined),
    warn: brief.warn,
    emit(event) {
      if (event.type === "finish" && event.outcome === "ran" && event.step.kind === "preprocess") {
        planner.scanEarly(event.step);
      }
      brief.emit(event);
    },
  });
  const ok = () => runner.problems.length === 0 && !signal.aborted;
  const last = STAGES.indexOf(options.stage ?? "make");

  clearObstacles(ledger, planner.preprocessing);
  await runner.run(planner.preprocessing, "preprocess");
  if (ok() && last >= STAGES.indexOf("scan")) {
    const plan = planner.complete(options.targets ?? []);
    clearObstacles(ledger, plan);
    sweep(ledger, plan);
    const isInterface = (step: Step) =>
      step.original !== undefined && /write|interface/.test(step.kind);
    if (options.stage !== "scan") {
      await runner.run(plan, "make", options.stage === "interfaces" ? isInterface : undefined);
    }
  }

  for (const path of ledger.files.torn) brief.warn(changedMeanwhile(path));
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
    settled: runner.settled && ledger.files.torn.size === 0,
  };
}
