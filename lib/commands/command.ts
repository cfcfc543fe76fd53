// What a sub-command is given: its command line, and the caller that it answers to.

import type { Caller } from "../report/caller.ts";

/** A command line, already checked against its entry in the table. */
export interface CommandLine {
  /** The options that were given, by long name. A switch has the value "". */
  readonly options: ReadonlyMap<string, string>;
  /** Every value, in order, of the options that may be repeated. */
  readonly repeated: ReadonlyMap<string, readonly string[]>;
  readonly operands: readonly string[];
  /** The words after `--`, for a command that passes them on. */
  readonly passed: readonly string[];
}

export interface Invocation extends CommandLine, Caller {}

/** Each sub-command's file exports one of these as `run`. It returns the exit status. */
export type Run = (invocation: Invocation) => Promise<number>;
