// The file system as one build sees it. Each path gets one stat, and the result is kept, so that
// the next build can tell from one stat a file whether anything has changed.
//
// A file's stamp is its mode, size, inode and dates. While the stamp is the same, the digest that was
// taken before is trusted and the file is not read. There is one exception. File systems round
// dates, some to whole seconds, so a file that is saved, read by a build and saved again at the same
// size within that second keeps its stamp. So the stamp of a file that changed in the last two
// seconds is not stored, and the next build reads the file again.

import { digestBytes, digestText } from "./digest.ts";
import { attempt } from "./disk.ts";
import { NO_DIGEST } from "./evidence.ts";
import { exactInode } from "./libc.ts";
import { type Mark, markOf } from "./mark.ts";

/** How long after a change a file could change again and keep its stamp. */
const RECENT_MS = 2000;
const UNREADABLE = "unreadable";
const CHUNK = 1 << 24;

/** What one stat says. A folder's digest is that of its names; a missing path's is "". */
export interface FileInfo {
  readonly kind: "file" | "folder" | "missing";
  readonly executable: boolean;
  /** The permission bits. */
  readonly mode: number;
  readonly size: number;
  readonly modified: number;
  readonly inode: number;
}

interface FileState extends FileInfo {
  /** When the stat was made. */
  readonly taken: number;
  /** When the path was last written, renamed or backdated. Deno gives this in whole seconds. */
  readonly changed: number;
  /** Opens with a word for the kind and mode, and changes whenever the content may have. */
  readonly stamp: string;
  /** When the stamp is old enough to be trusted; 0 if it already was at the stat. */
  readonly trustedAfter: number;
  digest?: string;
  names?: ReadonlyMap<string, Deno.DirEntry>;
  /** Whether this build asked about it, so that the next must check it. */
  consulted?: boolean;
  /** Whether something was concluded from its start, size or date, with no digest taken. */
  usedWithoutDigest?: boolean;
}

/** A path, its stamp (cut to the first word if it proves nothing), and its digest if known. */
export type FileStamp = readonly [path: string, stamp: string, digest?: string];

/** Is told of each use of a file's content, with its digest if all of it was used. */
export type Observer = (path: string, digest: string) => void;

export class Files {
  /** Files that changed between their digest and their reading. Their scans must not be stored. */
  readonly changedWhileRead = new Set<string>();
  readonly #stamps = new Map<string, FileStamp>();
  readonly #states = new Map<string, FileState>();
  readonly #overlays = new Map<string, Uint8Array>();
  #observer?: Observer;

  constructor(...lists: (readonly FileStamp[])[]) {
    for (const list of lists) for (const saved of list) this.#stamps.set(saved[0], saved);
  }

  /** Does `work`, with `observer` in place of any other. */
  observe<T>(observer: Observer | undefined, work: () => T): T {
    const outer = this.setObserver(observer);
    try {
      return work();
    } finally {
      this.setObserver(outer);
    }
  }

  /** Returns the one that it replaces. */
  setObserver(observer: Observer | undefined): Observer | undefined {
    const outer = this.#observer;
    this.#observer = observer;
    return outer;
  }

  stat(path: string): FileInfo {
    return this.#consult(path);
  }

  digest(path: string): string {
    const digest = this.#digest(path, this.#consult(path));
    this.#observer?.(path, digest);
    return digest;
  }

  /** The path with the digest that it has now. */
  mark(path: string): Mark {
    return markOf(this.digest(path), path);
  }

  read(path: string): Uint8Array {
    const state = this.#consult(path);
    const bytes = this.#overlays.get(path) ?? Deno.readFileSync(path);
    const digest = bytes.length > CHUNK ? this.#digest(path, state) : digestBytes(bytes);
    state.digest ??= digest;
    if (state.digest !== digest) this.changedWhileRead.add(path);
    this.#observer?.(path, digest);
    return bytes;
  }

  /** The first bytes of a file; fewer if it cannot be read. */
  head(path: string, length: number): Uint8Array {
    this.#useWithoutDigest(path);
    return attempt(() => {
      using file = Deno.openSync(path);
      const bytes = new Uint8Array(length);
      return bytes.subarray(0, file.readSync(bytes) ?? 0);
    }) ?? new Uint8Array();
  }

  /** A file's size and date, for files too large to read and never edited in place. */
  sizeAndDate(path: string): string {
    const state = this.#useWithoutDigest(path);
    return `${state.size}@${state.modified}`;
  }

  /** The entries of a folder by name, less the hidden ones. */
  list(folder: string): ReadonlyMap<string, Deno.DirEntry> {
    return this.#list(folder, this.#consult(folder));
  }

  /** Whether `folder/name` is a file. One listing answers for all the names that are not there. */
  has(folder: string, name: string): boolean {
    if (!name.startsWith(".") && !name.includes("/") && !this.list(folder).has(name)) return false;
    return this.stat(`${folder}/${name}`).kind === "file";
  }

  /** Looks again at a path that the build may have written or removed: is it a file now? */
  refresh(path: string): boolean {
    const state = { ...stat(path), consulted: this.#states.get(path)?.consulted };
    this.#stamps.delete(path);
    this.#overlays.delete(path);
    this.#states.set(path, state);
    return state.kind === "file";
  }

  /** Forgets every stat, after another program has written into the tree. */
  refreshAll(): void {
    this.#states.clear();
  }

  /** Makes a file seem to hold `bytes`, for a build that must not write. */
  overlay(path: string, bytes: Uint8Array): void {
    this.#overlays.set(path, bytes);
    this.#states.set(path, { ...MISSING, kind: "file", size: bytes.length });
    this.read(path);
  }

  isOverlaid(path: string): boolean {
    return this.#overlays.has(path);
  }

  /** Lets every file be seen as it is on disk again. */
  dropOverlays(): void {
    for (const path of [...this.#overlays.keys()]) this.refresh(path);
  }

  /** Whether a file has changed since this build first looked at it. */
  hasChanged(path: string): boolean {
    const before = this.#consult(path);
    const now = stat(path);
    if (now.kind === "folder") return false;
    if (now.stamp !== before.stamp) return true;
    return before.trustedAfter > 0 && this.#digest(path, now) !== this.#digest(path, before);
  }

  /** Whether a file may have changed between `time` and this build's first stat of it. */
  mayHaveChangedSince(path: string, time: number): boolean {
    const { kind, taken, changed, modified } = this.#consult(path);
    if (kind === "missing") return true;
    // A date in the future comes from another clock, and says nothing.
    if (taken < time || changed > taken) return false;
    const exact = changed < modified && modified < changed + 1000;
    return (exact ? modified : changed + 1000) >= time;
  }

  /** Whether a stored stamp alone shows that its path is unchanged. */
  stampMatches(saved: FileStamp): boolean {
    return this.#stateOf(saved[0]).stamp === saved[1];
  }

  /** Whether a path is as it was stored, by its stamp or else by its content. */
  matches(saved: FileStamp): boolean {
    if (this.stampMatches(saved)) return true;
    const [path, stamp, digest] = saved;
    const state = this.#stateOf(path);
    if (kindAndMode(state.stamp) !== kindAndMode(stamp)) return false;
    // Of a path with no digest, only the kind was asked.
    return digest === undefined || digest !== NO_DIGEST && this.#digest(path, state) === digest;
  }

  /** Whether a path was a file, and still is one with the same permissions. */
  isSameKindOfFile([path, stamp]: FileStamp): boolean {
    const state = this.#stateOf(path);
    return state.kind === "file" && kindAndMode(state.stamp) === kindAndMode(stamp);
  }

  /** Makes as much of a path count for this build as counted for the one that stored it. */
  consultAsBefore([path, , digest]: FileStamp): void {
    const state = this.#consult(path);
    if (digest === NO_DIGEST) state.usedWithoutDigest = true;
    else if (digest !== undefined) this.#digest(path, state);
  }

  /** What to store of a path that has been looked at. */
  saved(path: string): FileStamp {
    let state = this.#stateOf(path);
    if (state.trustedAfter > 0 && state.trustedAfter < Date.now() && state.digest !== undefined) {
      // Reading it once more now saves the next build from doing so.
      const now = stat(path);
      if (this.#digest(path, now) === state.digest) state = now;
    }
    // A file can become readable under the same stamp.
    const stamp = state.trustedAfter > 0 || state.digest === UNREADABLE
      ? kindAndMode(state.stamp)
      : state.stamp;
    const digest = state.digest ?? (state.usedWithoutDigest ? NO_DIGEST : undefined);
    return digest === undefined ? [path, stamp] : [path, stamp, digest];
  }

  /** Stamps of the paths that this build consulted, and the older ones of those it did not. */
  stamps(): { consulted: FileStamp[]; others: FileStamp[] } {
    const consulted: FileStamp[] = [];
    for (const [path, state] of this.#states) if (state.consulted) consulted.push(this.saved(path));
    const others = [...this.#stamps.values()].filter(([path]) =>
      !this.#states.get(path)?.consulted
    );
    return { consulted, others };
  }

  #stateOf(path: string): FileState {
    let state = this.#states.get(path);
    if (!state) {
      this.#states.set(path, state = stat(path));
      const saved = this.#stamps.get(path);
      if (saved?.[1] === state.stamp && saved[2] !== NO_DIGEST) state.digest = saved[2];
    }
    return state;
  }

  #consult(path: string): FileState {
    const state = this.#stateOf(path);
    state.consulted = true;
    return state;
  }

  #useWithoutDigest(path: string): FileState {
    const state = this.#consult(path);
    state.usedWithoutDigest = true;
    this.#observer?.(path, NO_DIGEST);
    return state;
  }

  #digest(path: string, state: FileState): string {
    if (state.kind === "missing") return "";
    if (state.kind === "folder" && state.digest === undefined) this.#list(path, state);
    return state.digest ??= attempt(() => digestFile(path, state.size)) ?? UNREADABLE;
  }

  #list(folder: string, state: FileState): ReadonlyMap<string, Deno.DirEntry> {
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

const NO_NAMES: ReadonlyMap<string, Deno.DirEntry> = new Map();
const MISSING: FileState = {
  kind: "missing",
  executable: false,
  mode: 0,
  size: 0,
  modified: 0,
  inode: 0,
  taken: 0,
  changed: 0,
  stamp: "-",
  trustedAfter: 0,
};

/** The digest of a file as it is now, for one that no later build need check. */
export function digestOnDisk(path: string): string {
  return new Files().digest(path);
}

function kindAndMode(stamp: string): string {
  return stamp.split(" ", 1)[0];
}

/** Pipes and devices count as missing: reading one could block for ever. */
function stat(path: string): FileState {
  const info = path.includes("\0") ? undefined : attempt(() => Deno.statSync(path));
  if (!info || !(info.isFile || info.isDirectory)) return { ...MISSING };
  const taken = Date.now();
  const modified = info.mtime?.getTime() ?? 0;
  const changed = info.ctime?.getTime() ?? modified;
  const mode = (info.mode ?? 0o666) & 0o777;
  const executable = info.isFile && (mode & 0o111) !== 0;
  // Without the exact number no stamp may match, so that the file is read.
  const inode = exactInode(path, info.ino ?? 0) ?? Math.random();
  const opening = info.isDirectory ? "d" : `f${mode.toString(8)}`;
  return {
    kind: info.isFile ? "file" : "folder",
    executable,
    mode,
    size: info.size,
    modified,
    inode: info.ino ?? 0,
    taken,
    changed,
    stamp: `${opening} ${info.size}:${inode}:${changed}:${changed - modified}`,
    trustedAfter: changed + RECENT_MS < taken ? 0 : changed + RECENT_MS,
  };
}

function digestFile(path: string, size: number): string {
  if (size <= CHUNK) return digestBytes(Deno.readFileSync(path));
  using file = Deno.openSync(path);
  const chunk = new Uint8Array(CHUNK);
  const digests: string[] = [];
  for (let filled = CHUNK; filled === CHUNK;) {
    filled = 0;
    for (let count; filled < CHUNK && (count = file.readSync(chunk.subarray(filled)));) {
      filled += count;
    }
    digests.push(digestBytes(chunk.subarray(0, filled)));
  }
  return digestText(digests.join());
}
