// Writing for people: colour where it is welcome, durations, counts, and text made safe to show.

import { attempt, writeAll } from "../base/disk.ts";
import type { Stream } from "./caller.ts";

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 } as const;
const encoder = new TextEncoder();

export function paint(style: keyof typeof CODES, text: string, stream: Stream): string {
  return stream.terminal?.hasColour ? `\x1b[${CODES[style]}m${text}\x1b[0m` : text;
}

/** Writes at once. A closed pipe or a full log is no reason to stop a build. */
export function print(stream: Stream, text: string): void {
  attempt(() => writeAll(stream, encoder.encode(text)));
}

/** `text` without the control characters by which a file name could steer a terminal. */
export function visible(text: string): string {
  return text.replace(/[\x00-\x08\x0a-\x1f\x7f-\x9f]/g, "\ufffd");
}

/** The same for a tool's output, which keeps its lines and loses its colours. */
export function visibleLines(text: string): string {
  return text.replace(/\x1b\[[\d;]*[mK]/g, "").split(/\r?\n/).map(visible).join("\n");
}

export function duration(ms: number): string {
  const seconds = ms / 1000;
  if (seconds < 59.5) return `${seconds.toFixed(seconds < 1 ? 2 : seconds < 10 ? 1 : 0)} s`;
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)} min ${whole % 60} s`;
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

/** Rows of cells, as lines in which the cells stand under each other. */
export function columns(rows: readonly (readonly string[])[]): string {
  const widths = (rows[0] ?? []).map((_, i) =>
    rows.reduce((most, row) => Math.max(most, row[i].length), 0)
  );
  return rows.map((row) =>
    `${row.map((cell, i) => visible(cell).padEnd(widths[i])).join("  ").trimEnd()}\n`
  ).join("");
}

export function printJson(stream: Stream, data: unknown): void {
  print(stream, `${JSON.stringify(data, null, 2)}\n`);
}
