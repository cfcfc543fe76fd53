// State kept between builds: a line of JSON under a seal that names its format and digests it.
// Anything damaged or of another format reads as absent.

import { digestText } from "./digest.ts";
import { attempt, writeAtomically } from "./disk.ts";

export function encodeLine(format: string, data: unknown): string {
  const json = JSON.stringify(data);
  return `bld ${format} ${digestText(json)} ${json}\n`;
}

/** Whether data has the shape that its type promises. It may throw if not. */
export type ShapeCheck<T> = (data: T) => boolean;

export function decodeLine<T>(format: string, line: string, check?: ShapeCheck<T>): T | undefined {
  const start = `bld ${format} `;
  if (!line.startsWith(start)) return undefined;
  const gap = line.indexOf(" ", start.length);
  const json = line.slice(gap + 1).trimEnd();
  if (line.slice(start.length, gap) !== digestText(json)) return undefined;
  try {
    const data = JSON.parse(json);
    return !check || check(data) ? data : undefined;
  } catch {
    return undefined;
  }
}

export function readStore<T>(path: string, format: string, check?: ShapeCheck<T>): T | undefined {
  return decodeLine(format, attempt(() => Deno.readTextFileSync(path)) ?? "", check);
}

export function writeStore(path: string, format: string, data: unknown): void {
  writeAtomically(path, encodeLine(format, data));
}
