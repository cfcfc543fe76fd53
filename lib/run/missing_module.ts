// Names a compile that succeeded without leaving a module file. That is no failure by itself: some
// compilers keep modules in the object, and some wrappers put them where only they look.

import { nameOf } from "../base/mark.ts";
import { basename } from "../base/path.ts";
import type { Problem } from "../base/problem.ts";
import type { Plan, Step } from "../plan/plan.ts";
import type { BuildState } from "../state/outputs.ts";
import { namesUnit } from "../tools/compilers.ts";

/**
 * For a `user` that has failed: the steps that gave it no file for a module that `printed` names, or
 * for any module if what it printed is not known. Their records are voided, so that they run again.
 */
export function blameMissingModules(
  state: BuildState,
  plan: Plan,
  user: Step,
  printed?: string,
): Problem[] {
  const words = printed === undefined ? undefined : new Set(printed.toLowerCase().match(/\w+/g));
  return user.uses.flatMap((use) => {
    const step = plan.steps.get(use.step)!;
    const lacking = lackingUnits(state, step)
      .filter((unit) => words?.has(unit.split("@").at(-1)!) ?? true);
    if (lacking.length === 0) return [];
    state.records.invalidate(step.output);
    return [problemOf(step, lacking)];
  });
}

/** For steps that have succeeded: the modules that they must have found somewhere else, if at all. */
export function findMissingModuleWarnings(state: BuildState, plan: Plan, users: Step[]): Problem[] {
  const used = new Set(
    users.flatMap(({ uses }) => uses.flatMap((use) => plan.steps.get(use.step) ?? [])),
  );
  return [...used]
    .filter(({ modules }) => modules?.rule !== "source")
    .flatMap((step) => {
      const lacking = lackingUnits(state, step).filter((unit) => !unit.includes("@"));
      return lacking.length > 0 ? problemOf(step, lacking) : [];
    });
}

function lackingUnits({ records }: BuildState, { output, modules }: Step): string[] {
  const record = records.get(output);
  if (!record?.exports || !modules) return [];
  const left = record.outputs.slice(1).map((mark) => basename(nameOf(mark)));
  return modules.units.filter((unit) => !left.some((name) => namesUnit(name, unit)));
}

function problemOf({ original, modules, commands }: Step, units: readonly string[]): Problem {
  return {
    message: `compiling ${original?.name} left no module file for ${units.join(", ")}`,
    origin: original && { file: original.path },
    notes: [
      `Looked in ${
        modules?.folder ?? commands[0].cwd
      }. Its users can only find one that lies elsewhere.`,
      "Check that the flags or a wrapper do not send it away, or turn module files off.",
    ],
  };
}
