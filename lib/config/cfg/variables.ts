// The variables of a `bld.cfg`: `%name` from the file, `$NAME` from the environment, and `~`.

import { suggest } from "../../base/nearest.ts";
import { dirname } from "../../base/path.ts";
import { LIMITS } from "../limits.ts";
import { expandHome } from "../paths.ts";
import { quoted, type Reading } from "../reading.ts";
import type { Line } from "./lines.ts";

/** `$$` is matched to be left alone: it is make's way to write a dollar. */
const REFERENCE = /\$\$|\$(?:\{([a-z_]\w*)\}|([a-z_]\w*))|%(?:\{([\w:]+)\}|(\w+(?:::\w+)*))/gi;

/** Variables have their `%` in `Reading.variables`, so that a label cannot overwrite one. */
export function remember({ label, value }: Line, { variables }: Reading): void {
  variables.set(label, value);
  if (label.startsWith("%")) return;
  const bare = label.replace(/^bld::/i, "");
  variables.set(bare, value);
  if (bare.includes("::")) variables.set(bare.toLowerCase(), value);
}

export function lookUp(name: string, { variables }: Reading): string | undefined {
  return variables.get(`%${name}`) ?? variables.get(name) ??
    (name.includes("::") ? variables.get(name.toLowerCase()) : undefined);
}

/** The line's value with its variables expanded. An undefined one stays as it is. */
export function expand({ value, origin }: Line, reading: Reading): string {
  let size = value.length;
  const refuseIfLong = () => {
    if (size <= LIMITS.value) return;
    const message = `this value expands to more than ${LIMITS.value >> 20} MiB, which is the limit`;
    reading.abort(origin, message, "Look for variables that repeat one another.");
  };
  const missing = new Set<string>();

  refuseIfLong();
  const expanded = value.replace(REFERENCE, (whole: string, ...names: (string | undefined)[]) => {
    const [outer, inner] = [names[0] ?? names[1], names[2] ?? names[3]];
    if (whole === "$$") return whole;
    const found = inner ? lookUp(inner, reading) : environment(outer!, origin.file, reading);
    if (found === undefined && !/^%\d/.test(whole)) missing.add(whole);
    size += (found ?? whole).length - whole.length;
    refuseIfLong();
    return found ?? whole;
  });
  reading.spend("expansion", size, origin);

  for (const name of missing) {
    const message = `${quoted(name)} is not defined, and stays as it is`;
    reading.warn(origin, message, ...(reading.isQuiet ? [] : remedy(name, reading)));
  }
  if (!value.startsWith("~")) return expanded;
  const fromHome = expandHome(expanded, reading.env("HOME"));
  if (fromHome === undefined) {
    reading.warn(origin, `no home folder is known for ${quoted(expanded.split("/", 1)[0])}`);
  }
  return fromHome ?? expanded;
}

function environment(name: string, file: string, reading: Reading): string | undefined {
  return name === "HERE" ? dirname(file) : reading.env(name);
}

function remedy(reference: string, { variables }: Reading): string[] {
  if (reference.startsWith("$")) {
    return ["Export it, or write $$ for a dollar meant for the shell."];
  }
  const name = reference.replace(/[{}]/g, "");
  const near = name.length < 100 && variables.size < 5000 ? suggest(name, variables.keys()) : [];
  return near.length > 0 ? near : ["Declare it above this line."];
}
