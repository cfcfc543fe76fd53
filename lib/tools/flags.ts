// What a tool's flags make it read, and what else they say of its work.

import { toText } from "../base/bytes.ts";
import { resolveThroughLinks } from "../base/disk.ts";
import type { Files } from "../base/files.ts";
import { joinWords, looseWords, splitWords, tokens } from "../base/shell.ts";
import { matchingPaths } from "../sources/patterns.ts";
import { OPENMP_FLAG } from "./compilers.ts";

export interface FlagEffects {
  /** The words, with `@file` and its like opened. */
  readonly words: readonly string[];
  readonly includeFolders: readonly string[];
  /** Headers that are read before the source. */
  readonly forcedIncludes: readonly string[];
  /** Where module files are written. */
  readonly moduleFolder?: string;
  readonly libraryFolders: readonly string[];
  /** The names given to `-l`. */
  readonly libraries: readonly string[];
  /** Paths that the flags may name: option files, linker scripts, objects, profiles. */
  readonly paths: readonly string[];
  readonly macros: ReadonlySet<string>;
  /** Whether the output will hold the build's own paths, perhaps compressed. */
  readonly keepsPaths: boolean;
  /** Whether the tool will write, or read, more than can be told. */
  readonly sideEffects: boolean;
}

const WITH_VALUE =
  /^(-iquote|-isystem|-idirafter|-include|-imacros|-fintrinsic-modules-path|-module-dir|-module|-mdir|-q?moddir|-fmod(?==)|-YMOD_OUT_DIR|--library-path|-[IJLlDB])=?(.*)$/s;
/** Options whose value is a file that the tool writes, or no file at all. */
const NOT_READ =
  /^\d?>>?$|^--?(o|MF|MT|MQ|Map|U|rpath|soname|aux-info|dependency-file|out-implib|qopt-report-file|f(opt-info|dump)[\w-]*)(=|$)/;
const KEEPS_PATHS = /^-(g(?!0$|fortran|cc|xx)|debug|traceback|f(lto|sanitize|working-dir)|ipo)/;
const SIDE_EFFECTS =
  /^--?(M[A-Z]*$|coverage|save-temps|gsplit-dwarf|sysroot|isysroot|Wa,|[qf]?(opt-|prof|gen-interfaces|dump-|test-coverage|stack-usage|callgraph-info|plugin|auto-profile|branch-prob|save-opt))/;

/** What the options have been found to name so far. */
interface Named {
  readonly includeFolders: string[];
  /** Those that are searched after all of `-I`. */
  readonly lateFolders: string[];
  readonly forcedIncludes: string[];
  readonly libraryFolders: string[];
  readonly libraries: string[];
  readonly paths: string[];
  readonly macros: Set<string>;
  moduleFolder?: string;
}

/** Where a tool runs. */
interface Place {
  readonly cwd: string;
  readonly files: Files;
}

/** The effects of shell text, for a tool that runs in `cwd` and marks include folders by `option`. */
export function readFlags(text: string, cwd: string, files: Files, option = "-I"): FlagEffects {
  const place = { cwd, files };
  const named: Named = {
    includeFolders: [],
    lateFolders: [],
    forcedIncludes: [],
    libraryFolders: [],
    libraries: [],
    paths: [],
    macros: new Set(),
  };
  const words = unfold(expandPatterns(text, place), place, named.paths);

  // An option's value is joined to it or is the next word, which is then skipped.
  for (let i = 0; i < words.length; i++) {
    const word = inGnuSpelling(words[i], words[i + 1], option, place);
    if (NOT_READ.test(word)) {
      if (!word.includes("=") && !word.startsWith("-f")) i++;
      continue;
    }
    const [, name, joined] = WITH_VALUE.exec(word) ?? [];
    if (name === undefined) named.paths.push(...pathsInWord(word, place));
    else if (joined) noteOption(named, name, joined, place);
    else {
      i++;
      noteOption(named, name, words[i] ?? "", place);
    }
  }
  if (words.some((word) => OPENMP_FLAG.test(word))) named.macros.add("_OPENMP");

  const { includeFolders, lateFolders, ...rest } = named;
  return {
    ...rest,
    words,
    includeFolders: [...includeFolders, ...lateFolders],
    keepsPaths: words.some((word) => KEEPS_PATHS.test(word)),
    sideEffects: words.some((word) => SIDE_EFFECTS.test(word)),
  };
}

function noteOption(named: Named, name: string, value: string, place: Place): void {
  const path = resolveThroughLinks(place.cwd, value);
  switch (name) {
    case "-D":
      named.macros.add(value.split("=")[0]);
      break;
    case "-l":
      named.libraries.push(value);
      break;
    case "-B":
      named.paths.push(...pathsInFolder(path, place));
      break;
    case "-L":
    case "--library-path":
      named.libraryFolders.push(path);
      break;
    case "-include":
    case "-imacros":
      named.forcedIncludes.push(value);
      break;
    case "-I":
    case "-iquote":
      named.includeFolders.push(path);
      break;
    case "-isystem":
    case "-idirafter":
    case "-fintrinsic-modules-path":
      named.lateFolders.push(path);
      break;
    case "-module":
      // Intel's and NVIDIA's compilers search their module folder first.
      named.moduleFolder = path;
      named.includeFolders.unshift(path);
      break;
    default:
      named.moduleFolder = path;
      named.lateFolders.push(path);
  }
}

/** `word` with `-I` for the tool's own `includeOption`, and `-J` for Fujitsu's `-M`. */
function inGnuSpelling(
  word: string,
  next: string | undefined,
  includeOption: string,
  { cwd, files }: Place,
): string {
  if (includeOption && word.startsWith(includeOption)) {
    return `-I${word.slice(includeOption.length)}`;
  }
  if (!word.startsWith("-M")) return word;
  // Other compilers' -M flags name no folder.
  const folder = resolveThroughLinks(cwd, word.slice(2) || (next ?? "-"));
  return files.stat(folder).kind === "folder" ? `-J${word.slice(2)}` : word;
}

/** An operand may be a file, and so may the value of any option. A profile may be a whole folder. */
function pathsInWord(word: string, place: Place): string[] {
  const value = word.startsWith("-") ? /^(?:-T|[^=]*=)(.+)/s.exec(word)?.[1] : word;
  if (!value) return [];
  const path = resolveThroughLinks(place.cwd, value);
  return /^-f(auto-)?profile/.test(word) ? [path, ...pathsInFolder(path, place)] : [path];
}

function pathsInFolder(folder: string, { files }: Place): string[] {
  return [...files.list(folder).keys()].map((name) => `${folder}/${name}`);
}

/** The folders that `option` gives in these words, whether it is joined to them or not. */
export function foldersAfter(option: string, words: readonly string[], cwd: string): string[] {
  return words.flatMap((word, i) =>
    word.startsWith(option) ? word.slice(option.length) || (words[i + 1] ?? []) : []
  ).map((folder) => resolveThroughLinks(cwd, folder));
}

/** Flags may go on with an operator such as `&&`. What follows it is no part of the tool's command. */
export function splitAtOperator(text: string): { own: string[]; rest: string[] } {
  const all = tokens(text);
  const operator = all.findIndex((token) => !splitWords(token) && /[;&|<>]/.test(token));
  const end = operator < 0 ? all.length : operator;
  return { own: all.slice(0, end), rest: all.slice(end) };
}

/** `flags`, with more words for the same command. */
export function withLinkFlags(flags: string, more: readonly string[]): string {
  if (more.length === 0) return flags;
  const { own, rest } = splitAtOperator(flags);
  return [...own, joinWords(more), ...rest].join(" ");
}

/** The words of shell text, with each pattern such as `../lib/*.a` replaced by what it matches now. */
function expandPatterns(text: string, { cwd, files }: Place): string[] {
  return tokens(text).flatMap((token) => {
    const plain = splitWords(token);
    if (plain) return plain;
    // If it is a plain word once its wildcards are escaped, they are all that needs a shell.
    const escaped = token.replace(
      /'[^']*'|"[^"]*"|\\.|([*?[])/g,
      (whole, wildcard) => wildcard ? `\\${whole}` : whole,
    );
    const pattern = splitWords(escaped)?.[0];
    return pattern === undefined ? token : matchingPaths(pattern, cwd, files);
  });
}

/** Opens `@file`, `-Wl,a,b` and their like. The option files that were read are added to `read`. */
function unfold(words: readonly string[], place: Place, read: string[]): string[] {
  return words.flatMap((word) => {
    if (word === "-Xlinker" || word === "-Xpreprocessor") return [];
    // Given to the pre-processor directly, -MD takes the file that it writes.
    if (/^-Wp,-MM?D,[^,]*$/.test(word)) return ["-MD"];
    if (/^-W[lp],/.test(word)) return unfold(word.split(",").slice(1), place, read);
    if (!word.startsWith("@")) return [word];
    const path = resolveThroughLinks(place.cwd, word.slice(1));
    if (place.files.stat(path).kind !== "file") return [word];
    if (read.includes(path)) return [];
    read.push(path);
    return unfold(looseWords(toText(place.files.read(path))), place, read);
  });
}
