// The compile cache: one file for each result, written whole, verified when read, oldest out first.

import { concat } from "../base/bytes.ts";
import { digestBytes } from "../base/digest.ts";
import { attempt, isSystemError, remove, succeeds, writeAtomically } from "../base/disk.ts";
import { areMarks, type Mark } from "../base/mark.ts";
import { BldError, type Origin, systemMessage, type Warn } from "../base/problem.ts";
import { decodeLine, encodeLine } from "../base/store.ts";

/** Entries of another format are not read, and leave as they age. */
const FORMAT = "cache-1";
const SHARD = /^[0-9a-f]{2}$/;
const ENTRY = /^([0-9a-f]{32}\.bld|\.bld-\d+-\w+)$/;
/** Pruning to below the limit spares the next build from pruning again. */
const SLACK = 0.9;

/** What a step made. The first file is its output, and the others are module files. */
export interface StepResult {
  readonly files: readonly { readonly name: string; readonly bytes: Uint8Array }[];
  /** Its side files, which only a used build keeps. */
  readonly sideFiles?: StepResult["files"];
  readonly found?: readonly Mark[];
  readonly ms?: number;
  /** What the tool printed, such as warnings. */
  readonly printed: string;
}

interface EntryHeader extends Omit<StepResult, "files"> {
  readonly key: string;
  readonly files: readonly (readonly [name: string, size: number, digest: string])[];
}

export interface CacheUsage {
  readonly entries: number;
  readonly bytes: number;
}

export class Cache {
  #added = 0;
  readonly #written: string[] = [];
  #warned = false;

  constructor(
    readonly folder: string,
    private readonly limit: number,
    private readonly warn?: Warn,
  ) {}

  get(key: string): StepResult | undefined {
    const path = this.#pathOf(key);
    const stored = attempt(() => Deno.readFileSync(path));
    if (!stored) return undefined;
    let at = stored.indexOf(10) + 1;
    const header = decodeLine(
      FORMAT,
      new TextDecoder().decode(stored.subarray(0, at)),
      isEntryHeader,
    );
    if (header?.key !== key) return undefined;
    const files: { name: string; bytes: Uint8Array }[] = [];
    for (const [name, size, digest] of header.files) {
      const bytes = stored.subarray(at, at + size);
      if (digestBytes(bytes) !== digest) return undefined;
      files.push({ name, bytes });
      at += size;
    }
    markUsed(path, stored);
    return { ...header, files };
  }

  /** Stores a result. A cache that is full or read-only does not fail a build. */
  put(key: string, result: StepResult): void {
    const files = result.files.map(({ name, bytes }) =>
      [name, bytes.length, digestBytes(bytes)] as const
    );
    const header: EntryHeader = { ...result, key, files };
    const sealed = new TextEncoder().encode(encodeLine(FORMAT, header));
    const whole = concat([sealed, ...result.files.map(({ bytes }) => bytes)]);
    try {
      writeAtomically(this.#pathOf(key), whole);
      this.#added += whole.length;
      this.#written.push(this.#pathOf(key));
    } catch (error) {
      if (!isSystemError(error)) throw error;
      if (!this.#warned) {
        this.warn?.({ message: `the cache cannot be written: ${systemMessage(error)}` });
      }
      this.#warned = true;
    }
  }

  /** Removes all that this build has stored. */
  withdraw(): void {
    for (const path of this.#written.splice(0)) remove(path);
  }

  /** Keeps the cache within its limit. A tally of additions saves measuring it after every build. */
  [Symbol.dispose](): void {
    if (this.#added === 0) return;
    const before = attempt(() => Deno.readTextFileSync(this.#tally));
    attempt(() => Deno.writeTextFileSync(this.#tally, `${this.#added}\n`, { append: true }));
    const total = (before ?? "NaN").split("\n").reduce(
      (sum, line) => sum + Number(line),
      this.#added,
    );
    if (!(total <= this.limit)) this.prune(total > this.limit ? this.limit * SLACK : this.limit);
  }

  usage(): CacheUsage {
    return usageOf(this.#entries());
  }

  /** Removes the entries that were used longest ago, until at most `limit` bytes remain. */
  prune(limit: number): CacheUsage {
    const kept: { size: number }[] = [];
    let total = 0;
    for (const entry of this.#entries().sort((a, b) => b.used - a.used)) {
      total += entry.size;
      const isRemoved = total > limit && remove(entry.path);
      if (!isRemoved) kept.push(entry);
    }
    const usage = usageOf(kept);
    if (total > 0) attempt(() => writeAtomically(this.#tally, `${usage.bytes}\n`));
    return usage;
  }

  get #tally(): string {
    return `${this.folder}/bld-size`;
  }

  #pathOf(key: string): string {
    return `${this.folder}/${key.slice(0, 2)}/${key}.bld`;
  }

  #entries(): { path: string; size: number; used: number }[] {
    const list = (folder: string, pattern: RegExp) =>
      (attempt(() => [...Deno.readDirSync(folder)]) ?? [])
        .filter(({ name, isSymlink }) => pattern.test(name) && !isSymlink)
        .map(({ name }) => `${folder}/${name}`);
    return list(this.folder, SHARD).flatMap((shard) => list(shard, ENTRY)).flatMap((path) => {
      const info = attempt(() => Deno.statSync(path));
      return info ? [{ path, size: info.size, used: info.mtime?.getTime() ?? 0 }] : [];
    });
  }
}

/**
 * An entry's date says when it was last used. Only its owner may set that, so anyone else writes its
 * first byte again, or failing that replaces it by a copy of their own.
 */
function markUsed(path: string, stored: Uint8Array): void {
  const ways = [
    () => Deno.utimeSync(path, new Date(), new Date()),
    () => {
      using file = Deno.openSync(path, { write: true });
      file.writeSync(stored.subarray(0, 1));
    },
    () => writeAtomically(path, stored),
  ];
  for (const way of ways) if (succeeds(way)) return;
}

function isEntryHeader({ files, found = [], printed }: EntryHeader): boolean {
  return files.length > 0 && files.every(Array.isArray) && areMarks(found) &&
    typeof printed === "string";
}

function usageOf(entries: readonly { size: number }[]): CacheUsage {
  return { entries: entries.length, bytes: entries.reduce((sum, { size }) => sum + size, 0) };
}

/** The bytes in a size such as "500M". */
export function parseSize(size: string, origin?: Origin): number {
  const [, number, unit] = /^(\d+(?:\.\d+)?) ?([KMGT]?)(?:i?B)?$/i.exec(size) ?? [];
  if (number === undefined) {
    throw new BldError([{
      message: `'${size}' is not a size`,
      origin,
      notes: ["Write it as 500M or 5G."],
    }]);
  }
  return Number(number) * 1024 ** (unit ? "KMGT".indexOf(unit.toUpperCase()) + 1 : 0);
}
