// Splits the text of a `bld.cfg` into labels and values: comments out, continued lines joined.

import type { Origin } from "../../base/problem.ts";
import type { ConfigReader } from "../reader.ts";

export interface CfgLine {
  readonly label: string;
  readonly value: string;
  /** Where it starts. */
  readonly origin: Origin;
}

/** What a web page or a word processor leaves in place of a space, or of nothing. */
export const ODD_SPACE = /[^\S \t\n\f\v]|[\u200b\u2060]/g;

export function* splitLines(text: string, file: string, reader: ConfigReader): Generator<CfgLine> {
  let pieces: string[] = [];
  let start = 0;
  const finish = (): CfgLine => {
    const whole = pieces.join("").trim();
    const label = whole.split(/\s/, 1)[0];
    pieces = [];
    return { label, value: whole.slice(label.length).trimStart(), origin: { file, line: start } };
  };

  for (let at = 0, line = 1, end; at < text.length; at = end + 1, line++) {
    end = text.indexOf("\n", at);
    if (end < 0) end = text.length;
    if (end === at) continue;
    let piece = plainSpaces(withoutComment(text.slice(at, end)), { file, line }, reader).trim();
    if (piece === "") continue;
    if (pieces.length === 0) start = line;
    // A backslash that opens a continuation keeps the blanks after it.
    else if (piece.length > 1 && piece.startsWith("\\")) piece = piece.slice(1);
    const continued = piece.endsWith("\\");
    pieces.push(continued ? piece.slice(0, -1) : piece);
    if (!continued) yield finish();
  }
  if (pieces.some(Boolean)) yield finish();
}

function withoutComment(line: string): string {
  const start = line.search(/(?<!\S)#/);
  return start < 0 ? line : line.slice(0, start);
}

export function plainSpaces(line: string, origin: Origin, reader: ConfigReader): string {
  const plain = line.replace(ODD_SPACE, (odd) => /[\u200b\u2060\ufeff]/.test(odd) ? "" : " ");
  if (plain.trim() !== line.trim()) {
    const message = "a non-breaking or invisible space was read as plain spacing";
    reader.warn(origin, message, "Retype the spaces of this line.");
  }
  return plain;
}
