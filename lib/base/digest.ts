// Content digests: 128 bits, in the manner of MurmurHash3. They tell accidents apart, not attacks.
// The platform's hashes are asynchronous, or take longer to load than a whole idle build.

/** Stands for the digest of a file of which no whole version was seen. */
export const NO_DIGEST = "?";
/** A larger file's digest is that of the digests of its chunks. */
export const CHUNK = 1 << 24;

const [C1, C2, C3, C4] = [0x239b961b, 0xab0e9789 | 0, 0x38b34ae5, 0xa1e38b93 | 0];
const BLOCK = 16;
const encoder = new TextEncoder();
// All that is digested passes through this one buffer. Memory that is new to the process costs more
// to touch than its content costs to digest.
const buffer = new Uint8Array(1 << 17);
const words = new Int32Array(buffer.buffer);
const lanes = new Int32Array(4);
const laneBytes = new Uint8Array(lanes.buffer);

/** Puts the bytes from `offset` on into the buffer, as many as fit, and tells how many. */
type Fill = (offset: number) => number;

export function digestText(text: string): string {
  const { read, written } = encoder.encodeInto(text, buffer);
  if (read < text.length) return digestBytes(encoder.encode(text));
  return digestFilled((offset) => offset === 0 ? written : 0);
}

export function digestBytes(bytes: Uint8Array): string {
  return digestFilled((offset) => {
    const piece = bytes.subarray(offset, offset + buffer.length);
    buffer.set(piece);
    return piece.length;
  });
}

/** `size` is the one that the file is expected to have. */
export function digestFile(path: string, size: number): string {
  using file = Deno.openSync(path);
  let isAtEnd = false;
  function readPiece(): number {
    let filled = 0;
    while (filled < buffer.length && !isAtEnd) {
      const count = file.readSync(buffer.subarray(filled));
      isAtEnd = !count;
      filled += count ?? 0;
    }
    return filled;
  }
  if (size <= CHUNK) return digestFilled(readPiece);
  const chunks: string[] = [];
  while (!isAtEnd) chunks.push(digestFilled((offset) => offset < CHUNK ? readPiece() : 0));
  return digestText(chunks.join());
}

function digestFilled(fill: Fill): string {
  lanes.fill(0);
  let length = 0;
  let filled = fill(0);
  while (filled === buffer.length) {
    absorb(filled);
    length += filled;
    filled = fill(length);
  }
  // Zeros complete the last block, or make one more.
  const padded = filled - filled % BLOCK + BLOCK;
  buffer.fill(0, filled, padded);
  absorb(padded);
  for (let i = 0; i < 4; i++) lanes[i] ^= length + filled;
  blend();
  for (let i = 0; i < 4; i++) lanes[i] = avalanche(lanes[i]);
  blend();
  return laneBytes.toHex();
}

function absorb(byteCount: number): void {
  let a = lanes[0], b = lanes[1], c = lanes[2], d = lanes[3];
  for (let i = 0; i < byteCount >> 2; i += 4) {
    let k = Math.imul(words[i], C1);
    a ^= Math.imul(k << 15 | k >>> 17, C2);
    a = Math.imul((a << 19 | a >>> 13) + b, 5) + 0x561ccd1b | 0;
    k = Math.imul(words[i + 1], C2);
    b ^= Math.imul(k << 16 | k >>> 16, C3);
    b = Math.imul((b << 17 | b >>> 15) + c, 5) + 0x0bcaa747 | 0;
    k = Math.imul(words[i + 2], C3);
    c ^= Math.imul(k << 17 | k >>> 15, C4);
    c = Math.imul((c << 15 | c >>> 17) + d, 5) + 0x16cd1c35 | 0;
    k = Math.imul(words[i + 3], C4);
    d ^= Math.imul(k << 18 | k >>> 14, C1);
    d = Math.imul((d << 13 | d >>> 19) + a, 5) + 0x32ac3b17 | 0;
  }
  lanes[0] = a;
  lanes[1] = b;
  lanes[2] = c;
  lanes[3] = d;
}

function blend(): void {
  lanes[0] += lanes[1] + lanes[2] + lanes[3];
  for (let i = 1; i < 4; i++) lanes[i] += lanes[0];
}

function avalanche(word: number): number {
  word = Math.imul(word ^ word >>> 16, 0x85ebca6b);
  word = Math.imul(word ^ word >>> 13, 0xc2b2ae35);
  return word ^ word >>> 16;
}
