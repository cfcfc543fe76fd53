// Asks a linker which files it looks for, by a link that has the program's flags and none of its
// objects. That link fails, but only after it has opened every library and script. The real link's
// command stays as it is, and so do the program's bytes.

import { fromByteString, toByteString, toText } from "../../base/bytes.ts";
import { attempt, resolveThroughLinks } from "../../base/disk.ts";
import type { Files } from "../../base/files.ts";
import { basename, dirname } from "../../base/path.ts";
import { joinWords, splitWords, tokens } from "../../base/shell.ts";
import type { CompilerFamily } from "../compilers.ts";
import { type Asked, Interview } from "./ask.ts";

export interface TrialLink extends Asked {
  readonly family: CompilerFamily;
  /** Shell text. */
  readonly flags: string;
  /** The words that the linker will get, from the flags and from wrappers. */
  readonly words: readonly string[];
  /** The build's own library folders. */
  readonly folders: readonly string[];
  /** The files that the flags name and that the build has yet to make. */
  readonly planned: readonly string[];
}

const EMPTY_ARCHIVE = "!<arch>\n";
const THIN_ARCHIVE = "!<thin>\n";
/** Options by which a linker writes a second file, which the trial must leave as it is. */
const WRITES = /^--?(Map|dependency-file|out-implib)(?==|$)/;
/** The lines that name a path. */
const NAMING = [
  // GNU's linkers also tell of the names that they tried in vain.
  /[Aa]ttempt to open (.+) (?:succeeded|failed)$/gm,
  /^opened script file (.+)/gm,
  // GCC shows which linker it runs.
  /^collect2 version .*\n(\/\S+)/gm,
  // Other linkers print a path to a line, perhaps after their own name.
  /^(?:\S+: )?([^\s(]*\/[^\s(]+)$/gm,
];

/** The paths that the linker tried, found or not; none if it does not say. */
export function askLinker(trial: TrialLink): string[] {
  const { cwd, env, planned, family: { toLinker = "-Wl," } } = trial;
  using interview = new Interview(trial);
  const { folder } = interview;
  // GNU ld gives up early if a library is missing, so empty ones stand in for those to be made.
  for (const path of planned) {
    interview.write(basename(path), path.endsWith(".a") ? EMPTY_ARCHIVE : "");
  }
  const given = tokens(trial.flags);
  const operator = given.findIndex((token) => !splitWords(token) && /[;&|<>]/.test(token));
  const flags = given.slice(0, operator < 0 ? undefined : operator)
    .filter((token) =>
      !planned.includes(resolveThroughLinks(cwd, splitWords(token)?.[0] ?? token))
    );
  const before = [
    interview.write("empty.a", EMPTY_ARCHIVE),
    ...[folder, ...trial.folders].map((each) => `-L${each}`),
  ];
  const diverted = trial.words.flatMap((word) => WRITES.exec(word)?.[0] ?? [])
    .map((option) => `${toLinker}${option}=${folder}/other`);

  for (const option of ["--verbose", "-t"]) {
    const after = [...diverted, `${toLinker}-v`, toLinker + option, "-o", `${folder}/out`];
    const printed = interview.ask([joinWords(before), ...flags, joinWords(after)].join(" "));
    const paths = NAMING.flatMap((line) => [...printed.matchAll(line)])
      .map((match) => resolveThroughLinks(cwd, match[1]))
      .filter((path) => !path.startsWith(folder));
    if (!paths.some((path) => /\.(a|o|so|dylib|tbd)\b/.test(path))) continue;
    // A driver passes on only those folders of LIBRARY_PATH that exist.
    const listed = (env.LIBRARY_PATH?.split(":") ?? []).filter(Boolean).flatMap((each) =>
      ["", "/../lib", "/../lib64"].map((way) => resolveThroughLinks(cwd, each + way))
    );
    return [...new Set([...paths, ...listed])];
  }
  return [];
}

/** A thin archive holds only its members' paths, so its bytes may stay the same when they change. */
export function thinMembers(archive: string, files: Files): string[] {
  if (toText(files.head(archive, THIN_ARCHIVE.length)) !== THIN_ARCHIVE) return [];
  // Its table of long names, the member called `//`, ends each path with a slash and a newline.
  const text = toByteString(attempt(() => files.read(archive)) ?? new Uint8Array());
  const table = /\/\/ {14}[ \d]{42}`\n((?:.+\/\n)*)/.exec(text)?.[1] ?? "";
  return toText(fromByteString(table)).split("/\n").filter(Boolean).map((path) =>
    resolveThroughLinks(dirname(archive), path)
  );
}
