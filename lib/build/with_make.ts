// The Makefile back end. Make goes by dates, so the records tell it what else must be made again.

import { fromByteString, toByteString } from "../base/bytes.ts";
import { attempt, remove, writeWhole } from "../base/disk.ts";
import { BldError, type Problem } from "../base/problem.ts";
import { quote } from "../base/shell.ts";
import { text } from "../config/model.ts";
import { renderPlan, SIGNATURE } from "../make/render.ts";
import { commandLine, makefilePath, type Plan, prerequisites, type Step } from "../plan/plan.ts";
import type { Project } from "../plan/project.ts";
import { clearObstacles, removeOutput, sweep } from "../run/cleanup.ts";
import { changedMeanwhile } from "../run/explain.ts";
import { claim, type Ledger, record, survey } from "../run/outputs.ts";
import { unpack } from "../run/pack.ts";
import { runCommand } from "../run/process.ts";
import { nameOf, UNFINISHED } from "../run/records.ts";
import { fingerprint, isFresh } from "../run/staleness.ts";
import { type Brief, jobsOf } from "./brief.ts";
import { type BuildResult, NO_WORK } from "./options.ts";
import { type Preview, preview } from "./preview.ts";
import { seed } from "./seed.ts";
import { Snapshot } from "./snapshot.ts";
import { ledgerOf, openProject } from "./workspace.ts";

export async function generateMakefile(brief: Brief): Promise<void> {
  const ledger = ledgerOf(brief, new Snapshot(brief.folders).files);
  try {
    unpack(ledger);
    const { project } = openProject(brief, ledger);
    const foreseen = await preview(brief, ledger, project);
    writeMakefile(foreseen);
    seed(foreseen, project.parents);
  } finally {
    ledger.records.save();
  }
}

/** Writes the Makefile and its files, leaving the dates of those that have not changed. */
function writeMakefile({ plan, ledger, pending }: Preview): void {
  const { records, folders } = ledger;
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
  clearObstacles(ledger, plan);
  sweep(ledger, plan);

  const own = new Set([...files.keys(), ...markers]);
  for (const mark of records.get(makefilePath(folders))?.outputs ?? []) {
    if (!own.has(nameOf(mark))) removeOutput(ledger, mark);
  }
  records.set(makefilePath(folders), { outputs: [...own].map((path) => `${UNFINISHED} ${path}`) });
  for (const [path, content] of changed) writeWhole(path, fromByteString(content));
  for (const { step, reasons } of pending.values()) {
    // An output that make has rebuilt since it was recorded is for make to judge.
    const known = reasons.length > 0 &&
      reasons.every(({ cause }) => !/new|unfinished|output/.test(cause));
    if (known || reasons.length > 0 && lostModules(step, ledger)) remove(step.output);
    if (reasons.length > 0) claim(ledger, step);
  }
}

/** Make watches an object, and not the module files that are made with it. */
function lostModules({ modules }: Step, { files, folders }: Ledger): boolean {
  return modules !== undefined && modules.rule !== "source" &&
    modules.names.every((name) =>
      files.look(`${modules.folder ?? folders.inc}/${name}`).kind === "missing"
    );
}

export async function buildWithMake(
  brief: Brief,
  ledger: Ledger,
  project: Project,
): Promise<BuildResult> {
  const { config, env, options, signal } = brief;
  const tool = project.tools.part("make");
  project.tools.setup(tool, "", ledger.folders.tmp, "never");
  const foreseen = await preview(brief, ledger, project);
  const { plan } = foreseen;
  writeMakefile(foreseen);
  const shared = !options.jobs && env.MAKEFLAGS?.includes("--jobserver");
  const command = commandLine([
    tool.text,
    text(config, "makeflags"),
    options.verbose ? "" : text(config, "makeSilent"),
    options.keepGoing ? "-k" : "",
    shared || !text(config, "makeJob") ? "" : `${text(config, "makeJob")} ${jobsOf(brief)}`,
    `-f ${quote(makefilePath(plan.folders))} all`,
  ].map((each) => ({ text: each })));

  const made = new Set<Step>();
  const due = [...foreseen.pending.values()].flatMap(({ step, reasons }) => reasons[0] ? step : []);
  for (const { output } of due) remove(output);
  const seeded = seed(foreseen, project.parents);
  let stale = due.filter((step) => !seeded.has(step));
  let problem: Problem | undefined;
  do {
    for (const step of stale) remove(step.output);
    const before = datesOf(plan, ledger);
    const launch = { cwd: plan.folders.bld, env, shell: plan.shell, signal };
    const { success, code } = await runCommand(command, launch);
    const removed = new Set(stale);
    stale = adopt(brief, plan, ledger, before, made);
    const unmade = stale.find((step) => removed.has(step));
    if (!success) problem = { message: `make failed (status ${code})`, notes: [`$ ${command}`] };
    else if (unmade) {
      problem = { message: `make did not write ${unmade.output}`, notes: [`$ ${command}`] };
    }
  } while (stale.length > 0 && !problem);

  const compiles = [...plan.steps.values()].filter(({ kind }) => kind === "compile");
  const compiled = compiles.filter((step) => made.has(step)).length;
  const restored = compiles.filter((step) => seeded.has(step) && !made.has(step)).length;
  const counts = { ...NO_WORK, compiled, restored };
  if (!problem) return { ...counts, ok: true, skipped: compiles.length - compiled - restored };
  return { ...counts, ok: false, problems: signal.aborted ? [] : [problem], blame: "build" };
}

function datesOf(plan: Plan, { files }: Ledger): Map<string, number> {
  return new Map(
    [...plan.steps.keys()].map((
      path,
    ) => [path, files.refresh(path) ? files.look(path).modified : -1]),
  );
}

/** Records the steps that make has run, and returns those that it should have run and did not. */
function adopt(
  { warn }: Brief,
  plan: Plan,
  ledger: Ledger,
  before: ReadonlyMap<string, number>,
  made: Set<Step>,
): Step[] {
  const { files, records } = ledger;
  const stale: Step[] = [];
  const doubtful = new Set<string>();
  for (const step of plan.steps.values()) {
    const outputs = survey(ledger, step);
    if (prerequisites(plan.steps, step).some((output) => doubtful.has(output))) {
      doubtful.add(step.output);
      continue;
    }
    const print = fingerprint(step, files, records);
    const { kind, modified } = files.look(step.output);
    if (kind === "file" && modified !== before.get(step.output)) {
      const moved = step.inputs.find((path) => !plan.steps.has(path) && files.hasMoved(path));
      if (moved) warn(changedMeanwhile(moved));
      record(ledger, step, print, { outputs, trusted: !moved, ms: records.get(step.output)?.ms });
      made.add(step);
    } else if (!made.has(step) && !isFresh(step, print, files, records.get(step.output))) {
      stale.push(step);
      doubtful.add(step.output);
    }
  }
  return stale;
}
