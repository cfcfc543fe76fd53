// The executables that a tool's value names, found as a shell would find them.

import { resolveThroughLinks } from "../base/disk.ts";
import type { Files } from "../base/files.ts";
import type { Environment } from "./environment.ts";

export interface Executables {
  /** The first word, if it is not to be found. */
  readonly missing?: string;
  readonly paths: readonly string[];
  readonly hasScript: boolean;
}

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

/** The programs among `words`, and the files that the first is given, as in `python3 bin/fc.py`. */
export function findExecutables(
  words: readonly string[],
  cwd: string,
  env: Environment,
  files: Files,
): Executables {
  const [first = "", ...others] = words.filter((word) => !/^(-|\w+=)/.test(word));
  const program = which(first, cwd, env, files);
  const paths = new Set(program ? [program] : []);
  for (const word of others) {
    const path = which(word, cwd, env, files) ??
      (word.includes("/") ? resolveThroughLinks(cwd, word) : undefined);
    if (path && files.stat(path).kind === "file") paths.add(path);
  }
  return {
    missing: program || BUILT_IN.test(first) ? undefined : first,
    paths: [...paths],
    hasScript: paths.values().some((path) => isText(path, files)),
  };
}

/** A file that may be run but not read is no script. */
export function isText(path: string, files: Files): boolean {
  const head = files.head(path, 256);
  return head.length > 0 && !head.includes(0);
}
