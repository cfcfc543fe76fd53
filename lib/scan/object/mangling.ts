// Shortens the names that compilers give to things in modules, classes and namespaces.
//
// An object may have thousands of these, each hundreds of letters long. A short form keeps just what
// choosing objects takes, and has a blank in it, which no real symbol has.

import { digestText } from "../../base/digest.ts";

/** gfortran's and flang's. Intel's `m_mp_x_` could also be an external procedure. */
const IN_MODULE = /^__(\w+?)_MOD_|^_QM([a-z\d_]+)[A-Z]/;
/** What belongs to the C++ library: all in `std`, and the operators `new` and `delete`. */
const IN_CXX_LIBRARY =
  /^_Z(?:T[VIST])?(?:N[KVRO]*)?(?:S[tabsiod]|9__gnu_cxx|10__cxxabiv1)|^_Z(?:n[wa]|d[la])/;
/** After these come the lengths and letters of a name and of the scopes around it. */
const CXX_OPENING = /^_Z(?:T[VISTHW]|GV)?(N[KVRO]*)?/;

/** Stands for all the symbols of a Fortran module. */
export function moduleSymbol(module: string): string {
  return `module ${module}`;
}

export function isModuleSymbol(symbol: string): boolean {
  return symbol.startsWith(moduleSymbol(""));
}

/** Undefined for a symbol of the C++ library. */
export function shortenSymbol(symbol: string): string | undefined {
  const [, gnu, flang] = IN_MODULE.exec(symbol) ?? [];
  if (gnu ?? flang) return moduleSymbol(gnu ?? flang);
  if (!CXX_OPENING.test(symbol)) return symbol;
  if (IN_CXX_LIBRARY.test(symbol)) return undefined;
  return `c++ ${lastCxxName(symbol)} ${digestText(symbol).slice(0, 12)}`;
}

/** The name in the source behind a shortened C++ symbol. */
export function cxxName(symbol: string): string | undefined {
  return symbol.startsWith("c++ ") ? symbol.split(" ")[1] : undefined;
}

/** A symbol as the user would write it. */
export function sourceNameOf(symbol: string): string {
  return cxxName(symbol) ?? symbol.replace(/_$/, "");
}

/**
 * The function or variable in a mangled name; or for a constructor, a member operator or a table of
 * virtual functions, its class.
 */
function lastCxxName(symbol: string): string {
  const [opening, nesting] = CXX_OPENING.exec(symbol)!;
  let rest = symbol.slice(opening.length);
  let name = "operator";
  for (let digits; (digits = /^\d+/.exec(rest)?.[0]);) {
    const end = digits.length + Number(digits);
    name = rest.slice(digits.length, end);
    // What follows a name in no scope is the types of its parameters.
    rest = nesting ? rest.slice(end) : "";
  }
  return name;
}
