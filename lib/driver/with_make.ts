// The Makefile back end. Make goes by dates, so the records tell it what else must be made again.

import { fromByteString, toByteString } from "../base/bytes.ts";
import { attempt, remove, writeAtomically } from "../base/disk.ts";
import { markOf, nameOf } from "../base/mark.ts";
import { BldError, type Problem } from "../base/problem.ts";
import { quote } from "../base/shell.ts";
import { declared, text } from "../config/model.ts";
import { renderPlan, SIGNATURE } from "../makefile/render.ts";
import { makefilePath, type Plan, prerequisites, type Step } from "../plan/plan.ts";
import { changedDuringBuild } from "../run/failure.ts";
import { blameMissingModules } from "../run/missing_module.ts";
import { runCommand } from "../run/process.ts";
import {
  type BuildState,
  markUnfinished,
  moduleHome,
  recordSuccess,
  statOutputs,
} from "../state/outputs.ts";
import { unpack } from "../state/pack.ts";
import { UNFINISHED } from "../state/records.ts";
import { recordSideFiles, removeOutdatedInterfaces } from "../state/side_files.ts";
import { fingerprintOf, isUpToDate } from "../state/staleness.ts";
import { removeLeftovers, removeOutput, sweep } from "../state/sweep.ts";
import { commandLine } from "../tools/command.ts";
import { outerMakeMode } from "../tools/outer_make.ts";
import { type BuildContext, jobsOf } from "./context.ts";
import { openPlanning, openState, type Planning } from "./open.ts";
import { type BuildResult, NO_WORK } from "./options.ts";
import { type Preview, preview } from "./preview.ts";
import { restoreInherited } from "./restore.ts";
import { Snapshot } from "./snapshot.ts";

export async function generateMakefile(context: BuildContext): Promise<void> {
  const state = openState(context, new Snapshot(context.folders).files);
  try {
    unpack(state);
    const { planner } = await openPlanning(context, state);
    const planned = await preview(context, state, planner);
    writeMakefile(planned);
    restoreInherited(planned, planner.parents);
  } finally {
    state.records.save();
  }
}

/** Writes the Makefile and its files, leaving the dates of those that have not changed. */
function writeMakefile({ plan, state, pending }: Preview): void {
  const { records, folders } = state;
  const { files, markers } = renderPlan(plan);
  const changed = [...files].filter(([path, content]) => {
    const before = attempt(() => toByteString(Deno.readFileSync(path)));
    if (before && content.startsWith(SIGNATURE) && !before.startsWith(SIGNATURE)) {
      throw new BldError([{
        message: "bld did not write this file, and will not overwrite it",
        origin: { file: path },
        notes: ["Move it away, or choose another folder with dir::bld."],
      }]);
    }
    return before !== content;
  });
  removeLeftovers(state, plan);
  sweep(state, plan);
  removeOutdatedInterfaces(state, plan);

  const own = new Set([...files.keys(), ...markers]);
  for (const mark of records.get(makefilePath(folders))?.outputs ?? []) {
    if (!own.has(nameOf(mark))) removeOutput(state, mark);
  }
  records.set(makefilePath(folders), { outputs: [...own].map((path) => markOf(UNFINISHED, path)) });
  for (const [path, content] of changed) writeAtomically(path, fromByteString(content));
  for (const { step, reasons } of pending.values()) {
    // An output that make has rebuilt since it was recorded is for make to judge.
    const known = reasons.length > 0 &&
      reasons.every(({ cause }) => !/new|unfinished|output/.test(cause));
    if (known || reasons.length > 0 && lostModules(step, state)) remove(step.output);
    if (reasons.length > 0) markUnfinished(state, step);
  }
}

/** Make watches an object, and not the module files that are made with it. */
function lostModules(step: Step, { files, folders }: BuildState): boolean {
  const { modules } = step;
  return modules !== undefined && modules.rule !== "source" &&
    modules.names.every((name) =>
      files.stat(`${moduleHome(folders, step)}/${name}`).kind === "missing"
    );
}

export async function buildWithMake(
  context: BuildContext,
  state: BuildState,
  { planner, tools }: Planning,
): Promise<BuildResult> {
  const { config, env, options, signal } = context;
  const tool = tools.part("make");
  tools.info(tool, "", state.folders.tmp, "never");
  if (outerMakeMode(`${tool.text.replace(/^\S+/, "")} ${text(config, "makeflags")}`)) {
    throw new BldError([{
      message: "make is given -n, -t or -q, and would build nothing",
      origin: (declared(config, "makeflags") ?? declared(config, "make"))?.origin,
      notes: ["Remove the option. 'bld build -n' shows what would run."],
    }]);
  }
  const planned = await preview(context, state, planner);
  const { plan } = planned;
  writeMakefile(planned);
  const shared = !options.jobs && env.MAKEFLAGS?.includes("--jobserver");
  const command = commandLine([
    tool.text,
    text(config, "makeflags"),
    options.verbose ? "" : text(config, "makeSilent"),
    options.keepGoing ? "-k" : "",
    shared || !text(config, "makeJob") ? "" : `${text(config, "makeJob")} ${jobsOf(context)}`,
    `-f ${quote(makefilePath(plan.folders))} all`,
  ].map((each) => ({ text: each })));

  const made = new Set<Step>();
  const began = Date.now();
  const due = [...planned.pending.values()].flatMap(({ step, reasons }) => reasons[0] ? step : []);
  for (const { output } of due) remove(output);
  const seeded = restoreInherited(planned, planner.parents);
  let stale = due.filter((step) => !seeded.has(step));
  let problem: Problem | undefined;
  do {
    for (const step of stale) remove(step.output);
    const before = datesOf(plan, state);
    const launch = { cwd: plan.folders.bld, env, shell: plan.shell, signal, ...options.makeOutput };
    const { success, code } = await runCommand(command, launch);
    const removed = new Set(stale);
    stale = recordMadeSteps(context, plan, state, before, made);
    const unmade = stale.find((step) => removed.has(step));
    if (!success) problem = { message: `make failed (status ${code})`, notes: [`$ ${command}`] };
    else if (unmade) {
      problem = { message: `make did not write ${unmade.output}`, notes: [`$ ${command}`] };
    }
  } while (stale.length > 0 && !problem);
  recordSideFiles(state, [...made, ...seeded, ...stale], began);

  const compiles = [...plan.steps.values()].filter(({ kind }) => kind === "compile");
  const compiled = compiles.filter((step) => made.has(step)).length;
  const restored = compiles.filter((step) => seeded.has(step) && !made.has(step)).length;
  const counts = { ...NO_WORK, compiled, restored };
  if (!problem) return { ...counts, ok: true, skipped: compiles.length - compiled - restored };
  if (signal.aborted) return { ...counts, ok: false, blame: "build" };
  const causes = stale.flatMap((step) => blameMissingModules(state, plan, step));
  const distinct = new Map(causes.map((cause) => [cause.message, cause]));
  return { ...counts, ok: false, problems: [...distinct.values(), problem], blame: "build" };
}

function datesOf(plan: Plan, { files }: BuildState): Map<string, number> {
  return new Map(
    [...plan.steps.keys()].map((
      path,
    ) => [path, files.refresh(path) ? files.stat(path).modified : -1]),
  );
}

/** Records the steps that make has run, and returns those that it should have run and did not. */
function recordMadeSteps(
  { warn }: BuildContext,
  plan: Plan,
  state: BuildState,
  before: ReadonlyMap<string, number>,
  made: Set<Step>,
): Step[] {
  const { files, records } = state;
  const stale: Step[] = [];
  const doubtful = new Set<string>();
  for (const step of plan.steps.values()) {
    const outputs = statOutputs(state, step);
    if (prerequisites(plan.steps, step).some((output) => doubtful.has(output))) {
      doubtful.add(step.output);
      continue;
    }
    const fingerprint = fingerprintOf(step, files, records);
    const { kind, modified } = files.stat(step.output);
    if (kind === "file" && modified !== before.get(step.output)) {
      const moved = step.inputs.find((path) => !plan.steps.has(path) && files.hasChanged(path));
      if (moved) warn(changedDuringBuild(moved));
      recordSuccess(state, step, fingerprint, {
        outputs,
        trusted: !moved,
        ms: records.get(step.output)?.ms,
      });
      made.add(step);
    } else if (!made.has(step) && !isUpToDate(step, fingerprint, files, records.get(step.output))) {
      stale.push(step);
      doubtful.add(step.output);
    }
  }
  return stale;
}
