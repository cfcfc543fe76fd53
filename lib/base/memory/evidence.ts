// What planning has made of the contents of files. While all of it still holds, so does the plan.
//
// Most of what planning wants of a file is the answer to a question, such as which modules it uses.
// Many edits leave the answer as it was. Whatever else is done with a file's content counts as a use
// of all of it, so that forgetting to put something as a question costs only time.

import { digestText, NO_DIGEST } from "../digest.ts";

export interface AnsweredQuestion {
  /** What was asked, as text from which it can be asked again. */
  readonly question: string;
  /** The files that it was asked about. */
  readonly paths: readonly string[];
  readonly gist: string;
}

export class Evidence {
  /** The files whose whole content counts, with their digests. */
  readonly contents = new Map<string, string>();
  readonly #answers = new Map<string, AnsweredQuestion>();

  get answers(): Iterable<AnsweredQuestion> {
    return this.#answers.values();
  }

  readonly noteContent = (path: string, digest: string): void => {
    const first = this.contents.getOrInsert(path, digest);
    if (first !== digest) this.contents.set(path, NO_DIGEST);
  };

  noteAnswer(answer: AnsweredQuestion): void {
    const first = this.#answers.getOrInsert(
      `${answer.question} ${answer.paths.join("\0")}`,
      answer,
    );
    if (first.gist === answer.gist) return;
    for (const path of answer.paths) this.noteContent(path, NO_DIGEST);
  }
}

const LINE = /"line":(\d+)/g;

/** A digest of an answer that stays the same when lines are added or removed between its findings. */
export function gistOf(answer: unknown): string {
  const json = JSON.stringify(answer);
  const lines = new Set([0]);
  for (const [, line] of json.matchAll(LINE)) lines.add(Number(line));
  const ranks = new Map([...lines].sort((a, b) => a - b).map((line, rank) => [line, rank]));
  return digestText(json.replace(LINE, (_, line) => `"line":${ranks.get(Number(line))}`));
}
