// What is remembered between builds only to save time: scans, and the answers of tools.
//
// There is one rule for going stale. A value is found by a key, which holds all that was known before
// the value was worked out, such as the digest of the file that is scanned. It may also rest on files
// that came to light only on the way, such as the headers that a compiler read. It is recalled while
// those are unchanged, and is not stored at all if one of them changed during the build.

import { digestText } from "../digest.ts";
import { Evidence, gistOf } from "./evidence.ts";
import type { Files } from "../files.ts";

export interface MemoEntry {
  readonly value: unknown;
  /** The files that it rests on, whether they exist or not. */
  readonly restsOn?: readonly string[];
  /** Their `digestFiles` when the value was worked out. */
  readonly state?: string;
  /** For the answer to a question, its `gistOf`. */
  readonly gist?: string;
}

export type StoredMemo = readonly (readonly [key: string, entry: MemoEntry])[];

/** Larger programs and libraries are slow to read, and are never edited in place. */
const MAX_READ_BYTES = 1 << 20;

/** A digest that changes when one of these files does. */
export function digestFiles(paths: readonly string[], files: Files): string {
  const isLargeBinary = (path: string) =>
    files.stat(path).size > MAX_READ_BYTES && files.head(path, 256).includes(0);
  const states = paths.map((path) =>
    isLargeBinary(path) ? files.sizeAndDate(path) : files.digest(path)
  );
  return digestText(states.join());
}

export class Memo {
  readonly evidence = new Evidence();
  readonly #stored: ReadonlyMap<string, MemoEntry>;
  /** What this build has recalled or worked out. The rest is forgotten. */
  readonly #used = new Map<string, MemoEntry>();

  constructor(private readonly files: Files, stored: StoredMemo = []) {
    this.#stored = new Map(stored);
  }

  /** The value under `key`, from this build or the last, if it still holds. */
  recall<T>(key: string): T | undefined {
    const entry = this.#used.get(key) ?? this.#stored.get(key);
    if (!entry) return undefined;
    if (entry.restsOn && entry.state !== digestFiles(entry.restsOn, this.files)) return undefined;
    this.#used.set(key, entry);
    return entry.value as T;
  }

  keep<T>(key: string, value: T, restsOn?: readonly string[]): T {
    const entry = { value, restsOn, state: restsOn && digestFiles(restsOn, this.files) };
    const before = this.#stored.get(key);
    const isRepeat = before && JSON.stringify(before) === JSON.stringify(entry);
    this.#used.set(key, isRepeat ? before : entry);
    return value;
  }

  /** The answer to a question about these files, which `workOut` gives from their contents alone. */
  answer(question: string, paths: readonly string[], workOut: () => unknown): unknown {
    return this.files.observe(undefined, () => {
      const key = `${question} ${paths.map((path) => this.files.digest(path)).join()}`;
      const entry = this.#used.getOrInsertComputed(key, () => {
        const stored = this.#stored.get(key);
        if (stored) return stored;
        const value = workOut();
        return { value, gist: gistOf(value) };
      });
      this.evidence.noteAnswer({ question, paths, gist: entry.gist! });
      return entry.value;
    });
  }

  /** What the next build is to be given; undefined if what it has already will do. */
  toStore(): StoredMemo | undefined {
    // A scan is filed under the digest that its file had, which may not be of the text that was read.
    if (this.files.changedWhileRead.size > 0) return undefined;
    const isNew = (key: string, entry: MemoEntry) => this.#stored.get(key) !== entry;
    const used = [...this.#used];
    if (!used.some(([key, entry]) => isNew(key, entry))) return undefined;
    const newlyRead = new Set(
      used.flatMap(([key, entry]) => isNew(key, entry) ? entry.restsOn ?? [] : []),
    );
    const moved = new Set([...newlyRead].filter((path) => this.files.hasChanged(path)));
    return used.filter(([, { restsOn }]) => !restsOn?.some((path) => moved.has(path)));
  }
}

export function isStoredMemo(stored: StoredMemo): boolean {
  return stored.every(([key, { restsOn = [] }]) =>
    typeof key === "string" && restsOn.every((path) => typeof path === "string")
  );
}
