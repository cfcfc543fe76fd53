// The plans of a make's steps as one, for the commands that explain a build.

import { isInside } from "../../base/path.ts";
import { BldError } from "../../base/problem.ts";
import { noSteps } from "../../config/fcm_make/model.ts";
import { type Config, foldersOf } from "../../config/model.ts";
import { unknownTarget } from "../goals.ts";
import type { Plan, Target } from "../plan.ts";

/** `plans` are by step. A target whose name an earlier step has taken is called STEP/NAME. */
export function mergePlans(
  config: Config,
  plans: ReadonlyMap<string, Plan>,
  asked: readonly string[],
): Plan {
  const all = [...plans.values()];
  if (all.length === 0) throw new BldError([noSteps(config.file)]);
  const targets = new Map<string, Target>();
  const goals = new Map<string, readonly string[]>();
  for (const [step, plan] of plans) {
    for (const target of plan.targets.values()) {
      // What an earlier step hands on is a source to the user.
      if (isInside(plan.folders.ppsrc, target.output)) continue;
      const name = targets.has(target.name) ? `${step}/${target.name}` : target.name;
      targets.set(name, { ...target, name });
      const outputs = plan.goals.get(target.name);
      if (outputs) goals.set(name, outputs);
    }
  }
  const unknown = asked.filter((name) => !goals.has(name));
  if (unknown.length > 0) {
    throw new BldError(unknown.map((name) => unknownTarget(name, targets.keys())));
  }
  return {
    ...all[all.length - 1],
    folders: foldersOf(config),
    targets,
    goals,
    steps: new Map(all.flatMap(({ steps }) => [...steps])),
    always: all.flatMap(({ always }) => always),
    possible: new Map(all.flatMap(({ possible }) => [...possible])),
    leftovers: all.flatMap(({ leftovers }) => leftovers),
  };
}
