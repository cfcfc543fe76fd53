// A probe is a tool's answer to a question about itself. No list of the variables that steer tools
// can be complete, so an answer is remembered only for the same host and the same environment, and
// only while the files that it rests on are unchanged.

import { digestText } from "../../base/digest.ts";
import type { Memo } from "../../base/memory/memo.ts";

export class Probes {
  /** The answers of this build, by key. */
  readonly #answers = new Map<string, unknown>();

  /** `surroundings` is the digest of the host and the environment. */
  constructor(private readonly memo: Memo, private readonly surroundings: string) {}

  /** The answer to `question`: a remembered one if it holds and `lasts`, or else that of `ask`. */
  answer<T>(
    question: readonly string[],
    ask: () => { answer: T; watched: readonly string[] },
    lasts = (_: T) => true,
  ): T {
    const key = `probe ${digestText([this.surroundings, ...question].join("\0"))}`;
    return this.#answers.getOrInsertComputed(key, () => {
      const known = this.memo.recall<T>(key);
      if (known !== undefined && lasts(known)) return known;
      const { answer, watched } = ask();
      return this.memo.keep(key, answer, watched);
    }) as T;
  }
}
