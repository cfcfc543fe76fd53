// `fcm-make.log`: every command of a make and all that it prints, whatever the verbosity.

import { locationPrefix, type Problem } from "../../base/problem.ts";
import { VERSION } from "../../base/version.ts";
import type { MakeStep } from "../../config/fcm_make/model.ts";
import type { BuildEvent } from "../../run/events.ts";
import { Log } from "../../run/log.ts";
import { commandLine } from "../../tools/command.ts";
import type { BuildResult } from "../options.ts";

/** Its lines open with FCM's tags, by which scripts look for failures. */
export class MakeLog {
  readonly #log: Log;

  constructor(path: string, description: string) {
    this.#log = new Log(path);
    this.info(`bld ${VERSION}`);
    if (description) this.info(`description=${description}`);
  }

  info(text: string): void {
    this.#write("info", text);
  }

  /** Notes a command that has ended. The status of one that did not succeed is in the failure. */
  command(line: string, hasSucceeded: boolean, ms: number): void {
    this.info(`shell(${hasSucceeded ? "0" : "?"} ${(ms / 1000).toFixed(1).padStart(4)}) ${line}`);
  }

  /** Lists each project's trees as FCM does: the base is number 0, and a last change is in brackets. */
  listLocations({ projects }: MakeStep): void {
    for (const { name, location, base, diffs } of projects) {
      for (const [number, tree] of [base, ...diffs].entries()) {
        const changed = tree?.exported ? ` (${tree.exported.changed})` : "";
        this.info(
          `location ${name.padStart(5)}: ${number}: ${tree?.location ?? location}${changed}`,
        );
      }
    }
  }

  begin(step: string): void {
    this.#write("init", `make ${step} # ${new Date().toISOString()}`);
  }

  note(event: BuildEvent): void {
    if (event.type === "warning") this.#write("WARN", worded(event.problem));
    if (event.type !== "finish") return;
    const { step, outcome, ms, printed } = event;
    if (outcome === "restored") this.info(`restored ${step.output}`);
    else if (outcome !== "skipped") {
      for (const { parts } of step.commands) {
        this.command(commandLine(parts), outcome === "ran", ms);
      }
    }
    if (printed) this.#write(">>&2", printed.trimEnd());
  }

  end(step: string, { ok, problems, compiled, restored, skipped }: BuildResult): void {
    for (const problem of problems) this.#write("FAIL", worded(problem));
    const counts = `${compiled} compiled, ${restored} restored, ${skipped} skipped`;
    this.#write(ok ? "done" : "FAIL", `make ${step} # ${counts}`);
  }

  [Symbol.dispose](): void {
    this.#log[Symbol.dispose]();
  }

  #write(tag: string, text: string): void {
    this.#log.write(new TextEncoder().encode(`${text.replace(/^/gm, `[${tag}] `)}\n`));
  }
}

function worded({ origin, message, notes = [] }: Problem): string {
  return [locationPrefix(origin) + message, ...notes].join("\n");
}
