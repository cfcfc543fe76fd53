// What the users of a library need from outside it: other libraries, and the compilers' own.

import { attempt, resolveThroughLinks } from "../../base/disk.ts";
import { isInside } from "../../base/path.ts";
import { BldError } from "../../base/problem.ts";
import { joinWords } from "../../base/shell.ts";
import { items, text } from "../../config/model.ts";
import type { BuildContext } from "../../driver/context.ts";
import type { Step } from "../../plan/plan.ts";
import type { Source } from "../../sources/discover.ts";
import { isCxx } from "../../sources/types.ts";
import { cxxLibrary, type Language } from "../../tools/compilers.ts";
import { searchPath } from "../../tools/executables.ts";
import { foldersAfter } from "../../tools/flags.ts";
import { compilersOf, isWellKnown, LibraryFinder } from "../../tools/libraries.ts";
import {
  type FlagWords,
  isForThreads,
  isSystemLibraryFolder,
  type LibraryFlags,
  sortFlags,
  splitOptions,
} from "../../tools/libraries/options.ts";
import { TEMPORARY } from "../../tools/probes/question.ts";
import type { Toolchain, ToolInfo } from "../../tools/toolchain.ts";
import type { InstallFolders } from "./destination.ts";

export interface Requirements {
  readonly compile: readonly FlagWords[];
  /** The outside libraries. Its headers and modules may have a user call them directly. */
  readonly link: readonly FlagWords[];
  /** The libraries of its compilers, which a shared library brings along by itself. */
  readonly runtime: readonly FlagWords[];
  readonly packages: readonly RequiredPackage[];
}

/** An outside library that a user's pkg-config will find by itself. */
interface RequiredPackage {
  readonly name: string;
  /** The flags among `compile` and `link` that it accounts for, as shell text. */
  readonly flags: ReadonlySet<string>;
}

const LANGUAGES: readonly Language[] = ["fortran", "c"];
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

  /** What the users of a library need, whose objects `members` compile from `sources`. */
  find(members: readonly Step[], sources: readonly Source[]): Requirements {
    const kinds = new Set(sources.map(({ type }) => type.kind));
    const languages = LANGUAGES.filter((language) => kinds.has(language));
    const compilers = languages.map((language) => this.#infoOf(language));
    const names = items(this.context.config, "libraries").map(({ word }) => word);
    // A library in Fortran may have a header for C.
    const found = names.flatMap((name) => this.#lookUp(this.#libraries, name));
    const compile = [
      ...found.flatMap((library) => splitOptions(joinWords(library.compile))),
      ...compilers.flatMap(addedFolders),
    ];
    const link = this.#declaredLinkFlags();
    const runtime = [
      ...link.some(isForThreads) ? [] : threadFlags(members),
      ...sources.some(isCxx) ? [[this.#cxxLibrary()]] : [],
      ...compilers.flatMap((info) => addedLibraries(info, this.#usualFolders())),
    ];
    return {
      compile: distinct(compile.filter((words) => !isForThreads(words))),
      link,
      runtime,
      packages: names.flatMap((name) => this.#asPackage(name) ?? []),
    };
  }

  #lookUp(finder: LibraryFinder, name: string): LibraryFlags[] {
    const compilers = compilersOf(this.context.config);
    return LANGUAGES.flatMap((language) => finder.find(name, language, compilers[language]) ?? []);
  }

  /** A package of the same name that gives other flags is not the one that was built against. */
  #asPackage(name: string): RequiredPackage | undefined {
    if (isWellKnown(name.toLowerCase())) return undefined;
    const [ours, theirs] = [this.#libraries, this.#forUsers].map((finder) =>
      joinWords(
        this.#lookUp(finder, name).flatMap(({ compile, link }) => [...compile, ...link]),
      )
    );
    if (!theirs || ours !== theirs) return undefined;
    return { name, flags: new Set(splitOptions(ours).map(joinWords)) };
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
    const { config } = this.context;
    const { words } = this.tools.effects(text(config, "cxxflags") || text(config, "cflags"));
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

/** Objects that were compiled for OpenMP must be linked for it. */
function threadFlags(members: readonly Step[]): FlagWords[] {
  const lines = new Set(
    members.flatMap(({ commands }) => commands[0].parts.map(({ text }) => text)),
  );
  return distinct([...lines].flatMap(splitOptions).filter(isForThreads));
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
