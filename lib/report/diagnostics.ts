// Prints errors and warnings, in the `file:line:` form that editors follow.

import { shorten } from "../base/path.ts";
import { locationPrefix, type Problem } from "../base/problem.ts";
import { paint, print, visible, visibleLines } from "./style.ts";

type Severity = "error" | "warning";

export function formatProblem(
  { message, origin, notes = [] }: Problem,
  severity: Severity,
): string {
  const where = locationPrefix(origin && { ...origin, file: shorten(Deno.cwd(), origin.file) });
  const label = paint(severity === "error" ? "red" : "yellow", `${severity}:`, Deno.stderr);
  const lines = notes.flatMap((note) => visibleLines(note).split("\n"));
  const details = lines.map((line) => `${`  ${line}`.trimEnd()}\n`).join("");
  return `${visible(where)}${label} ${visible(message)}\n${details}`;
}

export function printProblem(problem: Problem, severity: Severity): void {
  print(formatProblem(problem, severity), Deno.stderr);
}
