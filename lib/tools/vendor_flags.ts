// How each vendor's compilers spell the flags that bld chooses itself: for OpenMP, and in `bld init`.

import { basename } from "../base/path.ts";
import { looseWords } from "../base/shell.ts";

export interface VendorFlags {
  /** Matches the name of one of its compilers, or their answer to `--version`. */
  readonly sign: RegExp;
  readonly openmp: string;
  /** The rest is for Fortran. This one pre-processes a file whatever its extension. */
  readonly preprocess: string;
  /** Lifts the limit of 132 characters to a line, where there is one. */
  readonly longLines?: string;
  readonly debug: string;
  readonly release: string;
}

const OTHER: VendorFlags = {
  sign: /\b(amd|arm)?[cf]lang\b/,
  openmp: "-fopenmp",
  preprocess: "-cpp",
  debug: "-O0 -g",
  release: "-O2",
};

const VENDORS: readonly VendorFlags[] = [
  {
    ...OTHER,
    sign: /\b(gfortran|gcc)\b|Free Software Foundation/,
    longLines: "-ffree-line-length-none",
    debug: "-O0 -g -fcheck=bounds -fbacktrace",
  },
  {
    ...OTHER,
    sign: /\b(ifort|ifx|icc|icx)\b|Intel\(R\)/,
    openmp: "-qopenmp",
    preprocess: "-fpp",
    debug: "-O0 -g -check bounds,pointers -traceback",
  },
  {
    ...OTHER,
    sign: /\b(nvfortran|nvc|pgf(ortran|90|95)|pgcc)\b/,
    openmp: "-mp",
    preprocess: "-Mpreprocess",
    debug: "-O0 -g -Mbounds -traceback",
  },
  {
    ...OTHER,
    sign: /\bnagfor\b|NAG Fortran/,
    openmp: "-openmp",
    preprocess: "-fpp",
    debug: "-O0 -g -C -gline",
  },
  {
    ...OTHER,
    sign: /\bcrayftn\b|Cray Fortran/,
    openmp: "-homp",
    preprocess: "-eZ",
    debug: "-O0 -g -Rbp",
  },
  OTHER,
];

/** The names of the programs in a tool's value, such as "ccache gfortran", without their folders. */
export function programNames(tool: string): string[] {
  return looseWords(tool).filter((word) => !word.startsWith("-")).map(basename);
}

/** `version` runs the compiler, so it is called only if the name does not tell, as a wrapper's. */
export function vendorFlags(tool: string, version: () => string): VendorFlags {
  const match = (text: string) => VENDORS.find(({ sign }) => sign.test(text));
  return match(programNames(tool).join(" ")) ?? match(version()) ?? OTHER;
}
