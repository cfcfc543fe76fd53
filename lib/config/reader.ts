// The state shared by the readers of one configuration: the open files, the variables, how much of
// each limit is spent, and the problems found so far.

import { isSystemError } from "../base/disk.ts";
import { BldError, type Origin, type Problem, systemMessage, type Warn } from "../base/problem.ts";
import { decode } from "./decode.ts";
import { LIMITS } from "./limits.ts";
import { realPath } from "./paths.ts";
import { syntaxOf } from "./syntax.ts";

/** Rejects the declaration at hand. The reader notes the place, and goes on to the next. */
export function refuse(message: string, ...notes: string[]): never {
  throw new Refusal(message, notes);
}

class Refusal extends Error {
  constructor(message: string, readonly notes: readonly string[]) {
    super(message);
  }
}

/** `text` in quotes, cut short if it would swamp a message. */
export function quoted(text: string): string {
  return `'${text.length > 200 ? `${text.slice(0, 200)}...` : text}'`;
}

const RUNAWAY_INCLUDE = "Look for files that include one another over and over.";
const RUNAWAY_VARIABLE = "Look for variables that repeat one another.";

const BUDGETS = {
  bytes: [`is larger than ${LIMITS.bytes >> 20} MiB`, "Check that this is the file you meant."],
  files: [`reads more than ${LIMITS.files} files`, RUNAWAY_INCLUDE],
  declarations: [`has more than ${LIMITS.declarations} declarations`, RUNAWAY_INCLUDE],
  expansion: [
    `expands to more than ${LIMITS.expansion >> 20} MiB`,
    RUNAWAY_VARIABLE,
  ],
} as const;

export class ConfigReader {
  /** The `%variables` and labels of the `bld.cfg` files read so far. */
  readonly variables = new Map<string, string>();
  /** The files read so far. */
  readonly files: string[] = [];
  /** The profiles declared so far. */
  readonly profiles = new Set<string>();
  readonly #errors: Problem[] = [];
  readonly #spent = { bytes: 0, files: 0, declarations: 0, expansion: 0 };
  readonly #open: { file: string; real: string }[] = [];
  readonly #warn: Warn;
  #warnings = 0;

  constructor(
    readonly cwd: string,
    readonly env: (name: string) => string | undefined,
    warn: Warn,
    private readonly profile?: string,
  ) {
    this.#warn = warn;
  }

  /** Notes a profile, and tells whether it is in force: the one asked for, or else the first. */
  selects(name: string): boolean {
    const [first] = this.profiles.add(name);
    return name === (this.profile ?? first);
  }

  /** Whether further warnings go unseen. */
  get isQuiet(): boolean {
    return this.#warnings >= LIMITS.problems;
  }

  warn(origin: Origin, message: string, ...notes: string[]): void {
    this.warnOf({ message, origin, notes });
  }

  /** Warns of a line that is ignored, where FCM does nothing with it either. */
  remark(origin: Origin, message: string): void {
    this.warnOf({ message, origin, notes: [], isHarmless: true });
  }

  warnOf(problem: Problem): void {
    if (++this.#warnings <= LIMITS.problems) this.#warn(problem);
    else if (this.#warnings === LIMITS.problems + 1) {
      this.#warn({ message: "further warnings about the configuration are not shown" });
    }
  }

  error(origin: Origin, message: string, ...notes: string[]): void {
    if (this.#errors.length === LIMITS.problems) {
      this.abort({ file: origin.file }, `stopped after ${LIMITS.problems} errors`);
    }
    this.#errors.push({ message, origin, notes });
  }

  /** Ends the reading at once, with the errors so far and this one. */
  abort(origin: Origin, message: string, ...notes: string[]): never {
    throw new BldError([...this.#errors, { message, origin, notes }]);
  }

  /** Throws the errors found, if there are any. */
  throwErrors(): void {
    if (this.#errors.length > 0) throw new BldError(this.#errors);
  }

  /** The result of `action`; or, if it refuses, undefined and an error at `origin`. */
  at<T>(origin: Origin, action: () => T, prefix = ""): T | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.error(origin, prefix + error.message, ...error.notes);
    }
  }

  /** The same, but a refusal is only a warning, with `note` after its own notes. */
  atOrWarn<T>(origin: Origin, action: () => T, note: string): T | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.warn(origin, error.message, ...error.notes, note);
    }
  }

  /** The same, but a refusal is passed over. */
  ifAccepted<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }

  spend(budget: keyof typeof BUDGETS, amount: number, origin: Origin): void {
    if ((this.#spent[budget] += amount) <= LIMITS[budget]) return;
    const [excess, remedy] = BUDGETS[budget];
    this.abort(origin, `the configuration ${excess}, which is the limit`, remedy);
  }

  limitValue(length: number, origin: Origin): void {
    if (length <= LIMITS.value) return;
    const message = `this value expands to more than ${LIMITS.value >> 20} MiB, which is the limit`;
    this.abort(origin, message, RUNAWAY_VARIABLE);
  }

  /**
   * The text of `file`, which is named at `origin`. It stays open until it is left. `fetched` is the
   * text of one that is not on this machine.
   */
  enter(file: string, origin: Origin, fetched?: string): string {
    const real = realPath(file) ?? file;
    const start = this.#open.findIndex((open) => open.real === real);
    if (start >= 0) {
      const chain = [...this.#open.slice(start).map((open) => open.file), file].join(" -> ");
      refuse(`${file} includes itself`, chain, "Remove one of the links of this cycle.");
    }
    if (this.#open.length === LIMITS.depth) {
      this.abort(origin, `files include one another more than ${LIMITS.depth} deep, the limit`);
    }
    this.spend("files", 1, origin);
    this.spend("bytes", fetched?.length ?? 0, origin);
    const text = fetched ?? (real === "/dev/null" ? "" : this.#read(file, origin));
    this.files.push(file);
    this.#open.push({ file, real });
    return text;
  }

  leave(): void {
    this.#open.pop();
  }

  #read(file: string, origin: Origin): string {
    try {
      const info = Deno.statSync(file);
      if (!info.isFile) {
        const kind = info.isDirectory ? "a folder" : "a device or a pipe";
        refuse(`${file} is ${kind}, not a regular file`, "Name a configuration file.");
      }
      this.spend("bytes", info.size, origin);
      const { text, guessedLine: line } = decode(Deno.readFileSync(file)) ??
        refuse(`${file} is not text in UTF-8, UTF-16 or Latin-1`, "Save it as UTF-8.");
      // Deno reads code in its own way, and the values that it damages are refused later.
      if (line && syntaxOf(file) !== "ts") {
        this.warn(
          { file, line },
          "this is not UTF-8, and was read as Latin-1",
          "Save it as UTF-8.",
        );
      }
      return text;
    } catch (error) {
      if (!isSystemError(error)) throw error;
      refuse(`cannot read ${file}: ${systemMessage(error).split(":")[0]}`);
    }
  }
}
