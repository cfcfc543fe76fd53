// A build, from its configuration to its result. With nothing to do, it loads little more than this.

import { attempt, isSystemError, makeFolder } from "../base/disk.ts";
import { BldError, type Problem, systemMessage } from "../base/problem.ts";
import { type Config, isNative, text } from "../config/model.ts";
import { lock } from "../state/lock.ts";
import { type BuildContext, createContext } from "./context.ts";
import { type BuildOptions, type BuildResult, NO_WORK } from "./options.ts";
import { Snapshot } from "./snapshot.ts";

/** The planner is hidden from Deno's analysis: see deps.ts. */
export function loadPlanning(): Promise<typeof import("./planning.ts")> {
  return import("./planning.ts" as string);
}

/** So is all that only a build with work to do needs. */
function loadRebuilding(): Promise<typeof import("./rebuild.ts")> {
  return import("./rebuild.ts" as string);
}

/** Runs `work` with the root locked. */
export async function withLock<T>(
  config: Config,
  options: BuildOptions,
  work: (context: BuildContext) => Promise<T> | T,
): Promise<T> {
  const root = text(config, "root");
  if (!attempt(() => Deno.statSync(root))) makeFolder(root);
  const name = isNative(config) ? "bld.lock" : "fcm.bld.lock";
  using _lock = lock(root, options.ignoreLock ?? false, name);
  return await work(await createContext(config, options));
}

export function runBuild(config: Config, options: BuildOptions = {}): Promise<BuildResult> {
  return withLock(config, options, bringUpToDate).catch(failureOf);
}

/** Builds in a root that is locked. */
export async function bringUpToDate(context: BuildContext): Promise<BuildResult> {
  const { full, archive, executor = "direct", stage = "make", residence } = context.options;
  const snapshot = new Snapshot(context.folders, residence);
  const isUsual = !full && !archive && executor === "direct" && stage === "make";
  const changes = isUsual ? await snapshot.findChanges(context, loadRebuilding) : undefined;
  if (!changes || changes.changed.length > 0 || changes.summary.unsettled.length > 0) {
    context.options.remarks?.forEach(context.remark);
    const { rebuild } = await loadRebuilding();
    return await rebuild(context, snapshot, changes);
  }
  const { summary } = changes;
  snapshot.renew(summary);
  summary.warnings.filter(({ isHarmless }) => !isHarmless).forEach(context.warn);
  return { ...NO_WORK, ok: true, skipped: summary.objects };
}

/** The result of a build that `error` ended. */
export function failureOf(error: unknown): BuildResult {
  const { problems, blame } = asBldError(error);
  return { ...NO_WORK, ok: false, problems, blame };
}

/** `error` worded for the user. A fault in this program is thrown on. */
export function asBldError(error: unknown): BldError {
  if (error instanceof BldError) return error;
  if (error instanceof Deno.errors.NotCapable) {
    return new BldError([{ message: systemMessage(error), notes: ["Or pass -A to deno."] }]);
  }
  if (!isSystemError(error)) throw error;
  const remedy = /space|quota|too large/i.test(error.message)
    ? "Free some space and build again: finished work is kept."
    : "Check that the path exists, is of the right kind, and may be read and written.";
  const problem: Problem = { message: systemMessage(error), notes: [remedy] };
  return new BldError([problem], "build");
}
