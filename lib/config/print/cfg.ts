// Writes a configuration as a `bld.cfg`.

import { BldError } from "../../base/problem.ts";
import { ODD_SPACE } from "../cfg/lines.ts";
import { DECLARATIONS } from "../declarations.ts";
import type { Entry } from "../model.ts";
import { quoted } from "../reader.ts";
import type { UnresolvedEntry } from "../typed/additions.ts";
import { literalToolValue } from "../typed/values.ts";
import { ALL_OBJECTS, commentLines, literalWords, type Printable } from "./canonical.ts";
import { relativeIfNear, replaceBaseFolder } from "./relative_paths.ts";

const WIDTH = 70;
const WIDEST_LABEL = 28;

/** The syntax has no escapes, but an empty variable keeps apart what must not be read together. */
const NOTHING = "%{nothing}";

type Row = readonly [label: string, value: string];

/** `base` is the folder that the file is meant for. */
export function printCfg({ entries, profiles, comments }: Printable, base: string): string {
  // A comment opens a paragraph.
  let opener = "";
  const paragraphOf = (entry: Entry) =>
    comments.size === 0 ? groupOf(entry) : opener = comments.has(entry.key) ? entry.key : opener;
  const paragraphs = new Map(
    [...Map.groupBy(entries, paragraphOf)]
      .map(([name, group]) => [name, group.flatMap((entry) => rowsOf(entry, base))]),
  );
  for (const [name, own] of profiles) {
    const rows = own.flatMap((entry) => rowsOf(entry, base));
    // A profile is declared by its lines, so an empty one gets a line with no effect.
    for (const [label, value] of rows.length > 0 ? rows : [["%nothing", ""]]) {
      paragraphs.getOrInsert("profiles", []).push([`profile::${name}::${label}`, value]);
    }
  }
  const needsNothing = [...paragraphs.values()].flat().some(([, value]) => value.includes(NOTHING));
  const header: Row[] = [["cfg::type", "bld"], ["cfg::version", "1.0"]];
  if (needsNothing) header.push(["%nothing", ""]);
  return aligned(header) + [...paragraphs]
    .map(([name, rows]) => (commentLines(comments.get(name), "#") || "\n") + aligned(rows)).join(
      "",
    );
}

export function cfgLines(entries: readonly Entry[], base: string): string {
  return aligned(entries.flatMap((entry) => rowsOf(entry, base)));
}

function groupOf({ key }: Entry): string {
  if (DECLARATIONS[key].label.startsWith("tool::")) return "tools";
  if (/^(root|dir|name|version|tests|targets|use|inherit.*)$/.test(key)) return "build";
  return /^(src|sources|searchSrc|exclude|generate.*)$/.test(key)
    ? "sources"
    : key === "exclDep"
    ? key
    : "others";
}

function aligned(rows: readonly Row[]): string {
  const width = rows.reduce(
    (most, [{ length }]) => length > most && length <= WIDEST_LABEL ? length : most,
    0,
  );
  return rows.map(([label, value]) => {
    const lines = value.split("\n").join(` \\\n${" ".repeat(width + 2)}`);
    return `${`${label.padEnd(width)}  ${lines}`.trimEnd()}\n`;
  }).join("");
}

function rowsOf(entry: UnresolvedEntry, base: string): Row[] {
  refuseUnwritable(entry);
  const { label, scope } = DECLARATIONS[entry.key];
  const name = /package|file/.test(scope) ? entry.scope.replaceAll("/", "::") : entry.scope;
  const whole = name ? `${label}::${name}` : label;
  return valuesOf(entry, base).map((value) => [whole, entry.adds ? `%{${whole}} ${value}` : value]);
}

function valuesOf({ key, value }: Entry, base: string): string[] {
  const { type } = DECLARATIONS[key];
  const path = (path: string) => {
    const way = relativeIfNear(base, path);
    return way === "." ? "$HERE" : guarded(`${way === path ? "" : "$HERE/"}${escape(way)}`);
  };
  if (typeof value === "boolean") return [value ? "1" : "0"];
  if (typeof value === "string") {
    if (type !== "shell") return [type === "path" ? path(value) : guarded(escape(value))];
    const words = literalWords(value);
    const text = guarded(
      replaceBaseFolder(words ? literalToolValue(words) : value, base, "$HERE", escape),
    );
    return [filled(text.split(/ (?=-)/)).join("\n")];
  }
  if (type === "paths") return value.map(path);
  const words = value.map((word) => guarded(escape(word)));
  // FCM takes one dependency a line.
  if (key === "exclDep" || key === "dep") return words;
  if (key !== "exeDep" || !value.includes(ALL_OBJECTS)) return filled(words);
  return words.map((word) => word === ALL_OBJECTS ? "" : word);
}

/** The words on as few lines as hold them, and on one at least. */
function filled(words: readonly string[]): string[] {
  const lines = [words[0] ?? ""];
  for (const word of words.slice(1)) {
    const longer = `${lines[lines.length - 1]} ${word}`;
    if (longer.length > WIDTH) lines.push(word);
    else lines[lines.length - 1] = longer;
  }
  return lines;
}

/** Hides what would be read as a variable or a comment. */
function escape(text: string): string {
  return text.replace(
    /\$\$|[$%](?=[\w{])|\s(?=#)/g,
    (match) => match === "$$" ? match : match + NOTHING,
  );
}

/** Hides what is special at either end of a value. */
function guarded(text: string): string {
  return text.replace(/^(?=[\s#~])|(?<=[\s\\])$/g, NOTHING);
}

function refuseUnwritable({ key, scope, value, origin }: Entry): void {
  const { type, label } = DECLARATIONS[key];
  const texts = typeof value === "boolean" ? [] : [value].flat();
  const name = /\s|^:|:$|::|:\/|\/:|\\$/.test(scope) ? scope : undefined;
  const unwritable = name ??
    [scope, ...texts].find((text) =>
      text.search(ODD_SPACE) >= 0 || type === "words" && /\s/.test(text)
    );
  if (unwritable === undefined) return;
  const message = `${quoted(unwritable)} cannot be written in a bld.cfg, for ${label}`;
  const notes = ["There, names and listed words hold no blanks. Rename it, or keep this syntax."];
  throw new BldError([{ message, origin, notes }]);
}
