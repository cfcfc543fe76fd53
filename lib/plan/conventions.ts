// The details in which the schemes differ: command shapes, tools and names. The steps ask these
// conventions, and never which kind of file was read.

import type { DependencyType, ToolKey } from "../config/declarations.ts";
import type { Reference } from "../scan/facts.ts";
import type { Source } from "../sources/discover.ts";
import type { FileKind } from "../sources/types.ts";
import type { Part } from "../tools/command.ts";
import type { IsExcluded } from "./dependencies/declared.ts";

export interface Conventions {
  /** The order of the parts of a command. */
  readonly shapes: Readonly<Record<"compile" | "preprocess", readonly Slot[]>>;
  /** Whether all commands run in `tmp`, and name the build's files from there. */
  readonly runsInPlace: boolean;
  /** Whether a command writes its output where it belongs. If not, it is written in `tmp` and moved. */
  readonly writesInPlace: boolean;
  /** Whether the tree's headers are copied into `inc`, or are read where they lie. */
  readonly headers: "copied" | "in place";
  /** Whether keys go to any source that the flags have pre-processed, whatever its extension. */
  readonly keysFollowFlags: boolean;
  /** Whether it is an error to need a name that two sources give. If not, the later is taken. */
  readonly refusesClashes: boolean;
  /** Whether this build goes on to compile what it pre-processes. */
  readonly compilesPreprocessed: boolean;
  /** Whether a file has an interface file even if its procedures come after another unit. */
  readonly interfacesAnyUnit: boolean;
  /** The kinds of source that others can include by name. */
  readonly includable: readonly FileKind[];
  /** The name of the library of all sources, without `lib` and the suffix. */
  readonly libraryOfAll: string;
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
  | "lateIncludes"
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
