// A make, from its configuration to its result: each step is built in turn like any other Config.

import { attempt, makeFolder } from "../../base/disk.ts";
import { BldError } from "../../base/problem.ts";
import { writeStore } from "../../base/store.ts";
import { makePaths } from "../../config/fcm_make/layout.ts";
import { type Mirror, noSteps, treesOf } from "../../config/fcm_make/model.ts";
import { type Config, foldersOf, type Make, type MakeStepConfig } from "../../config/model.ts";
import { type BuildEvent, TIMELINE_FORMAT } from "../../run/events.ts";
import { bringUpToDate, failureOf } from "../build.ts";
import { createContext } from "../context.ts";
import { type BuildOptions, type BuildResult, NO_WORK } from "../options.ts";
import { packMake, unpackMake } from "./archives.ts";
import { Destination } from "./destination.ts";
import { MakeLog } from "./log.ts";
import { pruneFolders } from "./trees.ts";

export interface MakeOptions extends BuildOptions {
  /** Deletes the state and the steps' folders first. Unlike `full`, it leaves the cache in use. */
  readonly fresh?: boolean;
}

/** A step of any class, ready to be run. */
interface Task {
  readonly name: string;
  run(options: BuildOptions, log: MakeLog): Promise<BuildResult>;
}

export function runMake(config: Config, make: Make, options: MakeOptions): Promise<BuildResult> {
  return runSteps(config, make, options).catch(failureOf);
}

async function runSteps(config: Config, make: Make, options: MakeOptions): Promise<BuildResult> {
  refuseOptions(options);
  const folders = foldersOf(config);
  const paths = makePaths(folders.root, make.name);
  const tasks = await listTasks(folders.root, make);
  makeFolder(folders.root);
  const destination = new Destination(folders.root, make);
  using _lock = destination.lock(options.ignoreLock ?? false);
  if (options.fresh || options.full) destination.clear();
  destination.begin();
  await unpackMake(folders.root, make);
  using log = new MakeLog(paths.log.file, make.description);
  function onEvent(event: BuildEvent): void {
    log.note(event);
    options.onEvent?.(event);
  }
  const ofSteps = { ...options, keepGoing: options.keepGoing ?? true, archive: false, onEvent };
  if (tasks.length === 0) onEvent({ type: "warning", problem: noSteps(config.file) });

  const began = performance.now();
  let total: BuildResult = { ...NO_WORK, ok: true };
  for (const { name, run } of tasks) {
    const startMs = performance.now() - began;
    log.begin(name);
    const result = await run(ofSteps, log).catch(failureOf);
    log.end(name, result);
    total = addResult(total, result, startMs);
    if (!total.ok) break;
  }
  if (total.timeline.length > 0) {
    attempt(() => writeStore(paths.timeline, TIMELINE_FORMAT, total.timeline));
  }
  if (!total.ok) return total;
  destination.removeOldExports();
  if (options.archive) packMake(folders.root, make);
  destination.succeed();
  return total;
}

/** The steps in order. A mirror follows the extracts that it sends. */
async function listTasks(dest: string, make: Make): Promise<Task[]> {
  const tasks = make.steps.map((config): Task => ({
    name: config.step.name,
    run: config.step.class === "extract"
      ? (options, log) => runExtract(config, options, log)
      : (options) => createContext(config, options).then(bringUpToDate),
  }));
  for (const mirror of make.mirrors.toReversed()) {
    tasks.splice(mirror.extracts.length, 0, await mirrorTask(mirror, dest, make));
  }
  return tasks;
}

async function runExtract(
  config: MakeStepConfig,
  options: BuildOptions,
  log: MakeLog,
): Promise<BuildResult> {
  log.listLocations(config.step);
  if (treesOf(config.step).some(({ exported }) => exported)) {
    const { exportTrees } = await import("./exports.ts");
    await exportTrees(config.step, { ...options, log });
  }
  let hasWorked = false;
  function onEvent(event: BuildEvent): void {
    hasWorked ||= event.type === "stage";
    options.onEvent?.(event);
  }
  const result = await bringUpToDate(await createContext(config, { ...options, onEvent }));
  if (hasWorked) pruneFolders(foldersOf(config).tmp);
  return result;
}

async function mirrorTask(mirror: Mirror, dest: string, make: Make): Promise<Task> {
  const { MirrorRun } = await import("./mirror.ts");
  const mirroring = new MirrorRun(mirror, dest, make);
  mirroring.check();
  return {
    name: mirror.name,
    async run(options, log) {
      await mirroring.run({ ...options, log });
      return { ...NO_WORK, ok: true };
    },
  };
}

/** The result so far, with that of a step which began at `startMs`. */
function addResult(total: BuildResult, result: BuildResult, startMs: number): BuildResult {
  const spans = result.timeline.map((span) => ({ ...span, startMs: startMs + span.startMs }));
  return {
    ...result,
    compiled: total.compiled + result.compiled,
    restored: total.restored + result.restored,
    skipped: total.skipped + result.skipped,
    timeline: [...total.timeline, ...spans],
  };
}

function refuseOptions({ targets, stage = "make", executor = "direct" }: MakeOptions): void {
  const refusal = (option: string, remedy: string) =>
    new BldError([{ message: `a make takes no option ${option}`, notes: [remedy] }]);
  if (targets?.length) throw refusal("targets", "Declare STEP.target.");
  if (stage !== "make") throw refusal("stage", "Declare fewer steps.");
  if (executor !== "direct") throw refusal("executor", "Leave it out.");
}
