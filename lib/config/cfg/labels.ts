// From a `bld.cfg` label and its text to a declaration of the table.

import { suggest } from "../../base/spelling.ts";
import { type Declaration, DECLARATIONS, FOLDERS, type Key } from "../declarations.ts";
import type { Entry } from "../model.ts";
import { normalise } from "../normalise.ts";
import { locate } from "../paths.ts";
import { type ConfigReader, quoted, refuse } from "../reader.ts";
import type { CfgLine } from "./lines.ts";

const KEYS = new Map<string, Key>([
  ...Object.entries(DECLARATIONS).map(([key, { label }]) => [label, key as Key] as const),
  ...["dest", "dest::root", "dest::rootdir"].map((label) => [label, "root"] as const),
]);

/** What FCM lets a build configuration set, but only its other commands or its own files use. */
// deno-fmt-ignore
const IDLE = new Set([
  "tool::diff3", "tool::diff3flags", "tool::graphic_diff", "tool::graphic_merge",
  "outfile_ext::pdone", "outfile_ext::dir",
]);

const FLAGS = new Map([
  ...["true", "yes", "on"].map((word) => [word, true] as const),
  ...["false", "no", "off", ""].map((word) => [word, false] as const),
]);

/** The entry that a line declares, if any. The path of a `src` is left as it was written. */
export function toEntry(
  { label, value, origin }: CfgLine,
  reader: ConfigReader,
): Entry | undefined {
  const fields = label.replace(/^bld::/i, "").split("::");
  const pair = fields.slice(0, 2).join("::").toLowerCase();
  if (IDLE.has(pair)) {
    return void reader.remark(origin, `${pair} has no part in a build, and is ignored`);
  }
  const used = KEYS.has(pair) ? 2 : 1;
  const key = KEYS.get(fields.slice(0, used).join("::").toLowerCase());
  if (!key || used === 1 && key === "root" && fields.length > 1) refuseLabel(label, fields);

  const { type }: Declaration = DECLARATIONS[key];
  if (value === "" && (type === "path" || type === "paths")) {
    if (key === "root") refuse(`${label} has no value`, "Give the folder to build in.");
    return void reader.remark(origin, `${label} has no value, and is ignored`);
  }
  const scope = fields.slice(used).join("::");
  return normalise({ key, scope, value: parseValue(key, value, reader.cwd), origin }, reader);
}

function parseValue(key: Key, text: string, cwd: string): Entry["value"] {
  switch (DECLARATIONS[key].type) {
    case "flag":
      if (/^\d+$/.test(text)) return Number(text) !== 0;
      return FLAGS.get(text.toLowerCase()) ??
        refuse(`${quoted(text)} is neither on nor off`, "Write 1, 0, true or false.");
    case "words":
      return text.split(/\s+/).filter(Boolean);
    case "paths":
      return [locate(cwd, text)];
    case "path":
      return key === "src" ? text : locate(cwd, text);
    default:
      return text;
  }
}

function refuseLabel(label: string, fields: readonly string[]): never {
  const [first, second] = fields.map((field) => field.toLowerCase());
  const known = [...KEYS.keys(), "inc", "cfg::type", "cfg::version"];
  if (first === "tool" && second && !second.includes("=")) {
    const tools = known.filter((name) => name.startsWith("tool::")).map((name) => name.slice(6));
    refuse(`unknown tool ${quoted(fields[1])}`, ...suggest(second, tools));
  }
  const folder = first === "dest" && second.replace(/dir$/, "");
  const notes = [
    ...label.includes("=") ? ["Put a blank, not '=', between a label and its value."] : [],
    ...folder && Object.hasOwn(FOLDERS, folder) ? [`Did you mean 'dir::${folder}'?`] : [],
    ...KEYS.has(`tool::${first}`) ? [`Did you mean 'tool::${first}'?`] : [],
    ...label.startsWith("-") ? ["To continue the line above, end it with a backslash."] : [],
    ...second ? suggest(`${first}::${second}`, known) : [],
    ...suggest(first, known),
  ];
  refuse(`unknown label ${quoted(label)}`, ...notes.slice(0, 1));
}
