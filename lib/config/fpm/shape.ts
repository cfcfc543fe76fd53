// The keys of an `fpm.toml`, as fpm 0.13 has them, and the check of a manifest against them.

import { suggest } from "../../base/spelling.ts";
import { quoted } from "../reader.ts";
import { isTable, type KeyPath, type Table } from "../typed/shape.ts";
import { COMPILER_NAMES } from "./compilers.ts";

/** `texts` is a string or an array of them. A function gives the shape of the value at hand. */
type Shape =
  | "anything"
  | "flag"
  | "text"
  | "texts"
  | { readonly oneOf: readonly string[] }
  | { readonly each: Shape }
  | { readonly keys: Readonly<Record<string, Shape>>; readonly others?: Shape }
  | ((value: unknown) => Shape);

const oneOrMore = (shape: Shape): Shape => (value) =>
  Array.isArray(value) ? { each: shape } : shape;
const anyKeys = (others: Shape): Shape => ({ keys: {}, others });

const PREPROCESS = anyKeys({ keys: { macros: "texts", suffixes: "texts", directories: "texts" } });

const DEPENDENCY: Shape = {
  keys: {
    path: "text",
    git: "text",
    tag: "text",
    branch: "text",
    rev: "text",
    namespace: "text",
    v: "text",
    features: "texts",
    profile: "text",
    preprocess: PREPROCESS,
  },
};
const DEPENDENCIES = anyKeys((value) => typeof value === "string" ? "text" : DEPENDENCY);

const PROGRAMS = oneOrMore({
  keys: {
    "name": "text",
    "source-dir": "text",
    "main": "text",
    "link": "texts",
    "dependencies": DEPENDENCIES,
  },
});

/** What both the top level and a feature may hold. */
const SECTION: Readonly<Record<string, Shape>> = {
  "description": "anything",
  "build": {
    keys: {
      "auto-executables": "flag",
      "auto-examples": "flag",
      "auto-tests": "flag",
      "link": "texts",
      "external-modules": "texts",
      "module-naming": (value) => typeof value === "string" ? "text" : "flag",
    },
  },
  "fortran": {
    keys: {
      "implicit-typing": "flag",
      "implicit-external": "flag",
      "source-form": { oneOf: ["free", "fixed", "default"] },
    },
  },
  "library": {
    keys: {
      "source-dir": "text",
      "include-dir": "texts",
      "build-script": "text",
      "type": oneOrMore({ oneOf: ["monolithic", "static", "shared"] }),
    },
  },
  "install": { keys: { "library": "flag", "test": "flag", "module-dir": "text" } },
  "preprocess": PREPROCESS,
  "dependencies": DEPENDENCIES,
  "dev-dependencies": DEPENDENCIES,
  "executable": PROGRAMS,
  "example": PROGRAMS,
  "test": PROGRAMS,
};

export const SYSTEM_NAMES = [
  "linux",
  "macos",
  "windows",
  "cygwin",
  "solaris",
  "freebsd",
  "openbsd",
];

/** The part of a feature for one compiler or system has the keys of a feature. */
const FEATURE: Shape = {
  keys: {
    ...SECTION,
    "flags": "text",
    "c-flags": "text",
    "cxx-flags": "text",
    "link-time-flags": "text",
    "platform": "anything",
    "preprocessor": "anything",
    "requires": "texts",
    ...Object.fromEntries(
      [...COMPILER_NAMES, ...SYSTEM_NAMES].map((name) => [name, () => FEATURE]),
    ),
  },
};

/** These are for people and other tools to read. */
// deno-fmt-ignore
const METADATA = [
  "license", "author", "maintainer", "copyright", "keywords", "categories", "homepage", "extra",
];

const MANIFEST: Shape = {
  keys: {
    ...SECTION,
    ...Object.fromEntries(METADATA.map((key) => [key, "anything"])),
    name: "text",
    version: "text",
    features: anyKeys(FEATURE),
    profiles: anyKeys("texts"),
  },
};

export interface ShapeFault {
  readonly path: KeyPath;
  readonly message: string;
  readonly notes?: readonly string[];
}

/** All that is wrong with the keys of a manifest, and with the types of their values. */
export function findFaults(value: unknown, shape = MANIFEST, path: KeyPath = []): ShapeFault[] {
  const expect = (isRight: boolean, what: string) =>
    isRight ? [] : [{ path, message: `expected ${what}, but got ${describe(value)}` }];
  if (typeof shape === "function") return findFaults(value, shape(value), path);
  switch (shape) {
    case "anything":
      return [];
    case "flag":
      return expect(typeof value === "boolean", "true or false");
    case "texts":
      return findFaults(value, oneOrMore("text"), path);
    case "text":
      if (typeof value !== "string") return expect(false, "a string");
      // Blanks of any kind may part flags, which are often written on several lines.
      return expect(!/[\0-\x08\x0e-\x1f]/.test(value), "text with no control character");
  }
  if ("oneOf" in shape) {
    return expect(shape.oneOf.includes(value as string), `one of ${shape.oneOf.join(", ")}`);
  }
  if ("each" in shape) {
    return (value as unknown[]).flatMap((item, i) => findFaults(item, shape.each, [...path, i]));
  }
  if (!isTable(value)) return expect(false, "a table");
  return Object.entries(value as Table).flatMap(([key, member]) => {
    const inner = Object.hasOwn(shape.keys, key) ? shape.keys[key] : shape.others;
    if (inner) return findFaults(member, inner, [...path, key]);
    const known = Object.keys(shape.keys);
    const near = suggest(key, known);
    const notes = near.length > 0 ? near : [`Choose from ${known.join(", ")}.`];
    return [{ path: [...path, key], message: "unknown key", notes }];
  });
}

function describe(value: unknown): string {
  if (typeof value === "string") return `the string ${quoted(value)}`;
  if (Array.isArray(value)) return "an array";
  return isTable(value) ? "a table" : String(value);
}
