// Runs the commands of a make that belong to no step's plan: `svn`, `ssh` and `rsync`.

import { concat, toText } from "../../base/bytes.ts";
import { BldError, type Origin } from "../../base/problem.ts";
import { joinWords } from "../../base/shell.ts";
import { runCommand } from "../../run/process.ts";
import type { PlanOptions } from "../options.ts";
import type { MakeLog } from "./log.ts";

/** What a command is for, in the words that its failure is told in. */
export interface Errand {
  /** Such as "exporting URL". */
  readonly doing: string;
  readonly origin: Origin;
  readonly remedy: string;
}

export interface ErrandOptions extends PlanOptions {
  readonly log?: MakeLog;
}

/** The status by which a shell says that it has not found a command. */
const NOT_FOUND = 127;

/** Returns what the command prints. Its words reach it as they are. */
export async function runErrand(
  words: readonly string[],
  { doing, origin, remedy }: Errand,
  { cwd = Deno.cwd(), env = Deno.env.toObject(), log, ...options }: ErrandOptions,
): Promise<string> {
  const { signal = new AbortController().signal } = options;
  const line = joinWords(words);
  const stdout: Uint8Array[] = [];
  const stderr: Uint8Array[] = [];
  const began = performance.now();
  const status = await runCommand(line, {
    cwd,
    env,
    signal,
    shell: "/bin/sh",
    stdout: (chunk) => void stdout.push(chunk),
    stderr: (chunk) => void stderr.push(chunk),
  });
  log?.command(line, status.success, performance.now() - began);
  if (signal.aborted) throw new BldError([], "build");
  if (status.success) return toText(concat(stdout));
  const ending = status.signal ? `killed by ${status.signal}` : `status ${status.code}`;
  const notes = [
    `$ ${line}`,
    toText(concat(stderr)).trim(),
    status.code === NOT_FOUND ? "Install the missing command, or put it on PATH." : remedy,
  ];
  const message = `${doing} failed (${ending})`;
  throw new BldError([{ message, origin, notes: notes.filter(Boolean) }], "build");
}
