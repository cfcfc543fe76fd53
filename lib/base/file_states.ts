// What one build knows of each path, and what it hands on to the next. Each path gets one stat, and
// its stamp is stored, so that the next build can tell from one stat whether anything has changed.
//
// While a file's stamp is the same, the digest that was taken before is trusted and the file is not
// read. There is one exception. File systems round dates, some to whole seconds, so a file that is
// saved, read by a build and saved again at the same size within that second keeps its stamp. So the
// stamp of a file that changed in the last two seconds is not stored, and the next build reads it again.

import { digestFile, digestText, NO_DIGEST } from "./digest.ts";
import { attempt } from "./disk.ts";
import {
  type FileInfo,
  isAmbiguous,
  kindAndMode,
  MISSING_STAMP,
  parseStamp,
  readStamp,
} from "./stamp.ts";

/** How long after a change a file could change again and keep its stamp. */
const RECENT_MS = 2000;
/** Reading a larger output once more would be a good part of the next build's time. */
const LARGE_OUTPUT = 1 << 20;
const UNREADABLE = "unreadable";
const NO_NAMES: ReadonlyMap<string, Deno.DirEntry> = new Map();

export interface FileState extends FileInfo {
  /** When the stat was made. */
  readonly taken: number;
  readonly stamp: string;
  /** When the stamp is old enough to be trusted; 0 if it already was at the stat. */
  trustedAfter: number;
  /** A folder's is that of its names. */
  digest?: string;
  names?: ReadonlyMap<string, Deno.DirEntry>;
  /** Whether this build asked about it, so that the next must check it. */
  consulted?: boolean;
  /** Whether something was concluded from its start, size or date, with no digest taken. */
  usedWithoutDigest?: boolean;
}

/** A path, its stamp (cut to the first word if it proves nothing), and its digest if known. */
export type FileStamp = readonly [path: string, stamp: string, digest?: string];

export interface StoredStamps {
  /** Those of the paths that a build looked at. */
  readonly consulted: readonly FileStamp[];
  /** Older ones, which may still save reading a file. */
  readonly others: readonly FileStamp[];
}

export class FileStates {
  readonly #states = new Map<string, FileState>();
  #index?: { consulted: Map<string, FileStamp>; others: Map<string, FileStamp> };
  /** Set by `findChanged`. Those paths of the last build that have no state yet still had their stamps. */
  #check?: { readonly time: number; readonly doubted: readonly FileStamp[] };
  #carriesOver = false;

  constructor(private readonly stored: StoredStamps = { consulted: [], others: [] }) {}

  /** Takes a new stat, and tells whether the path is a file. */
  refresh(path: string): boolean {
    const state = stat(path);
    state.consulted = this.#states.get(path)?.consulted;
    this.#stamps.consulted.delete(path);
    this.#stamps.others.delete(path);
    this.#states.set(path, state);
    return state.kind === "file";
  }

  /**
   * Trusts the stamp of a large file at once, if a step has just left it and its dates are finer than
   * seconds. To keep that stamp, it would have to be rewritten in place, at the same size, within one
   * tick of the system's clock.
   */
  trustOutput(path: string): void {
    const state = this.#stateOf(path);
    const isExact = state.changed !== wholeSecond(state.changed) && !isAmbiguous(state.stamp);
    if (isExact && state.size > LARGE_OUTPUT) state.trustedAfter = 0;
  }

  /** Forgets every stat, after another program has written into the tree. */
  refreshAll(): void {
    this.#states.clear();
    this.#check = undefined;
  }

  /** Has a path seem to be a file of this size, until it is refreshed. */
  pretend(path: string, size: number): void {
    this.#states.set(path, { ...stateFrom(MISSING_STAMP, 0), kind: "file", size });
  }

  /** Whether a file has changed since this build first looked at it. */
  hasChanged(path: string): boolean {
    const before = this.consult(path);
    const now = stat(path);
    if (now.kind === "folder") return false;
    const isSameStamp = now.stamp === before.stamp;
    if (isSameStamp && before.trustedAfter === 0) return false;
    if (!isSameStamp && !differOnlyInInstant(before, now)) return true;
    return this.digest(path, now) !== this.digest(path, before);
  }

  /** Whether a file may have changed between `time` and this build's first stat of it. */
  mayHaveChangedSince(path: string, time: number): boolean {
    const { kind, taken, changed, modified } = this.consult(path);
    if (kind === "missing") return true;
    const second = wholeSecond(changed);
    // A date in the future comes from another clock, and says nothing.
    if (taken < time || second > taken) return false;
    const exact = second < modified && modified < second + 1000;
    return (exact ? modified : second + 1000) >= time;
  }

  // Nearly all stamps still hold, and a build with little to do never asks about most of those paths.
  // So nothing is kept of them here. Their states are made from the stored stamps when they are needed.
  /** The paths that the last build looked at, and that have changed since. */
  findChanged(): FileStamp[] {
    const doubted: FileStamp[] = [];
    // Even a look-up in an empty map has to hash the path.
    const hasStates = this.#states.size > 0;
    for (const saved of this.stored.consulted) {
      const known = hasStates ? this.#states.get(saved[0]) : undefined;
      const stamp = known?.stamp ?? readStamp(saved[0]);
      if (stamp === saved[1]) continue;
      if (!known) this.#states.set(saved[0], stateFrom(stamp, Date.now()));
      doubted.push(saved);
    }
    const changed = doubted.filter((saved) => !this.matches(saved));
    this.#check = { time: Date.now(), doubted };
    return changed;
  }

  /** Whether a path is as it was stored, by its stamp or else by its content. */
  matches([path, stamp, digest]: FileStamp): boolean {
    const state = this.#stateOf(path);
    if (state.stamp === stamp) return true;
    if (kindAndMode(state.stamp) !== kindAndMode(stamp)) return false;
    // Of a path with no digest, only the kind was asked.
    return digest === undefined || digest !== NO_DIGEST && this.digest(path, state) === digest;
  }

  /** Whether a path was a file, and still is one with the same permissions. */
  isSameKindOfFile([path, stamp]: FileStamp): boolean {
    const state = this.#stateOf(path);
    return state.kind === "file" && kindAndMode(state.stamp) === kindAndMode(stamp);
  }

  /** Has all that the last build looked at count as looked at, for a build that goes by its plan. */
  carryOver(): void {
    this.#carriesOver = true;
  }

  /** After `findChanged` has found nothing: the last build's stamps, if there are newer ones for some. */
  renewStamps(): FileStamp[] | undefined {
    const newer = new Map<FileStamp, FileStamp>();
    for (const saved of this.#check?.doubted ?? []) {
      const now = this.#stampToStore(saved[0]);
      if (now[1] !== saved[1]) newer.set(saved, now);
    }
    if (newer.size === 0) return undefined;
    return this.stored.consulted.map((saved) => newer.get(saved) ?? saved);
  }

  /** What the next build is to be given. */
  stampsToStore(): StoredStamps {
    const consulted: FileStamp[] = [];
    if (this.#carriesOver) {
      for (const saved of this.stored.consulted) {
        if (this.#check && !this.#states.has(saved[0])) consulted.push(saved);
        else this.#consultAsBefore(saved);
      }
    }
    for (const [path, state] of this.#states) {
      if (state.consulted) consulted.push(this.#stampToStore(path));
    }
    const unrepeated = this.#carriesOver ? [] : this.#stamps.consulted.values();
    const others = [...this.#stamps.others.values(), ...unrepeated]
      .filter(([path]) => !this.#states.get(path)?.consulted);
    return { consulted, others };
  }

  /** Makes as much of a path count for this build as counted for the one that stored it. */
  #consultAsBefore([path, , digest]: FileStamp): void {
    const state = this.consult(path);
    if (digest === NO_DIGEST) state.usedWithoutDigest = true;
    else if (digest !== undefined) this.digest(path, state);
  }

  #stampToStore(path: string): FileStamp {
    let state = this.#stateOf(path);
    if (state.trustedAfter > 0 && state.trustedAfter < Date.now() && state.digest !== undefined) {
      // Reading it once more now saves the next build from doing so.
      const now = stat(path);
      if (this.digest(path, now) === state.digest) state = now;
    }
    // A file can become readable under the same stamp.
    const stamp = state.trustedAfter > 0 || state.digest === UNREADABLE
      ? kindAndMode(state.stamp)
      : state.stamp;
    const digest = state.digest ?? (state.usedWithoutDigest ? NO_DIGEST : undefined);
    return digest === undefined ? [path, stamp] : [path, stamp, digest];
  }

  /** The stored stamps by path. A build with nothing to do has no need of it. */
  get #stamps() {
    const { consulted, others } = this.stored;
    return this.#index ??= { consulted: indexStamps(consulted), others: indexStamps(others) };
  }

  #stateOf(path: string): FileState {
    let state = this.#states.get(path);
    if (state) return state;
    const consulted = this.#stamps.consulted.get(path);
    state = consulted && this.#check ? stateFrom(consulted[1], this.#check.time) : stat(path);
    const saved = consulted ?? this.#stamps.others.get(path);
    if (saved?.[1] === state.stamp) {
      state.trustedAfter = 0;
      if (saved[2] !== NO_DIGEST) state.digest = saved[2];
    }
    this.#states.set(path, state);
    return state;
  }

  /** The state of a path, which the next build will check. */
  consult(path: string): FileState {
    const state = this.#stateOf(path);
    state.consulted = true;
    return state;
  }

  digest(path: string, state: FileState): string {
    if (state.kind === "missing") return "";
    if (state.kind === "folder" && state.digest === undefined) this.list(path, state);
    return state.digest ??= attempt(() => digestFile(path, state.size)) ?? UNREADABLE;
  }

  list(folder: string, state: FileState): ReadonlyMap<string, Deno.DirEntry> {
    if (state.kind !== "folder") return NO_NAMES;
    if (!state.names) {
      const all = attempt(() => [...Deno.readDirSync(folder)]);
      const entries = (all ?? []).filter((entry) => !entry.name.startsWith("."));
      entries.sort((a, b) => a.name < b.name ? -1 : 1);
      state.names = new Map(entries.map((entry) => [entry.name, entry]));
      const kinds = entries.map((entry) => entry.name + (entry.isFile ? "" : "/"));
      state.digest = all ? digestText(kinds.join("\0")) : UNREADABLE;
    }
    return state.names;
  }
}

function indexStamps(stamps: readonly FileStamp[]): Map<string, FileStamp> {
  const byPath = new Map<string, FileStamp>();
  for (const saved of stamps) byPath.set(saved[0], saved);
  return byPath;
}

/** An editor that has just saved a file may still set its owner, which changes nothing but this date. */
function differOnlyInInstant(a: FileInfo, b: FileInfo): boolean {
  const isSameFile = a.inode === b.inode && a.mode === b.mode && a.size === b.size;
  return isSameFile && a.modified === b.modified &&
    wholeSecond(a.changed) === wholeSecond(b.changed);
}

function wholeSecond(date: number): number {
  return date - date % 1000;
}

function stat(path: string): FileState {
  return stateFrom(readStamp(path), Date.now());
}

function stateFrom(stamp: string, taken: number): FileState {
  const { kind, executable, mode, size, inode, modified, changed } = parseStamp(stamp);
  const settled = isAmbiguous(stamp) ? Infinity : changed + RECENT_MS;
  const trustedAfter = kind === "missing" || settled < taken ? 0 : settled;
  return { kind, executable, mode, size, inode, modified, changed, taken, stamp, trustedAfter };
}
