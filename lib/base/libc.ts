// What the C library does and Deno cannot, or only slowly. It is opened when first needed, if the
// user has allowed that, and every caller has a way to do without.

const AT_FDCWD = -100;
const AT_SYMLINK_NOFOLLOW = 0x100;
const STATX_BASIC_STATS = 0x7ff;
/** The places in `struct statx`, in bytes. They are the same on every processor. */
const STATX = { length: 256, mode: 28, inode: 32, size: 40, changed: 96, modified: 112 };
/** Twice the system's limit, so that a name which is cut short here is still refused as too long. */
const NAME_BYTES = 8192;
const SIGHUP = 1, SIG_IGN = 1n;

/** The fields of a stat that tell a change. Dates are in milliseconds. */
export interface Status {
  /** The type and the permissions. */
  readonly mode: number;
  readonly size: number;
  /** A `bigint` where a double is too coarse. Lustre's are near 2^57. */
  readonly inode: number | bigint;
  readonly modified: number;
  /** When the path was last written, renamed or backdated. */
  readonly changed: number;
}

/** Gives nothing for a path that cannot be looked at. */
export type StatFunction = (path: string, followsLink?: boolean) => Status | undefined;

function open() {
  if (Deno.build.os !== "linux") return undefined;
  if (Deno.permissions.querySync({ name: "ffi" }).state !== "granted") return undefined;
  try {
    // The empty name finds what Deno's own calls find, in a library of `LD_PRELOAD` too.
    return Deno.dlopen("", {
      statx: {
        parameters: ["i32", "buffer", "i32", "u32", "buffer"],
        result: "i32",
        optional: true,
      },
      signal: { parameters: ["i32", "usize"], result: "usize" },
    }).symbols;
  } catch {
    return undefined;
  }
}

let opened: { symbols: ReturnType<typeof open> } | undefined;
const libc = () => (opened ??= { symbols: open() }).symbols;

/**
 * The system's own stat, if it can be had. It takes half the time of Deno's, which also rounds
 * inode numbers, and gives the date of a change in whole seconds.
 */
export function openStatx(): StatFunction | undefined {
  const statx = libc()?.statx;
  if (!statx) return undefined;
  const encoder = new TextEncoder();
  const name = new Uint8Array(NAME_BYTES + 1);
  const room = name.subarray(0, NAME_BYTES);
  const result = new Uint8Array(STATX.length);
  const fields = new DataView(result.buffer);
  const readLong = (at: number) =>
    fields.getInt32(at + 4, true) * 2 ** 32 + fields.getUint32(at, true);
  const readDate = (at: number) =>
    readLong(at) * 1000 + Math.floor(fields.getUint32(at + 8, true) / 1e6);

  function stat(path: string, followsLink = true): Status | undefined {
    name[encoder.encodeInto(path, room).written] = 0;
    const flags = followsLink ? 0 : AT_SYMLINK_NOFOLLOW;
    if (statx!(AT_FDCWD, name, flags, STATX_BASIC_STATS, result) !== 0) return undefined;
    const inode = readLong(STATX.inode);
    return {
      mode: fields.getUint16(STATX.mode, true),
      size: readLong(STATX.size),
      inode: inode >= 0 && inode < 2 ** 53 ? inode : fields.getBigUint64(STATX.inode, true),
      modified: readDate(STATX.modified),
      changed: readDate(STATX.changed),
    };
  }
  // Some containers forbid the call.
  return stat("/") && stat;
}

/** Has SIGHUP ignored by this process, and by those that it starts. */
export function ignoreHangUp(): void {
  libc()?.signal(SIGHUP, SIG_IGN);
}
