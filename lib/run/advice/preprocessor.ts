// Advice where a C pre-processor has done to Fortran what is right only for C.

import { extension } from "../../base/path.ts";
import type { Problem } from "../../base/problem.ts";
import { looseWords } from "../../base/shell.ts";
import { settingName } from "../../config/advice.ts";
import type { Plan, Step } from "../../plan/plan.ts";
import { commandLine } from "../../tools/command.ts";
import { linesOf } from "./places.ts";

/** GNU cpp defines these as 1. */
const PREDEFINED = /\b(linux|unix|i386)\b/g;

export function damageByPreprocessor(
  { steps, background }: Plan,
  step: Step,
  printed: string,
): Problem[] {
  const before = steps.get(step.source ?? "");
  if (before?.kind !== "preprocess" || !/^f/i.test(extension(before.output))) return [];
  const flags = settingName(background.dialect, "fppflags");
  const [written, processed] = [before.source!, before.output].map(linesOf);
  const origin = { file: before.original!.path };
  const comment = processed.find((line) => /^[^!'"]*\/\*/.test(line) && !/^[cC*] /.test(line));
  if (
    comment && printed.includes("/*") &&
    looseWords(commandLine(before.commands[0].parts)).some((word) => /^-CC?$/.test(word))
  ) {
    const cure = written.includes(comment)
      ? "."
      : ", or add -nostdinc, which keeps the system's own header out.";
    const message = "the pre-processor left a C comment in this Fortran source";
    return [{ message, origin, notes: [`Remove -C from ${flags}${cure}`] }];
  }
  const line = written.findIndex((each) => {
    const replaced = each.replace(PREDEFINED, "1");
    return replaced !== each && processed.includes(replaced) && printed.includes(replaced);
  });
  if (line < 0) return [];
  const [name] = written[line].match(PREDEFINED)!;
  const message = `the pre-processor has a macro ${name} of its own, and put 1 in its place`;
  return [{
    message,
    origin: { ...origin, line: line + 1 },
    notes: [`Add -U${name} to ${flags}.`],
  }];
}
