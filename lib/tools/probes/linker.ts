// Asks a linker which files it looks for, by a link that has the program's flags and none of its
// objects. The real link's command stays as it is, and so do the program's bytes.

import { fromByteString, toByteString, toText } from "../../base/bytes.ts";
import { attempt, resolveThroughLinks } from "../../base/disk.ts";
import type { Files } from "../../base/files.ts";
import { basename, dirname } from "../../base/path.ts";
import { joinWords, splitWords } from "../../base/shell.ts";
import { type CompilerFamily, forLinker } from "../compilers.ts";
import type { Environment } from "../environment.ts";
import { searchPath, which } from "../executables.ts";
import { foldersAfter, splitAtOperator } from "../flags.ts";
import { ProbeFolder, type ToolCall } from "./ask.ts";

export interface TrialLink {
  readonly call: ToolCall;
  readonly env: Environment;
  readonly files: Files;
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
/** GNU's linkers tell of each name that they try, also in vain. */
const ATTEMPT = /(?:[Aa]ttempt to open (.+) (?:succeeded|failed)|^opened script file (.+))$/gm;
/** In a dependency file, each input also has a rule of its own with nothing after the colon. */
const EMPTY_RULE = /^(.+):$/gm;
/** Under `-t`, a linker prints a path to a line, perhaps after its own name. */
const TRACED = /^(?:\S+: )?(\/[^(\n]+|[^\s(]*\/[^\s(]+)$/gm;
/** GCC shows which linker it runs. */
const LINKER_RUN = /^collect2 version .*\n(\/\S+)/gm;
const LINKABLE = /\.(a|o|so|dylib|tbd)\b/;

/** The paths that the linker tried, found or not; none if it does not say. */
export function askLinker(trial: TrialLink): string[] {
  const { call: { cwd }, env, files, words } = trial;
  using folder = new ProbeFolder(trial.call, env);
  const link = prepareLink(trial, folder);
  const pathsIn = (text: string, line: RegExp) =>
    [...text.matchAll(line)].map((match) => resolveThroughLinks(cwd, match[1] ?? match[2]))
      .filter((path) => !path.startsWith(folder.path));
  const isAnswer = (paths: readonly string[]) => paths.some((path) => LINKABLE.test(path));

  // This link fails for want of a main program, but only after it has opened every library.
  const verbose = link("-v", "--verbose");
  let tried = pathsIn(verbose, ATTEMPT);
  if (!isAnswer(tried)) {
    // lld and mold list what they opened. mold does so only if the link succeeds.
    const list = `${folder.path}/opened`;
    link("--unresolved-symbols=ignore-all", "--noinhibit-exec", `--dependency-file=${list}`);
    const rules = attempt(() => toText(Deno.readFileSync(list))) ?? "";
    let opened = pathsIn(rules.replace(/\\([ #])|\$(\$)/g, "$1$2"), EMPTY_RULE);
    if (!isAnswer(opened)) opened = pathsIn(link("-t"), TRACED);
    if (!isAnswer(opened)) return [];
    tried = [...opened, ...rivalsOf(opened, trial)];
  }

  const chosen = words.findLast((word) => word.startsWith("-fuse-ld="))?.split("=")[1];
  const linker = chosen && which(chosen.includes("/") ? chosen : `ld.${chosen}`, cwd, env, files);
  // A driver passes on only those folders of LIBRARY_PATH that exist.
  const onPath = searchPath(env, "LIBRARY_PATH", cwd).flatMap((listed) =>
    ["", "/../lib", "/../lib64"].map((way) => resolveThroughLinks(cwd, listed + way))
  );
  return [
    ...new Set([...tried, ...pathsIn(verbose, LINKER_RUN), ...linker ? [linker] : [], ...onPath]),
  ];
}

/** What goes wrong in the trial link, or "" if it succeeds and is done by a linker with this banner. */
export function findLinkerFault(trial: TrialLink, banner: RegExp): string {
  using folder = new ProbeFolder(trial.call, trial.env);
  const printed = prepareLink(trial, folder)("-v", "--unresolved-symbols=ignore-all");
  if (attempt(() => Deno.statSync(`${folder.path}/out`))) {
    return banner.test(printed) ? "" : "It takes the option -fuse-ld, but runs another linker.";
  }
  const lines = printed.split("\n").filter((line) => !line.includes(folder.path));
  return lines.find((line) => /error|fatal/i.test(line)) ??
    (lines.at(-1) || "It does not say why.");
}

/** A function that runs the trial link with some options for the linker, and gives what it printed. */
function prepareLink(trial: TrialLink, folder: ProbeFolder): (...options: string[]) => string {
  const { call: { cwd }, planned, family } = trial;
  // GNU ld gives up early if a library is missing, so empty ones stand in for those to be made.
  for (const path of planned) {
    folder.write(basename(path), path.endsWith(".a") ? EMPTY_ARCHIVE : "/* empty */\n");
  }
  const before = [
    folder.write("empty.a", EMPTY_ARCHIVE),
    ...[folder.path, ...trial.folders].map((path) => `-L${path}`),
  ];
  const isPlanned = (token: string) =>
    planned.includes(resolveThroughLinks(cwd, splitWords(token)?.[0] ?? token));
  const flags = splitAtOperator(trial.flags).own.filter((token) => !isPlanned(token));
  const diverted = trial.words.flatMap((word) => WRITES.exec(word)?.[0] ?? [])
    .map((option) => `${option}=${folder.path}/other`);

  return (...options) => {
    const after = [...diverted, ...options].flatMap((option) => forLinker(family, option));
    const output = ["-o", `${folder.path}/out`];
    return folder.ask([joinWords(before), ...flags, joinWords([...after, ...output])].join(" "))[0];
  };
}

/** Where a library of the same name as one of these would be found, if it appeared. */
function rivalsOf(opened: readonly string[], { call: { cwd }, words }: TrialLink): string[] {
  const stems = opened.flatMap((path) =>
    /^(lib.*)\.(?:a|so|dylib)$/.exec(basename(path))?.[1] ?? []
  );
  const suffixes = Deno.build.os === "darwin" ? [".dylib", ".a"] : [".so", ".a"];
  const names = new Set([
    ...stems.flatMap((stem) => suffixes.map((suffix) => stem + suffix)),
    ...words.flatMap((word) => /^-l:(.+)/.exec(word)?.[1] ?? []),
  ]);
  const folders = new Set([...foldersAfter("-L", words, cwd), ...opened.map(dirname)]);
  return [...folders].flatMap((folder) => [...names].map((name) => `${folder}/${name}`));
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
