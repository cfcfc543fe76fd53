// What one source gives the linker and asks of it. Plain data, stored between builds.
//
// Names are the linker's: `area_` for a Fortran procedure or COMMON block, and `area` for C.

export interface Symbols {
  readonly defines: readonly string[];
  /** What several files may each define, such as a weak function or a C variable with no value. */
  readonly shares: readonly string[];
  /** What only its object can tell for sure: the names in assembly, and labels with `ANY_TEXT`. */
  readonly mayDefine: readonly string[];
  readonly needs: readonly string[];
  /**
   * What it links without, but takes from another file if there is one: its COMMON blocks, and its
   * weak symbols. No linker can be trusted to fetch that other file from an archive.
   */
  readonly defers: readonly string[];
  /** The COMMON blocks to which it gives values outside BLOCK DATA. */
  readonly fills: readonly string[];
  /** Of `defines`, its BLOCK DATA units and the COMMON blocks that they fill. */
  readonly blockData: readonly string[];
  /** What it declares EXTERNAL. Unless it is block data, that alone does not make it needed. */
  readonly externals: readonly string[];
  /** The names whose meaning depends on other files' modules. */
  readonly imported: readonly ImportedNames[];
  readonly modules: readonly ModuleNames[];
}

/** Stands in a label for a part that is not known, such as a constant from another module. */
export const ANY_TEXT = "*";

export const NO_SYMBOLS: Symbols = {
  defines: [],
  shares: [],
  mayDefine: [],
  needs: [],
  defers: [],
  fills: [],
  blockData: [],
  externals: [],
  imported: [],
  modules: [],
};

/** A USE statement. */
export interface UseList {
  /** A module; or for the parent of a submodule, maybe "module@submodule". */
  readonly module: string;
  readonly only: boolean;
  readonly names: readonly (readonly [local: string, remote: string])[];
  /** Whether it stands for a submodule's parent, whose private names are seen too. */
  readonly isParent?: boolean;
}

export interface ImportedNames {
  readonly uses: readonly UseList[];
  /** Each is an external procedure, unless one of the modules declares it. */
  readonly called: readonly string[];
  /** Each matters only if one of the modules declares it as an external procedure. */
  readonly mentioned: readonly string[];
}

export interface ModuleNames {
  readonly name: string;
  readonly uses: readonly UseList[];
  /** What it declares, each with the symbols that a reference to it needs. */
  readonly names: readonly (readonly [name: string, ...symbols: string[]])[];
  readonly privateByDefault: boolean;
  /** The names that are the other way. */
  readonly exceptions: readonly string[];
}

/** The linker's name for a Fortran procedure or COMMON block, with most compilers. */
export function fortranSymbol(name: string): string {
  return `${name.toLowerCase()}_`;
}
