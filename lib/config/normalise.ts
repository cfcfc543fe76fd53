// Checks a declaration, from whichever syntax, and puts it in the model's normal form.

import { suggest } from "../base/spelling.ts";
import {
  type Declaration,
  DECLARATIONS,
  DEPENDENCY_TYPES,
  FOLDERS,
  type Key,
  OUTPUT_SUFFIXES,
  type ScopeType,
  TYPE_FLAGS,
} from "./declarations.ts";
import { LIMITS } from "./limits.ts";
import { type Entry, packageName } from "./model.ts";
import { type ConfigReader, quoted, refuse } from "./reader.ts";

/** Paths are left as they are: each syntax resolves them in its own way. */
export function normalise({ key, scope, value, origin }: Entry, reader: ConfigReader): Entry {
  const written = [value].flat().join(" ");
  if (/[\x00-\x08\x0a-\x1f]/.test(scope + written)) {
    refuse("a line break or control character is not allowed here", "Remove it.");
  }
  if ((scope + written).includes("\ufffd")) {
    refuse(`${quoted(written)} holds a character that is not UTF-8`, "Save the file as UTF-8.");
  }
  const pasted = DECLARATIONS[key].type === "shell" && /(?<![^ \t'])[–—−]|[‘’“”]/.exec(written);
  if (pasted) {
    const message = `${pasted[0]} is a typographic character, which no tool or shell understands`;
    reader.warn(origin, message, "Type a plain hyphen or quote instead.");
  }
  return { key, scope: normalScope(key, scope), value: normalValue(key, value), origin };
}

const NEEDED: Partial<Record<ScopeType, readonly [what: string, example: string]>> = {
  "dependency": ["a dependency's name", "toml-f"],
  "file": ["a file", "app/main.F90"],
  "source name": ["a source file's base name", "main"],
  "extension": ["an extension", "h90"],
  "rule": ["two extensions", "fypp:f90"],
  "named rule": ["a rule's name", "grid"],
  "output": ["a type of output", "exe"],
  "folder": ["a folder's name", "bin"],
};

function normalScope(key: Key, written: string): string {
  const { label, scope: type }: Declaration = DECLARATIONS[key];
  const isPackage = type === "package" || type === "new package" || type === "file" ||
    type === "source name" && written.includes("::");
  const scope = isPackage ? packageName(written) : written;
  if (scope === "") {
    const needed = NEEDED[type];
    if (needed) refuse(`${label} needs ${needed[0]}`, `For example: ${label}::${needed[1]}`);
    return scope;
  }
  const parts = scope.split("/");
  if (scope.length > LIMITS.name || parts.length > LIMITS.depth) {
    const limit = `${LIMITS.name} characters and ${LIMITS.depth} parts`;
    refuse(`the name ${quoted(scope)} is longer than the limit of ${limit}`);
  }
  if (isPackage && parts.some((part) => part === "." || part === "..")) {
    refuse(`${quoted(written)} is not a package's name`, "Leave out '.' and '..'.");
  }
  switch (type) {
    case "none":
      return refuse(
        `${label} applies to the whole build, and cannot be set for ${quoted(written)}`,
        `Declare it as plain ${label}.`,
      );
    case "folder":
      return oneOf(scope.toLowerCase(), Object.keys(FOLDERS), "folder");
    case "output":
      return oneOf(scope.toLowerCase(), Object.keys(OUTPUT_SUFFIXES), "type of output");
    case "rule": {
      const [, from, to] = /^\.?([\w+][\w.+-]*):\.?([\w+][\w.+-]*)$/.exec(scope) ?? [];
      if (from !== to) return `${from}:${to}`;
      const remedy = "Give the template's extension and the source's, as in fypp:f90 or h.in:h.";
      return refuse(`${quoted(scope)} is not a rule`, remedy);
    }
    case "named rule":
      if (/^\w[\w.+-]*$/.test(scope)) return scope;
      return refuse(`${quoted(scope)} cannot be a rule's name`, "It names a folder: use one word.");
    case "extension":
      if (!scope.includes(".")) return scope;
      return refuse(`the extension ${quoted(scope)} has a dot`, "Give what follows the last dot.");
    default:
      return scope;
  }
}

function normalValue(key: Key, value: Entry["value"]): Entry["value"] {
  if (typeof value === "boolean") return value;
  if (typeof value !== "string") {
    return key === "exclDep" || key === "dep" ? value.map((word) => dependency(key, word)) : value;
  }
  const { label, choices }: Declaration = DECLARATIONS[key];
  if (key === "genInterface" && value === "") return DECLARATIONS.genInterface.default;
  if (choices) return oneOf(value.toLowerCase(), choices, `${label} value`);
  switch (key) {
    case "srcType":
    case "infileExt":
      return value.toUpperCase().split("::").filter(Boolean)
        .map((flag) => oneOf(flag, TYPE_FLAGS, "type flag")).join("::");
    case "cacheSize":
      if (/^\d+(\.\d+)? ?[KMGT]?(i?B)?$/i.test(value)) return value;
      return refuse(`${quoted(value)} is not a size`, "Write it like 500M or 5G.");
    case "name":
    case "lib":
    case "exeName":
    case "outfileExt":
      if (!value.includes("/")) return value;
      return refuse(`${quoted(value)} is part of a file's name, and cannot hold a '/'`);
    default:
      return value;
  }
}

function dependency(key: "exclDep" | "dep", word: string): string {
  const [written, ...rest] = word.split("::");
  const type = oneOf(written.toUpperCase(), DEPENDENCY_TYPES, "dependency type");
  const name = rest.join("::");
  if (!name && key === "dep") refuse(`${quoted(word)} names nothing`, `Write ${type}::name.`);
  return name ? `${type}::${name}` : type;
}

function oneOf(word: string, known: readonly string[], what: string): string {
  if (known.includes(word)) return word;
  const choices = `Choose from ${known.join(", ")}.`;
  return refuse(`unknown ${what} ${quoted(word)}`, ...suggest(word, known), choices);
}
