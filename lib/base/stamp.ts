// A stamp is what one stat says of a path, as text: its kind and permissions, size, inode and dates.
// It changes whenever the content may have, and all that a build asks of a stat can be read from it.

import { attempt } from "./disk.ts";
import { openStatx, type StatFunction, type Status } from "./libc.ts";

export const MISSING_STAMP = "-";
const TYPE = { mask: 0o170000, file: 0o100000, folder: 0o040000 };
/** Ends a stamp whose inode number has been rounded. */
const ROUNDED = ":~";

export interface FileInfo {
  readonly kind: "file" | "folder" | "missing";
  readonly executable: boolean;
  /** A file's permission bits. */
  readonly mode: number;
  readonly size: number;
  readonly inode: number;
  readonly modified: number;
  /** When the path was last written, renamed or backdated. It may be in whole seconds. */
  readonly changed: number;
}

let statFunction: StatFunction | undefined;

export function readStatus(path: string, followsLink = true): Status | undefined {
  statFunction ??= openStatx() ?? statThroughDeno;
  return path.includes("\0") ? undefined : statFunction(path, followsLink);
}

function statThroughDeno(path: string, followsLink = true): Status | undefined {
  const info = attempt(() => followsLink ? Deno.statSync(path) : Deno.lstatSync(path));
  if (!info) return undefined;
  const modified = info.mtime?.getTime() ?? 0;
  const changed = info.ctime?.getTime() ?? modified;
  return { mode: info.mode ?? 0, size: info.size, inode: info.ino ?? 0, modified, changed };
}

/** Pipes and devices count as missing: reading one could block for ever. */
export function readStamp(path: string): string {
  const status = readStatus(path);
  if (!status) return MISSING_STAMP;
  const { mode, size, inode, modified, changed } = status;
  const type = mode & TYPE.mask;
  if (type !== TYPE.file && type !== TYPE.folder) return MISSING_STAMP;
  const opening = type === TYPE.folder ? "d" : `f${mode & 0o777}`;
  const ending = typeof inode === "number" && !Number.isSafeInteger(inode) ? ROUNDED : "";
  return `${opening} ${size}:${inode}:${changed}:${changed - modified}${ending}`;
}

export function parseStamp(stamp: string): FileInfo {
  const [opening, numbers = "0:0:0:0"] = stamp.split(" ");
  const [size, inode, changed, lag] = numbers.split(":").map(Number);
  const kind = opening === MISSING_STAMP ? "missing" : opening === "d" ? "folder" : "file";
  const mode = Number(opening.slice(1));
  const executable = (mode & 0o111) !== 0;
  return { kind, executable, mode, size, inode, modified: changed - lag, changed };
}

/** A stamp's first word. By itself it matches no file or folder. */
export function kindAndMode(stamp: string): string {
  return stamp.split(" ", 1)[0];
}

/** Whether another file, of the same size and written in the same second, could have this stamp. */
export function isAmbiguous(stamp: string): boolean {
  return stamp.endsWith(ROUNDED);
}
