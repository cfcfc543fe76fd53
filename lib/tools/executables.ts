// The executables behind a tool value: those that it names, and those that its scripts name in turn.

import { toText } from "../base/bytes.ts";
import { resolveThroughLinks } from "../base/disk.ts";
import type { Files } from "../base/files.ts";
import { dirname, resolve } from "../base/path.ts";
import type { Environment } from "./environment.ts";

export interface Executables {
  /** The first word, if it is not to be found. */
  readonly missing?: string;
  readonly paths: readonly string[];
  readonly hasScript: boolean;
  /** The variables that the scripts read. */
  readonly variables: ReadonlySet<string>;
}

const MAX_SCRIPT_BYTES = 1 << 16;
const MAX_DEPTH = 3;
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
  let hasScript = false;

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
      if (!PASSING.test(name)) variables.add(name);
    }
    const expanded = script.replace(/\$\{?(\w+)\}?"?(?=\/)/g, (_, name) => env[name] ?? "");
    for (const [, dot, word] of expanded.matchAll(/((?:^|[\s;&])(?:\.|source) +"?)?([\w./+-]+)/g)) {
      // A path that starts with one of the script's own variables most likely starts at one of these.
      const places = word.includes("/")
        ? ["", dirname(path), ...namedFolders].map((base) => resolve("/", `${base}/${word}`))
        : searchPath(env, "PATH", cwd).filter((folder) => files.list(folder).has(word))
          .map((folder) => `${folder}/${word}`);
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
  return { missing, paths: [...paths], hasScript, variables };
}
