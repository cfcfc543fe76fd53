// The file system as one build sees it: each path is looked at once, and what was seen is kept, so
// that the next build can tell from one stat a file whether anything has changed.

import { digestBytes, digestText } from "./digest.ts";
import { attempt } from "./disk.ts";

/** A file stamped this recently could change again without a new stamp, on a coarse clock. */
const SETTLING_MS = 2000;
/** The digest of a file that only its stamp can vouch for. */
const UNKNOWN = "?";
const UNREADABLE = "unreadable";
const CHUNK = 1 << 24;

/** What one stat says. A folder's digest is that of its names; a missing path's is "". */
export interface Look {
  readonly kind: "file" | "folder" | "missing";
  readonly executable: boolean;
  readonly size: number;
  readonly modified: number;
  readonly inode: number;
}

interface Sight extends Look {
  /** When it was taken. */
  readonly taken: number;
  /** When the path was last written, renamed or backdated. Deno gives this in whole seconds. */
  readonly changed: number;
  /** Opens with a letter for the kind and mode, and changes whenever the content may have. */
  readonly stamp: string;
  /** When the stamp becomes proof of the content; 0 if it was when it was taken. */
  readonly settles: number;
  digest?: string;
  names?: ReadonlyMap<string, Deno.DirEntry>;
  consulted?: boolean;
  /** Whether something was concluded from its start, size or date, with no digest taken. */
  peeked?: boolean;
}

/** A path, its stamp (cut to the first letter if it proves nothing), and its digest if known. */
export type Memo = readonly [path: string, stamp: string, digest?: string];

export class Files {
  /** The files that no longer had their digest when they were read: what was learnt is mislabelled. */
  readonly torn = new Set<string>();
  readonly #memos = new Map<string, Memo>();
  readonly #sights = new Map<string, Sight>();
  readonly #pretended = new Map<string, Uint8Array>();

  constructor(memos: Iterable<Memo> = []) {
    for (const memo of memos) this.#memos.set(memo[0], memo);
  }

  look(path: string): Look {
    return this.#consult(path);
  }

  digest(path: string): string {
    return this.#digest(path, this.#consult(path));
  }

  read(path: string): Uint8Array {
    const sight = this.#consult(path);
    const bytes = this.#pretended.get(path) ?? Deno.readFileSync(path);
    if (bytes.length > CHUNK) return bytes;
    const digest = digestBytes(bytes);
    if ((sight.digest ??= digest) !== digest) this.torn.add(path);
    return bytes;
  }

  /** The first bytes of a file; fewer if it cannot be read. */
  head(path: string, length: number): Uint8Array {
    this.#consult(path).peeked = true;
    return attempt(() => {
      using file = Deno.openSync(path);
      const bytes = new Uint8Array(length);
      return bytes.subarray(0, file.readSync(bytes) ?? 0);
    }) ?? new Uint8Array();
  }

  /** A file's size and date, for files too large to read and never edited in place. */
  badge(path: string): string {
    const sight = this.#consult(path);
    sight.peeked = true;
    return `${sight.size}@${sight.modified}`;
  }

  /** The entries of a folder by name, less the hidden ones. */
  list(folder: string): ReadonlyMap<string, Deno.DirEntry> {
    return this.#list(folder, this.#consult(folder));
  }

  /** Whether `folder/name` is a file. One listing answers for all the names that are not there. */
  has(folder: string, name: string): boolean {
    if (!name.startsWith(".") && !name.includes("/") && !this.list(folder).has(name)) return false;
    return this.look(`${folder}/${name}`).kind === "file";
  }

  /** Looks again at a path that the build may have written or removed: is it a file now? */
  refresh(path: string): boolean {
    const sight = { ...stat(path), consulted: this.#sights.get(path)?.consulted };
    this.#memos.delete(path);
    this.#pretended.delete(path);
    this.#sights.set(path, sight);
    return sight.kind === "file";
  }

  /** Forgets every look, after something else has been at work. */
  refreshAll(): void {
    this.#sights.clear();
  }

  /** Makes a file seem to hold `bytes`, for a build that must not write. */
  pretend(path: string, bytes: Uint8Array): void {
    this.#pretended.set(path, bytes);
    this.#sights.set(path, { ...MISSING, kind: "file", size: bytes.length });
    this.read(path);
  }

  /** Whether a file has changed since this build first looked at it. */
  hasMoved(path: string): boolean {
    const before = this.#consult(path);
    const now = stat(path);
    if (now.kind === "folder") return false;
    if (now.stamp !== before.stamp) return true;
    return before.settles > 0 && this.#digest(path, now) !== this.#digest(path, before);
  }

  /** Whether a file may have changed between `time` and this build's first look at it. */
  mayHaveMoved(path: string, time: number): boolean {
    const { kind, taken, changed, modified } = this.#consult(path);
    if (kind === "missing") return true;
    // A date in the future comes from another clock, and says nothing.
    if (taken < time || changed > taken) return false;
    const exact = changed < modified && modified < changed + 1000;
    return (exact ? modified : changed + 1000) >= time;
  }

  /** Whether a memo's stamp alone shows that its path is unchanged. */
  isProof(memo: Memo): boolean {
    return this.#sight(memo[0]).stamp === memo[1];
  }

  /** Whether a path is as a memo says, by its stamp or else by its content. */
  matches(memo: Memo): boolean {
    if (this.isProof(memo)) return true;
    const [path, stamp, digest] = memo;
    const sight = this.#sight(path);
    if (sight.stamp[0] !== stamp[0]) return false;
    // Of a path with no digest, only the kind was asked.
    return digest === undefined || digest !== UNKNOWN && this.#digest(path, sight) === digest;
  }

  /** The memo of a path that has been looked at. */
  memo(path: string): Memo {
    let sight = this.#sight(path);
    if (sight.settles > 0 && sight.settles < Date.now() && sight.digest !== undefined) {
      // Reading it once more now saves the next build from doing so.
      const now = stat(path);
      if (this.#digest(path, now) === sight.digest) sight = now;
    }
    // A file can become readable under the same stamp.
    const stamp = sight.settles > 0 || sight.digest === UNREADABLE ? sight.stamp[0] : sight.stamp;
    const digest = sight.digest ?? (sight.peeked ? UNKNOWN : undefined);
    return digest === undefined ? [path, stamp] : [path, stamp, digest];
  }

  /** Memos of the paths that this build consulted, and the older ones of those it did not. */
  memos(): { consulted: Memo[]; others: Memo[] } {
    const consulted: Memo[] = [];
    for (const [path, sight] of this.#sights) if (sight.consulted) consulted.push(this.memo(path));
    const others = [...this.#memos.values()].filter(([path]) => !this.#sights.get(path)?.consulted);
    return { consulted, others };
  }

  #sight(path: string): Sight {
    let sight = this.#sights.get(path);
    if (!sight) {
      this.#sights.set(path, sight = stat(path));
      const memo = this.#memos.get(path);
      if (memo?.[1] === sight.stamp && memo[2] !== UNKNOWN) sight.digest = memo[2];
    }
    return sight;
  }

  #consult(path: string): Sight {
    const sight = this.#sight(path);
    sight.consulted = true;
    return sight;
  }

  #digest(path: string, sight: Sight): string {
    if (sight.kind === "missing") return "";
    if (sight.kind === "folder" && sight.digest === undefined) this.#list(path, sight);
    return sight.digest ??= attempt(() => digestFile(path, sight.size)) ?? UNREADABLE;
  }

  #list(folder: string, sight: Sight): ReadonlyMap<string, Deno.DirEntry> {
    if (sight.kind !== "folder") return NO_NAMES;
    if (!sight.names) {
      const all = attempt(() => [...Deno.readDirSync(folder)]);
      const entries = (all ?? []).filter((entry) => !entry.name.startsWith("."));
      entries.sort((a, b) => a.name < b.name ? -1 : 1);
      sight.names = new Map(entries.map((entry) => [entry.name, entry]));
      const kinds = entries.map((entry) => entry.name + (entry.isFile ? "" : "/"));
      sight.digest = all ? digestText(kinds.join("\0")) : UNREADABLE;
    }
    return sight.names;
  }
}

const NO_NAMES: ReadonlyMap<string, Deno.DirEntry> = new Map();
const MISSING: Sight = {
  kind: "missing",
  executable: false,
  size: 0,
  modified: 0,
  inode: 0,
  taken: 0,
  changed: 0,
  stamp: "-",
  settles: 0,
};

/** Pipes and devices count as missing: reading one could block for ever. */
function stat(path: string): Sight {
  const info = path.includes("\0") ? undefined : attempt(() => Deno.statSync(path));
  if (!info || !(info.isFile || info.isDirectory)) return { ...MISSING };
  const taken = Date.now();
  const modified = info.mtime?.getTime() ?? 0;
  const changed = info.ctime?.getTime() ?? modified;
  const executable = info.isFile && ((info.mode ?? 0) & 0o111) !== 0;
  const letter = info.isDirectory ? "d" : executable ? "x" : "f";
  return {
    kind: info.isFile ? "file" : "folder",
    executable,
    size: info.size,
    modified,
    inode: info.ino ?? 0,
    taken,
    changed,
    stamp: `${letter}${info.size}:${info.ino}:${changed}:${changed - modified}`,
    settles: changed + SETTLING_MS < taken ? 0 : changed + SETTLING_MS,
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
