// Writes data as a `bld.toml`.

import { commentLines, type Comments } from "./canonical.ts";
import type { Data, DataTree } from "./data.ts";

const WIDTH = 80;

export function printToml(tree: DataTree, comments: Comments): string {
  if (comments.size === 0) return sections(tree, []).join("\n");
  // A file with comments is for editing. Without table headers, a line can be added anywhere.
  return [...tree]
    .map(([name, value]) => commentLines(comments.get(name), "#") + dotted(key(name), value))
    .join("").trimStart();
}

export function tomlLines(tree: DataTree): string {
  return [...tree].map(([name, value]) => dotted(key(name), value)).join("");
}

function dotted(path: string, value: Data): string {
  if (!(value instanceof Map)) return `${assignment(path, value)}\n`;
  if (value.size === 0) return `${path} = {}\n`;
  return [...value].map(([name, inner]) => dotted(`${path}.${key(name)}`, inner)).join("");
}

function isAddition(table: DataTree): boolean {
  return table.size === 1 && Array.isArray(table.get("add"));
}

function sections(tree: DataTree, path: readonly string[]): string[] {
  const lines: string[] = [];
  const below: string[][] = [];
  for (const [name, value] of tree) {
    if (!(value instanceof Map) || isAddition(value)) lines.push(dotted(key(name), value));
    else if (name !== "packages" || path.length !== 2 || path[0] !== "packages") {
      below.push(sections(value, [...path, name]));
    } else {
      // A header with the whole name reads better than one that repeats "packages".
      const whole = [...value].map(([inner, data]) => [`${path[1]}/${inner}`, data] as const);
      below.push(sections(new Map(whole), ["packages"]));
    }
  }
  const header = path.length > 0 ? `[${path.map(key).join(".")}]\n` : "";
  // The order of the profiles counts, and so does one that is empty.
  const isNeeded = lines.length > 0 || path.length === 2 && path[0] === "profiles";
  return [...isNeeded ? [header + lines.join("")] : [], ...below.flat()];
}

function assignment(name: string, value: Exclude<Data, DataTree>): string {
  if (typeof value !== "object") {
    return `${name} = ${typeof value === "string" ? string(value) : value}`;
  }
  const short = `${name} = [${value.map(string).join(", ")}]`;
  if (short.length <= WIDTH) return short;
  return `${name} = [\n${value.map((item) => `  ${string(item)},\n`).join("")}]`;
}

function key(name: string): string {
  return /^[\w-]+$/.test(name) ? name : string(name);
}

function string(text: string): string {
  return /["\\]/.test(text) && !text.includes("'") ? `'${text}'` : JSON.stringify(text);
}
