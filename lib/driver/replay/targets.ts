// Tells what can be built without planning, where the stored plan can vouch for it.

import type { Config } from "../../config/model.ts";
import type { Plan } from "../../plan/plan.ts";
import { createContext } from "../context.ts";
import type { BuildOptions } from "../options.ts";
import { Snapshot } from "../snapshot.ts";
import { openState } from "../state.ts";
import { readPlan } from "./stored_plan.ts";
import { Replay } from "./replay.ts";

/** All the targets of a build, as planning would find them now; undefined if only that can tell. */
export async function recallTargets(
  config: Config,
  options: BuildOptions,
): Promise<Plan["targets"] | undefined> {
  const given = await createContext(config, options);
  const snapshot = new Snapshot(given.folders, options.residence);
  // Which of them were asked for makes no difference to which there are.
  const context = { ...given, options: { targets: snapshot.targets } };
  const changes = await snapshot.findChanges(context);
  const stored = changes && readPlan(given, snapshot.files, changes.summary.plan);
  const replay = stored &&
    Replay.open(context, openState(context, snapshot.files), stored, changes);
  if (!replay || replay.remakesSources) return undefined;
  return stored.planFor("targets", context.cwd).targets;
}
