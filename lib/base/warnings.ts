// Holds warnings back until a stage ends, so that many of one kind can be shown as one.

import { locationPrefix, type Problem, type Warn } from "./problem.ts";

/** Up to this many of a kind are shown one by one. */
const FEW = 3;
const MOST_LISTED = 10;

export class WarningBuffer {
  readonly #held = new Map<string, Problem>();

  constructor(private readonly show: Warn) {}

  readonly warn: Warn = (problem) => void this.#held.set(JSON.stringify(problem), problem);

  flush(): void {
    const kinds = Map.groupBy(
      this.#held.values(),
      ({ kind, message }) => kind ?? message.replace(/'[^']*'|\S*\/\S*/g, ""),
    );
    this.#held.clear();
    for (const problems of kinds.values()) {
      for (const { kind: _, ...problem } of problems.length > FEW ? [merged(problems)] : problems) {
        this.show(problem);
      }
    }
  }

  [Symbol.dispose](): void {
    this.flush();
  }
}

function merged([first, ...others]: readonly Problem[]): Problem {
  const listed = others.slice(0, MOST_LISTED).map(({ origin, message }) =>
    `  ${locationPrefix(origin)}${message === first.message && origin ? "the same" : message}`
      .replaceAll(` ${Deno.cwd()}/`, " ")
  );
  const heading = `${others.length} more like it${
    others.length > MOST_LISTED ? ", among them" : ""
  }:`;
  return { ...first, notes: [...first.notes ?? [], heading, ...listed] };
}
