// State kept between builds: a line of JSON under a seal that names its format and digests it.
// Anything damaged or of another format reads as absent.

import { digestBytes, digestText } from "./digest.ts";
import { attempt, writeAtomically } from "./disk.ts";

const BLANK = 32;

export function encodeLine(format: string, data: unknown): string {
  const json = JSON.stringify(data);
  return `${sealOf(format, digestText(json))}${json}\n`;
}

/** Whether data has the shape that its type promises. It may throw if not. */
export type ShapeCheck<T> = (data: T) => boolean;

export function decodeLine<T>(format: string, line: string, check?: ShapeCheck<T>): T | undefined {
  const start = `bld ${format} `;
  if (!line.startsWith(start)) return undefined;
  const gap = line.indexOf(" ", start.length);
  const json = line.slice(gap + 1).trimEnd();
  if (line.slice(start.length, gap) !== digestText(json)) return undefined;
  return parse(json, check);
}

// These two do the same for a whole file, which may be large. They work on its bytes, to copy it less.

export function readStore<T>(path: string, format: string, check?: ShapeCheck<T>): T | undefined {
  const bytes = attempt(() => Deno.readFileSync(path));
  if (!bytes) return undefined;
  const decoder = new TextDecoder();
  const sealLength = sealOf(format, digestText("")).length;
  const json = bytes.subarray(sealLength, bytes.findLastIndex((byte) => byte > BLANK) + 1);
  const isIntact =
    decoder.decode(bytes.subarray(0, sealLength)) === sealOf(format, digestBytes(json));
  return isIntact ? parse(decoder.decode(json), check) : undefined;
}

export function writeStore(path: string, format: string, data: unknown): void {
  const json = new TextEncoder().encode(JSON.stringify(data));
  writeAtomically(path, [sealOf(format, digestBytes(json)), json, "\n"]);
}

function sealOf(format: string, digest: string): string {
  return `bld ${format} ${digest} `;
}

function parse<T>(json: string, check?: ShapeCheck<T>): T | undefined {
  try {
    const data = JSON.parse(json);
    return !check || check(data) ? data : undefined;
  } catch {
    return undefined;
  }
}
