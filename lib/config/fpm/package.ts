// A package of fpm's, with the features that were chosen for it: what its library is made of.

import { attempt } from "../../base/disk.ts";
import { dirname, extension } from "../../base/path.ts";
import { splitWords } from "../../base/shell.ts";
import type { DependencyRequest } from "../dependencies/request.ts";
import { type Entry, type ListItem, packageName } from "../model.ts";
import { exists, locate } from "../paths.ts";
import { MANIFEST } from "../syntax.ts";
import type { FpmCompiler } from "./compilers.ts";
import type { FpmManifest, ListedProgram, ManifestSetting, Section } from "./manifest.ts";

/** bld takes these for sources, and fpm only if the manifest lists them under `suffixes`. */
const FURTHER_SOURCES = /^(f(or|tn|77|95|03|08|18)|cuf|cc|cxx)$/i;
const USUAL_SUFFIXES = /^f(90)?$/i;

/** With an installed BLAS, the standard library leaves out its own. */
const EXTERNAL_BLAS = ["STDLIB_EXTERNAL_BLAS", "STDLIB_EXTERNAL_LAPACK"];

export class FpmPackage {
  readonly folder: string;
  readonly settings: readonly ManifestSetting[];
  readonly programs: readonly ListedProgram[];

  /** Of two `sections` that give one value the later wins, but lists add up. */
  constructor(readonly manifest: FpmManifest, private readonly sections: readonly Section[]) {
    this.folder = dirname(manifest.file);
    this.settings = sections.flatMap(({ settings }) => settings);
    this.programs = sections.flatMap(({ programs }) => programs);
  }

  last(key: string): ManifestSetting | undefined {
    return this.settings.findLast((setting) => setting.key === key);
  }

  flag(key: string, usual = false): boolean {
    return (this.last(key)?.value ?? usual) === true;
  }

  items(key: string): ListItem[] {
    return this.settings.filter((setting) => setting.key === key).flatMap(({ value, origin }) =>
      (value as readonly string[]).filter(Boolean).map((word) => ({ word, origin }))
    );
  }

  words(key: string): string[] {
    return this.items(key).map(({ word }) => word);
  }

  /** The folder of the library's sources, if there is one. */
  sourceFolder(): ListItem | undefined {
    return this.#existing(this.items("library.source-dir").slice(-1), "src")[0];
  }

  includeFolders(): ListItem[] {
    return this.#existing(this.items("library.include-dir"), "include");
  }

  /** Its own macros and then those `asked` of it, each as the compiler is to get it after `-D`. */
  macros(asked: readonly string[] = []): string[] {
    const version = this.manifest.version ?? "0";
    return [...this.words("preprocess.cpp.macros"), ...asked]
      .map((macro) => macro.replaceAll("{version}", version))
      // fpm hands them to a shell, so manifests quote them for one. Nothing is evaluated here.
      .flatMap((macro) => splitWords(macro) ?? macro.replace(/\s/g, " "))
      .map((macro) => macro.replace(/^-D/, ""))
      .filter(Boolean);
  }

  /** The flags that stand for its `[fortran]` table. */
  dialectFlags({ dialect = {} }: FpmCompiler): string[] {
    const form = this.words("fortran.source-form").at(-1) ?? "free";
    return [
      this.flag("fortran.implicit-typing") ? dialect.implicitTyping : dialect.noImplicitTyping,
      this.flag("fortran.implicit-external")
        ? dialect.implicitExternal
        : dialect.noImplicitExternal,
      form === "free" || form === "fixed" ? dialect[form] : undefined,
    ].filter((flag) => flag !== undefined);
  }

  /** One request for each name. A feature's replaces that of the top level. */
  dependencies(): DependencyRequest[] {
    const all = this.sections.flatMap(({ dependencies }) => dependencies);
    return [...Map.groupBy(all, ({ name }) => name).values()].map((namesakes) => {
      const request = namesakes.findLast(({ testsOnly }) => !testsOnly) ?? namesakes.at(-1)!;
      if (request.name !== "stdlib" || !this.#replacesStdlibBlas()) return request;
      return { ...request, macros: [...request.macros ?? [], ...EXTERNAL_BLAS] };
    });
  }

  /** What it adds to the whole build: installed libraries, their modules, and types of file. */
  sharedEntries(): Entry[] {
    const libraries = this.items("metapackages").flatMap(({ word, origin }): Entry[] => {
      // The libraries that fpm prefers for `blas` hold LAPACK too, and packages count on it.
      const value = [word === "blas" ? "lapack" : word];
      return [{ key: "libraries", scope: "", value, origin }];
    });
    const modules = this.items("build.external-modules").map(({ word, origin }): Entry => {
      return { key: "exclDep", scope: "", value: [`USE::${word}`], origin };
    });
    const types = this.#suffixes().map(({ word, origin }): Entry => {
      return { key: "infileExt", scope: word, value: "FPP::FPP9X::SOURCE", origin };
    });
    return [...libraries, ...modules, ...types];
  }

  /** Keeps from the compiler those files of a folder that fpm would not compile. */
  passedOverEntries(ways: readonly string[], packageOfFolder: string): Entry[] {
    const listed = this.#suffixes().map(({ word }) => word.toLowerCase());
    const isPassedOver = (suffix: string) =>
      FURTHER_SOURCES.test(suffix) && !listed.includes(suffix.toLowerCase());
    return ways.filter((way) => isPassedOver(extension(way))).map((way) => ({
      key: "srcType",
      scope: packageName(`${packageOfFolder}/${way}`),
      value: "FORTRAN::FORTRAN9X::INCLUDE",
      origin: { file: this.manifest.file },
    }));
  }

  #suffixes(): ListItem[] {
    return this.items("preprocess.cpp.suffixes")
      .map(({ word, origin }) => ({ word: word.replace(/.*\./, ""), origin }))
      .filter(({ word }) => !USUAL_SUFFIXES.test(word) && !/^(c|h|[ch]pp)?$/i.test(word));
  }

  #replacesStdlibBlas(): boolean {
    const requests = this.sections.flatMap(({ dependencies }) => dependencies);
    return this.words("metapackages").includes("blas") &&
      requests.some(({ name }) => name === "stdlib");
  }

  #existing(declared: readonly ListItem[], usual: string): ListItem[] {
    const byDefault = { word: usual, origin: { file: this.manifest.file } };
    return (declared.length > 0 ? declared : [byDefault])
      .map(({ word, origin }) => ({ word: locate(this.folder, word), origin }))
      .filter(({ word }) => exists(word));
  }
}

/** The files below `folder`, by their ways from it. Hidden ones and a package's `build` are left out. */
export function listFiles(folder: string): string[] {
  const entries = attempt(() => [...Deno.readDirSync(folder)]) ?? [];
  const isPackage = entries.some(({ name }) => name === MANIFEST);
  return entries.filter(({ name }) => !name.startsWith(".") && !(isPackage && name === "build"))
    .flatMap(({ name, isDirectory }) =>
      isDirectory ? listFiles(`${folder}/${name}`).map((way) => `${name}/${way}`) : name
    ).sort();
}
