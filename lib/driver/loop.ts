// The one loop of every build: plan, execute, and plan again until the targets are done.

import type { Plan } from "../plan/plan.ts";
import type { Planner } from "../plan/planner.ts";
import type { Verdict } from "../run/runner.ts";

/** A way to carry out a plan: on disk, in memory, or through make. */
export interface Executor {
  execute(plan: Plan): Promise<Verdict>;
}

/**
 * Sources that are generated or pre-processed must be made before they can be scanned, so there is a
 * plan for each round of them, and then one for the targets. Any plan may turn out to be wrong while
 * it is executed, and is then made again from what is known by then.
 *
 * Returns the plan for the targets, if that was executed to its end.
 */
export async function planAndExecute(
  planner: Planner,
  executor: Executor,
  lastPhase: Plan["phase"] = "targets",
): Promise<Plan | undefined> {
  while (planner.phase === "sources" || lastPhase === "targets") {
    const plan = planner.plan();
    const verdict = await executor.execute(plan);
    if (verdict === "failed") return undefined;
    if (verdict === "plan again") continue;
    if (plan.phase === "targets") return plan;
    planner.advance();
  }
}
