// The executables behind a tool value: those that it names, and those that its scripts name in turn.

import { toByteString, toText } from "../base/bytes.ts";
import { attempt, resolveThroughLinks } from "../base/disk.ts";
import type { Files } from "../base/files.ts";
import { basename, dirname, resolve } from "../base/path.ts";
import { isCompiler, settingsFiles, TOOL_VARIABLE } from "./compilers.ts";
import type { Environment } from "./environment.ts";

export interface Executables {
  /** The first word, if it is not to be found. */
  readonly missing?: string;
  readonly paths: readonly string[];
  readonly hasScript: boolean;
  /** Whether its scripts hand their arguments on, and lead to a compiler. */
  readonly wrapsCompiler: boolean;
  /** The other files that the scripts read, as by `cat` or `@file`. */
  readonly data: readonly string[];
  /** The variables that the scripts read. */
  readonly variables: ReadonlySet<string>;
}

const MAX_SCRIPT_BYTES = 1 << 16;
const MAX_DEPTH = 3;
const MAX_WRAPPER_BYTES = 1 << 18;
const READING = /(?:\bcat |<|(?<!\$)@)[^\n;|&>]*/g;
/** These change from call to call, or count by the programs that they lead to. */
const PASSING = /^(_|PATH|(OLD)?PWD|SHLVL|TMPDIR|MAKEFLAGS|MFLAGS|SLURM_\w+|PBS_\w+)$/;
const BUILT_IN = /^(:|\.|\(.*|\{|cd|command|eval|exec|export|set|source|time|ulimit|umask|unset)$/;

export function searchPath(env: Environment, variable: string, cwd: string): string[] {
  return (env[variable] ?? "").split(":").filter(Boolean).map((folder) =>
    resolveThroughLinks(cwd, folder)
  );
}

/** The file that a shell in `cwd` would run for `word`. */
export function which(
  word: string,
  cwd: string,
  env: Environment,
  files: Files,
): string | undefined {
  const folders = word.includes("/") ? [cwd] : searchPath(env, "PATH", cwd);
  return folders.map((folder) => resolveThroughLinks(folder, word)).find((path) =>
    files.stat(path).executable
  );
}

export function executablesOf(
  words: readonly string[],
  cwd: string,
  env: Environment,
  files: Files,
): Executables {
  const operands = words.filter((word) => !/^(-|\w+=)/.test(word));
  const paths = new Set<string>();
  const variables = new Set<string>();
  const namedFolders = operands.filter((word) => word.startsWith("/"));
  const data = new Set<string>();
  let hasScript = false, handsOn = false;

  function add(path: string, depth: number, sourced = false): void {
    if (paths.has(path)) return;
    paths.add(path);
    const head = files.head(path, 256);
    if (!sourced && head.includes(0)) return;
    hasScript = true;
    if (depth === MAX_DEPTH || files.stat(path).size > MAX_SCRIPT_BYTES || head.length === 0) {
      return;
    }
    const script = toText(files.read(path)).replace(/^[ \t]*#.*/gm, "");
    for (const [, name] of script.matchAll(/\$\{?([A-Za-z_]\w*)/g)) {
      if (PASSING.test(name) || variables.has(name)) continue;
      variables.add(name);
      // It may name the next program, as MPICH_FC does.
      const [first] = Object.hasOwn(env, name) ? env[name].split(" ") : [];
      const program = first && (first.includes("/") ? first : onPath(first, cwd, env, files)[0]);
      if (program?.startsWith("/") && files.stat(program).executable) add(program, depth + 1);
    }
    handsOn ||= /\$\{?[@*]/.test(script);
    // A path that starts with one of the script's own variables most likely starts at one of these.
    const placesOf = (word: string) =>
      ["", dirname(path), ...namedFolders].map((base) => resolve("/", `${base}/${word}`));
    for (const reading of script.match(READING) ?? []) {
      const whole = reading.replace(/\$\{?(\w+)\}?"?/g, (_, name) => env[name] ?? "");
      for (const place of whole.match(/[\w.+-]*\/[\w./+-]+/g)?.flatMap(placesOf) ?? []) {
        if (files.stat(place).kind !== "folder") data.add(place);
      }
    }
    const expanded = script.replace(/\$\{?(\w+)\}?"?(?=\/)/g, (_, name) => env[name] ?? "");
    for (const [, dot, word] of expanded.matchAll(/((?:^|[\s;&])(?:\.|source) +"?)?([\w./+-]+)/g)) {
      const places = word.includes("/") ? placesOf(word) : onPath(word, cwd, env, files);
      const found = places.find((each) =>
        dot ? files.stat(each).kind === "file" : files.stat(each).executable
      );
      if (found) add(found, depth + 1, dot !== undefined);
    }
  }

  const found = operands.map((word) => {
    const path = resolveThroughLinks(cwd, word);
    return which(word, cwd, env, files) ??
      (word !== operands[0] && word.includes("/") && files.stat(path).kind === "file" ? path : "");
  });
  for (const path of found) if (path) add(path, 0);
  const missing = found[0] || BUILT_IN.test(operands[0]) ? undefined : operands[0] ?? "";
  const wrapsCompiler = handsOn &&
    paths.values().some((path) => isCompiler(basename(path)));
  return { missing, paths: [...paths], hasScript, wrapsCompiler, data: [...data], variables };
}

/**
 * The files that a binary wrapper such as `mpif90` may go by: its settings, and the programs that
 * these or its own text name, also through a variable. `driver` is the one that it is known to run.
 * This is a guess, and only decides when the wrapper is asked again.
 */
export function filesBehind(
  { paths }: Executables,
  driver: string,
  cwd: string,
  env: Environment,
  files: Files,
): string[] {
  const steering = Object.keys(env).filter((name) => TOOL_VARIABLE.test(name));
  const settings = [
    ...paths.flatMap((path) =>
      [path, attempt(() => Deno.realPathSync(path)) ?? path]
        .flatMap((each) => settingsFiles(dirname(each), basename(path), env))
    ),
    ...steering.map((name) => env[name]).filter((value) => value.startsWith("/")),
  ].map((path) => resolveThroughLinks(cwd, path)).filter((path) =>
    files.stat(path).kind !== "folder"
  );
  const texts = [...paths, ...settings]
    .filter((path) => files.stat(path).kind === "file" && files.stat(path).size < MAX_WRAPPER_BYTES)
    .map((path) => toByteString(attempt(() => files.read(path)) ?? new Uint8Array()));
  const words = new Set([driver, ...steering, ...texts.join(" ").match(/[\w./+-]{3,}/g) ?? []]);
  const programs = [...words]
    .flatMap((word) => Object.hasOwn(env, word) ? env[word].split(" ")[0] : word)
    .flatMap((word) => /^\/\w/.test(word) ? [word] : onPath(word, cwd, env, files).slice(0, 1))
    .filter((path) => files.stat(path).executable)
    .flatMap((path) => executablesOf([path], cwd, env, files).paths);
  return [...new Set([...settings, ...programs])];
}

/** The files of this name on `PATH`. Each folder is listed once, however many names are tried. */
function onPath(name: string, cwd: string, env: Environment, files: Files): string[] {
  return searchPath(env, "PATH", cwd).filter((folder) => files.list(folder).has(name))
    .map((folder) => `${folder}/${name}`);
}
