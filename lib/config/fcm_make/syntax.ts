// The syntax of FCM's second format, `label{modifiers}[name-spaces] = value`: read, and written back.

import type { Origin } from "../../base/problem.ts";
import { plainSpaces } from "../cfg/lines.ts";
import { type ConfigReader, quoted, refuse } from "../reader.ts";

/** A declaration with its variables expanded. */
export interface MakeLine {
  readonly label: string;
  /** Each modifier with its value, which is "1" unless it is given. */
  readonly modifiers: ReadonlyMap<string, string>;
  readonly nameSpaces: readonly string[];
  readonly value: string;
  readonly origin: Origin;
}

const DECLARATION =
  /^(\$?[\w.-]+)\s*(?:\{((?:[^}$]|\$\{\w+\}|\$(?!\{))*)\}\s*)?(?:\[([^\]]*)\]\s*)?=(.*)$/s;
const QUOTED = String.raw`'[^']*'|"(?:[^"\\]|\\[^])*"|\\[^]`;
const QUOTED_OR_COMMENT = new RegExp(String.raw`${QUOTED}|(?<!\S)#`, "g");
const PIECE = new RegExp(String.raw`\s+|${QUOTED}|[^\s'"\\]+|\\$`, "y");

/** The lines of a text, with comments taken out and continued lines joined. */
export function* joinLines(
  text: string,
  file: string,
  reader: ConfigReader,
): Generator<[text: string, origin: Origin]> {
  let whole = "";
  let start: Origin | undefined;
  for (const [index, written] of text.split("\n").entries()) {
    if (written === "") continue;
    const origin = { file, line: index + 1 };
    reader.limitValue(whole.length + written.length, start ?? origin);
    let piece = plainSpaces(withoutComment(written), origin, reader).trim();
    if (piece === "") continue;
    // A backslash that opens a continuation keeps the blanks after it.
    if (start && piece.length > 1) piece = piece.replace(/^\\/, "");
    start ??= origin;
    const continued = piece.match(/(?<!\\)\\*$/)![0].length % 2 === 1;
    whole += continued ? piece.slice(0, -1) : piece;
    if (continued) continue;
    yield [whole, start];
    whole = "";
    start = undefined;
  }
  if (start) yield [whole, start];
}

function withoutComment(line: string): string {
  if (!line.includes("#")) return line;
  return line.slice(0, line.matchAll(QUOTED_OR_COMMENT).find(([found]) => found === "#")?.index);
}

/** `expand` replaces the variables in one part of the line. */
export function parseLine(
  text: string,
  origin: Origin,
  expand: (part: string) => string,
): MakeLine {
  const [, label, modifiers = "", nameSpaces = "", value] = DECLARATION.exec(text) ?? refuse(
    `${quoted(text)} is not a declaration`,
    /^\S+\.cfg$/.test(text)
      ? `To read that file, write -f ${text} on the command line, or include = ${text} in a file.`
      : "Write label{modifiers}[name-spaces] = value. To continue a line, end it with a backslash.",
  );
  const pairs = expand(modifiers).split(",").map((pair) =>
    pair.split(":").map((part) => part.trim())
  );
  return {
    label,
    modifiers: new Map(pairs.filter(([key]) => key).map(([key, given = "1"]) => [key, given])),
    nameSpaces: toWords(expand(nameSpaces)),
    value: expand(value.trim()),
    origin,
  };
}

/** The words of a value. Quotes and backslashes work as in a shell, and nothing else is special. */
export function toWords(value: string): string[] {
  const words: string[] = [];
  let open = false;
  for (let at = 0; at < value.length; at = PIECE.lastIndex) {
    PIECE.lastIndex = at;
    const [piece] = PIECE.exec(value) ??
      refuse(`a quote is not closed in ${quoted(value)}`, `Close it, or write \\${value[at]}.`);
    const isBlank = /^\s/.test(piece);
    if (!isBlank) words.push((open ? words.pop() : "") + unquoted(piece));
    open = !isBlank;
  }
  return words;
}

/** The value of a declaration that takes one path, whose blanks need no quotes. */
export function onePath({ value }: MakeLine): string {
  return toWords(value).join(" ");
}

function unquoted(piece: string): string {
  if (piece[0] === "'") return piece.slice(1, -1);
  return (piece[0] === '"' ? piece.slice(1, -1) : piece).replace(/\\([^])/g, "$1");
}

/** `word`, written so that `toWords` reads it back. */
export function escapeWord(word: string): string {
  return word.replace(/[\s'"\\#]/g, "\\$&");
}

/** A declaration's label and modifiers, as they are written. */
export function headOf({ label, modifiers }: Pick<MakeLine, "label" | "modifiers">): string {
  const listed = [...modifiers].map(([key, value]) => value === "1" ? key : `${key}:${value}`);
  return listed.length > 0 ? `${label}{${listed.sort().join(", ")}}` : label;
}

/** A variable's name in a text, and the backslashes before it. FCM takes no name of one letter. */
export const REFERENCE = /(?<!\\)(\\*)\$(?:([A-Za-z_]\w+)|\{([A-Za-z_]\w+)\})/g;

/** A file that declares the same as these lines, whatever variables are set. */
export function printLines(lines: readonly MakeLine[]): string {
  return lines.map(printLine).join("")
    .replace(REFERENCE, (found, slashes) => `${slashes}\\${found}`);
}

/** A line whose reader will expand any variables that are left in it. */
export function printLine(line: Omit<MakeLine, "origin">): string {
  const { nameSpaces, value } = line;
  const scope = nameSpaces.length > 0 ? `[${nameSpaces.map(escapeWord).join(" ")}]` : "";
  // A value from the environment may hold what would open a comment.
  const plain = value.replace(QUOTED_OR_COMMENT, (found) => found === "#" ? "\\#" : found);
  return `${`${headOf(line)}${scope} = ${plain}`.trimEnd()}\n`;
}
