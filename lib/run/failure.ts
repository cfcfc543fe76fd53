// Turns a failed step into a diagnostic that names the cause, in terms of the user's own files.

import { basename } from "../base/path.ts";
import type { Origin, Problem } from "../base/problem.ts";
import type { Plan, Step } from "../plan/plan.ts";
import { explainMerge } from "./advice/merge.ts";
import { missingFiles } from "./advice/missing.ts";
import { curesForOldCode } from "./advice/old_code.ts";
import { inOriginal, linesOf } from "./advice/places.ts";
import { damageByPreprocessor } from "./advice/preprocessor.ts";
import { undefinedSymbols } from "./advice/undefined.ts";

export interface Failure {
  readonly step: Step;
  /** The command that failed, and how it ended. */
  readonly command: string;
  readonly ending: string;
  readonly printed: string;
  /** What a step that prints its output had printed of it. */
  readonly product?: string;
}

const DOING = {
  generate: "generating from",
  compile: "compiling",
  preprocess: "pre-processing",
  link: "linking",
};
const MAX_HINTS = 10;

export function diagnose(plan: Plan, failure: Failure): Problem[] {
  const { step, command, ending, printed, product } = failure;
  const { kind, original, output } = step;
  if (kind === "merge") return [explainMerge(step, ending, printed, product)];
  const doing = kind in DOING ? DOING[kind as keyof typeof DOING] : "making";
  const subject = kind in DOING && kind !== "link" ? original?.name : undefined;
  const shown = command.length > 2000 ? `${command.slice(0, 2000)} ...` : command;
  const origin = subject ? firstError(step, printed) : undefined;
  const notes = [`$ ${shown}`];
  if (printed.trim()) notes.push(printed.trimEnd());
  if (ending.includes("SIGKILL")) notes.push("It may have run out of memory: try a smaller -j.");
  if (origin?.line && linesOf(origin.file)[origin.line - 1]?.includes("\u00a0")) {
    notes.push(`Line ${origin.line} has a non-breaking space, which compilers take for no blank.`);
  }
  const message = `${doing} ${subject ?? basename(output)} failed (${ending})`;
  const causes = kind === "link" ? undefinedSymbols(plan, step, printed) : [
    ...missingFiles(plan, step, printed),
    ...damageByPreprocessor(plan, step, printed),
    ...curesForOldCode(plan, step, printed),
  ];
  return [{ message, origin, notes }, ...causes.slice(0, MAX_HINTS)];
}

/** The place in the user's file of the first error that the tool reports in its source. */
function firstError(step: Step, printed: string): Origin | undefined {
  if (!step.original || !step.source) return undefined;
  const name = RegExp.escape(basename(step.source));
  const places = [...printed.matchAll(new RegExp(`(?:^|/)${name}[:(](\\d+)`, "gm"))];
  const error = printed.search(/\berror\b/i);
  const line = Number((places.findLast(({ index }) => index <= error) ?? places[0])?.[1]);
  return inOriginal(step, { file: step.source, line: line || undefined });
}
