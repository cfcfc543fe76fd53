// The reference of settings.

import {
  type Declaration,
  DECLARATIONS,
  type DependencyType,
  type Key,
  type ScopeType,
  TOOLS,
} from "../../lib/config/declarations.ts";
import { NEVER_INHERITED } from "../../lib/config/inherit.ts";
import { LIMITS } from "../../lib/config/limits.ts";
import { type Form, formOf, KEYS } from "../../lib/config/typed/shape.ts";
import { code, codeList, page, sentences, table } from "./markdown.ts";
import { Notes } from "./notes.ts";

/** What follows the key and the label of a setting with this scope. */
const SUFFIXES: Record<ScopeType, { key?: string; label: string }> = {
  "none": { label: "" },
  "package": { label: "[::PACKAGE]" },
  "program": { label: "[::PROGRAM]" },
  "dependency": { label: "::NAME" },
  "named rule": { label: "::NAME" },
  "new package": { label: "::PACKAGE" },
  "file": { label: "::FILE" },
  "source name": { key: ".NAME", label: "::NAME" },
  "extension": { key: ".EXTENSION", label: "::EXTENSION" },
  "rule": { key: ".RULE", label: "::RULE" },
  "output": { key: ".TYPE", label: "::TYPE" },
  "folder": { key: ".FOLDER", label: "::FOLDER" },
};

const VALUES: Record<Exclude<Form, "choice">, string> = {
  "flag": "on or off",
  "text": "text",
  "command": "command",
  "options": "options",
  "list": "list",
  "objects": "list",
  "dependencies": "list",
  "file type": "[type flags](file-types.md#type-flags)",
};

const DEPENDENCY_TYPES: Record<DependencyType, string> = {
  USE: "A Fortran module.",
  INTERFACE: "An included interface file. Its procedure is linked too, unless it is excluded.",
  INC: "A file that a Fortran `include` names.",
  H: "A file that `#include` names.",
  OBJ: "An object, as named in a `DEPENDS ON:` comment.",
  EXE: "An executable or a script, as named in a `CALLS:` comment.",
};

const LIMITED: Record<keyof typeof LIMITS, string> = {
  bytes: "The size of all files that are read",
  files: "The files that are read through `inc`, `include` and `extends`",
  depth: "The depth of files, variables or packages inside one another",
  declarations: "The declarations, or in the typed syntaxes the values",
  name: "The characters in a package's name, or in the keys that lead to a value",
  value: "The size of one value, expanded",
  expansion: "The size of all values, expanded",
  problems: "The errors that are shown, and the warnings",
};

const MEBIBYTE = 1 << 20;

export function renderSettings(): string {
  using notes = Notes.read("settings");
  const groups = Object.groupBy(KEYS, groupOf);
  const details = KEYS.flatMap((key) => {
    const text = notes.take(key);
    if (!text) return [];
    const remark = key === "use"
      ? `These settings are never inherited: ${codeList(NEVER_INHERITED)}.`
      : "";
    return [`### ${code(key)}`, text, remark];
  });
  const limits = Object.entries(LIMITS).map(([name, limit]) => [
    LIMITED[name as keyof typeof LIMITS],
    limit % MEBIBYTE === 0 ? `${limit / MEBIBYTE} MiB` : limit.toLocaleString("en"),
  ]);
  return page("Settings", "lib/config/declarations.ts", [
    notes.require("Keys and labels"),
    ...(["The build", "Tools", "Rules", "Dependencies"] as const).flatMap((group) => [
      `## ${group}`,
      notes.take(group) ?? "",
      table(
        ["Key", "Label", "Value", "Default", "Meaning"],
        groups[group]!.map((key) => describeSetting(key, notes)),
      ),
    ]),
    "## Details",
    ...details,
    "## Dependency types",
    table(
      ["For `exclDep` and `dep`", "The dependency is"],
      Object.entries(DEPENDENCY_TYPES).map(([type, about]) => [code(type), about]),
    ),
    ...["Values in bld.config.ts and bld.toml", "The syntax of bld.cfg"].flatMap((title) => [
      `## ${title}`,
      notes.require(title),
    ]),
    "## Limits",
    notes.require("Limits"),
    table(["What", "Limit"], limits),
  ]);
}

function groupOf(key: Key) {
  const { scope } = DECLARATIONS[key];
  if (scope === "named rule") return "Rules";
  if (scope === "dependency") return "Dependencies";
  return key in TOOLS || key.startsWith("cxx") ? "Tools" : "The build";
}

function describeSetting(key: Key, notes: Notes): string[] {
  const declaration: Declaration = DECLARATIONS[key];
  const { label, scope, about, nativeOnly } = declaration;
  const name = code(key + (SUFFIXES[scope].key ?? ""));
  return [
    notes.take(key) ? `[${name}](#${key.toLowerCase()})` : name,
    code(label + SUFFIXES[scope].label),
    describeValue(key, declaration),
    code(String(declaration.default ?? "")),
    sentences(
      about,
      nativeOnly && scope !== "named rule" && "It needs the native conventions.",
    ),
  ];
}

function describeValue(key: Key, { type, choices = [] }: Declaration): string {
  if (type === "path" || type === "paths") return type;
  const form = formOf(key);
  return form === "choice" ? codeList(choices, "or") : VALUES[form];
}
