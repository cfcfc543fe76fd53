// Asks for the flags of outside libraries: their own scripts, pkg-config, and at last the linker.

import { toText } from "../../base/bytes.ts";
import { attempt } from "../../base/disk.ts";
import { basename, resolve } from "../../base/path.ts";
import { joinWords, looseWords, quote } from "../../base/shell.ts";
import { suggest } from "../../base/spelling.ts";
import {
  type CompilerFamily,
  familyNamed,
  familyOf,
  forLinker,
  type Language,
  UNKNOWN_COMPILER,
  type VendorFlags,
} from "../compilers.ts";
import type { Environment } from "../environment.ts";
import { foldersAfter } from "../flags.ts";
import { ProbeFolder } from "../probes/ask.ts";
import { SOURCES } from "../probes/question.ts";
import { describeLookUp, KNOWN_LIBRARIES, type KnownLibrary, type LookUp } from "./known.ts";
import {
  type FlagWords,
  FOLDER_OR_MACRO,
  isForThreads,
  isSystemLibraryFolder,
  type LibraryFlags,
  sortFlags,
  splitOptions,
} from "./options.ts";

export interface FoundLibrary extends LibraryFlags {
  /** Whether the compiler's wrapper adds it, so that there are no flags. */
  readonly isBroughtIn?: boolean;
  /** The flags that its `.pc` file asks for and that the compiler does not take. */
  readonly refused?: readonly string[];
  /** If it was built with a compiler of another family: which, and the script that says so. */
  readonly builtWith?: { readonly compiler: string; readonly script: string };
}

/** The compiler that is to use a library. */
interface User {
  readonly language: Language;
  readonly compiler: string;
}

const BROUGHT_IN: FoundLibrary = { compile: [], link: [], isBroughtIn: true };

/** It runs each command once. */
export class LibraryFinder {
  readonly #answers = new Map<string, string | undefined>();
  readonly #env: Environment;

  /** `ldflags` may give the folder of a library that has no script or `.pc` file. */
  constructor(env: Environment, private readonly ldflags = "", private readonly cwd = Deno.cwd()) {
    // Commands run in other folders, so a relative path must not get into a flag.
    const folders = env.PKG_CONFIG_PATH?.split(":").filter(Boolean);
    const absolute = folders?.map((folder) => resolve(cwd, folder)).join(":");
    this.#env = absolute ? { ...env, PKG_CONFIG_PATH: absolute } : env;
  }

  /** What `compiler` needs in order to use a library; undefined if it is not to be found. */
  find(name: string, language: Language, compiler: string): FoundLibrary | undefined {
    const user = { language, compiler };
    if (name.toLowerCase() === "openmp") return sortFlags(this.vendorOf(compiler).openmp);
    const known = KNOWN_LIBRARIES.get(name.toLowerCase());
    const found = known ? this.#findKnown(known, user) : this.#askPkgConfig([name], user);
    return found && this.#withRunPaths(found, compiler);
  }

  vendorOf(compiler: string): VendorFlags {
    return this.#familyOf(compiler).flags;
  }

  /** Why a library was not found, and what to do. */
  explain(name: string, language: Language): string[] {
    const known = KNOWN_LIBRARIES.get(name.toLowerCase());
    const listing = this.#run([this.#pkgConfig, "--list-all"]);
    const absent = listing === undefined ? ["pkg-config itself is not installed."] : [];
    if (known) {
      const asked = new Set((known[language] ?? known.fortran).map(describeLookUp));
      const remedy = `Load its module, or install it (on Debian, ${known.debian}).`;
      return [`Asked ${[...asked].join(", ")}.`, ...absent, remedy];
    }
    const names = ["openmp", ...KNOWN_LIBRARIES.keys(), ...listing?.match(/^\S+/gm) ?? []];
    const complaint = names.includes(name)
      ? [`'pkg-config --libs ${name}' says what is wrong with its file.`]
      : suggest(name, names);
    return [
      ...absent,
      ...complaint,
      `Add the folder of ${name}.pc to PKG_CONFIG_PATH; or, if it has none, put -l${name} in ldflags.`,
    ];
  }

  get #pkgConfig(): string {
    return this.#env.PKG_CONFIG || "pkg-config";
  }

  #familyOf(compiler: string): CompilerFamily {
    // The compiler is run only if its name does not tell. A wrapper's does not, and Apple gives
    // the names of gcc and clang to a compiler of its own.
    const named = familyNamed(programNames(compiler).join(" "));
    return named?.language === "fortran"
      ? named
      : this.#familyByBanner(compiler) ?? named ?? UNKNOWN_COMPILER;
  }

  #familyByBanner(compiler: string): CompilerFamily | undefined {
    const family = familyOf(this.#run([...looseWords(compiler), "--version"]) ?? "");
    return family === UNKNOWN_COMPILER ? undefined : family;
  }

  #findKnown(known: KnownLibrary, user: User): FoundLibrary | undefined {
    const programs = programNames(user.compiler);
    if (programs.some((program) => known.wrappers?.test(program))) return BROUGHT_IN;
    const isCray = Boolean(this.#env.CRAYPE_VERSION) &&
      programs.some((program) => /^(ftn|cc|CC)$/.test(program));
    const isLoaded = Object.keys(this.#env).some((name) => name.startsWith(known.crayVariables));
    if (isCray && isLoaded) return BROUGHT_IN;

    // One that was built with another compiler is taken only if there is no better.
    let found: FoundLibrary | undefined;
    for (const lookUp of known[user.language] ?? known.fortran) {
      if (found && !("script" in lookUp)) break;
      const answer = this.#lookUp(lookUp, user);
      if (answer && (!found || !answer.builtWith)) found = answer;
      if (found && !found.builtWith) break;
    }
    if (!found) return isCray ? BROUGHT_IN : undefined;
    const further = user.language === "c" ? known.cflags ?? [] : [];
    return {
      ...found,
      compile: [...found.compile, ...further],
      link: [...found.link, ...this.#findBase(known, found.link)],
    };
  }

  #lookUp(lookUp: LookUp, user: User): FoundLibrary | undefined {
    if ("script" in lookUp) return this.#askScript(lookUp.script.split(" "), user);
    if ("packages" in lookUp) return this.#askPkgConfig(lookUp.packages.split(" "), user);
    const links = this.#accepts(user, `${this.ldflags} ${lookUp.link}`, () => true);
    return links ? sortFlags(lookUp.link) : undefined;
  }

  /** The flags of the C library below, if `link` names it but none of its folders has it. */
  #findBase({ base }: KnownLibrary, link: readonly string[]): readonly string[] {
    if (!base || !link.includes(`-l${base.name}`)) return [];
    const places = foldersAfter("-L", link, this.cwd).flatMap((folder) =>
      ["so", "dylib", "a"].map((suffix) => `${folder}/lib${base.name}.${suffix}`)
    );
    if (places.some((path) => attempt(() => Deno.statSync(path)))) return [];
    return sortFlags(this.#run(base.script.split(" "), unfiltered("c")) ?? "").link;
  }

  #askScript(command: readonly string[], user: User): FoundLibrary | undefined {
    const printed = this.#run(command, unfiltered(user.language));
    if (printed === undefined) return undefined;
    // A script first prints the compiler that the library was built with.
    const compiler = basename(looseWords(printed.replaceAll("\n", " "))[0] ?? "");
    const theirs = user.language === "fortran" ? familyNamed(compiler) : undefined;
    const ours = theirs && this.#familyOf(user.compiler);
    const isForeign = ours !== theirs && ours !== UNKNOWN_COMPILER;
    const builtWith = isForeign ? { compiler, script: command[0] } : undefined;
    return { ...sortFlags(printed), builtWith };
  }

  /**
   * All the flags of a `.pc` file are meant for its users. But it has one list for all languages,
   * so those that are not folders or macros are given only to a compiler that takes them.
   */
  #askPkgConfig(names: readonly string[], user: User): FoundLibrary | undefined {
    const ask = (part: string, language: Language) =>
      this.#run([this.#pkgConfig, part, "--", ...names], unfiltered(language));
    const libs = ask("--libs", "c");
    if (libs === undefined) return undefined;
    const options = splitOptions(ask("--cflags", user.language) ?? "");
    const isTaken = (option: FlagWords) =>
      FOLDER_OR_MACRO.test(option[0]) || isForThreads(option) ||
      this.#accepts(user, `${joinWords(option)} -S`, (printed) => !printed.includes(option[0]));
    const { taken = [], refused = [] } = Object.groupBy(
      options,
      (option) => isTaken(option) ? "taken" : "refused",
    );
    const link = splitOptions(libs);
    return {
      compile: [...new Set([...taken, ...link.filter(isForThreads)].map(joinWords))]
        .flatMap(looseWords),
      link: [...taken.filter(isForThreads), ...link].flat(),
      refused: refused.map(joinWords),
    };
  }

  /** Whether the compiler, with these flags, makes something of a tiny program and does not complain. */
  #accepts(user: User, flags: string, isQuiet: (printed: string) => boolean): boolean {
    const call = { tool: user.compiler, shell: "/bin/sh", cwd: this.cwd };
    using folder = new ProbeFolder(call, this.#env);
    const [name, text] = SOURCES[user.language];
    const output = `${folder.path}/out`;
    const [printed] = folder.ask(`-o ${quote(output)} ${quote(folder.write(name, text))} ${flags}`);
    return attempt(() => Deno.statSync(output)) !== undefined && isQuiet(printed);
  }

  /** So that a program also finds, when it runs, a shared library outside the system's folders. */
  #withRunPaths(found: FoundLibrary, compiler: string): FoundLibrary {
    const runPaths = foldersAfter("-L", found.link, this.cwd)
      .filter((folder) => !isSystemLibraryFolder(folder) && !folder.includes(","))
      .map((folder) => `-Wl,-rpath,${folder}`);
    const link = [...found.link, ...new Set(runPaths)];
    if (!link.some((word) => word.startsWith("-Wl,"))) return found;
    const family = this.#familyOf(compiler);
    const respelt = link.flatMap((word) =>
      word.startsWith("-Wl,") ? forLinker(family, ...word.split(",").slice(1)) : word
    );
    return { ...found, link: respelt };
  }

  #run([program, ...args]: readonly string[], more?: Environment): string | undefined {
    return this.#answers.getOrInsertComputed(JSON.stringify([program, args, more]), () => {
      const options = { args, env: { ...this.#env, ...more }, clearEnv: true };
      const result = attempt(() => new Deno.Command(program, options).outputSync());
      return result?.success ? toText(result.stdout) : undefined;
    });
  }
}

/**
 * Variables that keep pkg-config, also behind a script, from leaving out folders that are needed:
 * those of `LIBRARY_PATH`, for the run path, and `/usr/include`, where Fortran does not look by itself.
 */
function unfiltered(language: Language): Environment {
  return {
    LIBRARY_PATH: "",
    ...language === "fortran" && { PKG_CONFIG_ALLOW_SYSTEM_CFLAGS: "1" },
  };
}

/** The names of the programs in a tool's value, such as "ccache gfortran", without their folders. */
export function programNames(tool: string): string[] {
  return looseWords(tool).filter((word) => !word.startsWith("-")).map(basename);
}
