// Waits until something that a build looked at has changed.
//
// The snapshots decide what counts as a change. The file system's notices only say when to look, so
// a notice that is lost costs time and no more: we also look every few seconds. Cluster file systems
// do not tell of what other nodes write, so on those we look often.

import { attempt } from "../base/disk.ts";
import { dirname, isInside } from "../base/path.ts";
import { type Config, foldersOf } from "../config/model.ts";
import { pause } from "../run/pause.ts";
import type { Residence } from "./residence.ts";
import { Snapshot } from "./snapshot.ts";

const POLL_MS = { told: 3000, untold: 300 };
/** A large or slow tree is looked at less often, to keep to this share of the time. */
const DUTY = 0.1;
/** An editor or `git checkout` writes in several goes. We wait for a pause, but not for ever. */
const QUIET = { ms: 10, mostMs: 500 };
const SHARED_FILE_SYSTEM =
  /^(nfs|lustre|gpfs|beegfs|ceph|panfs|wekafs|dvs|afs|cifs|smb|9p|fuse|virtiofs)/;

export class Watcher implements Disposable {
  /** The changes that the last build was started for. One that writes no snapshot leaves them so. */
  #lastChanges = "";
  /** Giving up the watches takes a while, so that is left until the build has been done. */
  #notices?: Notices;

  constructor(private readonly residence: Residence, private readonly signal: AbortSignal) {}

  /** `config` is absent if it could not be read. Then only `hasConfigChanged` ends the wait. */
  async waitForChange(
    config: Config | undefined,
    hasConfigChanged: () => Promise<boolean>,
  ): Promise<void> {
    const folders = config ? this.#listFolders(config) : [];
    this.#notices?.[Symbol.dispose]();
    const notices = this.#notices = new Notices(folders, this.signal);
    const isTold = notices.areComing && !liesOnSharedDisk(folders);
    while (!this.signal.aborted) {
      const began = performance.now();
      const hasChanged = config !== undefined && this.#findChange(config, notices.take());
      if (hasChanged || await hasConfigChanged()) return;
      const rest = (performance.now() - began) / DUTY;
      await notices.wait(Math.max(isTold ? POLL_MS.told : POLL_MS.untold, rest));
    }
  }

  [Symbol.dispose](): void {
    this.#notices?.[Symbol.dispose]();
  }

  /** Those of a make end with the first step that failed, since the later ones were not reached. */
  #openSnapshots(config: Config): Snapshot[] {
    const snapshots: Snapshot[] = [];
    for (const build of config.make?.steps ?? [config]) {
      const snapshot = new Snapshot(foldersOf(build), this.residence);
      snapshots.push(snapshot);
      if (!snapshot.isOfSuccess) break;
    }
    return snapshots;
  }

  #findChange(config: Config, noticed: ReadonlySet<string>): boolean {
    const snapshots = this.#openSnapshots(config);
    const describe = (among?: ReadonlySet<string>) =>
      snapshots.map((snapshot) => snapshot.describeChanges(among)).join("");
    const changes = describe(noticed) || describe();
    const isNew = changes !== "" && changes !== this.#lastChanges;
    this.#lastChanges = changes;
    return isNew;
  }

  /** The folders whose notices matter: those of the files that were read, and of links' targets. */
  #listFolders(config: Config): string[] {
    const configFiles = [config.file, ...config.make?.files ?? []];
    const folders = new Set(config.entries.map(({ origin }) => dirname(origin.file)));
    const paths = this.#openSnapshots(config).flatMap((snapshot) => snapshot.paths);
    for (const path of [...configFiles, ...paths]) {
      const info = attempt(() => Deno.lstatSync(path));
      const target = info?.isSymlink ? attempt(() => Deno.realPathSync(path)) : undefined;
      folders.add(info?.isDirectory ? path : dirname(path));
      if (target) folders.add(dirname(target));
    }
    return [...folders].filter((folder) => attempt(() => Deno.statSync(folder))?.isDirectory);
  }
}

/** What the file system tells of changes in some folders. */
class Notices implements Disposable {
  readonly #watcher?: Deno.FsWatcher;
  #paths = new Set<string>();
  #lastNotice = 0;
  #wake = () => {};

  constructor(folders: string[], private readonly signal: AbortSignal) {
    try {
      this.#watcher = folders.length > 0 ? Deno.watchFs(folders, { recursive: false }) : undefined;
    } catch {
      // The user may have no watches left.
    }
    if (this.#watcher) this.#listen(this.#watcher).catch(() => {});
  }

  get areComing(): boolean {
    return this.#watcher !== undefined;
  }

  /** The paths that have been told of since the last call. */
  take(): ReadonlySet<string> {
    const paths = this.#paths;
    this.#paths = new Set();
    return paths;
  }

  /** Waits until notices have come and paused, or for `ms`. */
  async wait(ms: number): Promise<void> {
    if (this.#paths.size === 0) {
      const noticed = new AbortController();
      this.#wake = () => noticed.abort();
      await pause(ms, AbortSignal.any([this.signal, noticed.signal]));
    }
    const deadline = performance.now() + QUIET.mostMs;
    while (!this.signal.aborted) {
      const left = Math.min(this.#lastNotice + QUIET.ms, deadline) - performance.now();
      if (left <= 0) return;
      await pause(left, this.signal);
    }
  }

  [Symbol.dispose](): void {
    this.#watcher?.close();
  }

  async #listen(watcher: Deno.FsWatcher): Promise<void> {
    for await (const { kind, paths } of watcher) {
      if (kind === "access") continue;
      for (const path of paths) this.#paths.add(path);
      this.#lastNotice = performance.now();
      this.#wake();
    }
  }
}

/** Whether one of these folders may be written from another machine. So it may, if no one tells. */
function liesOnSharedDisk(folders: readonly string[]): boolean {
  let table: string;
  try {
    table = Deno.readTextFileSync("/proc/self/mounts");
  } catch {
    return true;
  }
  const mounts = table.split("\n").map((line) => line.split(" "));
  const shared = mounts.filter(([, , type]) => SHARED_FILE_SYSTEM.test(type ?? ""));
  const real = folders.map((folder) => attempt(() => Deno.realPathSync(folder)) ?? folder);
  return shared.some(([, point]) =>
    real.some((folder) => isInside(point.replaceAll("\\040", " "), folder))
  );
}
