// The compilers by the names that a manifest has for them, and the flags that fpm gives each.

import { toText } from "../../base/bytes.ts";
import { attempt } from "../../base/disk.ts";
import { basename } from "../../base/path.ts";
import { looseWords } from "../../base/shell.ts";

/** The flags of a built-in feature. */
interface LanguageFlags {
  readonly fortran: string;
  readonly c?: string;
}

export interface FpmCompiler {
  /** What a feature may call it. Its programs' names start with one of these. */
  readonly names: readonly string[];
  /** Matches its answer to `--version`. */
  readonly banner?: RegExp;
  /** The C compiler that goes with it, where that is not just the system's. */
  readonly cc?: string;
  readonly debug?: LanguageFlags;
  readonly release?: LanguageFlags;
  readonly preprocess: string;
  /** The flags for each value of the keys of `[fortran]`, where the compiler needs one. */
  readonly dialect?: {
    readonly free?: string;
    readonly fixed?: string;
    readonly implicitTyping?: string;
    readonly noImplicitTyping?: string;
    readonly implicitExternal?: string;
    readonly noImplicitExternal?: string;
  };
}

const GNU_DEBUG = "-Wall -Wextra -fPIC -fmax-errors=1 -g";
const GNU_RELEASE = "-O3 -fPIC -fmax-errors=1 -funroll-loops";
const GNU_CHECKS = "-fcheck=bounds -fcheck=array-temps -fbacktrace";
const GNU_FORMS = { free: "-ffree-form", fixed: "-ffixed-form" };
const GNU = {
  cc: "gcc",
  preprocess: "-cpp",
  dialect: {
    ...GNU_FORMS,
    noImplicitTyping: "-fimplicit-none",
    noImplicitExternal: "-Werror=implicit-interface",
  },
};
const INTEL = {
  preprocess: "-fpp",
  dialect: { free: "-free", fixed: "-fixed" },
  debug: {
    fortran: "-warn all -check all -error-limit 1 -O0 -g -assume byterecl -traceback -fPIC",
    c: "-fPIC",
  },
  release: {
    fortran: "-fp-model=precise -pc64 -align all -error-limit 1 -reentrancy threaded " +
      "-nogen-interfaces -assume byterecl -fPIC",
    c: "-fPIC",
  },
};

const COMPILERS: readonly FpmCompiler[] = [
  {
    ...GNU,
    names: ["gfortran"],
    banner: /GNU Fortran/,
    debug: { fortran: `${GNU_DEBUG} ${GNU_CHECKS} -fcoarray=single`, c: GNU_DEBUG },
    release: { fortran: `${GNU_RELEASE} -fcoarray=single`, c: GNU_RELEASE },
  },
  {
    ...GNU,
    names: ["caf"],
    debug: { fortran: `${GNU_DEBUG} ${GNU_CHECKS}`, c: GNU_DEBUG },
    release: { fortran: GNU_RELEASE, c: GNU_RELEASE },
  },
  { ...INTEL, names: ["ifx"], banner: /\bifx\b/i, cc: "icx" },
  { ...INTEL, names: ["ifort"], banner: /\bifort\b/i },
  {
    names: ["nvfortran", "pgfortran"],
    banner: /\b(nv|pg)fortran\b/,
    preprocess: "-cpp",
    dialect: { free: "-Mfree", fixed: "-Mfixed" },
    debug: { fortran: "-Minform=inform -Mbackslash -g -Mbounds -Mchkptr -Mchkstk -traceback" },
    release: { fortran: "-Mbackslash" },
  },
  {
    names: ["nagfor"],
    banner: /NAG Fortran/,
    preprocess: "-fpp",
    dialect: { free: "-free", fixed: "-fixed", noImplicitTyping: "-u" },
    debug: { fortran: "-O0 -g -C -gline -coarray=single -PIC", c: "-fPIC" },
    release: { fortran: "-O4 -coarray=single -PIC", c: "-fPIC" },
  },
  {
    names: ["flang", "flang-new", "amdflang"],
    banner: /\bflang\b/i,
    preprocess: "-cpp",
    dialect: { ...GNU_FORMS, noImplicitTyping: "-fimplicit-none" },
  },
  {
    names: ["lfortran", "lfc"],
    banner: /LFortran/,
    preprocess: "--cpp",
    dialect: {
      fixed: "--fixed-form",
      implicitTyping: "--implicit-typing",
      implicitExternal: "--implicit-interface",
    },
    debug: { fortran: "-g" },
    release: { fortran: "--fast" },
  },
  {
    names: ["crayftn"],
    banner: /\bCray\b/,
    preprocess: "-eZ",
    dialect: { free: "-ffree", fixed: "-ffixed" },
  },
  { names: ["xlf90"], banner: /\bIBM\b.*\bXL\b/, preprocess: "-qpreprocess" },
];

/** fpm has two further names, for compilers of which nothing is known here. */
export const COMPILER_NAMES = [...COMPILERS.flatMap(({ names }) => names), "f95", "ftn95"];

/** The compiler that a command such as `ccache gfortran-13` or `mpif90` runs. */
export function identifyCompiler(
  command: string,
  env: Readonly<Record<string, string>>,
): FpmCompiler {
  const words = looseWords(command.replace(/\$[({]?(\w+)[)}]?/g, (_, name) => env[name] ?? ""));
  const programs = words.filter((word) => !word.startsWith("-")).map(basename);
  const pieces = programs.flatMap((program) => program.split(/[-.]/));
  const named = COMPILERS.find(({ names }) => names.some((name) => pieces.includes(name)));
  if (named) return named;

  const [program = "", ...args] = [...words, "--version"];
  const result = attempt(() =>
    new Deno.Command(program, { args, env, clearEnv: true }).outputSync()
  );
  const answer = result ? toText(result.stdout) + toText(result.stderr) : "";
  return COMPILERS.find(({ banner }) => banner?.test(answer)) ??
    { names: programs, preprocess: "-cpp" };
}

/** The flags of the feature `debug` or `release`, for a manifest that does not define it. */
export function builtInFlags(compiler: FpmCompiler, feature: "debug" | "release"): LanguageFlags {
  const usual = feature === "debug" ? "-O0 -g" : "-O3";
  return compiler[feature] ?? { fortran: usual, c: usual };
}
