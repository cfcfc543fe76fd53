// From the values of the typed syntaxes to those of the model.

import { dirname } from "../../base/path.ts";
import type { Origin } from "../../base/problem.ts";
import { joinWords } from "../../base/shell.ts";
import { suggest } from "../../base/spelling.ts";
import { environment, lookUp } from "../cfg/variables.ts";
import { DECLARATIONS, type Key } from "../declarations.ts";
import type { Entry } from "../model.ts";
import { expandHome, locate } from "../paths.ts";
import { type ConfigReader, quoted, refuse } from "../reader.ts";
import { formOf } from "./shape.ts";

export type TypedValue = boolean | string | readonly string[];

/** The tool value that stands for exactly these words. It passes through make's `$` first. */
export function literalToolValue(words: readonly string[]): string {
  return joinWords(words).replaceAll("$", "$$$$");
}

export class Values {
  constructor(private readonly origin: Origin, private readonly reader: ConfigReader) {}

  of(key: Key, written: TypedValue): Entry["value"] {
    const { type } = DECLARATIONS[key];
    if (typeof written === "boolean") return written;
    if (typeof written === "string") {
      if (key === "exeDep") return [];
      return type === "path" ? this.path(written) : this.#expand(written);
    }
    if (formOf(key) === "file type") return written.join("::");
    if (type === "paths") return written.map((path) => this.path(path));
    if (type === "shell") {
      return written.map((word) => this.#spliced(word) ?? literalToolValue([this.#expand(word)]))
        .join(
          " ",
        );
    }
    if (written.includes("")) refuse("an empty string names nothing", "Remove it.");
    return written.flatMap((word) =>
      this.#spliced(word)?.split(/\s+/).filter(Boolean) ?? this.#expand(word)
    );
  }

  path(written: string): string {
    if (written === "") refuse("the path is empty", `Write "." for the folder of this file.`);
    const name = /^\$[{(]?(\w+)/.exec(written)?.[1];
    if (name) refuse(`$${name} is not expanded in a path`, `Write %{${name}}.`);
    const path = this.#expand(written);
    const whole = written.startsWith("~") ? expandHome(path, this.reader.env("HOME")) : path;
    if (whole === undefined) refuse(`no home folder is known for ${quoted(written)}`);
    return locate(dirname(this.origin.file), whole);
  }

  /** An item that is just a variable of a `bld.cfg` stands for all the words in it. */
  #spliced(word: string): string | undefined {
    const name = /^%\{([\w:]+)\}$/.exec(word)?.[1];
    return name && this.reader.variables.has(`%${name}`) ? this.#expand(word) : undefined;
  }

  #expand(text: string): string {
    const { origin, reader } = this;
    let size = text.length;
    const expanded = text.replace(/%%\{|%\{([\w:]+)\}|%(\w+)/g, (whole, name, bare) => {
      if (bare && reader.variables.has(whole)) {
        reader.warn(origin, `${whole} is not expanded without braces`, `Write %{${bare}}.`);
      }
      if (!name) return bare ? whole : "%{";
      const found = this.#variable(name);
      reader.limitValue(size += found.length, origin);
      return found;
    });
    reader.limitValue(size, origin);
    reader.spend("expansion", size, origin);
    return expanded;
  }

  #variable(name: string): string {
    const { origin, reader } = this;
    const found = lookUp(name, origin, reader) ?? environment(name, origin, reader);
    if (found !== undefined) return found;
    const known = [...reader.variables.keys()].map((variable) => variable.replace(/^%/, ""));
    refuse(
      `%{${name}} is neither a variable of an extended file nor in the environment`,
      ...suggest(name, ["HERE", ...known]),
    );
  }
}
