// The three syntaxes, and which of them a file is written in.

import { attempt } from "../base/disk.ts";
import { basename } from "../base/path.ts";
import { decode } from "./decode.ts";
import { LIMITS } from "./limits.ts";

export const FILE_NAMES = { ts: "bld.config.ts", toml: "bld.toml", cfg: "bld.cfg" } as const;

export type Syntax = keyof typeof FILE_NAMES;

/** The file of a package of fpm's. */
export const MANIFEST = "fpm.toml";

export function isManifest(file: string): boolean {
  return basename(file) === MANIFEST;
}

export function syntaxOf(file: string): Syntax {
  return /\.m?[jt]s$/i.test(file) ? "ts" : /\.toml$/i.test(file) ? "toml" : "cfg";
}

/** How the first declaration of an `fcm-make.cfg` starts, and that of a `bld.cfg` does not. */
const MAKE_DECLARATION =
  /^(\$\w+|[\w.-]+\.[\w-]+|include(-path)?|steps|use|dest|description|require-version|name)\s*[{[=]/;

/** Whether a file is for `fcm make`. Models name these files freely, so the text may have to tell. */
export function isMakeFile(file: string): boolean {
  const name = basename(file);
  if (syntaxOf(file) !== "cfg" || name === FILE_NAMES.cfg) return false;
  if (/^fcm-make.*\.cfg$/.test(name)) return true;
  const info = attempt(() => Deno.statSync(file));
  const bytes = info?.isFile && info.size <= LIMITS.bytes && attempt(() => Deno.readFileSync(file));
  const lines = (bytes && decode(bytes)?.text || "").split("\n").values().map((line) =>
    line.trim()
  );
  return MAKE_DECLARATION.test(lines.find((line) => /^[^#]/.test(line)) ?? "");
}
