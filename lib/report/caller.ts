// Whoever runs a command, as the command sees them. `cli.ts` describes the process in this way,
// and nothing below it reads the process's own folder, environment or streams.

import type { Environment } from "../tools/environment.ts";

/** Standard output or standard error. */
export interface Stream {
  /** Writes some of the bytes, and tells how many. */
  writeSync(bytes: Uint8Array): number;
  /** Whether it is the process's own, on which a program that bld starts can write directly. */
  readonly isInherited: boolean;
  /** Set where it leads to a terminal that can move its cursor. */
  readonly terminal?: Terminal;
}

export interface Terminal {
  readonly hasColour: boolean;
  size(): { columns: number; rows: number } | undefined;
}

export interface Caller {
  /** The working folder, as an absolute path. */
  readonly cwd: string;
  readonly env: Environment;
  readonly stdout: Stream;
  readonly stderr: Stream;
  /** From now on, a request to stop aborts this signal. Its `reason` is the exit status. */
  catchInterruption(): AbortSignal;
}
