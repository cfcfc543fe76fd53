// A configuration as the data that the typed syntaxes write down.

import { usualRoot } from "../conventions.ts";
import { DECLARATIONS } from "../declarations.ts";
import type { Entry } from "../model.ts";
import type { UnresolvedEntry } from "../typed/additions.ts";
import { formOf, namesOf } from "../typed/shape.ts";
import { ALL_OBJECTS, literalWords, type Printable } from "./canonical.ts";
import { relativeIfNear, replaceBaseFolder } from "./relative_paths.ts";

export type Data = string | boolean | readonly string[] | DataTree;
export type DataTree = Map<string, Data>;

/** `base` is the folder that the file is meant for. */
export function toTree({ entries, profiles }: Printable, base: string): DataTree {
  const top = settingsTree(
    entries.filter(({ key, value }) =>
      key !== "root" || value !== usualRoot({ file: "", entries }, base)
    ),
    base,
  );
  for (const [name, own] of profiles) branch(top, "profiles").set(name, settingsTree(own, base));
  return top;
}

function settingsTree(entries: readonly UnresolvedEntry[], base: string): DataTree {
  const top: DataTree = new Map();
  const [programs, packages]: DataTree[] = [new Map(), new Map()];
  for (const entry of entries) {
    const { key, scope } = entry;
    const value = entry.adds ? new Map([["add", toData(entry, base)]]) : toData(entry, base);
    if (namesOf(key)) branch(top, key).set(scope, value);
    else if (DECLARATIONS[key].scope === "named rule") {
      branch(branch(top, "rules"), scope).set(key, value);
    } else if (DECLARATIONS[key].scope === "dependency") {
      branch(branch(top, "dependencies"), scope).set(key, value);
    } else if (scope === "" && key !== "src") top.set(key, value);
    else branch(DECLARATIONS[key].scope === "program" ? programs : packages, scope).set(key, value);
  }
  if (programs.size > 0) top.set("programs", programs);
  if (packages.size > 0) top.set("packages", nested(packages));
  return top;
}

function branch(tree: DataTree, name: string): DataTree {
  return tree.getOrInsertComputed(name, () => new Map()) as DataTree;
}

/** Moves each package into the nearest one around it that has settings of its own. */
function nested(packages: DataTree): DataTree {
  const outermost: DataTree = new Map();
  for (const [name, settings] of packages) {
    let end = name.lastIndexOf("/");
    while (end > 0 && !packages.has(name.slice(0, end))) end = name.lastIndexOf("/", end - 1);
    const into = end > 0 ? branch(branch(packages, name.slice(0, end)), "packages") : outermost;
    into.set(name.slice(end + 1), settings);
  }
  return outermost;
}

function toData({ key, value }: Entry, base: string): Data {
  const { type } = DECLARATIONS[key];
  const shell = (text: string) => replaceBaseFolder(text, base, "%{HERE}", escape);
  const path = (path: string) => escape(relativeIfNear(base, path).replace(/^[~$]/, "./$&"));
  if (typeof value === "boolean") return value;
  if (typeof value !== "string") {
    if (key === "exeDep" && value.join() === ALL_OBJECTS) return "all";
    return value.map(type === "paths" ? path : escape);
  }
  switch (formOf(key)) {
    case "file type":
      return value.split("::").filter(Boolean);
    case "options":
      return literalWords(value)?.map(shell) ?? shell(value.trimStart());
    case "command":
      return shell(value);
    default:
      return type === "path" ? path(value) : escape(value);
  }
}

function escape(text: string): string {
  return text.replaceAll("%{", "%%{");
}
