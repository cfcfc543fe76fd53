// Names and declarations for messages, spelt in the syntax of the user's own configuration.

import { DECLARATIONS, type Key } from "./declarations.ts";
import type { Entry } from "./model.ts";
import { syntaxOf } from "./syntax.ts";

/** What a setting is called: its label in a `bld.cfg`, and otherwise its key. */
export function settingName(file: string, key: Key): string {
  return syntaxOf(file) === "cfg" ? DECLARATIONS[key].label : key;
}

/** A declaration that the user can add to `file`. */
export function declarationIn(file: string, key: Key, value: Entry["value"], scope = ""): string {
  const syntax = syntaxOf(file);
  const { label, scope: type } = DECLARATIONS[key];
  const isFileType = key === "infileExt" || key === "srcType";
  if (syntax === "cfg") {
    const written = typeof value === "boolean" ? Number(value) : [value].flat().join(" ");
    return `${[label, ...scope.split("/").filter(Boolean)].join("::")} ${written}`;
  }
  const path = !scope
    ? [key]
    : type === "program"
    ? ["programs", scope, key]
    : /package|file/.test(type)
    ? ["packages", scope, key]
    : [key, scope];
  const names = path.map((name) => /^[a-z]\w*$/i.test(name) ? name : JSON.stringify(name));
  const data = JSON.stringify(isFileType ? String(value).split("::") : value).replaceAll(
    '","',
    '", "',
  );
  if (syntax === "toml") return `${names.join(".")} = ${data}`;
  return names.reduceRight(
    (inner, name, i) => `${name}: ${i < names.length - 1 ? `{ ${inner} }` : inner}`,
    data,
  );
}
