// A probe is a tool's answer to a question about itself. No list of the variables that steer tools
// can be complete, so an answer is remembered only for the same host and the same environment, and
// only while the files that it rests on are unchanged.

import { digestText } from "../base/digest.ts";
import type { Files } from "../base/files.ts";

export interface Probe {
  readonly answer: unknown;
  /** The files that it rests on, whether they exist or not. */
  readonly watched: readonly string[];
  /** Their `stateOf` when it was given. */
  readonly state: string;
}

/** Larger files are programs and libraries, which are slow to read and never edited in place. */
const MAX_READ_BYTES = 1 << 20;

/** A digest that changes when one of these files does. */
export function stateOf(paths: readonly string[], files: Files): string {
  const states = paths.map((path) =>
    files.stat(path).size > MAX_READ_BYTES ? files.sizeAndDate(path) : files.digest(path)
  );
  return digestText(states.join());
}

export class Probes {
  /** Those that this build has used, to be remembered for the next. */
  readonly used = new Map<string, Probe>();

  constructor(
    private readonly remembered: ReadonlyMap<string, Probe>,
    private readonly files: Files,
    /** The digest of the host and the environment. */
    private readonly surroundings: string,
  ) {}

  /** The answer to `question`: a remembered one if it holds and `lasts`, or else that of `ask`. */
  answer<T>(
    question: readonly string[],
    ask: () => { answer: T; watched: readonly string[] },
    lasts = (_: T) => true,
  ): T {
    const key = digestText([this.surroundings, ...question].join("\0"));
    return this.used.getOrInsertComputed(key, () => {
      const known = this.remembered.get(key);
      const holds = known && known.state === stateOf(known.watched, this.files);
      if (holds && lasts(known.answer as T)) return known;
      const { answer, watched } = ask();
      const fresh = { answer, watched, state: stateOf(watched, this.files) };
      return holds && JSON.stringify(fresh) === JSON.stringify(known) ? known : fresh;
    }).answer as T;
  }
}
