// A command line, kept in parts so that a Makefile can name each setting once.

import type { Origin } from "../base/problem.ts";

/** A stretch of a command line. */
export interface Part {
  /** Shell text. */
  readonly text: string;
  /** @internal The setting that it comes from, such as "FFLAGS__ocean". */
  readonly name?: string;
  /** @internal The declaration that sets it, for messages. */
  readonly setBy?: { readonly label: string; readonly origin?: Origin };
  /** @internal Whether it only says where this build keeps its files, so that other builds' differ. */
  readonly local?: boolean;
}

/** A command, and the folder it runs in. */
export interface StepCommand {
  /** The working folder. */
  readonly cwd: string;
  /** Joined by blanks, their texts are its command line. */
  readonly parts: readonly Part[];
}

export function commandLine(parts: readonly Part[]): string {
  return parts.map((part) => part.text).filter(Boolean).join(" ");
}
