// How a compiler will read Fortran text, by its command and the file's extension.

import type { Layout } from "../scan/facts.ts";
import type { CompilerFamily } from "./compilers.ts";

/** All vendors' flags that turn something on and off. */
interface Switch {
  readonly on: string;
  readonly off: string;
}

const FREE_FORM: Switch = {
  on: "(?i:(f ?|M|q|-)?(free|FR)(-?form)?(=\\w+)?|M?nofixed(form)?)",
  off: "(?i:(f ?|M|q|-)?(fixed|FI)(-?form)?(=\\w+)?|M?nofree(form)?)",
};
const D_LINES: Switch = {
  on: "fd-lines-as-code|d[-_]?lines|DD|Mdlines|qdlines",
  off: "fd-lines-as-comments|nod[-_]?lines|Mnodlines|qnodlines",
};
const PREPROCESSING: Switch = {
  on: "[cf]pp|-cpp|Mpreprocess|qpreprocess|Cpp|Ccpp|e ?[ZT]|x ?f\\d+-cpp-input",
  off: "no[cf]pp|-no-cpp|qnopreprocess|d ?[ZT]",
};
/** Each gives the width in its first group, or else means 132. */
const WIDTHS = [
  "ffixed-line-length[-=](\\w+)",
  "(?:extend[-_]source|Mextend|qfixed(?==))(?:[ =](\\d+))?",
  "(?:N ?)?(72|80|132|255|1023)",
];
const SENTINELS = { cuf: / -(?:M?cuda|qcuda|x ?cuda)\b/, acc: / -acc\b/ };

/** What a file's type says, which flags may override. */
export interface UsualLayout {
  readonly extension: string;
  readonly isFree: boolean;
  readonly hasDirectives: boolean;
}

/** `words` are those of the whole command. */
export function layoutFrom(
  words: readonly string[],
  usual: UsualLayout,
  family: CompilerFamily,
): Layout {
  const flags = ` ${words.join(" ")}`;
  const isFree = readSwitch(flags, FREE_FORM) ?? usual.isFree;
  const width = isFree ? undefined : readWidth(flags);
  const isPreprocessed = readSwitch(flags, PREPROCESSING) ??
    (usual.hasDirectives || /^[A-Z]|^fpp$/.test(usual.extension));
  const sentinels = Object.entries(SENTINELS)
    .filter(([name, flag]) => flag.test(flags) || usual.extension.toLowerCase() === name)
    .map(([name]) => name);
  // Other compilers may have it on by default, or by a wrapper that does not show it.
  const lacksOpenMp = family.needsOpenMpFlag && !/openmp|openacc|parallelize|_OPENMP/.test(flags);
  return {
    form: isFree ? "free" : "fixed",
    ...width !== undefined && { width },
    ...!isFree && readSwitch(flags, D_LINES) && { dLines: true },
    ...!isPreprocessed && { cpp: false },
    ...sentinels.length > 0 && { sentinels },
    ...lacksOpenMp && { openMp: false },
    ...!family.ignoresFormDirectives && { formDirectives: true },
  };
}

/** Of two flags that disagree, the last counts. */
function lastFlag(flags: string, pattern: string): RegExpExecArray | undefined {
  return [...flags.matchAll(new RegExp(` -(?:${pattern})(?= |$)`, "g"))].at(-1);
}

/** Undefined if no flag says. */
function readSwitch(flags: string, { on, off }: Switch): boolean | undefined {
  const match = lastFlag(flags, `(?<on>${on})|${off}`);
  return match && match.groups?.on !== undefined;
}

/** The width of a line in fixed form, which is 0 if there is no limit. */
function readWidth(flags: string): number | undefined {
  const match = lastFlag(flags, WIDTHS.join("|"));
  return match && (Number(match.slice(1).find(Boolean) ?? 132) || 0);
}
