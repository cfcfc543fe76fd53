// Writes data as a `bld.config.ts`, laid out as `deno fmt` would by default.

import { TYPES_FILE } from "../typed/types.ts";
import { commentLines, type Comments } from "./canonical.ts";
import type { Data, DataTree } from "./data.ts";

const WIDTH = 80;

export function printTs(tree: DataTree, comments: Comments): string {
  return `import type { Config } from "./${TYPES_FILE}";\n\n` +
    `export default ${object(tree, "", comments)} satisfies Config;\n`;
}

export function tsLines(tree: DataTree): string {
  return [...tree].map(([name, value]) => `${property(name, value, "")},\n`).join("");
}

function object(tree: DataTree, indent: string, comments?: Comments): string {
  if (tree.size === 0) return "{}";
  const members = [...tree].map(([name, value]) =>
    `${commentLines(comments?.get(name), "  //")}${property(name, value, `${indent}  `)},\n`
  );
  return `{\n${members.join("").replace(/^\n/, "")}${indent}}`;
}

function property(name: string, value: Data, indent: string): string {
  const start = `${indent}${key(name)}:`;
  const short = oneLine(value);
  if (short !== undefined && `${start} ${short},`.length <= WIDTH) return `${start} ${short}`;
  if (value instanceof Map) return `${start} ${object(value, indent)}`;
  if (typeof value === "string") return `${start}\n${indent}  ${short}`;
  if (typeof value === "boolean" || value.length === 0) return `${start} ${short}`;
  return `${start} [\n${value.map((item) => `${indent}  ${string(item)},\n`).join("")}${indent}]`;
}

/** Only an object with one plain member is kept on a line. */
function oneLine(value: Data): string | undefined {
  if (typeof value !== "object") return typeof value === "string" ? string(value) : String(value);
  if (!(value instanceof Map)) return `[${value.map(string).join(", ")}]`;
  if (value.size === 0) return "{}";
  const [[name, only], ...others] = value;
  return others.length > 0 || only instanceof Map
    ? undefined
    : `{ ${key(name)}: ${oneLine(only)} }`;
}

function key(name: string): string {
  // Written plainly, this one name would set the object's prototype.
  if (name === "__proto__") return `[${string(name)}]`;
  return /^[a-z_]\w*$/i.test(name) ? name : string(name);
}

/** Double quotes, unless single ones need fewer backslashes. */
function string(text: string): string {
  const double = JSON.stringify(text);
  if (text.split('"').length <= text.split("'").length) return double;
  const inner = double.slice(1, -1).replace(/\\.|'/g, (mark) => SWAPPED.get(mark) ?? mark);
  return `'${inner}'`;
}

const SWAPPED = new Map([['\\"', '"'], ["'", "\\'"]]);
