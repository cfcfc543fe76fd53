// `bld makefile`: the loop of a build, with an executor that writes the Makefile and does not run it.

import { BldError } from "../base/problem.ts";
import type { BuildContext } from "./context.ts";
import { ThroughMake } from "./executors/through_make.ts";
import { planAndExecute } from "./loop.ts";
import { openPlanning } from "./open.ts";
import { openStateToWrite, tellOfMovedFiles } from "./state.ts";
import { Snapshot } from "./snapshot.ts";

/** Writes the Makefile, and builds only what planning cannot do without. The root must be locked. */
export async function generateMakefile(context: BuildContext): Promise<void> {
  const state = openStateToWrite(context, new Snapshot(context.folders).files);
  try {
    const planning = await openPlanning(context, state);
    using executor = new ThroughMake(context, state, planning);
    await planAndExecute(planning.planner, executor);
    const { ok, problems } = executor.conclude();
    if (!ok) throw new BldError(problems, "build");
  } finally {
    tellOfMovedFiles(context, state);
    state.records.save();
  }
}
