// The variables of a `bld.cfg`: `%name` from the file, `$NAME` from the environment, and `~`.

import { dirname } from "../../base/path.ts";
import type { Origin } from "../../base/problem.ts";
import { suggest } from "../../base/spelling.ts";
import { LIMITS } from "../limits.ts";
import { expandHome } from "../paths.ts";
import { type ConfigReader, quoted } from "../reader.ts";
import type { CfgLine } from "./lines.ts";

/** `$$` is matched to be left alone: it is make's way to write a dollar. */
const REFERENCE = /\$\$|\$\{([a-z_]\w*)\}|\$([a-z_]\w*)|%\{([\w:]+)\}|%(\w+(?:::\w+)*)/gi;

/** The kind of the warning for a variable that is not defined. */
export const UNDEFINED_VARIABLE = "undefined variable";

/** Variables keep their `%` in `Reading.variables`, so that a label cannot overwrite one. */
export function defineVariable({ label, value }: CfgLine, { variables }: ConfigReader): void {
  variables.set(label, value);
  if (label.startsWith("%")) return;
  const bare = label.replace(/^bld::/i, "");
  variables.set(bare.includes("::") ? bare.toLowerCase() : bare, value);
}

/** The value of a variable or a label that is read at `origin`. */
export function lookUp(name: string, origin: Origin, reader: ConfigReader): string | undefined {
  return stored(name, reader) === undefined ? undefined : substitute(`%{${name}}`, origin, reader);
}

export function environment(
  name: string,
  origin: Origin,
  reader: ConfigReader,
): string | undefined {
  return name === "HERE" ? dirname(origin.file) : reader.env(name);
}

/** The line's value with its variables expanded. An undefined one stays as it is. */
export function expand({ value, origin }: CfgLine, reader: ConfigReader): string {
  const missing = new Set<string>();
  const expanded = substitute(value, origin, reader, missing);
  for (const name of missing) {
    const message = `${quoted(name)} is not defined, and stays as it is`;
    const notes = reader.isQuiet ? [] : remedy(name, reader);
    reader.warnOf({ message, origin, notes, kind: UNDEFINED_VARIABLE });
  }
  if (!value.startsWith("~")) return expanded;
  const fromHome = expandHome(expanded, reader.env("HOME"));
  if (fromHome === undefined) {
    reader.warn(origin, `no home folder is known for ${quoted(expanded.split("/", 1)[0])}`);
  }
  return fromHome ?? expanded;
}

function stored(name: string, { variables }: ConfigReader): string | undefined {
  return variables.get(`%${name}`) ?? variables.get(name) ??
    (name.includes("::") ? variables.get(name.toLowerCase()) : undefined);
}

/** As in FCM, values are expanded again, so a variable may hold one that is declared after it. */
function substitute(
  text: string,
  origin: Origin,
  reader: ConfigReader,
  missing?: Set<string>,
): string {
  const open = new Set<string>();

  function inside(text: string): string {
    let size = text.length;
    reader.limitValue(size, origin);
    reader.spend("expansion", size, origin);
    return text.replace(REFERENCE, (whole: string, ...groups: (string | undefined)[]) => {
      const found = whole === "$$"
        ? whole
        : valueOf(groups[0] ?? groups[1], groups[2] ?? groups[3]);
      if (found === undefined && open.size === 0 && !/^%\d/.test(whole)) missing?.add(whole);
      reader.limitValue(size += (found ?? whole).length - whole.length, origin);
      return found ?? whole;
    });
  }

  function valueOf(exported?: string, declared?: string): string | undefined {
    const value = declared ? stored(declared, reader) : environment(exported!, origin, reader);
    const id = declared ? `%${declared}` : `$${exported}`;
    if (value === undefined || open.has(id)) return undefined;
    if (id === "$HERE" || id === "$PWD") {
      reader.spend("expansion", value.length, origin);
      return value;
    }
    if (open.size === LIMITS.depth) {
      reader.abort(origin, `variables are nested more than ${LIMITS.depth} deep, the limit`);
    }
    open.add(id);
    const expanded = inside(value);
    open.delete(id);
    return expanded;
  }

  return inside(text);
}

function remedy(reference: string, { variables }: ConfigReader): string[] {
  if (reference.startsWith("$")) {
    return ["Export it, or write $$ for a dollar meant for the shell."];
  }
  const name = reference.replace(/[{}]/g, "");
  const near = name.length < 100 && variables.size < 5000 ? suggest(name, variables.keys()) : [];
  return near.length > 0 ? near : ["Declare it above this line."];
}
