// What a scanner learns from one file. Plain data, so that it can be stored between builds.

/** The kinds of Fortran program unit. A C file that defines `main` has a "program" named "main". */
export type UnitKind = "program" | "module" | "submodule" | "subroutine" | "function" | "blockdata";

/** A top-level program unit. */
export interface Unit {
  /** What it is. */
  readonly kind: UnitKind;
  /** Its name in lower case; "" for block data, or a main program, that has none. */
  readonly name: string;
  /** The line of its first statement, from 1. */
  readonly line: number;
  /** What a submodule extends: "module" or "module@submodule". */
  readonly parent?: string;
}

/** A name that a file asks for. */
export interface Reference {
  /** A module's name in lower case, or a file's name as written. */
  readonly name: string;
  /** The line where the statement or directive starts, from 1. */
  readonly line: number;
  /**
   * The pre-processor conditions it stands under; absent if there are none. "KEY" holds if that
   * macro is defined, "!KEY" if it is not, and "?" is any other condition. An OpenMP sentinel
   * counts as "_OPENMP".
   */
  readonly guards?: readonly string[];
}

/** An included file. */
export interface Include extends Reference {
  /** `include 'x'`, `#include "x"` or `#include <x>`. */
  readonly style: "fortran" | "quoted" | "angled";
}

/** Everything that a build needs to know of a file's text. Lists are in the order of the text. */
export interface Facts {
  /** Its top-level program units. */
  readonly units: readonly Unit[];
  /** The modules it uses, less those marked `intrinsic`. */
  readonly uses: readonly Reference[];
  /** The files it includes. */
  readonly includes: readonly Include[];
  /** Whether it includes a file that a macro names, whose name cannot be told from the text. */
  readonly computedInclude: boolean;
  /** The names in its `DEPENDS ON:` comments, or in a script's `CALLS:` comments, as written. */
  readonly needs: readonly Reference[];
  /** Global symbols that it defines besides its units: C functions, entries, `bind(c)` names. */
  readonly symbols: readonly string[];
  /** @internal Whether a unit stands under a pre-processor condition. Absent if none does. */
  readonly conditionalUnits?: true;
  /** @internal Whether a statement is not Fortran as it stands, so that a macro may make anything of it. */
  readonly unparsedStatements?: true;
}

/** How Fortran text is laid out. */
export interface Layout {
  /** Free form, or fixed form (with its tab variant). */
  readonly form: "free" | "fixed";
  /** The last column that counts in fixed form. 72 if absent; 0 for no limit. */
  readonly width?: number;
  /** False if no pre-processor reads it, so that `/*` and a final backslash are plain Fortran. */
  readonly cpp?: boolean;
  /** Whether a fixed-form line that starts with D is code. */
  readonly dLines?: boolean;
  /** The sentinels that hide code from other compilers, such as "cuf" for `!@cuf`. */
  readonly sentinels?: readonly string[];
  /** False if it is known to be compiled without OpenMP, so that `!$` lines are comments. */
  readonly openMp?: boolean;
  /** Whether the compiler lets `!dir$ free` and its like choose the form. */
  readonly formDirectives?: boolean;
}

/** Whether text under these guards is hidden from a compiler that has no OpenMP. */
export function isSwitchedOff(guards: readonly string[], { openMp }: Partial<Layout>): boolean {
  return openMp === false && guards.includes("_OPENMP");
}
