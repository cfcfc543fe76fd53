// Progress as plain lines, for logs and batch jobs, and the summary that ends any build.

import { shorten } from "../base/path.ts";
import { quote } from "../base/shell.ts";
import type { BuildResult } from "../driver/options.ts";
import type { PlanningProgress } from "../plan/planner.ts";
import type { BuildEvent } from "../run/events.ts";
import { commandLine } from "../tools/command.ts";
import type { Caller, Stream } from "./caller.ts";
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
  constructor(private readonly caller: Caller, private readonly verbosity: number) {}

  show(event: BuildEvent): void {
    const { caller, verbosity } = this;
    if (event.type === "warning") printProblem(caller, event.problem, "warning");
    if (event.type === "start" && verbosity > Number(event.step.kind === "preprocess")) {
      for (const { cwd, parts } of event.step.commands) {
        const folder = verbosity > 1 ? `cd ${quote(cwd)} && ` : "";
        print(caller.stdout, `${visible(folder + commandLine(parts))}\n`);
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
      const time = ms ? ` in ${duration(ms)}` : "";
      print(caller.stdout, `# ${outcome} ${visible(shorten(caller.cwd, step.output))}${time}\n`);
    }
    if (printed) print(caller.stderr, toolOutput(caller, event));
  }

  close(): void {}
}

const ACTIVITIES = {
  scanning: "Scanning sources",
  asking: "Pre-processing sources",
  "following calls": "Following calls",
};
/** In ms: how long an activity lasts before it is shown, and how long until it is shown again. */
const PACES = { terminal: { first: 500, next: 100 }, log: { first: 3000, next: 10_000 } };

/** Shows planning that takes long: on a terminal in one line that goes away, and in a log now and then. */
export function planningReporter(
  stream: Stream,
  now = () => performance.now(),
): (progress: PlanningProgress) => void {
  const pace = PACES[stream.terminal ? "terminal" : "log"];
  let due = 0;
  let isOnScreen = false;
  return ({ activity, done, total }) => {
    if (done === total) {
      if (isOnScreen) print(stream, "\r\x1b[K");
      isOnScreen = false;
    } else if (done === 0) due = now() + pace.first;
    else if (now() >= due) {
      const line = `${ACTIVITIES[activity]}: ${done}/${total}`;
      isOnScreen = stream.terminal !== undefined;
      print(stream, isOnScreen ? `\r${line}\x1b[K` : `${line}\n`);
      due = now() + pace.next;
    }
  };
}

/** What a step that succeeded printed, under its name. */
export function toolOutput(
  { cwd, stderr }: Caller,
  { step, printed }: Extract<BuildEvent, { type: "finish" }>,
): string {
  // `ar rs` remarks on every archive that it makes.
  const text = printed.replace(/^\S*ar: creating .*\n/m, "").trimEnd();
  const name = shorten(
    cwd,
    step.kind === "link" ? step.output : step.original?.path ?? step.output,
  );
  return text &&
    `${paint("yellow", `From ${visible(name)}:`, stderr)}\n${visibleLines(text)}\n`;
}

export function printSummary(stream: Stream, result: BuildResult, ms: number): void {
  const { ok, compiled, restored, skipped } = result;
  const word = paint(ok ? "green" : "red", verdict(result), stream);
  const counts = `${compiled} compiled, ${restored} restored, ${skipped} skipped`;
  print(stream, `${word}: ${counts}, in ${duration(ms)}\n`);
}

function verdict({ ok, problems, compiled, restored, skipped, timeline }: BuildResult): string {
  if (!ok) return problems.length > 0 ? "Failed" : "Stopped";
  return compiled + restored + timeline.length > 0 || skipped === 0 ? "Built" : "Up to date";
}
