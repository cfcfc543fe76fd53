// The three syntaxes, and which of them a file is written in.

import { BldError } from "../base/problem.ts";

export const FILE_NAMES = { ts: "bld.config.ts", toml: "bld.toml", cfg: "bld.cfg" } as const;

export type Syntax = keyof typeof FILE_NAMES;

export function syntaxOf(file: string): Syntax {
  return /\.m?[jt]s$/i.test(file) ? "ts" : /\.toml$/i.test(file) ? "toml" : "cfg";
}

/** The syntax that a `--to` option names. */
export function syntaxNamed(name = "ts"): Syntax {
  if (Object.hasOwn(FILE_NAMES, name)) return name as Syntax;
  const notes = [`Choose from ${Object.keys(FILE_NAMES).join(", ")}.`];
  throw new BldError([{ message: `unknown syntax '${name}'`, notes }]);
}
