// A tool together with a step's flags: all that the two will read, and the marks that stand for it.

import type { Files } from "../base/files.ts";
import { type Mark, markOf } from "../base/mark.ts";
import { type CompilerFamily, familyOf, HEADER_PATHS, NATIVE_FLAG } from "./compilers.ts";
import { digestProcessor, type Environment, PROCESSOR, variableMarks } from "./environment.ts";
import { searchPath } from "./executables.ts";
import { type FlagEffects, foldersAfter } from "./flags.ts";
import type { ToolCall } from "./probes/ask.ts";
import { readAdditions } from "./probes/driver.ts";
import type { Identity } from "./probes/identity.ts";
import { askLinker, type TrialLink } from "./probes/linker.ts";
import type { Probes } from "./probes/memory.ts";

/** A tool with the flags that a step gives it, and those that its wrappers add. */
export interface ToolInfo extends FlagEffects {
  readonly family: CompilerFamily;
  readonly marks: readonly Mark[];
  /** What also counts when it links. */
  readonly linkMarks: readonly Mark[];
  /** The command of the compiler proper for a `.F90` or `.c` file with no flags, if the tool shows it. */
  readonly addedWords: readonly string[];
  /** The command by which it links such a file, if it shows it. */
  readonly linkWords: readonly string[];
  /** The folders that its value or a wrapper has it search before the build's own. */
  readonly earlyFolders: readonly string[];
  /** The environment that it runs in. */
  readonly env: Environment;
  /** Whether it targets the processor that it runs on. */
  readonly isNative: boolean;
  /** The paths that it tries when it links, found or not; none if it does not say. */
  linkerPaths(known: KnownLinkInputs): readonly string[];
}

export interface KnownLinkInputs extends Pick<TrialLink, "folders" | "planned"> {
  /** What the flags are known to name, whether it is `planned` or there already. */
  readonly found: readonly string[];
}

export interface ToolUse {
  readonly call: ToolCall;
  readonly env: Environment;
  readonly identity: Identity;
  /** The step's flags, as shell text. */
  readonly flags: string;
  /** The effects of the flags in the tool's value, and of those followed by the step's. */
  readonly own: FlagEffects;
  readonly given: FlagEffects;
  /** The mark of the whole environment, if that counts. */
  readonly environmentMark?: Mark;
}

export function describeTool(use: ToolUse, files: Files, probes: Probes): ToolInfo {
  const { call: { cwd }, env, identity, own, given, environmentMark } = use;
  const { driver } = identity;
  const family = familyOf(driver.version);
  const added = readAdditions(driver, cwd, files);
  const headerPaths = driver.headerPaths ?? env;
  const isNative = driver.native || NATIVE_FLAG.test(given.words.join(" "));
  return {
    ...given,
    family,
    env,
    isNative,
    addedWords: added.words,
    linkWords: driver.link,
    earlyFolders: added.earlyFolders ?? foldersAfter("-I", own.words, cwd),
    includeFolders: [
      ...given.includeFolders,
      ...added.includeFolders,
      ...HEADER_PATHS.flatMap((name) => searchPath(headerPaths, name, cwd)),
    ],
    libraryFolders: [
      ...given.libraryFolders,
      ...added.libraryFolders,
      ...searchPath(env, "LIBRARY_PATH", cwd),
    ],
    forcedIncludes: [...new Set([...added.forcedIncludes, ...given.forcedIncludes])],
    moduleFolder: given.moduleFolder ?? added.moduleFolder,
    macros: given.macros.union(added.macros),
    keepsPaths: given.keepsPaths || added.keepsPaths,
    sideEffects: given.sideEffects || added.sideEffects,
    marks: [
      ...identity.marks,
      ...environmentMark ? [environmentMark] : [],
      // System headers are not scanned, so a new search path could change them unseen.
      ...family.reportsHeaders ? variableMarks(headerPaths, HEADER_PATHS) : [],
      ...isNative ? [markOf(digestProcessor(), PROCESSOR)] : [],
    ],
    linkMarks: identity.linkMarks,
    linkerPaths: (known) => findLinkerPaths(use, known, files, probes),
  };
}

function findLinkerPaths(
  { call, env, flags, given, identity: { driver, marks, linkMarks } }: ToolUse,
  { folders, planned, found }: KnownLinkInputs,
  files: Files,
  probes: Probes,
): readonly string[] {
  if (!driver.version) return [];
  const family = familyOf(driver.version);
  const words = [...given.words, ...driver.link];
  const key = [call.cwd, ...marks, ...linkMarks, ...words, ...folders, ...planned, ...found];
  return probes.answer(key, () => {
    const paths = askLinker({ call, env, files, family, flags, words, folders, planned });
    return { answer: paths, watched: paths };
  });
}
