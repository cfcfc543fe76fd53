// The shape that `bld.config.ts` and `bld.toml` share: where each key of the table stands in it,
// and what form its value takes. The schema, the types, the reader and the printer all follow it.

import {
  type Declaration,
  DECLARATIONS,
  FOLDERS,
  type Key,
  OUTPUT_SUFFIXES,
  type ScopeType,
} from "../declarations.ts";

export type Form =
  | "flag"
  | "text"
  | "choice"
  /** Shell text, or literal words. */
  | "command"
  /** As `command`, or an addition to the value around it. */
  | "options"
  | "list"
  /** A list, or "all". */
  | "objects"
  | "dependencies"
  | "file type";

export function formOf(key: Key): Form {
  const { type, choices }: Declaration = DECLARATIONS[key];
  if (key === "exeDep") return "objects";
  if (key === "exclDep" || key === "dep") return "dependencies";
  if (key === "srcType" || key === "infileExt") return "file type";
  if (type === "shell") return /(flags|keys)$/.test(key) ? "options" : "command";
  if (type === "words" || type === "paths") return "list";
  return type === "flag" ? "flag" : choices ? "choice" : "text";
}

/** The kinds of object that hold settings. */
export type Level = "top" | "package" | "program" | "dependency" | "rule";

const LEVELS: Record<ScopeType, readonly Level[]> = {
  "none": ["top"],
  "package": ["top", "package"],
  "program": ["top", "program"],
  "dependency": ["dependency"],
  "named rule": ["rule"],
  "new package": ["package"],
  "file": ["package"],
  "source name": ["top"],
  "extension": ["top"],
  "rule": ["top"],
  "output": ["top"],
  "folder": ["top"],
};

export const KEYS = Object.keys(DECLARATIONS) as readonly Key[];

export function keysAt(level: Level): Key[] {
  return KEYS.filter((key) => LEVELS[DECLARATIONS[key].scope].includes(level));
}

/** For a key that holds a value for each of several names: those names, or "any". */
export function namesOf(key: Key): readonly string[] | "any" | undefined {
  switch (DECLARATIONS[key].scope) {
    case "folder":
      return Object.keys(FOLDERS);
    case "output":
      return Object.keys(OUTPUT_SUFFIXES);
    case "source name":
    case "extension":
    case "rule":
      return "any";
  }
}

/** The way from the top of a configuration to a value. */
export type KeyPath = readonly (string | number)[];

/** As it would be written in code, such as `packages["a/b"].fflags[0]`. */
export function showPath(path: KeyPath): string {
  const step = (key: string | number) =>
    typeof key === "string" && /^[a-z_]\w*$/i.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
  return path.map(step).join("").replace(/^\./, "");
}

export type Table = Readonly<Record<string, unknown>>;

export function isTable(value: unknown): value is Table {
  return typeof value === "object" && value !== null &&
    [Object.prototype, null].includes(Object.getPrototypeOf(value));
}
