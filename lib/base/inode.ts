// Exact inode numbers. Lustre's are near 2^57, where the doubles that Deno gives them in cannot tell
// neighbours apart, and its dates are whole seconds. Two files of one size that were written one
// after the other would have the same stamp, so the C library is asked for the whole number.

const AT_FDCWD = -100;
const STATX_INO = 0x100;
/** The size of `struct statx` and the place of its `stx_ino`, in 64-bit words on any processor. */
const STATX = { words: 32, inode: 4 };

function openLibc() {
  try {
    return Deno.dlopen("libc.so.6", {
      statx: { parameters: ["i32", "buffer", "i32", "u32", "buffer"], result: "i32" },
    }).symbols;
  } catch {
    return null;
  }
}

let libc: ReturnType<typeof openLibc> | undefined;

/** The number that Deno gives as `rounded`, or undefined if it cannot be had exactly. */
export function exactInode(path: string, rounded: number): number | bigint | undefined {
  if (Number.isSafeInteger(rounded)) return rounded;
  if (libc === undefined) libc = openLibc();
  const result = new BigUint64Array(STATX.words);
  const status = libc?.statx(AT_FDCWD, new TextEncoder().encode(`${path}\0`), 0, STATX_INO, result);
  return status === 0 ? result[STATX.inode] : undefined;
}
