// What is recorded of one step: what it made, and from what.

import type { Mark } from "../base/mark.ts";

/** The digest of an output that a step may have begun to write. */
export const UNFINISHED = "?";

export type Exports = readonly [toUsers: string, toSubmodules: string];

export interface StepRecord {
  readonly outputs: readonly Mark[];
  /** For each output, which very file it is. Absent where that is not known: see ownership.ts. */
  readonly identities?: readonly string[];
  /** Absent unless the step succeeded. */
  readonly command?: string;
  readonly inputs?: readonly Mark[];
  /** The other headers that the tool said it read; absent if it cannot say. */
  readonly found?: readonly Mark[];
  /** A digest of the command and inputs that is the same in any root. */
  readonly portable?: string;
  /** What its modules mean to their users, and to their submodules. */
  readonly exports?: Exports;
  /** How long it took, and how long until its module files were there. */
  readonly ms?: number;
  readonly moduleMs?: number;
  /** In the record of a side file: the output of the step that left it. */
  readonly owner?: string;
  /** Where the tree is now, if the step ran before it was moved. */
  readonly movedTo?: string;
}

export type Times = Pick<StepRecord, "ms" | "moduleMs">;

/** The durations of a record. They outlast its outputs, since steps are scheduled by them. */
export function timesOf({ ms, moduleMs }: Times = {}): Times {
  return { ms, moduleMs };
}
