// The one schema that `bld.config.ts` and `bld.toml` are checked against.

import { suggest } from "../../base/spelling.ts";
import { v } from "../../deps.ts";
import { DECLARATIONS, type Key } from "../declarations.ts";
import { quoted } from "../reader.ts";
import {
  type Form,
  formOf,
  isTable,
  type KeyPath,
  KEYS,
  keysAt,
  type Level,
  namesOf,
} from "./shape.ts";

export interface SchemaError {
  readonly path: KeyPath;
  readonly message: string;
  readonly notes: readonly string[];
}

/** Everything that is wrong with the shape of `data`. What its strings mean is checked later. */
export function schemaErrors(data: unknown): SchemaError[] {
  return (v.safeParse(CONFIG, data).issues ?? []).map((issue) => {
    const path = (issue.path ?? []).map(({ key }) => key as string | number);
    if (issue.type !== "never") {
      const message = `expected ${issue.message}, but got ${describe(issue.input)}`;
      return { path, message, notes: [] };
    }
    return { path, message: "unknown key", notes: issue.message ? [issue.message] : [] };
  });
}

function describe(value: unknown): string {
  if (typeof value === "string") return `the string ${quoted(value)}`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return "an array";
  return isTable(value) ? "an object" : `an instance of ${value.constructor?.name}`;
}

type Schema = v.GenericSchema;

/**
 * An object whose keys choose their schemas. The library's strict objects stop at the first unknown
 * key, and its records pass over names such as "constructor".
 */
function table(schemaOf: (name: string) => Schema): Schema {
  return v.lazy((input) => {
    if (!isTable(input)) return v.custom(isTable, "an object of keys and values");
    const names = Object.keys(input);
    return v.object(Object.fromEntries(names.map((name) => [name, v.optional(schemaOf(name))])));
  });
}

function fixed(fields: Record<string, Schema>, hint?: (name: string) => string | undefined) {
  const names = Object.keys(fields);
  const choices = names.length < 15 ? `Choose from ${names.join(", ")}.` : "";
  return table((name) =>
    Object.hasOwn(fields, name)
      ? fields[name]
      : v.never(hint?.(name) ?? suggest(name, names)[0] ?? choices)
  );
}

const STRING = v.string("a string");
const STRINGS = v.array(STRING, "an array of strings");
const stringOrStrings = (expected: string): Schema =>
  v.lazy((input) => Array.isArray(input) ? STRINGS : v.string(expected));
const COMMAND = stringOrStrings("a string or an array of strings");
const ADDITION = fixed({ add: COMMAND });
const OPTIONS = stringOrStrings("a string, an array of strings or { add }");

const FORMS: Record<Form, Schema> = {
  "flag": v.boolean("true or false"),
  "text": STRING,
  "choice": STRING,
  "command": COMMAND,
  "options": v.lazy((input) => isTable(input) ? ADDITION : OPTIONS),
  "list": STRINGS,
  "objects": v.lazy((input) =>
    Array.isArray(input) ? STRINGS : v.literal("all", 'an array of strings or "all"')
  ),
  "dependencies": STRINGS,
  "file type": v.array(STRING, 'an array of type flags, such as ["CPP", "INCLUDE"]'),
};

function field(key: Key): Schema {
  const value = FORMS[formOf(key)];
  const names = namesOf(key);
  if (!names) return value;
  return names === "any"
    ? table(() => value)
    : fixed(Object.fromEntries(names.map((name) => [name, value])));
}

function settings(level: Level, others: Record<string, Schema> = {}): Schema {
  const fields = Object.fromEntries(keysAt(level).map((key) => [key, field(key)]));
  return fixed({ ...fields, ...others }, (name) => whereItBelongs(name, level));
}

function whereItBelongs(name: string, level: Level): string | undefined {
  if (/^tools?$/.test(name)) return "Tools are keys of their own, such as fc and fflags.";
  if (name === "inc") return "Other files are read by 'extends'.";
  if (level === "dependency" && name === "preprocess") return "Write its macros under 'macros'.";
  const key = KEYS.find((known) => known === name || DECLARATIONS[known].label === name);
  const isOfOwnLevel = (own: Level) => level === own || keysAt(own).includes(key!);
  if (!key || isOfOwnLevel("dependency") || isOfOwnLevel("rule")) return undefined;
  if (keysAt(level).includes(key)) return `Did you mean '${key}'?`;
  if (DECLARATIONS[key].scope === "package" && level === "program") {
    return `Set ${key} for the program's source file, under 'packages'.`;
  }
  return keysAt("top").includes(key)
    ? `${key} cannot be set for one ${level}: move it to the top level.`
    : `${key} belongs to a package or a file: move it under 'packages'.`;
}

const PACKAGES: Schema = table(() => PACKAGE);
const PACKAGE = settings("package", { packages: PACKAGES });
const PROGRAM = settings("program");
const DEPENDENCY = settings("dependency");
const RULE = settings("rule");
const NESTED = {
  rules: table(() => RULE),
  dependencies: table(() => DEPENDENCY),
  programs: table(() => PROGRAM),
  packages: PACKAGES,
};
const PROFILE = settings("top", NESTED);
const CONFIG = settings("top", {
  ...NESTED,
  extends: COMMAND,
  profiles: table((name) =>
    /^[\w.+-]+$/.test(name) ? PROFILE : v.never("Name a profile by one word.")
  ),
});
