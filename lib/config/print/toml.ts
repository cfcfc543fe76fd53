// Writes data as a `bld.toml`.

import type { Data, Tree } from "./data.ts";

const WIDTH = 80;

export function printToml(tree: Tree): string {
  return sections(tree, []).join("\n");
}

function sections(tree: Tree, path: readonly string[]): string[] {
  const lines: string[] = [];
  const below: string[][] = [];
  for (const [name, value] of tree) {
    if (!(value instanceof Map)) lines.push(`${assignment(key(name), value)}\n`);
    else if (name !== "packages" || path.length !== 2 || path[0] !== "packages") {
      below.push(sections(value, [...path, name]));
    } else {
      // A header with the whole name reads better than one that repeats "packages".
      const whole = [...value].map(([inner, data]) => [`${path[1]}/${inner}`, data] as const);
      below.push(sections(new Map(whole), ["packages"]));
    }
  }
  const header = path.length > 0 ? `[${path.map(key).join(".")}]\n` : "";
  return [...lines.length > 0 ? [header + lines.join("")] : [], ...below.flat()];
}

function assignment(name: string, value: Exclude<Data, Tree>): string {
  if (typeof value !== "object") {
    return `${name} = ${typeof value === "string" ? string(value) : value}`;
  }
  const short = `${name} = [${value.map(string).join(", ")}]`;
  if (short.length <= WIDTH) return short;
  return `${name} = [\n${value.map((each) => `  ${string(each)},\n`).join("")}]`;
}

function key(name: string): string {
  return /^[\w-]+$/.test(name) ? name : string(name);
}

function string(text: string): string {
  return /["\\]/.test(text) && !text.includes("'") ? `'${text}'` : JSON.stringify(text);
}
