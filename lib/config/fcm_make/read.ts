// Reads files of FCM's second format into declarations: variables expanded, includes put in place.

import { dirname } from "../../base/path.ts";
import type { Origin } from "../../base/problem.ts";
import { suggest } from "../../base/spelling.ts";
import { exists } from "../paths.ts";
import { type ConfigReader, quoted, refuse } from "../reader.ts";
import {
  follow,
  isUrl,
  isVersioned,
  type Location,
  locationOf,
  type Locations,
  spell,
} from "./locations/locations.ts";
import { escapeWord, joinLines, type MakeLine, parseLine, REFERENCE, toWords } from "./syntax.ts";

/** Where a declaration that was given as an argument is said to stand. Its line is its position. */
export const COMMAND_LINE = "command line";

interface LineReaderOptions {
  /** The declarations so far. Like `includePath`, it may be shared, and is changed in place. */
  readonly lines?: MakeLine[];
  readonly includePath?: Location[];
  /** Whether the text has no variables, so that a "$" is only itself. */
  readonly isLiteral?: boolean;
}

/** The first of these places that exists. One in Subversion is given at a numbered revision. */
export function findFile(places: readonly Location[], locations: Locations): Location | undefined {
  for (const place of places) {
    // What looks like a revision may be part of a file's name.
    if (!isUrl(place.place) && exists(spell(place))) return { place: spell(place) };
    const entry = isVersioned(place) && locations.pin(place);
    if (entry) return locationOf(entry);
  }
}

/** Reads one file, or the arguments, with all that it includes. Variables last no longer. */
export class LineReader {
  readonly #lines: MakeLine[];
  readonly #includePath: Location[];
  readonly #isLiteral: boolean;
  readonly #variables = new Map<string, string>();

  constructor(
    private readonly reader: ConfigReader,
    private readonly locations: Locations,
    { lines = [], includePath = [], isLiteral = false }: LineReaderOptions = {},
  ) {
    this.#lines = lines;
    this.#includePath = includePath;
    this.#isLiteral = isLiteral;
  }

  /** `from` is where the file is named. */
  readFile(location: Location, from: Origin = { file: spell(location) }): MakeLine[] {
    const { reader } = this;
    const file = spell(location);
    const here = { ...location, place: dirname(location.place) };
    reader.at(from, () => {
      const whole = reader.enter(file, from, this.#fetch(location));
      for (const [text, origin] of joinLines(whole, file, reader)) this.#take(text, origin, here);
      reader.leave();
    });
    return this.#lines;
  }

  readArguments(declarations: readonly string[], folder: Location): void {
    for (const [text, origin] of joinLines(declarations.join("\n"), COMMAND_LINE, this.reader)) {
      this.#take(text, origin, folder);
    }
  }

  /** The text of a file in Subversion. */
  #fetch(location: Location): string | undefined {
    if (!isVersioned(location)) return undefined;
    const entry = this.locations.pin(location);
    const text = entry?.isFolder === false ? this.locations.svn.readFile(entry) : undefined;
    return text ?? refuse(`${spell(location)} is not a file`, "Name a configuration file.");
  }

  #take(text: string, origin: Origin, here: Location): void {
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

  #include(line: MakeLine, here: Location): void {
    refuseExtras(line, ["type"]);
    // FCM reads the files of one line from the last to the first.
    for (const name of toWords(line.value).reverse()) {
      const written = this.#parseLocation(name, line);
      const places = [here, ...this.#includePath].map((folder) => follow(folder, written));
      const file = findFile(places, this.locations) ?? refuse(
        `the included file ${quoted(name)} does not exist`,
        `Looked for ${[...new Set(places.map(spell))].slice(0, 10).map(quoted).join(" and ")}.`,
        "Correct its name, or add its folder to include-path.",
      );
      this.readFile(file, line.origin);
    }
  }

  #setIncludePath(line: MakeLine): void {
    refuseExtras(line, ["type", "+"]);
    const cwd = { place: this.reader.cwd };
    const folders = toWords(line.value).map((word) => follow(cwd, this.#parseLocation(word, line)));
    if (!line.modifiers.has("+")) this.#includePath.length = 0;
    for (const folder of folders) this.#includePath.push(folder);
  }

  #parseLocation(written: string, { label, modifiers }: MakeLine): Location {
    return this.locations.parse(written, `${label} = PATH`, modifiers.get("type"));
  }

  #expand(text: string, origin: Origin, here: Location): string {
    if (this.#isLiteral) return text;
    const { reader } = this;
    let length = text.length;
    const expanded = text.replace(REFERENCE, (found, slashes: string, bare, braced, at: number) => {
      const kept = "\\".repeat(slashes.length >> 1);
      const reference = found.slice(slashes.length);
      if (slashes.length % 2 === 1) return kept + reference;
      const name: string = bare ?? braced;
      const value = name === "HERE"
        ? this.#here(
          text.slice(Math.max(0, at - 2), at),
          text[at + found.length],
          origin,
          spell(here),
        )
        : this.#valueOf(name) ?? this.#undefined(name, origin);
      reader.limitValue(length += value?.length ?? 0, origin);
      return kept + (value ?? reference);
    });
    reader.spend("expansion", expanded.length, origin);
    return withRevisionLast(expanded, here);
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

/** In a file from Subversion, `$HERE/a` has become `URL@5/a`. That is to be `URL/a@5`. */
function withRevisionLast(text: string, here: Location): string {
  if (here.revision === undefined) return text;
  const words = new RegExp(String.raw`${RegExp.escape(spell(here))}(/[^\s'"]*)`, "g");
  return text.replace(words, (_, path: string) => {
    const hasOwn = /@[^/]+$/.test(path);
    return here.place + (hasOwn ? path : `${path.replace(/@$/, "")}@${here.revision}`);
  });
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
