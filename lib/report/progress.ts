// Progress as plain lines, for logs and batch jobs, and the summary that ends any build.

import { shorten } from "../base/path.ts";
import { quote } from "../base/shell.ts";
import type { BuildResult } from "../driver/options.ts";
import type { BuildEvent } from "../run/events.ts";
import { commandLine } from "../tools/command.ts";
import { printProblem } from "./diagnostics.ts";
import { duration, paint, print, visible, visibleLines } from "./style.ts";

export interface Progress {
  show(event: BuildEvent): void;
  close(): void;
}

/**
 * Verbosity 0 shows warnings; 1 adds the commands that compile, archive and link; 2 adds the other
 * commands, their folders and times; 3 adds the steps that need no command or are up to date.
 */
export class PlainProgress implements Progress {
  constructor(private readonly verbosity: number) {}

  show(event: BuildEvent): void {
    const { verbosity } = this;
    if (event.type === "warning") printProblem(event.problem, "warning");
    if (event.type === "start" && verbosity > Number(event.step.kind === "preprocess")) {
      for (const { cwd, parts } of event.step.commands) {
        print(`${visible((verbosity > 1 ? `cd ${quote(cwd)} && ` : "") + commandLine(parts))}\n`);
      }
    }
    if (event.type !== "finish") return;
    const { step, outcome, ms, printed } = event;
    const level = outcome === "skipped" || step.commands.length === 0
      ? 3
      : outcome === "restored" && step.kind === "compile"
      ? 1
      : 2;
    if (verbosity >= level) {
      print(
        `# ${outcome} ${visible(shorten(Deno.cwd(), step.output))}${
          ms ? ` in ${duration(ms)}` : ""
        }\n`,
      );
    }
    if (printed) print(toolOutput(event), Deno.stderr);
  }

  close(): void {}
}

/** What a step that succeeded printed, under its name. */
export function toolOutput({ step, printed }: Extract<BuildEvent, { type: "finish" }>): string {
  // `ar rs` remarks on every archive that it makes.
  const text = printed.replace(/^\S*ar: creating .*\n/m, "").trimEnd();
  const name = shorten(
    Deno.cwd(),
    step.kind === "link" ? step.output : step.original?.path ?? step.output,
  );
  return text &&
    `${paint("yellow", `From ${visible(name)}:`, Deno.stderr)}\n${visibleLines(text)}\n`;
}

export function summary(result: BuildResult, ms: number): string {
  const { ok, problems, compiled, restored, skipped, timeline } = result;
  const word = !ok ? paint("red", problems.length > 0 ? "Failed" : "Stopped", Deno.stdout) : paint(
    "green",
    compiled + restored + timeline.length > 0 || skipped === 0 ? "Built" : "Up to date",
    Deno.stdout,
  );
  return `${word}: ${compiled} compiled, ${restored} restored, ${skipped} skipped, in ${
    duration(ms)
  }\n`;
}
