// Parses a `bld.toml`.

import { parseToml, TomlError } from "../../deps.ts";
import type { ConfigReader } from "../reader.ts";

/** The data in `text`; undefined, after an error, if it is not TOML. */
export function readToml(text: string, file: string, reader: ConfigReader): unknown {
  try {
    return parseToml(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.split("\n", 1)[0].replace("Invalid TOML document: ", "");
    const line = text.split("\n", error.line)[error.line - 1] ?? "";
    const shown = line.length > 200 ? [] : [line, `${" ".repeat(error.column - 1)}^`];
    reader.error({ file, line: error.line }, `invalid TOML: ${cause}`, ...shown, ...remedy(line));
  }
}

function remedy(line: string): string[] {
  if (/[^\S \t]|\u200b/.test(line)) return ["Retype the non-breaking or invisible space."];
  if (/[‘’“”]/.test(line)) return ["Replace the typographic quotes by plain ones."];
  return /=\s*[^\s"'[{]/.test(line) ? ['Text goes between quotes, as in fc = "gfortran".'] : [];
}
