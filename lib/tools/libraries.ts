// Turns the names in `libraries` into flags, by asking each library's own script or pkg-config.
// They are asked on every build, so that a library that has moved or changed is never missed.

import { toText } from "../base/bytes.ts";
import { attempt } from "../base/disk.ts";
import { basename } from "../base/path.ts";
import { BldError, type Origin, type Problem } from "../base/problem.ts";
import { joinWords, looseWords } from "../base/shell.ts";
import { suggest } from "../base/spelling.ts";
import { type Config, declared, type Entry, items, scopes, text } from "../config/model.ts";
import {
  FALLBACK_COMPILER,
  familyNamed,
  familyOf,
  type Language,
  type VendorFlags,
} from "./compilers.ts";
import type { Environment } from "./environment.ts";

export interface LibraryFlags {
  readonly compile: readonly string[];
  readonly link: readonly string[];
}

interface KnownLibrary {
  /** The compiler wrappers that add it by themselves. */
  readonly wrappers: RegExp;
  /** Commands that print its flags, to be tried in turn. A single word is a name for pkg-config. */
  readonly fortran: readonly string[];
  readonly c?: readonly string[];
  /** Further flags for C and C++. */
  readonly cflags?: readonly string[];
  /** The Debian package that has it. */
  readonly debian: string;
}

const BOTH_IN_ONE = ["openblas", "flexiblas", "mkl-dynamic-lp64-seq"];

const KNOWN: ReadonlyMap<string, KnownLibrary> = new Map(Object.entries({
  mpi: {
    wrappers: /^(mpi|h5p)/,
    fortran: ["mpifort -show", "mpif90 -show", "mpi-fort"],
    c: ["mpicc -show", "mpi-c"],
    // In C++, mpi.h would bring in the bindings that MPI 3 dropped, which need a further library.
    cflags: ["-DOMPI_SKIP_MPICXX", "-DMPICH_SKIP_MPICXX"],
    debian: "libopenmpi-dev",
  },
  netcdf: {
    wrappers: /^$/,
    fortran: ["nf-config --fflags --flibs", "netcdf-fortran"],
    c: ["netcdf", "nc-config --cflags --libs"],
    debian: "libnetcdff-dev",
  },
  hdf5: {
    wrappers: /^h5/,
    fortran: ["h5fc -shlib -show", "h5pfc -shlib -show", "hdf5_fortran"],
    c: ["hdf5", "h5cc -shlib -show", "h5pcc -shlib -show"],
    debian: "libhdf5-dev",
  },
  blas: { wrappers: /^$/, fortran: ["blas", ...BOTH_IN_ONE], debian: "libblas-dev" },
  lapack: { wrappers: /^$/, fortran: ["lapack blas", ...BOTH_IN_ONE], debian: "liblapack-dev" },
}));

/** Whether bld knows this library by name, without asking pkg-config. */
export function isWellKnown(name: string): boolean {
  return name === "openmp" || KNOWN.has(name);
}

/** An option with its value, whether they are one word or two. */
const TWO_WORDS = /^-([DILl]|isystem|Xlinker|framework)$/;
const FOR_LINKER = /^-([Ll]|Wl,|Xlinker|framework)|^[^-].*\.(a|so[.\d]*|dylib)$/;
const OPENMP = /^-([fq]?openmp|mp|homp)$/;
/** A script also prints how the library itself was optimised, which is not passed on. */
const FOR_COMPILER = /^-([DI]|isystem|fallow-)/;

/** Sorts the words that a script printed, or that a linker is given. */
export function sortFlags(printed: string): LibraryFlags {
  const options: string[][] = [];
  for (const word of looseWords(printed.replaceAll("\n", " "))) {
    const last = options.at(-1);
    if (last?.length === 1 && TWO_WORDS.test(last[0])) last.push(word);
    else options.push([word]);
  }
  const those = (kind: RegExp) =>
    options.filter(([first]) => kind.test(first) || OPENMP.test(first) || first === "-pthread")
      .flat();
  return { compile: those(FOR_COMPILER), link: those(FOR_LINKER) };
}

/** Asks for the flags of libraries, running each command once. */
export class LibraryFinder {
  readonly #answers = new Map<string, string | undefined>();

  constructor(private readonly env: Environment) {}

  /** What `compiler` needs in order to use a library; undefined if it is not to be found. */
  find(name: string, language: Language, compiler: string): LibraryFlags | undefined {
    if (name.toLowerCase() === "openmp") return sortFlags(this.vendorOf(compiler).openmp);
    const known = KNOWN.get(name.toLowerCase());
    if (!known) return this.#pkgConfig([name], language);
    // Cray's wrappers add the library of every environment module that is loaded.
    const isWrapped = programNames(compiler).some((program) =>
      known.wrappers.test(program) || this.env.CRAYPE_VERSION && /^(ftn|cc)$/.test(program)
    );
    if (isWrapped) return { compile: [], link: [] };
    for (const way of known[language] ?? known.fortran) {
      const words = way.split(" ");
      const flags = way.includes(" -") ? this.#flags(words) : this.#pkgConfig(words, language);
      const further = language === "c" && known.cflags || [];
      if (flags) return { ...flags, compile: [...flags.compile, ...further] };
    }
  }

  vendorOf(compiler: string): VendorFlags {
    // The compiler is run only if its name does not tell, as a wrapper's does not.
    const family = familyNamed(programNames(compiler).join(" ")) ??
      familyOf(this.#ask([...looseWords(compiler), "--version"]) ?? "");
    return family.flags;
  }

  /** Why a library was not found, and what to do. */
  explain(name: string, language: Language): string[] {
    const known = KNOWN.get(name.toLowerCase());
    const listing = this.#ask([this.#pkgConfigProgram, "--list-all"]);
    const absent = listing === undefined ? ["pkg-config itself is not installed."] : [];
    if (known) {
      const asked = (known[language] ?? known.fortran)
        .map((way) => way.includes(" -") ? way.split(" ")[0] : `pkg-config ${way}`);
      const remedy = `Load its module, or install it (on Debian, ${known.debian}).`;
      return [`Asked ${asked.join(", ")}.`, ...absent, remedy];
    }
    const names = ["openmp", ...KNOWN.keys(), ...listing?.match(/^\S+/gm) ?? []];
    const complaint = names.includes(name)
      ? [`'pkg-config --libs ${name}' says what is wrong with its file.`]
      : suggest(name, names);
    return [
      ...absent,
      ...complaint,
      `Add the folder of ${name}.pc to PKG_CONFIG_PATH; or, if it has none, put -l${name} in ldflags.`,
    ];
  }

  get #pkgConfigProgram(): string {
    return this.env.PKG_CONFIG || "pkg-config";
  }

  #pkgConfig(names: readonly string[], language: Language): LibraryFlags | undefined {
    // A Fortran compiler does not look in /usr/include unless it is told to.
    const env: Environment = language === "fortran" ? { PKG_CONFIG_ALLOW_SYSTEM_CFLAGS: "1" } : {};
    return this.#flags([this.#pkgConfigProgram, "--cflags", "--libs", "--", ...names], env);
  }

  #flags(command: readonly string[], env?: Environment): LibraryFlags | undefined {
    const printed = this.#ask(command, env);
    if (printed === undefined) return undefined;
    const { compile, link } = sortFlags(printed);
    // So that a program also finds, when it runs, a shared library outside the system's folders.
    const runPaths = link.flatMap((word) =>
      /^-L(?!(?:\/usr)?\/lib)(\/[^,]+)$/.exec(word)?.[1] ?? []
    )
      .map((folder) => `-Wl,-rpath,${folder}`);
    return { compile, link: [...link, ...new Set(runPaths)] };
  }

  #ask([program, ...args]: readonly string[], more?: Environment): string | undefined {
    return this.#answers.getOrInsertComputed(JSON.stringify([program, args, more]), () => {
      const options = { args, env: { ...this.env, ...more }, clearEnv: true };
      const result = attempt(() => new Deno.Command(program, options).outputSync());
      return result?.success ? toText(result.stdout) : undefined;
    });
  }
}

/** An expanded configuration, with the flags of its `libraries` after those in force everywhere. */
export function withLibraries(config: Config, env: Environment): Config {
  const named = items(config, "libraries");
  if (named.length === 0) return config;
  const finder = new LibraryFinder(env);
  const compilers = {
    fortran: String(declared(config, "fc")?.value ?? FALLBACK_COMPILER),
    c: text(config, "cc"),
  };
  const main: Language = declared(config, "cc") && !declared(config, "fc") ? "c" : "fortran";
  const problems: Problem[] = [];
  for (const { word: name, origin } of named) {
    const [fortran, c] = (["fortran", "c"] as const)
      .map((language) => finder.find(name, language, compilers[language]));
    const link = { fortran, c }[main]?.link;
    if (!link) {
      const notes = finder.explain(name, main);
      problems.push({ message: `the library '${name}' was not found`, origin, notes });
    }
    const additions = {
      fflags: fortran?.compile,
      cflags: c?.compile,
      fppflags: forPreprocessor(text(config, "fpp"), fortran),
      cppflags: forPreprocessor(text(config, "cpp"), c),
      ldflags: link,
    };
    for (const [key, words] of Object.entries(additions)) {
      if (words?.length) config = withFlags(config, key as keyof typeof additions, words, origin);
    }
  }
  if (problems.length > 0) throw new BldError(problems);
  return config;
}

/** The names of the programs in a tool's value, such as "ccache gfortran", without their folders. */
function programNames(tool: string): string[] {
  return looseWords(tool).filter((word) => !word.startsWith("-")).map(basename);
}

/** A separate pre-processor takes only folders and macros. GCC's also knows OpenMP's macro. */
function forPreprocessor(tool: string, flags?: LibraryFlags): string[] {
  const isGnu = programNames(tool).some((name) => /^(cpp|gcc|gfortran)\b/.test(name));
  return (flags?.compile ?? []).flatMap((word) =>
    OPENMP.test(word) ? isGnu ? "-fopenmp" : "-D_OPENMP" : /^-[DI]./.test(word) ? word : []
  );
}

function withFlags(
  config: Config,
  key: "fflags" | "cflags" | "fppflags" | "cppflags" | "ldflags",
  words: readonly string[],
  origin: Origin,
): Config {
  const flags = joinWords(words);
  const usual: Entry[] = scopes(config, key).has("")
    ? []
    : [{ key, scope: "", value: text(config, key), origin }];
  // A value that is inherited from a used build has them already.
  const entries = [...usual, ...config.entries].map((entry) =>
    entry.key !== key || ` ${entry.value} `.includes(` ${flags} `)
      ? entry
      : { ...entry, value: `${entry.value} ${flags}`.trimStart() }
  );
  return { ...config, entries };
}
