// What a sub-command is given: its command line, already checked against its entry in the table.

export interface Invocation {
  /** The options that were given, by long name. A switch has the value "". */
  readonly options: ReadonlyMap<string, string>;
  readonly operands: readonly string[];
}

/** Each sub-command's file exports one of these as `run`. It returns the exit status. */
export type Run = (invocation: Invocation) => Promise<number>;
