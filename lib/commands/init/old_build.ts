// Reads a project's Makefiles and CMake files for the macros and flags that they may give.
//
// Nothing in them is evaluated, so it is not known which of these are in force. They are named to
// the user, and never carried over.

import { basename, dirname, resolve } from "../../base/path.ts";
import { depthOf } from "./headers.ts";
import type { ProjectLayout } from "./layout.ts";
import { readText } from "./survey.ts";

export interface OldBuildFile {
  readonly path: string;
  /** Its statements, each on one line and without comments. */
  readonly statements: readonly string[];
}

/** What one file may give, less what a file nearer the top gives too. */
export interface OldSettings {
  readonly file: string;
  readonly macros: readonly string[];
  readonly flags: readonly string[];
}

const BUILD_FILE =
  /^(CMakeLists\.txt|meson\.build|configure\.ac|(GNUm|M|m)akefile(\.am|\.in)?)$|\.(mk|cmake)$/;
/** Such a file counts if it is the only kind in its folder. */
const VARIANT = /^[Mm]ake(file)?[._-]|\.make(file)?$/;
const MAKE_INCLUDE = /^[-s]?include\s+(?:\$[({]\w+[)}]\/)?(\S+)/;
const NO_COMPILE = /^@?(echo|message)\b|CMAKE_COMMAND/i;
const DEFINITION = /(?<![\w-])-D([A-Za-z_]\w*(?:=[\w.+-]+(?![\w.+-]*\$))?)/g;
const CMAKE_DEFINITIONS = /^(?:add_|target_)compile_definitions\s*\((.*)\)/i;
const CMAKE_KEYWORD = /^(PRIVATE|PUBLIC|INTERFACE)$|^CMAKE_/;
/** Statements that give options to a compiler or linker. */
const ABOUT_FLAGS =
  /flag|opt|libs|_arg(ument)?s\b|\$[({](FC|F77|F90|CC|CXX)[)}]|gfortran|ifort|ifx|mpif/i;
const FLAG =
  /(?<=^|[\s"'=:;(,>[])--?[A-Za-z](?:[\w+=.-]|,\w)*(?: (?:\d+|(?:big|little)_endian|byterecl)\b)?/g;
/** Those that change no result, name a place, or belong to other programs, such as rm and ar. */
const HARMLESS = new RegExp(
  "^-([a-zEP]|M[DFMPT]*|rf|cr|ruv?|Os|O[0-3]?|g\\w+|[DUIJLW].*|warn.*|pedantic.*|module|pipe|shared|print.*|" +
    "f(PI[CE]|pi[ce]|backtrace|bounds-check|check.*|diagnostics.*|max-errors.*|implicit-none)|" +
    "check|traceback|-.*)( \\d+)?$",
);

/** These are named first: they change precision, file formats or the language, or name a library. */
const WEIGHTY =
  /default-|^-M?[ri]\d|real|integer|conv|endian|assume|std=|mismatch|line-len|source|save|zero|underscor|^-l/;

/** The files of the project's own build, those nearest the top first. */
export function readOldBuild({ top, files, others }: ProjectLayout): OldBuildFile[] {
  const all = [...files, ...others];
  const usual = all.filter((path) => BUILD_FILE.test(basename(path)));
  const served = new Set(usual.map(dirname));
  const variants = all.filter((path) => VARIANT.test(basename(path)) && !served.has(dirname(path)));
  const paths = new Set([...usual, ...variants].sort((a, b) => depthOf(a) - depthOf(b)));
  const present = new Set(all);
  const read: OldBuildFile[] = [];
  for (const path of paths) {
    const statements = splitStatements(readText(path), /CMakeLists|\.cmake$/.test(basename(path)));
    read.push({ path, statements });
    for (const name of statements.flatMap((statement) => MAKE_INCLUDE.exec(statement)?.[1] ?? [])) {
      const found = [dirname(path), top].map((folder) => resolve(folder, name))
        .find((included) => present.has(included));
      if (found) paths.add(found);
    }
  }
  return read;
}

function splitStatements(text: string, isCMake: boolean): string[] {
  const lines = text.replace(/(^|\s)#.*/g, "").replace(/\\\r?\n/g, " ");
  // A command of CMake runs to its closing bracket.
  const joined = isCMake
    ? lines.replace(/\([^()]*\)/g, (list) => list.replace(/\s+/g, " "))
    : lines;
  return joined.split("\n").map((line) => line.trim())
    .filter((line) => line && !NO_COMPILE.test(line));
}

export function wordsOf(files: readonly OldBuildFile[]): Set<string> {
  return new Set(files.flatMap(({ statements }) => statements.join(" ").match(/[\w-]+/g) ?? []));
}

/**
 * A Makefile may build its `-D` options from a list of bare names. So a word in it also counts as a
 * macro if the sources test a macro of that name. `carried` has the flags that need no mention.
 */
export function findOldSettings(
  files: readonly OldBuildFile[],
  tested: ReadonlySet<string>,
  carried: readonly string[],
): OldSettings[] {
  // The project's own libraries are all one library now.
  const archives = files.flatMap(({ statements }) =>
    statements.join(" ").match(/(?<=\blib)[\w-]+(?=\.l?a\b)/g) ?? []
  );
  const seen = new Set([...carried, ...archives.map((name) => `-l${name}`)]);
  return files.flatMap(({ path, statements }) => {
    const defined = statements.flatMap(findDefinitions);
    const bare = statements.flatMap((statement) => /=(.*)/.exec(statement)?.[1] ?? [])
      .flatMap((value) => value.match(/(?<=^|\s)\w*[A-Z_]\w*(?=\s|$)/g) ?? [])
      .filter((word) => tested.has(word));
    const given = statements.filter((statement) => ABOUT_FLAGS.test(statement))
      .flatMap((statement) => statement.match(FLAG) ?? [])
      .filter((flag) => !HARMLESS.test(flag));
    const macros = [...new Set([...defined, ...bare]).difference(seen)];
    const flags = [...new Set(given).difference(seen)].sort((a, b) =>
      Number(WEIGHTY.test(b)) - Number(WEIGHTY.test(a))
    );
    for (const word of [...macros, ...flags]) seen.add(word);
    return macros.length + flags.length > 0 ? [{ file: path, macros, flags }] : [];
  });
}

function findDefinitions(statement: string): string[] {
  const options = [...statement.matchAll(DEFINITION)].map(([, macro]) => macro);
  const listed = CMAKE_DEFINITIONS.exec(statement)?.[1].split(/[\s"]+/).filter(Boolean) ?? [];
  const macros = listed.slice(/^target/i.test(statement) ? 1 : 0)
    .flatMap((word) => /^(?:\$<.*>:)?([A-Za-z_]\w*(?:=[\w.+-]+)?)/.exec(word)?.[1] ?? []);
  return [...options, ...macros].filter((macro) => !CMAKE_KEYWORD.test(macro));
}
