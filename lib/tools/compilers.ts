// What is known of compilers, in one table.

import { dirname } from "../base/path.ts";

export type Language = "fortran" | "c";

/**
 * When a module's users are recompiled. `direct`: its module file changed. `chain`: that, or the
 * file of any module it uses. `intel`: the same, less each file's dated header. `source`: whenever
 * its source, command or inputs changed.
 */
export type ModuleRule = "direct" | "chain" | "intel" | "source";

/** How a compiler spells the flags that bld chooses itself: for OpenMP, `shared` and `bld init`. */
export interface VendorFlags {
  /** Blank if it has none. */
  readonly openmp: string;
  /** For position-independent code. */
  readonly pic: string;
  /** The rest is for Fortran. This one pre-processes a file whatever its extension. */
  readonly preprocess: string;
  /** Lifts the limit of 132 characters to a line, where there is one. */
  readonly longLines?: string;
  readonly debug: string;
  readonly release: string;
}

export interface CompilerFamily {
  /** Matches its answer to `--version`. */
  readonly banner: RegExp;
  /** Matches the names of its programs. */
  readonly programs?: RegExp;
  /** Absent if that does not follow from the banner. */
  readonly language?: Language;
  readonly rule: ModuleRule;
  readonly flags: VendorFlags;
  /** The option that shows the commands that it would run, where `-###` does not. */
  readonly dryRun?: string;
  /** The options by which it shows the environment that it would run them in. */
  readonly showEnvironment?: string;
  /** Whether its dry run says which program the driver is. */
  readonly namesItsDriver?: boolean;
  /** Whether the commands that it shows hold all the flags that wrappers add, in its own spelling. */
  readonly showsItsFlags?: boolean;
  /** Whether OpenMP is known to be off unless a flag turns it on. */
  readonly needsOpenMpFlag?: boolean;
  /** Whether a Fortran name is known to get one underscore, unless a flag says otherwise. */
  readonly addsOneUnderscore?: boolean;
  /** Whether its objects hold only machine code, unless a flag asks for link-time optimisation. */
  readonly writesPlainObjects?: boolean;
  /** Whether its links can read an archive that only lists its members. */
  readonly readsThinArchives?: boolean;
  /** Whether `-E` may print nothing at all, not even a line marker, for a source that comes out empty. */
  readonly mayPrintNothing?: boolean;
  /** How it is given words for the linker, if not as `-Wl,a,b`. */
  readonly toLinker?: (words: readonly string[]) => string[];
  /** What goes before an option for the C compiler that it links through, such as `-shared`. */
  readonly toLinkDriver?: string;
  /** The option that makes a shared library, if not `-shared`. */
  readonly shared?: string;
  /** The option by which it links a main program in C, where it would add one of its own. */
  readonly foreignMain?: string;
  /** The library that its C++ objects need, if not `-lstdc++`. */
  readonly cxxLibrary?: string;
  /** The option by which it pre-processes into the file of `-o`, if it has no `-E`. */
  readonly preprocessToFile?: string;
  /** Whether it takes `!dir$ free` and its like for plain comments. */
  readonly ignoresFormDirectives?: boolean;
  /** Whether it is known to put a whole module file in place before it generates code. */
  readonly earlyModules?: boolean;
  /** Whether it is one of GCC's. */
  readonly isGcc?: boolean;
  /** Whether it is a linker itself, and runs no other program. */
  readonly isLinker?: boolean;
  /** Its name for a submodule's file, if that could also be the name of a module's file. */
  readonly submoduleFile?: (module: string, submodule: string, suffix: string) => string;
  /** Whether it lists the headers that it read where `SUNPRO_DEPENDENCIES` says. */
  readonly reportsHeaders?: boolean;
  /** Whether it is known to target the processor it runs on only when a flag says so. */
  readonly cacheable?: boolean;
}

/** The Fortran compiler where none is declared, and FCM's default is not installed. */
export const FALLBACK_COMPILER = "gfortran";

const USUAL: VendorFlags = {
  openmp: "-fopenmp",
  pic: "-fPIC",
  preprocess: "-cpp",
  debug: "-O0 -g",
  release: "-O2",
};
const INTEL: VendorFlags = {
  ...USUAL,
  openmp: "-qopenmp",
  preprocess: "-fpp",
  debug: "-O0 -g -check bounds,pointers -traceback",
};

const NVIDIA: VendorFlags = {
  ...USUAL,
  openmp: "-mp",
  preprocess: "-Mpreprocess",
  debug: "-O0 -g -Mbounds -traceback",
};

/** What holds for the drivers of GCC and LLVM. */
const GCC_LIKE = {
  namesItsDriver: true,
  showsItsFlags: true,
  needsOpenMpFlag: true,
  addsOneUnderscore: true,
  writesPlainObjects: true,
  readsThinArchives: true,
  mayPrintNothing: true,
} satisfies Partial<CompilerFamily>;

/** GCC runs `env` in place of the compiler proper. */
const GCC_ENVIRONMENT = "-fsyntax-only -wrapper sh,-c,env";

export const UNKNOWN_COMPILER: CompilerFamily = { banner: /(?:)/, rule: "source", flags: USUAL };

/** The first that matches is taken. */
const FAMILIES: readonly CompilerFamily[] = [
  {
    banner: /\b(ifort|ifx)\b|Intel\(R\) Fortran/i,
    programs: /\b(ifort|ifx)\b/,
    language: "fortran",
    foreignMain: "-nofor-main",
    rule: "intel",
    flags: INTEL,
    dryRun: "-dryrun",
    cacheable: true,
  },
  {
    banner: /\b(icc|icx)\b|Intel\(R\)/,
    programs: /\b(icc|icx)\b/,
    rule: "source",
    flags: INTEL,
    dryRun: "-dryrun",
  },
  {
    banner: /\b(nvfortran|pgf(ortran|90|95))\b/,
    programs: /\b(nvfortran|pgf(ortran|90|95))\b/,
    language: "fortran",
    foreignMain: "-Mnomain",
    rule: "chain",
    flags: NVIDIA,
    dryRun: "-dryrun",
  },
  {
    banner: /\b(nvc|pgcc)\b/,
    programs: /\b(nvc|pgcc)\b/,
    rule: "chain",
    flags: NVIDIA,
    dryRun: "-dryrun",
  },
  {
    banner: /NAG Fortran/,
    programs: /\bnagfor\b/,
    language: "fortran",
    rule: "chain",
    flags: {
      ...USUAL,
      openmp: "-openmp",
      pic: "-PIC",
      preprocess: "-fpp",
      debug: "-O0 -g -C -gline",
    },
    dryRun: "-dryrun",
    // It hands what follows -Wl, to gcc, and reads two commas as one that is to be passed on.
    toLinker: (words) => [`-Wl,-Wl,,${words.join(",,")}`],
    toLinkDriver: "-Wl,",
    shared: "-Wl,-shared",
    preprocessToFile: "-F",
  },
  {
    banner: /\bLFortran\b/,
    programs: /\blfortran\b/,
    language: "fortran",
    rule: "source",
    flags: { ...USUAL, openmp: "--openmp", preprocess: "--cpp", debug: "-g" },
    shared: "--shared",
  },
  {
    banner: /\(FRT\)|Fujitsu Fortran/,
    programs: /\bfrt(px)?\b/,
    language: "fortran",
    rule: "source",
    flags: { ...USUAL, openmp: "-Kopenmp", preprocess: "-Cpp" },
  },
  {
    banner: /\bflang\b/i,
    programs: /\b(amd|arm)?flang\b/,
    language: "fortran",
    rule: "chain",
    earlyModules: true,
    flags: USUAL,
    ...GCC_LIKE,
    cacheable: true,
  },
  {
    banner: /\bApple (clang|LLVM)\b/,
    rule: "source",
    flags: { ...USUAL, openmp: "" },
    cxxLibrary: "-lc++",
    ...GCC_LIKE,
  },
  {
    banner: /\bclang\b/,
    programs: /\b(amd|arm)?clang\b/,
    rule: "source",
    flags: USUAL,
    ...GCC_LIKE,
  },
  {
    banner: /GNU Fortran/,
    programs: /\bgfortran\b/,
    language: "fortran",
    rule: "direct",
    isGcc: true,
    showEnvironment: GCC_ENVIRONMENT,
    ignoresFormDirectives: true,
    earlyModules: true,
    flags: {
      ...USUAL,
      longLines: "-ffree-line-length-none",
      debug: "-O0 -g -fcheck=bounds -fbacktrace",
    },
    ...GCC_LIKE,
    cacheable: true,
  },
  {
    banner: /^(GNU (ld|gold)|.*\bLLD|mold) /,
    programs: /(^|-)(ld(\.\w+)?|lld|mold)$/,
    rule: "source",
    flags: USUAL,
    toLinker: (words) => [...words],
    isLinker: true,
    readsThinArchives: true,
  },
  {
    // GNU's other programs, which a script may hand the question to, go on to name their licence.
    banner: /Free Software Foundation(?![^]*License GPL)|\(GCC\)/,
    programs: /\b(gcc\b|g\+\+)/,
    rule: "source",
    flags: USUAL,
    ...GCC_LIKE,
    isGcc: true,
    showEnvironment: GCC_ENVIRONMENT,
    reportsHeaders: true,
    cacheable: true,
  },
  // Cray's builds of other vendors' compilers name Cray too, so this comes after them.
  {
    banner: /\bCray\b/,
    programs: /\bcrayftn\b/,
    language: "fortran",
    rule: "source",
    flags: { ...USUAL, openmp: "-homp", preprocess: "-eZ", debug: "-O0 -g -Rbp" },
    submoduleFile: (_, name, suffix) => name + suffix,
  },
  {
    banner: /\bIBM\b.*\bXL\b/,
    programs: /\bxlf/,
    rule: "source",
    flags: { ...USUAL, openmp: "-qsmp=omp", pic: "-qpic", preprocess: "-qpreprocess" },
    shared: "-qmkshrobj",
    submoduleFile: (top, name) => `${top}_${name}.smod`,
  },
];

/** The family of the program with this name, unless it is a wrapper or not known. */
export function familyNamed(name: string): CompilerFamily | undefined {
  return FAMILIES.find(({ programs }) => programs?.test(name));
}

export function familyOf(version: string): CompilerFamily {
  return FAMILIES.find(({ banner }) => banner.test(version)) ?? UNKNOWN_COMPILER;
}

/** The flags by which a compiler of this family hands an option and its values to the linker. */
export function forLinker(family: CompilerFamily, ...words: string[]): string[] {
  return family.toLinker?.(words) ?? [`-Wl,${words.join(",")}`];
}

/** The library that C++ objects need, if a compiler of this family made them with these flags. */
export function cxxLibrary(family: CompilerFamily, flags: readonly string[]): string {
  const chosen = flags.findLast((word) => word.startsWith("-stdlib=lib"));
  return chosen?.replace("-stdlib=lib", "-l") ?? family.cxxLibrary ?? "-lstdc++";
}

/**
 * The names that the files of a module, or of a "module@submodule", may have: under any compiler,
 * unless a family is given.
 */
export function moduleFileNames(unit: string, suffix: string, family?: CompilerFamily): string[] {
  const [top, name] = unit.split("@");
  if (name === undefined) return [unit + suffix, unit.toUpperCase() + suffix, `${unit}.smod`];
  const own = (family ? [family] : FAMILIES).flatMap(({ submoduleFile }) =>
    submoduleFile?.(top, name, suffix) ?? []
  );
  const upperCase = (file: string) => file.replace(/.*\./, (stem) => stem.toUpperCase());
  // GNU and Intel; flang and NVIDIA; NAG; Fujitsu and newer Cray, which may write in upper case.
  const usual = [`${unit}.smod`, `${top}-${name}${suffix}`, `${top}.${name}.sub`];
  return [...usual, ...[`${top}.${name}.smod`, ...own].flatMap((file) => [file, upperCase(file)])];
}

/** Whether a module file is that of this module or "module@submodule". */
export function namesUnit(file: string, unit: string): boolean {
  return moduleFileNames(unit, file.slice(file.lastIndexOf("."))).includes(file);
}

/** The usual endings of the files of modules and submodules. */
export const MODULE_FILE = /\.(s?mod|sub)$/i;

/** The endings of the files that Intel's `-warn interfaces` leaves for each external procedure. */
export const GENERATED_INTERFACE = /__genmod\.(mod|f90)$/;

/** The files from which the compiler at `path` may take options: Intel's and NVIDIA's. */
export function settingsFiles(path: string): string[] {
  return [`${path}.cfg`, `${dirname(path)}/localrc`, `${dirname(path)}/siterc`];
}

/** Variables that are known to steer tools. They count even where a tool's answer does not show them. */
export const TOOL_VARIABLE = new RegExp(
  "^(GCC_EXEC_PREFIX|COMPILER_PATH|SOURCE_DATE_EPOCH|LD_RUN_PATH|SDKROOT|MACOSX_DEPLOYMENT_TARGET" +
    "|(OMPI|MPICH|I_MPI)_(CC|CXX|FC|F77|F90|[A-Z]+FLAGS|LIBS|ROOT)|I(FORT|FX|CC|CPC|CX|CPX)CFG" +
    "|__INTEL_(PRE|POST)_[CF]FLAGS|PE_ENV|CRAYPE_LINK_TYPE|CRAY_\\w*(VERSION|TARGET)|NAGFOR_OPTIONS|NVLOCALRC)$",
);

/** Variables that list folders to search for headers, and under some compilers for modules. */
export const HEADER_PATHS = ["CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH", "FPATH", "INCLUDE"];

/** The vendors' flags that turn OpenMP on. */
export const OPENMP_FLAG = /^--?([fqK]?openmp|fiopenmp|mp|homp|qsmp=omp)(=|$)/;

/** Flags that target the processor the compiler runs on. */
export const NATIVE_FLAG = /[= ]native\b|(^|\s)-(xhost|fast)\b/i;
