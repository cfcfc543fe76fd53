// Reads files of FCM's second format into declarations: variables expanded, includes put in place.

import { dirname } from "../../base/path.ts";
import type { Origin } from "../../base/problem.ts";
import { suggest } from "../../base/spelling.ts";
import { exists, locate } from "../paths.ts";
import { type ConfigReader, quoted, refuse } from "../reader.ts";
import { escapeWord, joinLines, type MakeLine, parseLine, REFERENCE, toWords } from "./syntax.ts";

/** Where a declaration that was given as an argument is said to stand. Its line is its position. */
const COMMAND_LINE = "command line";

/** Gives the path for a location as it is written, which stays relative if it was. */
export type ToPath = (written: string, line: MakeLine) => string;

/** Reads one file, or the arguments, with all that it includes. Variables last no longer. */
export class LineReader {
  readonly #lines: MakeLine[] = [];
  readonly #variables = new Map<string, string>();

  /** `includePath` is shared with the readers before and after this one, and changed in place. */
  constructor(
    private readonly reader: ConfigReader,
    private readonly toPath: ToPath,
    private readonly includePath: string[] = [],
  ) {}

  /** `from` is where the file is named. */
  file(file: string, from: Origin = { file }): MakeLine[] {
    const { reader } = this;
    reader.at(from, () => {
      for (const [text, origin] of joinLines(reader.enter(file, from), file, reader)) {
        this.#take(text, origin, dirname(file));
      }
      reader.leave();
    });
    return this.#lines;
  }

  arguments(declarations: readonly string[], folder: string): MakeLine[] {
    for (const [text, origin] of joinLines(declarations.join("\n"), COMMAND_LINE, this.reader)) {
      this.#take(text, origin, folder);
    }
    return this.#lines;
  }

  #take(text: string, origin: Origin, here: string): void {
    this.reader.spend("declarations", 1, origin);
    this.reader.at(origin, () => {
      // The value of a `$name{?}` that has no effect may name variables that are not set.
      const [, optional] = /^\$(\w+)\s*\{\s*\?\s*\}\s*=/.exec(text) ?? [];
      if (optional && optional !== "HERE" && this.#valueOf(optional) !== undefined) return;
      const line = parseLine(text, origin, (part) => this.#expand(part, origin, here));
      if (line.label.startsWith("$")) this.#define(line);
      else if (line.label === "include") this.#include(line, here);
      else if (line.label === "include-path") this.#setIncludePath(line);
      else this.#lines.push(line);
    });
  }

  #valueOf(name: string): string | undefined {
    return this.#variables.get(name) ?? this.reader.env(name)?.replace(/[\r\n]/g, " ");
  }

  #define(line: MakeLine): void {
    const name = line.label.slice(1);
    if (name === "HERE") refuse("$HERE is the file's folder, and cannot be set", "Rename it.");
    if (!/^[A-Za-z_]\w*$/.test(name)) {
      refuse(`${quoted(line.label)} is not a variable`, "Use letters, digits and underscores.");
    }
    refuseExtras(line, ["?"]);
    this.#variables.set(name, line.value);
  }

  #include(line: MakeLine, here: string): void {
    refuseExtras(line, ["type"]);
    // FCM reads the files of one line from the last to the first.
    for (const name of toWords(line.value).reverse()) {
      const path = this.toPath(name, line);
      const places = new Set([here, ...this.includePath].map((folder) => locate(folder, path)));
      const file = [...places].find(exists) ?? refuse(
        `the included file ${quoted(name)} does not exist`,
        `Looked for ${[...places].slice(0, 10).map(quoted).join(" and ")}.`,
        "Correct its name, or add its folder to include-path.",
      );
      this.file(file, line.origin);
    }
  }

  #setIncludePath(line: MakeLine): void {
    refuseExtras(line, ["type", "+"]);
    const folders = toWords(line.value).map((each) =>
      locate(this.reader.cwd, this.toPath(each, line))
    );
    if (!line.modifiers.has("+")) this.includePath.length = 0;
    for (const folder of folders) this.includePath.push(folder);
  }

  #expand(text: string, origin: Origin, here: string): string {
    const { reader } = this;
    let length = text.length;
    const expanded = text.replace(REFERENCE, (found, slashes: string, bare, braced, at: number) => {
      const kept = "\\".repeat(slashes.length >> 1);
      const reference = found.slice(slashes.length);
      if (slashes.length % 2 === 1) return kept + reference;
      const name: string = bare ?? braced;
      const value = name === "HERE"
        ? this.#here(text.slice(Math.max(0, at - 2), at), text[at + found.length], origin, here)
        : this.#valueOf(name) ?? this.#undefined(name, origin);
      reader.limitValue(length += value?.length ?? 0, origin);
      return kept + (value ?? reference);
    });
    reader.spend("expansion", expanded.length, origin);
    return expanded;
  }

  /** `$HERE` stands for the folder only as a whole word, or before a "/" at the start of one. */
  #here(before: string, after = " ", origin: Origin, folder: string): string | undefined {
    if (/(^|\s)['"]?$/.test(before) && /[\s/'"]/.test(after)) {
      return before.endsWith("'") ? folder.replaceAll("'", `'\\''`) : escapeWord(folder);
    }
    this.reader.warn(
      origin,
      "$HERE is left as it is, since it does not start a word",
      "Set $folder = $HERE, and write $folder here.",
    );
  }

  /** The line is still read, so that what depends on it does not add errors of its own. */
  #undefined(name: string, origin: Origin): undefined {
    this.reader.error(
      origin,
      `the variable $${name} is not set`,
      ...suggest(name, this.#variables.keys()),
      `Set it in the environment, give it a default with $${name}{?} = ..., or write \\$ for a $.`,
    );
  }
}

/** Refuses a line that has name-spaces, or modifiers other than these. */
export function refuseExtras(line: MakeLine, modifiers: readonly string[], scoped = false): void {
  const { label, nameSpaces } = line;
  if (nameSpaces.length > 0 && !scoped) {
    refuse(`${label} takes no name-space`, `Remove [${nameSpaces[0]}].`);
  }
  for (const key of line.modifiers.keys()) {
    if (modifiers.includes(key)) continue;
    const remedy = modifiers.length > 0 ? `It takes ${modifiers.join(", ")}.` : "Remove it.";
    refuse(`${label} has no modifier ${quoted(key)}`, ...suggest(key, modifiers), remedy);
  }
}
