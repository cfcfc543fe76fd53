// Finds places in the user's own files, for messages.

import { toText } from "../../base/bytes.ts";
import { attempt } from "../../base/disk.ts";
import type { Origin } from "../../base/problem.ts";
import type { Plan, Step } from "../../plan/plan.ts";

/** A place in a pre-processed file, found again in the original by its text. */
export function inOriginal({ source, original }: Step, origin: Origin): Origin {
  if (!original || origin.file !== source || source === original.path) return origin;
  const processed = linesOf(source).slice(0, origin.line ?? 0);
  const text = processed.at(-1);
  const matches = linesOf(original.path).flatMap((line, i) => text && line === text ? [i + 1] : []);
  const earlier = processed.filter((line) => line === text).length - 1;
  return { file: original.path, line: matches[earlier] };
}

/** What a tool printed, with the user's files named in place of the copies that it was given. */
export function namingOriginals({ steps }: Plan, { inputs }: Step, printed: string): string {
  if (!printed) return printed;
  let text = printed;
  for (const input of inputs.filter((path) => printed.includes(path))) {
    const maker = steps.get(input);
    if (maker?.kind === "copy") text = text.replaceAll(`${input}:`, () => `${maker.source}:`);
  }
  return text;
}

/** The lines of a file, without indentation; none if it cannot be read. */
export function linesOf(path: string): string[] {
  const text = toText(attempt(() => Deno.readFileSync(path)) ?? new Uint8Array());
  return text.split("\n").map((line) => line.replace(/^[ \t]+/, "").trimEnd());
}

/** The first place in these files where `pattern` matches a line. Large files are passed over. */
export function findInFiles(
  paths: readonly string[],
  pattern: RegExp,
  accepts = (_linesBefore: readonly string[]) => true,
): Origin | undefined {
  for (const file of paths) {
    if ((attempt(() => Deno.statSync(file).size) ?? Infinity) > LARGEST_SOURCE) continue;
    const line = linesOf(file).findIndex((each, i, all) =>
      pattern.test(each.slice(0, 500)) && accepts(all.slice(0, i))
    ) + 1;
    if (line > 0) {
      return { file, line };
    }
  }
}

const LARGEST_SOURCE = 1 << 22;
