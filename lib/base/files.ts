// The file system as one build sees it. Whatever is asked here counts as consulted, so the next build
// checks it, and whoever observes is told of each use of a file's content.

import { CHUNK, digestBytes, NO_DIGEST } from "./digest.ts";
import { attempt } from "./disk.ts";
import { type FileState, FileStates } from "./file_states.ts";
import { type Mark, markOf } from "./mark.ts";
import type { FileInfo } from "./stamp.ts";

/** Is told of each use of a file's content, with its digest if all of it was used. */
export type Observer = (path: string, digest: string) => void;

export class Files {
  /** Files that changed between their digest and their reading. Their scans must not be stored. */
  readonly changedWhileRead = new Set<string>();
  readonly #overlays = new Map<string, Uint8Array>();
  #observer?: Observer;

  constructor(readonly states = new FileStates()) {}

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
    return this.states.consult(path);
  }

  digest(path: string): string {
    const digest = this.states.digest(path, this.states.consult(path));
    this.#observer?.(path, digest);
    return digest;
  }

  /** The path with the digest that it has now. */
  mark(path: string): Mark {
    return markOf(this.digest(path), path);
  }

  read(path: string): Uint8Array {
    const state = this.states.consult(path);
    const bytes = this.#overlays.get(path) ?? Deno.readFileSync(path);
    const digest = bytes.length > CHUNK ? this.states.digest(path, state) : digestBytes(bytes);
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
    return this.states.list(folder, this.states.consult(folder));
  }

  /** Whether `folder/name` is a file. One listing answers for all the names that are not there. */
  has(folder: string, name: string): boolean {
    if (!name.startsWith(".") && !name.includes("/") && !this.list(folder).has(name)) return false;
    return this.stat(`${folder}/${name}`).kind === "file";
  }

  /** Looks again at a path that the build may have written or removed: is it a file now? */
  refresh(path: string): boolean {
    this.#overlays.delete(path);
    return this.states.refresh(path);
  }

  /** The same for the output of a step that has ended. */
  refreshOutput(path: string): boolean {
    const isFile = this.refresh(path);
    this.states.trustOutput(path);
    return isFile;
  }

  /** Whether a file has changed since this build first looked at it. */
  hasChanged(path: string): boolean {
    return this.states.hasChanged(path);
  }

  /** Makes a file seem to hold `bytes`, for a build that must not write. */
  overlay(path: string, bytes: Uint8Array): void {
    this.#overlays.set(path, bytes);
    this.states.pretend(path, bytes.length);
    this.read(path);
  }

  isOverlaid(path: string): boolean {
    return this.#overlays.has(path);
  }

  /** Lets every file be seen as it is on disk again. */
  dropOverlays(): void {
    for (const path of [...this.#overlays.keys()]) this.refresh(path);
  }

  #useWithoutDigest(path: string): FileState {
    const state = this.states.consult(path);
    state.usedWithoutDigest = true;
    this.#observer?.(path, NO_DIGEST);
    return state;
  }
}

/** The digest of a file as it is now, for one that no later build need check. */
export function digestOnDisk(path: string): string {
  return new Files().digest(path);
}
