// Turns the names in `libraries` into flags. They are looked up on every build, so that a library
// that has moved or changed is never missed.

import { BldError, type Origin, type Problem, type Warn } from "../base/problem.ts";
import { joinWords } from "../base/shell.ts";
import { dialectOf, settingName } from "../config/advice.ts";
import { type Config, declared, type Entry, items, scopes, text } from "../config/model.ts";
import { FALLBACK_COMPILER, type Language, OPENMP_FLAG } from "./compilers.ts";
import type { Environment } from "./environment.ts";
import { type FoundLibrary, LibraryFinder, programNames } from "./libraries/finder.ts";
import { KNOWN_LIBRARIES } from "./libraries/known.ts";
import type { LibraryFlags } from "./libraries/options.ts";

export { LibraryFinder };

/** Whether bld knows this library by name, without asking pkg-config. */
export function isWellKnown(name: string): boolean {
  return name === "openmp" || KNOWN_LIBRARIES.has(name);
}

/** The compilers that a configuration's libraries are looked up for. */
export function compilersOf(config: Config): Record<Language, string> {
  const fortran = String(declared(config, "fc")?.value ?? FALLBACK_COMPILER);
  return { fortran, c: text(config, "cc") };
}

/** An expanded configuration, with the flags of its `libraries` after those in force everywhere. */
export function withLibraries(
  config: Config,
  env: Environment,
  cwd: string,
  warn: Warn,
): Config {
  const finder = new LibraryFinder(env, text(config, "ldflags"), cwd);
  const compilers = compilersOf(config);
  const main: Language = declared(config, "cc") && !declared(config, "fc") ? "c" : "fortran";
  const problems: Problem[] = [];
  const cLinkFlags: string[] = [];
  for (const { word: name, origin } of items(config, "libraries")) {
    const fortran = finder.find(name, "fortran", compilers.fortran);
    const c = finder.find(name, "c", compilers.c);
    const found = main === "c" ? c : fortran;
    if (!found) {
      const notes = finder.explain(name, main);
      problems.push({ message: `the library '${name}' was not found`, origin, notes });
      continue;
    }
    for (const doubt of doubtsAbout(config, name, found, compilers[main])) {
      warn({ ...doubt, origin });
    }
    if (name.toLowerCase() === "openmp" && c?.compile.length === 0 && declared(config, "cc")) {
      warn({
        message: `${compilers.c} has no OpenMP, so C sources are compiled without it`,
        origin,
        notes: [
          `If they use it, set ${settingName(dialectOf(config), "cc")} to GCC or LLVM's clang.`,
        ],
      });
    }
    if (found.isBroughtIn) cLinkFlags.push(...c?.link ?? []);
    config = withFlags(config, "fflags", fortran?.compile, origin);
    config = withFlags(config, "cflags", c?.compile, origin);
    config = withFlags(config, "cxxflags", c?.compile, origin);
    config = withFlags(config, "fppflags", forPreprocessor(text(config, "fpp"), fortran), origin);
    config = withFlags(config, "cppflags", forPreprocessor(text(config, "cpp"), c), origin);
    config = withFlags(config, "ldflags", found.link, origin);
  }
  if (problems.length > 0) throw new BldError(problems);
  return { ...config, cLinkFlags: joinWords(cLinkFlags) || undefined };
}

function doubtsAbout(
  config: Config,
  name: string,
  { refused = [], builtWith }: FoundLibrary,
  compiler: string,
): Problem[] {
  const doubts: Problem[] = [];
  if (refused.length > 0) {
    const flags = refused.join(" ");
    doubts.push({
      message: `the library '${name}' asks for ${flags}, which ${compiler} does not take`,
      notes: ["It is left out. If it matters, add this compiler's own flag for it."],
    });
  }
  if (builtWith) {
    doubts.push({
      message: `the library '${name}' was built with ${builtWith.compiler}, ` +
        `so ${compiler} cannot read its modules`,
      notes: [
        `${builtWith.script} says so. Load a build of it for ${compiler}, ` +
        `or set ${settingName(dialectOf(config), "fc")} to ${builtWith.compiler}.`,
      ],
    });
  }
  return doubts;
}

/** A separate pre-processor takes only folders and macros. GCC's also knows OpenMP's macro. */
function forPreprocessor(tool: string, flags?: LibraryFlags): string[] {
  const isGnu = programNames(tool).some((name) => /^(cpp|gcc|gfortran)\b/.test(name));
  return (flags?.compile ?? []).flatMap((word) => {
    if (OPENMP_FLAG.test(word)) return isGnu ? "-fopenmp" : "-D_OPENMP";
    return /^-[DUI]./.test(word) ? word : [];
  });
}

function withFlags(
  config: Config,
  key: "fflags" | "cflags" | "cxxflags" | "fppflags" | "cppflags" | "ldflags",
  words: readonly string[] | undefined,
  origin: Origin,
): Config {
  if (!words?.length) return config;
  const flags = joinWords(words);
  // Where `cxxflags` is not declared, C++ gets the flags for C.
  const usual: Entry[] = key === "cxxflags" || scopes(config, key).has("")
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
