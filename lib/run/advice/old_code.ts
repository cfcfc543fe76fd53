// Advice where a compiler refuses code that older ones took, or that was written for other flags.

import type { Problem } from "../../base/problem.ts";
import { looseWords } from "../../base/shell.ts";
import { settingName } from "../../config/advice.ts";
import type { Plan, Step } from "../../plan/plan.ts";
import { commandLine } from "../../tools/command.ts";
import { linesOf } from "./places.ts";

/** A complaint in the words of gfortran or gcc, and the flag that ends it. */
interface Cure {
  readonly complaint: RegExp;
  /** Whether the flag would help this source, where the complaint alone does not tell. */
  readonly suits?: (lines: readonly string[]) => boolean;
  readonly cause: string;
  readonly flag: string;
  readonly key: "fflags" | "cflags";
}

const MISMATCH = {
  cause: "the arguments of a procedure do not match, which gfortran allowed before version 10",
  flag: "-fallow-argument-mismatch",
  key: "fflags",
} as const;

const CURES: readonly Cure[] = [
  { ...MISMATCH, complaint: /^Error: (Type|Rank) mismatch between actual argument/m },
  {
    ...MISMATCH,
    complaint: /^Error: ((Type|Rank) mismatch in argument|More actual than formal arguments)/m,
    // No flag excuses a call that breaks an explicit interface.
    suits: (lines) => !lines.some((line) => /^(use\b|module\s|interface\b|contains\b)/i.test(line)),
  },
  {
    complaint: /^Error: .*-f(no-)?allow-invalid-boz/m,
    cause: "a binary, octal or hexadecimal constant is written in a way that is not standard",
    flag: "-fallow-invalid-boz",
    key: "fflags",
  },
  {
    complaint: /^Error: Incompatible types in DATA statement.* CHARACTER\(\d+\) to (INTEGER|REAL)/m,
    cause: "text is stored in a number, as it was before Fortran 77",
    flag: "-fdec-char-conversions",
    key: "fflags",
  },
  {
    complaint: /^Error: Line truncated/m,
    cause: "a line is longer than 132 characters",
    flag: "-ffree-line-length-none",
    key: "fflags",
  },
  {
    complaint: /^Warning: Illegal preprocessor directive/m,
    cause: "the source has directives, but is not pre-processed",
    flag: "-cpp",
    key: "fflags",
  },
  {
    complaint: /\berror: .*\[-Wimplicit-(function-declaration|int)\]/,
    cause: "a name is used without a declaration, which C allowed before C99",
    flag: "-std=gnu89",
    key: "cflags",
  },
];

export function curesForOldCode({ background }: Plan, step: Step, printed: string): Problem[] {
  if (step.kind !== "compile" || !step.original || !step.source) return [];
  const { source, original } = step;
  const given = looseWords(commandLine(step.commands[0].parts));
  const cures = CURES.filter(({ complaint, flag, suits }) =>
    complaint.test(printed) && !given.includes(flag) && (suits?.(linesOf(source)) ?? true)
  );
  const distinct = new Map(cures.map((cure) => [cure.flag, cure]));
  return [...distinct.values()].map(({ cause, flag, key }) => ({
    message: cause,
    origin: { file: original.path },
    notes: [`To compile it as it is, add ${flag} to ${settingName(background.dialect, key)}.`],
  }));
}
