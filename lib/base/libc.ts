// The two things that Deno cannot do, and glibc can. It is opened only when one is needed.

const AT_FDCWD = -100;
const STATX_INO = 0x100;
/** The size of `struct statx` and the place of its `stx_ino`, in 64-bit words on any processor. */
const STATX = { words: 32, inode: 4 };
const SIGHUP = 1, SIG_IGN = 1n;

function open() {
  try {
    return Deno.dlopen("libc.so.6", {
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

let libc: { symbols: ReturnType<typeof open> } | undefined;
const glibc = () => (libc ??= { symbols: open() }).symbols;

/**
 * The inode number that Deno gives as `rounded`, or undefined if it cannot be had exactly. Lustre's
 * are near 2^57, where a double cannot tell neighbours apart, and its dates are whole seconds. So two
 * files of one size that were written one after the other would look the same.
 */
export function exactInode(path: string, rounded: number): number | bigint | undefined {
  if (Number.isSafeInteger(rounded)) return rounded;
  const [name, result] = [new TextEncoder().encode(`${path}\0`), new BigUint64Array(STATX.words)];
  const status = glibc()?.statx?.(AT_FDCWD, name, 0, STATX_INO, result);
  return status === 0 ? result[STATX.inode] : undefined;
}

/** Has SIGHUP ignored by this process, and by those that it starts. */
export function ignoreHangUp(): void {
  glibc()?.signal(SIGHUP, SIG_IGN);
}
