// The three syntaxes, and which of them a file is written in.

export const FILE_NAMES = { ts: "bld.config.ts", toml: "bld.toml", cfg: "bld.cfg" } as const;

export type Syntax = keyof typeof FILE_NAMES;

export function syntaxOf(file: string): Syntax {
  return /\.m?[jt]s$/i.test(file) ? "ts" : /\.toml$/i.test(file) ? "toml" : "cfg";
}
