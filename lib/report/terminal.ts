// Progress on a terminal: a bar and the files being worked on, with all messages above them.

import { basename } from "../base/path.ts";
import type { Step } from "../plan/plan.ts";
import type { BuildEvent } from "../run/events.ts";
import { pause } from "../run/pause.ts";
import type { Caller } from "./caller.ts";
import { formatProblem } from "./diagnostics.ts";
import { type Progress, toolOutput } from "./progress.ts";
import { duration, paint, print, visible } from "./style.ts";

const FRAME_MS = 100;
const MAX_ROWS = 8;
const MAX_BAR = 30;
const LABELS = { preprocess: "Pre-processing", make: "Building" };

type Stage = Extract<BuildEvent, { type: "stage" }>;

export class TerminalProgress implements Progress {
  readonly #running = new Map<Step, { began: number; chainMs: number }>();
  readonly #closed = new AbortController();
  #stage?: Stage;
  #done = 0;
  /** Estimated time: of the steps not finished, and of those that ran. Then what those really took. */
  #times = { left: 0, expected: 0, spent: 0 };
  #rows = 0;

  constructor(private readonly caller: Caller) {
    this.#animate();
  }

  show(event: BuildEvent): void {
    switch (event.type) {
      case "stage":
        this.#stage = event;
        this.#done = 0;
        this.#times = { left: event.estimateMs, expected: 0, spent: 0 };
        return;
      case "start":
        return void this.#running.set(event.step, {
          began: performance.now(),
          chainMs: event.chainMs ?? 0,
        });
      case "exit":
        return void this.#running.delete(event.step);
      case "warning":
        return this.#above(formatProblem(this.caller, event.problem, "warning"));
      case "finish":
        this.#running.delete(event.step);
        this.#done++;
        this.#times.left -= event.estimateMs;
        if (event.outcome === "ran") {
          this.#times.expected += event.estimateMs;
          this.#times.spent += event.ms;
        }
        if (event.printed) this.#above(toolOutput(this.caller, event));
    }
  }

  close(): void {
    this.#closed.abort();
    this.#paint([]);
  }

  async #animate(): Promise<void> {
    while (await pause(FRAME_MS, this.#closed.signal)) this.#draw();
  }

  #above(text: string): void {
    this.#paint([]);
    print(this.caller.stderr, text);
  }

  #draw(): void {
    const stage = this.#stage;
    if (!stage) return;
    const { stdout } = this.caller;
    const size = stdout.terminal?.size();
    // Writing into the last column makes some terminals wrap.
    const width = (size?.columns || 80) - 1;
    const rows = Math.max(0, Math.min(MAX_ROWS, (size?.rows || 24) - 3));
    const now = performance.now();
    const jobs = [...this.#running].slice(0, rows).map(
      ([{ kind, original, output }, { began }]) => {
        const name = kind === "link" ? basename(output) : original?.name ?? basename(output);
        const time = now - began > 2000 ? ` (${duration(now - began)})` : "";
        return paint("dim", fit(`  ${visible(name)}${time}`, width), stdout);
      },
    );
    this.#paint([this.#headline(stage, width), ...jobs]);
  }

  #headline({ stage, steps, jobs }: Stage, width: number): string {
    const { left, expected, spent } = this.#times;
    const pace = spent / expected;
    const now = performance.now();
    // No number of jobs ends the build before its longest chain.
    const chains = [...this.#running.values()].map(({ began, chainMs }) =>
      chainMs * pace - (now - began)
    );
    const remaining = Math.max(left * pace / Math.min(jobs, steps - this.#done), ...chains);
    const figures = `${this.#done}/${steps}${
      remaining >= 1000 && remaining < Infinity
        ? `, ${duration(Math.round(remaining / 1000) * 1000).replace(".0", "")} left`
        : ""
    }`;
    const label = LABELS[stage];
    const cells = Math.min(MAX_BAR, width - label.length - 28);
    if (cells < 5 || label.length + cells + figures.length + 4 > width) return fit(figures, width);
    const bar = "=".repeat(Math.floor(cells * this.#done / steps)).padEnd(cells);
    const { stdout } = this.caller;
    return `${paint("bold", label, stdout)} [${paint("cyan", bar, stdout)}] ${figures}`;
  }

  /** Replaces the lines that were painted last. */
  #paint(lines: readonly string[]): void {
    if (this.#rows + lines.length === 0) return;
    const back = this.#rows > 0 ? `\x1b[${this.#rows}A` : "";
    print(this.caller.stdout, `\r${back}${lines.map((line) => `${line}\x1b[K\n`).join("")}\x1b[J`);
    this.#rows = lines.length;
  }
}

/** Cuts a line so that it cannot wrap, taking any character beyond the alphabets to be a wide one. */
function fit(text: string, width: number): string {
  let kept = "";
  let used = 0;
  for (const char of text) {
    used += char > "\u10ff" ? 2 : 1;
    if (used > width) break;
    kept += char;
  }
  return kept;
}
