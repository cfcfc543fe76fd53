// The global symbols that a compiled object really has, whichever way they were read.

import { cxxName, shortenSymbol } from "./mangling.ts";

/**
 * `strong`: defined, and no other object may define it. `weak`: defined unless another object does,
 * as a COMMON block with no values is. `undefined`: needed. `optional`: used only if it is linked.
 */
export type Binding = "strong" | "weak" | "undefined" | "optional";

export interface ObjectSymbol {
  /** As C would spell it, without the underscore that some systems put first. */
  readonly name: string;
  readonly binding: Binding;
}

/** What an object holds, as far as it bears on the choice of other objects. Names are shortened. */
export type HeldSymbols = Readonly<Record<Binding, readonly string[]>>;

/** What compilers add to objects for their own ends, often to each of them. */
const OF_TOOLS = /^(?:_gfortran_|_Fortran|_QQ|__x86\.|__gnu_lto|__odr_asan|DW\.ref\.|_GLOBAL_)/;

export function summariseSymbols(symbols: readonly ObjectSymbol[]): HeldSymbols {
  const namesOf = (wanted: Binding) => {
    const own = symbols.filter(({ name, binding }) => binding === wanted && !OF_TOOLS.test(name));
    return [...new Set(own.flatMap(({ name }) => shortenSymbol(name) ?? []))];
  };
  return {
    strong: namesOf("strong"),
    // Each use of a template or an inline function leaves a weak copy, which nothing replaces.
    weak: namesOf("weak").filter((name) => cxxName(name) === undefined),
    undefined: namesOf("undefined"),
    optional: namesOf("optional"),
  };
}
