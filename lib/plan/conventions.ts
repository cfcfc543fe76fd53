// What `fcm build` and `fcm make` do differently. The planner asks these conventions, and never
// which kind of file was read. Those of `fcm build` are here, and a make's in fcm_make/conventions.ts.

import { extension, stem } from "../base/path.ts";
import { quote } from "../base/shell.ts";
import { settingName } from "../config/advice.ts";
import type { DependencyType, ToolKey } from "../config/declarations.ts";
import { type Config, flag, type Folders, inForce, text } from "../config/model.ts";
import type { Reference } from "../scan/facts.ts";
import type { Source } from "../sources/discover.ts";
import { type FileKind, takesKeys } from "../sources/types.ts";
import type { Part } from "../tools/command.ts";
import type { Toolchain } from "../tools/toolchain.ts";
import { declaredNeeds, exclusionsOf, type IsExcluded } from "./dependencies/declared.ts";

export interface Conventions {
  /** The order of the parts of a command. */
  readonly shapes: Readonly<Record<"compile" | "preprocess", readonly Slot[]>>;
  /**
   * Whether all commands run in `tmp`, name the build's files from there, and write their outputs
   * where they belong. If not, an output is written in `tmp` and then moved.
   */
  readonly runsInPlace: boolean;
  /** Whether it is an error to need a name that two sources give. If not, the later is taken. */
  readonly refusesClashes: boolean;
  /** Whether this build goes on to compile what it pre-processes. */
  readonly compilesPreprocessed: boolean;
  /** Whether a file has an interface file even if its procedures come after another unit. */
  readonly interfacesAnyUnit: boolean;
  /** The kinds of source that others can include by name. */
  readonly includable: readonly FileKind[];
  tool(job: ToolJob, subject: ToolSubject): ToolSettings;
  /** The name of the object or header that would usually have this one. */
  renamed(usual: string): string;
  /** The file of a source after pre-processing, if it has that step. */
  preprocessedPath(source: Source): string | undefined;
  exclusionsOf(source: Source): IsExcluded;
  declaredNeeds(source: Source, ...types: DependencyType[]): Reference[];
  /** `shortName` is the program's name less its suffix, if no other program then has the same. */
  linkArchive(program: string, shortName: string, within: readonly string[]): LinkArchive;
}

export type ToolJob = "preprocess" | "compile" | "link" | "archive";

/** The source that a tool works on, and the scopes whose settings apply. */
export type ToolSubject = Pick<Source, "within"> & Partial<Pick<Source, "type" | "name">>;

/** A tool as it is set for one source or target. Each function gives shell text. */
export interface ToolSettings {
  readonly program: Part;
  readonly flags: Part;
  /** The macros to define, each behind its option. */
  readonly keys: Part;
  /** The include folders that are set apart from the flags. */
  readonly paths: Part;
  /** The option that marks include folders in the flags, if it need not be `-I`. */
  readonly includeOption?: ToolKey;
  /** Blank for a script that transforms sources and is no compiler. */
  readonly compileOption: string;
  output(name: string): string;
  includes(folders: readonly string[]): string;
  modules(folders: readonly string[]): string;
  libraryFolders(folders: readonly string[]): string;
  libraries(names: readonly string[]): string;
}

export type Slot =
  | "program"
  | "output"
  | "compileOption"
  | "keys"
  | "includes"
  | "paths"
  | "flags"
  | "source";

/** Parts in the order of a shape. */
export function arranged(
  shape: readonly Slot[],
  parts: Partial<Record<Slot, Part | readonly Part[]>>,
): Part[] {
  return shape.flatMap((slot) => parts[slot] ?? []);
}

/** The archive through which a program is linked, so that it gets only the objects that it calls. */
export interface LinkArchive {
  /** Absent if the objects are listed on the link line. */
  readonly path?: string;
  /** Whether it stays after the link. */
  readonly kept?: boolean;
  /** The library folders that every link is given. */
  readonly searched: readonly string[];
}

/** For each job and language: the tool, its flags and keys, and its options. */
const KEYS = {
  compile: {
    fortran: ["fc", "fflags", "fppkeys", "fcDefine", "fcInclude", "fcOutput", "fcCompile"],
    c: ["cc", "cflags", "cppkeys", "ccDefine", "ccInclude", "ccOutput", "ccCompile"],
  },
  preprocess: {
    fortran: ["fpp", "fppflags", "fppkeys", "fppDefine", "fppInclude"],
    c: ["cpp", "cppflags", "cppkeys", "cppDefine", "cppInclude"],
  },
  link: { fortran: ["fc", "ldflags"], c: ["cc", "ldflags"] },
  archive: { fortran: ["ar", "arflags"], c: ["ar", "arflags"] },
} as const;

/** `parents` are the folders of the used builds. */
export function buildConventions(
  config: Config,
  folders: Folders,
  parents: readonly Folders[],
  tools: Toolchain,
): Conventions {
  function tool(job: ToolJob, { type, within }: ToolSubject): ToolSettings {
    const isC = type?.kind !== "fortran";
    const [own, flags, keys, define, include, output = "ldOutput", compile] =
      KEYS[job][isC ? "c" : "fortran"];
    const part = (key: ToolKey): Part => ({
      ...tools.part(key, within),
      setBy: { label: settingName(config.file, key), origin: inForce(config, key, within)?.origin },
    });
    const modsearch = isC ? "" : text(config, "fcModsearch");
    return {
      program: part(job === "link" && tools.part("ld", within).text ? "ld" : own),
      flags: part(flags),
      keys: keys && define ? tools.keys(keys, define, within) : { text: "" },
      paths: { text: "" },
      includeOption: include,
      compileOption: compile ? text(config, compile) : "",
      output: (name) => `${text(config, output)} ${quote(name)}`.trim(),
      includes: (all) => include ? tools.prefixed(include, all) : "",
      modules: (all) =>
        modsearch && tools.prefixed("fcModsearch", modsearch === "-J" ? [folders.inc] : all),
      libraryFolders: (all) => tools.prefixed("ldLibsearch", all),
      libraries: (names) => tools.prefixed("ldLiblink", names),
    };
  }

  return {
    shapes: {
      compile: ["program", "output", "keys", "includes", "flags", "compileOption", "source"],
      preprocess: ["program", "flags", "keys", "includes", "source"],
    },
    runsInPlace: false,
    refusesClashes: false,
    compilesPreprocessed: true,
    interfacesAnyUnit: false,
    includable: ["include"],
    tool,
    renamed: (usual) => usual,
    preprocessedPath({ type, within, name, package: pkg }) {
      if (!takesKeys(type) || !flag(config, "pp", within)) return undefined;
      const suffix = extension(name).toLowerCase();
      return [folders.ppsrc, pkg, suffix ? `${stem(name)}.${suffix}` : name].filter(Boolean).join(
        "/",
      );
    },
    exclusionsOf: (source) => exclusionsOf(config, source),
    declaredNeeds: (source, ...types) => declaredNeeds(config, source, ...types),
    linkArchive: (_, shortName) => ({
      path: `${folders.lib}/lib__fcm__${shortName}.a`,
      searched: [folders, ...parents].map(({ lib }) => lib),
    }),
  };
}
