// Prints errors and warnings, in the `file:line:` form that editors follow.

import { shorten } from "../base/path.ts";
import { locationPrefix, type Problem } from "../base/problem.ts";
import type { Caller } from "./caller.ts";
import { paint, print, visible, visibleLines } from "./style.ts";

type Severity = "error" | "warning";

export function formatProblem(
  caller: Caller,
  { message, origin, notes = [] }: Problem,
  severity: Severity,
): string {
  const where = locationPrefix(origin && { ...origin, file: shorten(caller.cwd, origin.file) });
  const label = paint(severity === "error" ? "red" : "yellow", `${severity}:`, caller.stderr);
  const lines = notes.flatMap((note) => visibleLines(note).split("\n"));
  const details = lines.map((line) => `${`  ${line}`.trimEnd()}\n`).join("");
  return `${visible(where)}${label} ${visible(message)}\n${details}`;
}

export function printProblem(caller: Caller, problem: Problem, severity: Severity): void {
  print(caller.stderr, formatProblem(caller, problem, severity));
}
