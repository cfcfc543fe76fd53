// What goes wrong, as data: where, why, and what to do about it.

/** A place in a file. */
export interface Origin {
  /** The file's absolute path. */
  readonly file: string;
  /** The line, counted from 1, where it is known. */
  readonly line?: number;
}

/** An error or a warning, worded for the user. */
export interface Problem {
  /** The cause. */
  readonly message: string;
  /** Where it lies. */
  readonly origin?: Origin;
  /** Further lines: details, then the remedy. */
  readonly notes?: readonly string[];
  /** @internal Warnings of one kind are shown as one. By default, the message tells the kind. */
  readonly kind?: string;
  /** @internal Whether it only tells of a line that has no effect. An idle build does not repeat it. */
  readonly isHarmless?: boolean;
}

/** Receives a warning. */
export type Warn = (problem: Problem) => void;

/** `usage`: the command line or the configuration is wrong. `build`: the sources or tools are. */
export type Blame = "usage" | "build";

/**
 * Problems that stop the work, reported together and without a stack trace.
 *
 * @example
 * ```ts
 * import { assertRejects, assertStringIncludes } from "../../tests/deps.ts";
 * import { loadConfig } from "../../mod.ts";
 *
 * const error = await assertRejects(() => loadConfig("nowhere.cfg"), BldError);
 * assertStringIncludes(error.problems[0].message, "does not exist");
 * ```
 */
export class BldError extends Error {
  /** All that is wrong. */
  readonly problems: readonly Problem[];
  /** Where the fault lies. */
  readonly blame: Blame;

  /** Its message has a line for each problem. */
  constructor(problems: readonly Problem[], blame: Blame = "usage") {
    super(problems.map(({ origin, message }) => locationPrefix(origin) + message).join("\n"));
    this.name = "BldError";
    this.problems = problems;
    this.blame = blame;
  }
}

/** The "file:line: " that opens a message. */
export function locationPrefix(origin: Origin | undefined): string {
  if (!origin) return "";
  return origin.line ? `${origin.file}:${origin.line}: ` : `${origin.file}: `;
}

/** The system's reason for a failed call, without Deno's decorations. */
export function systemMessage(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  return text.replace(/ \(os error \d+\)/, "");
}
