// Reads a `bld.cfg` of either dialect, with the files that it includes.

import { dirname, isInside, relative, resolve } from "../../base/path.ts";
import type { Origin } from "../../base/problem.ts";
import { type Entry, packageName } from "../model.ts";
import { exists, locate } from "../paths.ts";
import { type ConfigReader, quoted, refuse } from "../reader.ts";
import { buildLines, isRepository, refuseCheckout } from "./extract.ts";
import { toEntry } from "./labels.ts";
import { type CfgLine, splitLines } from "./lines.ts";
import { defineVariable, expand } from "./variables.ts";

/** The entries of `file`, which is named at `origin`. Their sources are still to be placed. */
export function readCfg(file: string, origin: Origin, reader: ConfigReader): Entry[] {
  const all: CfgLine[] = [];
  reader.at(origin, () => gather(file, origin, reader, all));
  const isHeader = ({ label }: CfgLine) => /^(bld::)?cfg::(type|version)$/i.test(label);
  const types = all.filter(isHeader).map((line) => reader.at(line.origin, () => typeIn(line)));
  const lines = all.filter((line) => !isHeader(line));
  return (types.find(Boolean) === "ext" ? buildLines(lines, reader) : lines)
    .flatMap((line) => reader.at(line.origin, () => toEntry(line, reader)) ?? []);
}

/** Adds the lines of `file` to `lines`, expanded, with each `inc` replaced by what it names. */
function gather(file: string, from: Origin, reader: ConfigReader, lines: CfgLine[]): void {
  for (const written of splitLines(reader.enter(file, from), file, reader)) {
    const { origin } = written;
    reader.spend("declarations", 1, origin);
    const [, profile, label = written.label] = /^profile::([\w.+-]+)::(.+)$/i.exec(written.label) ??
      [];
    if (profile && !reader.selects(profile)) continue;
    const line = { label, value: expand(written, reader), origin };
    if (/^(bld::)?inc$/i.test(label)) {
      reader.at(origin, () => gather(findIncluded(line, reader.cwd), origin, reader, lines));
    } else if (label.startsWith("%") && label.includes("=")) {
      const remedy = "Put a blank, not '=', between a variable and its value.";
      reader.warn(origin, `${quoted(label)} declares no variable that can be read`, remedy);
    } else {
      defineVariable(line, reader);
      if (!label.startsWith("%")) lines.push(line);
    }
  }
  reader.leave();
}

function findIncluded({ value, origin }: CfgLine, cwd: string): string {
  const name = value.trim();
  if (name === "") refuse("inc has no value", "Name the file to include.");
  if (isRepository(name)) refuseCheckout(name);
  const places = new Set([cwd, dirname(origin.file)].map((folder) => locate(folder, name)));
  return [...places].find(exists) ?? refuse(
    `the included file ${quoted(name)} does not exist`,
    `Looked for ${[...places].map(quoted).join(" and ")}.`,
  );
}

/** Checks a `cfg::` line, and returns the type of configuration if it gives one. */
function typeIn({ label, value }: CfgLine): string | undefined {
  if (/version$/i.test(label)) {
    if (/^(1(\.\d+)?)?$/.test(value)) return undefined;
    refuse(`unknown format version ${quoted(value)}`, "Write cfg::version 1.0.");
  }
  if (/^(bld|ext)$/i.test(value)) return value.toLowerCase();
  refuse(`${quoted(value)} is not a type of build configuration`, "Write cfg::type bld.");
}

/** Makes each `src` absolute and names its package. That has to wait for the root to be known. */
export function placeSources(
  entries: readonly Entry[],
  root: string,
  reader: ConfigReader,
): Entry[] {
  const moved = entries.findLast(({ key, scope }) => key === "dir" && scope === "src");
  const top = String(moved?.value ?? resolve(root, "src"));
  return entries.flatMap((entry) => {
    if (entry.key !== "src") return entry;
    const places = [top, root].map((folder) => locate(folder, String(entry.value)));
    const value = places[0] === places[1] ? places[0] : places.find(exists) ?? places[0];
    if (entry.scope !== "") return { ...entry, value };
    if (isInside(top, value)) {
      return { ...entry, scope: value === top ? "" : packageName(relative(top, value)), value };
    }
    const message = `${quoted(value)} is not below ${top}, so its package needs a name`;
    reader.error(entry.origin, message, "Declare it as src::NAME.");
    return [];
  });
}
