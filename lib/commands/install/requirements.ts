// What the users of a library need from outside it: other libraries, and the compilers' own.

import { attempt, resolveThroughLinks } from "../../base/disk.ts";
import { extension, isInside } from "../../base/path.ts";
import { BldError } from "../../base/problem.ts";
import { joinWords } from "../../base/shell.ts";
import { items, text } from "../../config/model.ts";
import type { BuildContext } from "../../driver/context.ts";
import type { Step } from "../../plan/plan.ts";
import { cxxLibrary, type Language } from "../../tools/compilers.ts";
import { searchPath } from "../../tools/executables.ts";
import { foldersAfter } from "../../tools/flags.ts";
import { compilersOf, isWellKnown, LibraryFinder } from "../../tools/libraries.ts";
import {
  type FlagWords,
  isForThreads,
  isSystemLibraryFolder,
  sortFlags,
  splitOptions,
} from "../../tools/libraries/options.ts";
import { TEMPORARY } from "../../tools/probes/question.ts";
import type { Toolchain, ToolInfo } from "../../tools/toolchain.ts";
import type { InstallFolders } from "./destination.ts";

export interface Requirements {
  readonly compile: readonly FlagWords[];
  readonly link: readonly FlagWords[];
  /** The libraries that pkg-config will find by itself, and the flags above that they account for. */
  readonly packages: readonly { readonly name: string; readonly flags: ReadonlySet<string> }[];
}

const CXX_EXTENSION = /^(C|cc|cpp|cxx|c\+\+|CPP|cp)$/;
const C_EXTENSION = /^[ci]$/;
/** Any compiler links these by itself, and a main program is the user's. */
const ALWAYS_LINKED = /^-l(c|gcc(_s|_eh)?|System|Fortran_main)$/;

export class RequirementFinder {
  readonly #libraries: LibraryFinder;
  /** Finds what a user's pkg-config will, who has been told only of the prefix. */
  readonly #forUsers: LibraryFinder;

  constructor(
    private readonly context: BuildContext,
    private readonly tools: Toolchain,
    { prefix, lib }: InstallFolders,
  ) {
    const { config, env, cwd } = context;
    this.#libraries = new LibraryFinder(env, text(config, "ldflags"), cwd);
    this.#forUsers = new LibraryFinder({ ...env, PKG_CONFIG_PATH: `${prefix}/${lib}/pkgconfig` });
  }

  /** What the users of a library need, whose objects these steps compile. */
  find(members: readonly Step[]): Requirements {
    const { config } = this.context;
    const suffixes = members.map(({ original }) => extension(original?.name ?? ""));
    const hasCxx = suffixes.some((suffix) => CXX_EXTENSION.test(suffix));
    const languages = new Set(
      suffixes.map((suffix): Language =>
        CXX_EXTENSION.test(suffix) || C_EXTENSION.test(suffix) ? "c" : "fortran"
      ),
    );
    const compilers = [...languages].map((language) => this.#infoOf(language));
    const names = items(config, "libraries").map(({ word }) => word);
    const flagsOf = (finder: LibraryFinder, name: string) =>
      [...languages].flatMap((language) =>
        finder.find(name, language, compilersOf(config)[language]) ?? []
      );

    const compile = [
      ...names.flatMap((name) => flagsOf(this.#libraries, name))
        .flatMap((found) => splitOptions(joinWords(found.compile))),
      ...compilers.flatMap(addedFolders),
    ].filter((words) => !isForThreads(words));
    const link = [
      ...this.#declaredLinkFlags(),
      ...hasCxx ? [[this.#cxxLibrary()]] : [],
      ...compilers.flatMap((info) => addedLibraries(info, this.#usualFolders())),
    ];
    // A package of the same name that lies elsewhere is not the one that was built against.
    const packages = names.filter((name) => !isWellKnown(name.toLowerCase())).flatMap((name) => {
      const [ours, theirs] = [this.#libraries, this.#forUsers].map((finder) =>
        flagsOf(finder, name).flatMap((found) => [...found.compile, ...found.link])
      );
      const isSame = theirs.length > 0 && ours.join() === theirs.join();
      return isSame ? { name, flags: new Set(splitOptions(joinWords(ours)).map(joinWords)) } : [];
    });
    return { compile: distinct(compile), link, packages };
  }

  #infoOf(language: Language): ToolInfo {
    const compiler = this.tools.part(language === "c" ? "cc" : "fc");
    return this.tools.info(compiler, "", this.context.folders.tmp, "compiler");
  }

  /** The folders that the system's compiler searches. To name them would tie users to its version. */
  #usualFolders(): string[] {
    try {
      const { linkWords } = this.tools.info({ name: "CC", text: "cc" }, "", "/", "compiler");
      const given = searchPath(this.context.env, "LIBRARY_PATH", "/");
      return foldersAfter("-L", linkWords, "/").filter((folder) => !given.includes(folder));
    } catch (error) {
      if (error instanceof BldError) return [];
      throw error;
    }
  }

  #cxxLibrary(): string {
    const { words } = this.tools.effects(text(this.context.config, "cflags"));
    return cxxLibrary(this.#infoOf("c").family, words);
  }

  /** The libraries in `ldflags`, which by now hold those of `libraries`. The build's folder will go. */
  #declaredLinkFlags(): FlagWords[] {
    const { config, folders } = this.context;
    const options = splitOptions(joinWords(sortFlags(text(config, "ldflags")).link));
    return options.flatMap((words) => {
      const [folder] = foldersAfter("-L", words, folders.tmp);
      if (folder !== undefined) return folder === folders.lib ? [] : [[`-L${folder}`]];
      return [words[0].startsWith("-") ? words : [resolveThroughLinks(folders.tmp, words[0])]];
    });
  }
}

/** The include folders that a compiler's wrappers add, as MPI's do. */
function addedFolders({ addedWords }: ToolInfo): FlagWords[] {
  const folders = foldersAfter("-I", addedWords, "/");
  return folders.filter((folder) => !isInside(TEMPORARY, folder)).map((folder) => [`-I${folder}`]);
}

/** The libraries that a compiler and its wrappers link, which another compiler would not know of. */
function addedLibraries({ linkWords }: ToolInfo, usualFolders: readonly string[]): FlagWords[] {
  const libraries = linkWords.filter((word) => /^-l./.test(word) && !ALWAYS_LINKED.test(word));
  const candidates = foldersAfter("-L", linkWords, "/");
  const folders = libraries.flatMap((word) => {
    const has = (folder: string) =>
      ["so", "dylib", "a"].some((suffix) =>
        attempt(() => Deno.statSync(`${folder}/lib${word.slice(2)}.${suffix}`))
      );
    return candidates.find(has) ?? [];
  });
  const needed = [...new Set(folders)].filter((folder) => !usualFolders.includes(folder));
  const runPaths = needed.filter((folder) => !isSystemLibraryFolder(folder));
  return [
    ...needed.map((folder) => [`-L${folder}`]),
    ...runPaths.map((folder) => [`-Wl,-rpath,${folder}`]),
    ...distinct(libraries.toReversed().map((word) => [word])).reverse(),
  ];
}

function distinct(options: readonly FlagWords[]): FlagWords[] {
  return [...new Map(options.map((words) => [joinWords(words), words])).values()];
}
