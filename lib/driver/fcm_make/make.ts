// A make, from its configuration to its result: each step is built in turn like any other Config.

import { attempt, makeFolder } from "../../base/disk.ts";
import { BldError } from "../../base/problem.ts";
import { writeStore } from "../../base/store.ts";
import { noSteps } from "../../config/fcm_make/model.ts";
import { type Config, foldersOf, type Make } from "../../config/model.ts";
import { stateFolder } from "../../plan/plan.ts";
import { TIMELINE_FORMAT } from "../../run/events.ts";
import { bringUpToDate, failureOf } from "../build.ts";
import { createContext } from "../context.ts";
import { type BuildOptions, type BuildResult, NO_WORK } from "../options.ts";
import { Destination, pruneFolders } from "./destination.ts";
import { MakeLog } from "./log.ts";

export interface MakeOptions extends BuildOptions {
  /** Deletes the state and the steps' folders first. Unlike `full`, it leaves the cache in use. */
  readonly fresh?: boolean;
}

export function runMake(config: Config, make: Make, options: MakeOptions): Promise<BuildResult> {
  return runSteps(config, make, options).catch(failureOf);
}

async function runSteps(config: Config, make: Make, options: MakeOptions): Promise<BuildResult> {
  refuseOptions(options);
  const folders = foldersOf(config);
  makeFolder(folders.root);
  const destination = new Destination(folders.root, make);
  using _lock = destination.lock(options.ignoreLock ?? false);
  if (options.fresh || options.full) destination.clear();
  destination.begin();
  using log = new MakeLog(destination.logFile);
  let hasWorked = false;
  const ofSteps: BuildOptions = {
    ...options,
    keepGoing: options.keepGoing ?? true,
    archive: false,
    onEvent(event) {
      hasWorked ||= event.type === "stage";
      log.note(event);
      options.onEvent?.(event);
    },
  };
  if (make.steps.length === 0) {
    ofSteps.onEvent?.({ type: "warning", problem: noSteps(config.file) });
  }

  const began = performance.now();
  let total: BuildResult = { ...NO_WORK, ok: true };
  for (const step of make.steps) {
    const startMs = performance.now() - began;
    log.begin(step.step.name);
    const result = await createContext(step, ofSteps).then(bringUpToDate).catch(failureOf);
    log.end(step.step.name, result);
    if (hasWorked && step.step.class === "extract") pruneFolders(foldersOf(step).tmp);
    total = {
      ...result,
      compiled: total.compiled + result.compiled,
      restored: total.restored + result.restored,
      skipped: total.skipped + result.skipped,
      timeline: total.timeline.concat(
        result.timeline.map((span) => ({ ...span, startMs: startMs + span.startMs })),
      ),
    };
    if (!total.ok) break;
  }
  if (total.timeline.length > 0) {
    attempt(() => writeStore(`${stateFolder(folders)}/timeline`, TIMELINE_FORMAT, total.timeline));
  }
  if (total.ok && options.archive) destination.pack();
  if (total.ok) destination.succeed();
  return total;
}

function refuseOptions({ targets, stage = "make", executor = "direct" }: MakeOptions): void {
  const [option, remedy] = targets?.length
    ? ["targets", "Declare STEP.target."]
    : stage !== "make"
    ? ["stage", "Declare fewer steps."]
    : executor !== "direct"
    ? ["executor", "Leave it out."]
    : [];
  if (remedy) {
    throw new BldError([{ message: `a make takes no option ${option}`, notes: [remedy] }]);
  }
}
