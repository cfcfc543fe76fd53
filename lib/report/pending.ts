// What a build would do, and why, as text and as data.

import { basename, shorten } from "../base/path.ts";
import { quote } from "../base/shell.ts";
import type { PendingStep } from "../state/pending.ts";
import type { Plan } from "../plan/plan.ts";
import { MODULES_OF, type Reason } from "../state/staleness.ts";
import { commandLine } from "../tools/command.ts";
import { count, visible } from "./style.ts";

const MAX_LISTED = 8;

const WORDING: Record<Reason["cause"], (subject: string) => string> = {
  new: () => "it has not been made yet",
  unfinished: () => "it failed, or was not finished",
  command: (subject) => `its command changed: ${subject}`,
  changed: (subject) => `${subject} changed`,
  added: (subject) => `${subject} is a new input`,
  removed: (subject) => `${subject} is no longer an input`,
  output: (subject) => `${subject} is missing or was altered`,
  opaque: (subject) => `${subject} includes a file whose name is computed`,
};

export function pendingAsData({ step, reasons, after }: PendingStep) {
  return {
    kind: step.kind,
    output: step.output,
    source: step.original?.path ?? step.source,
    certain: reasons.length > 0,
    reasons,
    after,
    commands: step.commands.map(({ cwd, parts }) => ({ cwd, line: commandLine(parts) })),
  };
}

export function pendingCommands(pending: readonly PendingStep[]): string {
  const linesOf = ({ step }: PendingStep) =>
    step.commands.length === 0
      ? [`# ${step.kind} ${step.output}`]
      : step.commands.map(({ cwd, parts }) => `cd ${quote(cwd)} && ${commandLine(parts)}`);
  const [certain, possible] = [true, false].map((wanted) =>
    pending.filter(({ reasons }) => reasons.length > 0 === wanted).flatMap(linesOf)
  );
  const lines = [
    ...certain,
    ...possible.length > 0 ? ["# Only if what they read then changes:"] : [],
    ...possible,
  ];
  return (lines.length > 0 ? lines : ["# Nothing to do."]).map((line) => `${visible(line)}\n`).join(
    "",
  );
}

export function pendingReasons(pending: readonly PendingStep[], { folders }: Plan): string {
  const short = (subject: string) =>
    subject.startsWith(MODULES_OF)
      ? MODULES_OF + basename(subject)
      : shorten(folders.root, subject);
  const listed = (items: readonly string[]) =>
    items.length > MAX_LISTED
      ? [...items.slice(0, MAX_LISTED), `and ${items.length - MAX_LISTED} more`]
      : items;
  const lines = pending.filter(({ reasons }) => reasons.length > 0).flatMap(({ step, reasons }) => [
    `${step.kind} ${short(step.output)}`,
    ...listed(reasons.map(({ cause, subject }) => WORDING[cause](short(subject)))).map((line) =>
      `  ${line}`
    ),
  ]);
  const waiting = pending.filter(({ reasons }) => reasons.length === 0).map(({ step }) => step);
  for (const [kind, steps] of Map.groupBy(waiting, (step) => step.kind)) {
    const names = listed(steps.map(({ output }) => basename(output))).join(", ");
    const condition = kind === "compile" ? "a module that it uses" : "an object";
    lines.push(
      `${kind} ${count(steps.length, "file")}, each only if ${condition} then changes`,
      `  ${names}`,
    );
  }
  return lines.map((line) => `${visible(line)}\n`).join("");
}
