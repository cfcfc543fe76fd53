// What a tool's flags make it read, and what else they say of its work.

import { toText } from "../base/bytes.ts";
import { resolveThroughLinks } from "../base/disk.ts";
import type { Files } from "../base/files.ts";
import { joinWords, looseWords, splitWords, tokens } from "../base/shell.ts";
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

/** The effects of shell text, for a tool that runs in `cwd` and marks include folders by `option`. */
export function effectsOf(text: string, cwd: string, files: Files, option = "-I"): FlagEffects {
  const includeFolders: string[] = [], lateFolders: string[] = [], forcedIncludes: string[] = [];
  const libraryFolders: string[] = [], libraries: string[] = [], paths: string[] = [];
  const macros = new Set<string>();
  let moduleFolder: string | undefined;

  const words = unfold(expandedWords(text, cwd, files), cwd, files, paths);
  const all = (folder: string) => [...files.list(folder).keys()].map((name) => `${folder}/${name}`);
  const respelt = (word: string, next = "-") => {
    if (option && word.startsWith(option)) return `-I${word.slice(option.length)}`;
    // Fujitsu's -M names the module folder. Other compilers' -M flags name no folder.
    const folder = word.startsWith("-M") && resolveThroughLinks(cwd, word.slice(2) || next);
    return folder && files.stat(folder).kind === "folder" ? `-J${word.slice(2)}` : word;
  };
  for (let i = 0; i < words.length; i++) {
    const word = respelt(words[i], words[i + 1]);
    const [, name, attached] = WITH_VALUE.exec(word) ?? [];
    if (NOT_READ.test(word)) i += Number(!word.includes("=") && !/^-f/.test(word));
    else if (name === undefined) {
      const value = word.startsWith("-") ? /^(?:-T|[^=]*=)(.+)/s.exec(word)?.[1] : word;
      const path = value && resolveThroughLinks(cwd, value);
      if (path) paths.push(...(/^-f(auto-)?profile/.test(word) ? [path, ...all(path)] : [path]));
    } else {
      const value = attached || (words[++i] ?? "");
      const path = resolveThroughLinks(cwd, value);
      if (name === "-D") macros.add(value.split("=")[0]);
      else if (name === "-l") libraries.push(value);
      else if (name === "-B") paths.push(...all(path));
      else if (name === "-L" || name === "--library-path") libraryFolders.push(path);
      else if (name === "-include" || name === "-imacros") forcedIncludes.push(value);
      else if (name === "-I" || name === "-iquote") includeFolders.push(path);
      else {
        if (!/^-(i|fintrinsic)/.test(name)) moduleFolder = path;
        // Intel's and NVIDIA's compilers search their module folder first.
        if (name === "-module") includeFolders.unshift(path);
        else lateFolders.push(path);
      }
    }
  }
  if (words.some((word) => OPENMP_FLAG.test(word))) macros.add("_OPENMP");
  return {
    words,
    includeFolders: [...includeFolders, ...lateFolders],
    forcedIncludes,
    moduleFolder,
    libraryFolders,
    libraries,
    paths,
    macros,
    keepsPaths: words.some((word) => KEEPS_PATHS.test(word)),
    sideEffects: words.some((word) => SIDE_EFFECTS.test(word)),
  };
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
function expandedWords(text: string, cwd: string, files: Files): string[] {
  return tokens(text).flatMap((token) => {
    const plain = splitWords(token);
    const quoted = token.replace(
      /'[^']*'|"[^"]*"|\\.|([*?[])/g,
      (all, wild) => wild ? `\\${all}` : all,
    );
    const pattern = plain ? undefined : splitWords(quoted)?.[0];
    if (pattern === undefined) return plain ?? token;
    return pattern.split("/").reduce((folders, part) => {
      if (!/[*?[]/.test(part)) return folders.map((folder) => resolveThroughLinks(folder, part));
      const matching = matcherOf(part);
      return folders.flatMap((folder) =>
        [...files.list(folder).keys()].filter(matching).map((name) => `${folder}/${name}`)
      );
    }, [pattern.startsWith("/") ? "/" : cwd]);
  });
}

/** A set such as `[a-c]` is taken for any character, since an input too many does no harm. */
function matcherOf(pattern: string): (name: string) => boolean {
  const source = pattern.split(/(\*|\?|\[!?.[^\]]*\])/)
    .map((piece, i) => i % 2 === 0 ? RegExp.escape(piece) : piece === "*" ? ".*" : ".");
  const expression = new RegExp(`^${source.join("")}$`, "s");
  return (name) => expression.test(name);
}

/** Opens `@file`, `-Wl,a,b` and their like. The option files that were read are added to `read`. */
function unfold(words: string[], cwd: string, files: Files, read: string[]): string[] {
  return words.flatMap((word) => {
    if (word === "-Xlinker" || word === "-Xpreprocessor") return [];
    // Given to the pre-processor directly, -MD takes the file that it writes.
    if (/^-Wp,-MM?D,[^,]*$/.test(word)) return ["-MD"];
    if (/^-W[lp],/.test(word)) return unfold(word.split(",").slice(1), cwd, files, read);
    const path = resolveThroughLinks(cwd, word.slice(1));
    if (!word.startsWith("@") || files.stat(path).kind !== "file") return [word];
    if (read.includes(path)) return [];
    read.push(path);
    return unfold(looseWords(toText(files.read(path))), cwd, files, read);
  });
}
