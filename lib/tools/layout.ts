// How a compiler will read Fortran text, by its command and the file's extension.

import type { Layout } from "../scan/facts.ts";
import type { CompilerFamily } from "./compilers.ts";

const FORM =
  / -(?:f ?|M|q|-)?(?:(free|FR)|fixed|FI)(?:-?form)?(?:=\w+)?(?= |$)| -M?no(?:(fixed)|free)(?:form)?(?= |$)/gi;
const WIDTH =
  / -(?:ffixed-line-length[-=](\w+)|(?:extend[-_]source|Mextend|qfixed(?==))(?:[ =](\d+))?|(?:N ?)?(72|80|132|255|1023))(?= |$)/g;
const D_LINES =
  / -(?:(fd-lines-as-code|d[-_]?lines|DD|Mdlines|qdlines)|fd-lines-as-comments|nod[-_]?lines|Mnodlines|qnodlines)(?= |$)/g;
const CPP =
  / -(?:([cf]pp|-cpp|Mpreprocess|qpreprocess|Cpp|Ccpp|e ?[ZT]|x ?f\d+-cpp-input)|no[cf]pp|-no-cpp|qnopreprocess|d ?[ZT])(?= |$)/g;
const SENTINELS = { cuf: / -(?:M?cuda|qcuda|x ?cuda)\b/, acc: / -acc\b/ };

/** What a file's type says, which flags may override. */
export interface UsualLayout {
  readonly extension: string;
  readonly isFree: boolean;
  readonly hasDirectives: boolean;
}

/** `words` are those of the whole command. Of two flags that disagree, the last counts. */
export function layoutFrom(
  words: readonly string[],
  usual: UsualLayout,
  family: CompilerFamily,
): Layout {
  const flags = ` ${words.join(" ")}`;
  const last = (pattern: RegExp) => [...flags.matchAll(pattern)].at(-1);
  const [form, width, dLines, cpp] = [FORM, WIDTH, D_LINES, CPP].map(last);
  const isFree = form ? Boolean(form[1] ?? form[2]) : usual.isFree;
  const extension = usual.extension.toLowerCase();
  const sentinels = Object.entries(SENTINELS)
    .flatMap(([name, flag]) => flag.test(flags) || extension === name ? name : []);
  const isPreprocessed = cpp
    ? cpp[1] !== undefined
    : usual.hasDirectives || /^[A-Z]|^fpp$/.test(usual.extension);
  return {
    form: isFree ? "free" : "fixed",
    ...!isFree && width && { width: Number(width[1] ?? width[2] ?? width[3] ?? 132) || 0 },
    ...!isFree && dLines?.[1] && { dLines: true },
    ...!isPreprocessed && { cpp: false },
    ...sentinels.length > 0 && { sentinels },
    // Other compilers may have it on by default, or by a wrapper that does not show it.
    ...family.needsOpenMpFlag && !/openmp|openacc|parallelize|_OPENMP/.test(flags) &&
      { openMp: false },
    ...!family.ignoresFormDirectives && { formDirectives: true },
  };
}
