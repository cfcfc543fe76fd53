// What a tool's flags make it read, and what else they say of its work.

import { toText } from "../base/bytes.ts";
import { resolveThroughLinks } from "../base/disk.ts";
import type { Files } from "../base/files.ts";
import { looseWords } from "../base/shell.ts";
import type { Layout } from "../scan/facts.ts";

export interface FlagEffects {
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
  readonly layout: Partial<Layout>;
  /** Whether the output will hold the build's own paths, perhaps compressed. */
  readonly keepsPaths: boolean;
  /** Whether the tool will write, or read, more than can be told. */
  readonly sideEffects: boolean;
}

const WITH_VALUE =
  /^(-iquote|-isystem|-idirafter|-include|-imacros|-fintrinsic-modules-path|-module-dir|-module|-mdir|--library-path|-[IJLlDB])=?(.*)$/s;
/** Options whose value is a file that the tool writes, or no file at all. */
const NOT_READ =
  /^--?(o|MF|MT|MQ|Map|x|U|rpath|soname|aux-info|dependency-file|out-implib|qopt-report-file|f(opt-info|dump)[\w-]*)(=|$)/;
const KEEPS_PATHS = /^-(g(?!0$|fortran|cc|xx)|debug|traceback|f(lto|sanitize|working-dir)|ipo)/;
const SIDE_EFFECTS =
  /^--?(M[A-Z]*$|coverage|save-temps|gsplit-dwarf|sysroot|isysroot|Wa,|[qf]?(opt-|prof|gen-interfaces|dump-|test-coverage|stack-usage|callgraph-info|plugin|auto-profile|branch-prob|save-opt))/;

/** The effects of shell text, for a tool that runs in `cwd` and marks include folders by `option`. */
export function effectsOf(text: string, cwd: string, files: Files, option = "-I"): FlagEffects {
  const includeFolders: string[] = [], lateFolders: string[] = [], forcedIncludes: string[] = [];
  const libraryFolders: string[] = [], libraries: string[] = [], paths: string[] = [];
  const macros = new Set<string>();
  let moduleFolder: string | undefined;

  const words = unfold(looseWords(text), cwd, files, paths);
  const all = (folder: string) => [...files.list(folder).keys()].map((name) => `${folder}/${name}`);
  for (let i = 0; i < words.length; i++) {
    const word = option && words[i].startsWith(option)
      ? `-I${words[i].slice(option.length)}`
      : words[i];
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
        if (/^-(J|m)/.test(name)) moduleFolder = path;
        lateFolders.push(path);
      }
    }
  }
  if (words.some((word) => /^-([fq]?openmp|fiopenmp|mp|homp)\b/.test(word))) macros.add("_OPENMP");
  return {
    includeFolders: [...includeFolders, ...lateFolders],
    forcedIncludes,
    moduleFolder,
    libraryFolders,
    libraries,
    paths,
    macros,
    layout: layoutOf(words.join(" ")),
    keepsPaths: words.some((word) => KEEPS_PATHS.test(word)),
    sideEffects: words.some((word) => SIDE_EFFECTS.test(word)),
  };
}

/** Opens `@file`, `-Wl,a,b` and their like. The option files that were read are added to `read`. */
function unfold(words: string[], cwd: string, files: Files, read: string[]): string[] {
  return words.flatMap((word) => {
    if (word === "-Xlinker" || word === "-Xpreprocessor") return [];
    if (/^-W[lp],/.test(word)) return unfold(word.split(",").slice(1), cwd, files, read);
    const path = resolveThroughLinks(cwd, word.slice(1));
    if (!word.startsWith("@") || files.stat(path).kind !== "file") return [word];
    if (read.includes(path)) return [];
    read.push(path);
    return unfold(looseWords(toText(files.read(path))), cwd, files, read);
  });
}

function layoutOf(flags: string): Partial<Layout> {
  const last = (pattern: RegExp) => [...` ${flags}`.matchAll(pattern)].at(-1);
  const form = last(/ -(?:f ?|M)?(free|fixed|FR|FI)(?:-?form)?(?= |$)/g)?.[1];
  const width = last(
    / -(?:ffixed-line-length[-=](\w+)|(?:extend[-_]source|Mextend)(?: (\d+))?|(?:N ?)?(80|132|255))(?= |$)/g,
  );
  return {
    ...form && { form: /^fr/i.test(form) ? "free" : "fixed" },
    ...width && { width: Number(width[1] ?? width[2] ?? width[3] ?? 132) || 0 },
  };
}
