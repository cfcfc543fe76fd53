// Blames a compile that succeeded without leaving a module file, when a user of the module fails.
// It is no failure by itself: some compilers keep modules in the object, or where only they look.

import { nameOf } from "../base/mark.ts";
import { basename } from "../base/path.ts";
import type { Problem } from "../base/problem.ts";
import type { Plan, Step } from "../plan/plan.ts";
import type { BuildState } from "../state/outputs.ts";
import { namesUnit } from "../tools/compilers.ts";

/**
 * The problems of the steps that gave `user` no file for a module that `printed` names; for any
 * module, if what was printed is not known. Their records are voided, so that they are run again.
 */
export function blameMissingModules(
  { records }: BuildState,
  plan: Plan,
  user: Step,
  printed?: string,
): Problem[] {
  const words = printed === undefined ? undefined : new Set(printed.toLowerCase().match(/\w+/g));
  return user.uses.flatMap((use) => {
    const { modules, original, output, commands } = plan.steps.get(use.step)!;
    const record = records.get(output);
    const left = record?.outputs.slice(1).map((mark) => basename(nameOf(mark))) ?? [];
    const lacking = modules?.units.filter((unit) =>
      !left.some((name) => namesUnit(name, unit)) && (words?.has(unit.split("@").at(-1)!) ?? true)
    );
    if (!record?.exports || !lacking?.length) return [];
    records.set(output, { outputs: record.outputs, exports: record.exports, ms: record.ms });
    return [{
      message: `compiling ${original?.name} left no module file for ${lacking.join(", ")}`,
      origin: original && { file: original.path },
      notes: [
        `Looked in ${modules?.folder ?? commands[0].cwd}.`,
        "Check that the flags or a wrapper do not send it elsewhere, or turn module files off.",
      ],
    }];
  });
}
