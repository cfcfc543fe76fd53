// What the text of the sources shows of the flags that they were written for.

import { type FileType, isFreeForm } from "../../sources/types.ts";

const OPENMP = /^[ \t]*!\$(omp| +use)\b|^[c*]\$omp\b|^[ \t]*#[ \t]*pragma[ \t]+omp\b/im;
const DIRECTIVE = /^#[ \t]*(if|include|define)/m;
/** `__FILE__` can make a line longer than it was written. */
const LONG_LINE = /^[^!\r\n]{132} *[^!\s]|__FILE__/m;
const TEST = /^[ \t]*#[ \t]*(?:el)?if(?:n?def)?\b((?:\\\r?\n|.)*)/gm;
const FUNCTION_MACRO = /^[ \t]*#[ \t]*define[ \t]+(\w+)\(/gm;

export class Signs {
  /** The files that have OpenMP directives. */
  readonly openMp = new Set<string>();
  /** The Fortran sources that have directives, though their extension asks for no pre-processing. */
  readonly directives = new Set<string>();
  readonly longLines = new Set<string>();
  /** The names that conditionals test. */
  readonly testedMacros = new Set<string>();
  /** The macros that take arguments. */
  readonly functionMacros = new Set<string>();

  note(path: string, text: string, type: FileType): void {
    if (OPENMP.test(text)) this.openMp.add(path);
    for (const [, condition] of text.matchAll(TEST)) {
      const names = condition.replace(/\/[*/].*/g, "").match(/\b[A-Za-z_]\w*/g);
      for (const name of names ?? []) if (name !== "defined") this.testedMacros.add(name);
    }
    for (const [, name] of text.matchAll(FUNCTION_MACRO)) this.functionMacros.add(name);
    if (type.kind !== "fortran") return;
    if (!type.flags.has("FPP") && DIRECTIVE.test(text)) this.directives.add(path);
    if (isFreeForm(type) && LONG_LINE.test(text)) this.longLines.add(path);
  }
}
