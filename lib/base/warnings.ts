// Holds warnings back until a stage ends, so that many of one kind can be shown as one.

import { locationPrefix, type Problem, type Warn } from "./problem.ts";

/** Up to this many of a kind are shown one by one. */
const FEW = 3;
const MOST_LISTED = 10;

export class WarningBuffer {
  readonly #held = new Map<string, Problem>();

  /** Files in `cwd` are listed by their way from there. */
  constructor(private readonly show: Warn, private readonly cwd = Deno.cwd()) {}

  readonly warn: Warn = (problem) => void this.#held.set(JSON.stringify(problem), problem);

  flush(): void {
    const kinds = Map.groupBy(
      this.#held.values(),
      ({ kind, message }) => kind ?? message.replace(/'[^']*'|\S*\/\S*/g, ""),
    );
    this.#held.clear();
    for (const problems of kinds.values()) {
      const shown = problems.length > FEW ? [merged(problems, this.cwd)] : problems;
      for (const { kind: _, ...problem } of shown) this.show(problem);
    }
  }

  [Symbol.dispose](): void {
    this.flush();
  }
}

function merged([first, ...others]: readonly Problem[], cwd: string): Problem {
  const listed = others.slice(0, MOST_LISTED).map(({ origin, message }) =>
    `  ${locationPrefix(origin)}${message === first.message && origin ? "the same" : message}`
      .replaceAll(` ${cwd}/`, " ")
  );
  const heading = `${others.length} more like it${
    others.length > MOST_LISTED ? ", among them" : ""
  }:`;
  return { ...first, notes: [...first.notes ?? [], heading, ...listed] };
}
