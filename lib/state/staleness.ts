// Whether a step is up to date, and if not, why. The build and `bld why` ask the same code.

import { digestText } from "../base/digest.ts";
import type { Files } from "../base/files.ts";
import { digestOf, type Mark, markOf, nameOf } from "../base/mark.ts";
import { basename } from "../base/path.ts";
import { tokens } from "../base/shell.ts";
import type { Step } from "../plan/plan.ts";
import { commandLine } from "../tools/command.ts";
import type { StepRecord } from "./step_record.ts";

/** Everything that decides what a step makes. */
export interface Fingerprint {
  readonly command: string;
  readonly inputs: readonly Mark[];
}

/** A cause for running a step. */
export interface Reason {
  readonly cause:
    | "new"
    | "unfinished"
    | "command"
    | "changed"
    | "added"
    | "removed"
    | "output"
    | "opaque";
  /** The file, tool or variable; for a command, the words that differ. */
  readonly subject: string;
}

/** How a mark names the module files of the step whose output follows. */
export const MODULES_OF = "the modules of ";

export function fingerprintOf(
  step: Step,
  files: Files,
  records: { get(output: string): Pick<StepRecord, "exports"> | undefined },
): Fingerprint {
  const command = step.commands.map(({ parts }) => commandLine(parts)).join("\n") ||
    `${step.kind} ${step.content === undefined ? "" : digestText(step.content)}`;
  const inputs = step.inputs.map((path) => files.mark(path));
  for (const use of step.uses) {
    const exported = records.get(use.step)?.exports?.[Number(use.extends)] ?? "";
    inputs.push(markOf(exported, MODULES_OF + use.step));
  }
  inputs.push(...step.marks);
  if (step.modules) inputs.push(markOf(step.modules.rule, "the module rule"));
  return { command, inputs };
}

/** A digest of a fingerprint that leaves out where this build keeps its files. */
export function portableDigest(
  step: Step,
  { inputs }: Fingerprint,
  respell = (text: string) => text,
): string {
  const commands = step.commands.map(({ parts }) =>
    commandLine(parts.filter((part) => !part.local))
  );
  const named = inputs.map((mark) => digestOf(mark) + basename(nameOf(mark)));
  return digestText([step.kind, ...commands.map(respell), ...named].join("\0"));
}

export function isUpToDate(
  step: Step,
  now: Fingerprint,
  files: Files,
  record?: StepRecord,
): boolean {
  return reasons(step, now, files, record).next().done === true;
}

export function* reasons(
  step: Step,
  now: Fingerprint,
  files: Files,
  record?: StepRecord,
): Generator<Reason> {
  if (record?.command === undefined) {
    return yield { cause: record ? "unfinished" : "new", subject: step.output };
  }
  if (record.command !== now.command) {
    yield step.commands.length > 0
      ? { cause: "command", subject: difference(record.command, now.command) }
      : { cause: "changed", subject: step.source ?? "its text" };
  }
  if (record.movedTo !== undefined && setsPath(step, record.movedTo)) {
    yield { cause: "command", subject: `the root has moved to ${record.movedTo}` };
  }
  const before = record.inputs ?? [];
  if (before.length !== now.inputs.length || before.some((mark, i) => mark !== now.inputs[i])) {
    yield* changedInputs(before, now.inputs, record.found);
  }
  for (const path of changedFiles(record.found ?? [], files)) {
    yield { cause: "changed", subject: path };
  }
  for (const path of changedFiles(record.outputs, files)) yield { cause: "output", subject: path };
  if (step.executable && files.digest(step.output) && !files.stat(step.output).executable) {
    yield { cause: "output", subject: step.output };
  }
  if (step.computedInclude && !record.found) yield { cause: "opaque", subject: step.source ?? "" };
}

/** Whether the user's own words in a command name a folder, which its result may then hold. */
function setsPath({ commands }: Step, folder: string): boolean {
  const parts = commands.flatMap((command) => command.parts);
  return parts.some(({ name, text }) => name !== undefined && text.includes(folder));
}

/** The files that no longer have the content that their marks say. */
export function changedFiles(marks: readonly Mark[], files: Files): string[] {
  return marks.filter((mark) => files.digest(nameOf(mark)) !== digestOf(mark)).map(nameOf);
}

function* changedInputs(
  before: readonly Mark[],
  now: readonly Mark[],
  found: readonly Mark[] = [],
): Generator<Reason> {
  const old = new Map(before.map((mark) => [nameOf(mark), digestOf(mark)]));
  for (const mark of now) {
    const subject = nameOf(mark);
    // A header that the last run came upon by itself is no news when the plan comes to know it.
    if (old.get(subject) !== digestOf(mark) && (old.has(subject) || !found.includes(mark))) {
      yield { cause: old.has(subject) ? "changed" : "added", subject };
    }
    old.delete(subject);
  }
  for (const subject of old.keys()) yield { cause: "removed", subject };
}

function difference(before: string, now: string): string {
  const [old, current] = [new Set(tokens(before)), new Set(tokens(now))];
  const list = (words: Set<string>, what: string) =>
    words.size > 0
      ? [`${[...words].slice(0, 8).join(" ")}${words.size > 8 ? " ..." : ""} ${what}`]
      : [];
  return [...list(current.difference(old), "added"), ...list(old.difference(current), "removed")]
    .join("; ") || "the order of its words";
}
