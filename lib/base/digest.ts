// Content digests: 128 bits, in the manner of MurmurHash3. They tell accidents apart, not attacks.
// The platform's hashes are asynchronous, or take longer to load than a whole idle build.

const encoder = new TextEncoder();
const [C1, C2, C3, C4] = [0x239b961b, 0xab0e9789 | 0, 0x38b34ae5, 0xa1e38b93 | 0];

export function digestText(text: string): string {
  return digestBytes(encoder.encode(text));
}

export function digestBytes(bytes: Uint8Array): string {
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : bytes.slice();
  const whole = bytes.length - bytes.length % 16;
  const tail = new Uint8Array(16);
  tail.set(aligned.subarray(whole));
  const lanes = new Int32Array(4);
  absorb(lanes, new Int32Array(aligned.buffer, aligned.byteOffset, whole / 4));
  absorb(lanes, new Int32Array(tail.buffer));
  for (let i = 0; i < 4; i++) lanes[i] ^= bytes.length;
  blend(lanes);
  for (let i = 0; i < 4; i++) lanes[i] = avalanche(lanes[i]);
  blend(lanes);
  return new Uint8Array(lanes.buffer).toHex();
}

function absorb(lanes: Int32Array, words: Int32Array): void {
  let a = lanes[0], b = lanes[1], c = lanes[2], d = lanes[3];
  for (let i = 0; i < words.length; i += 4) {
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
  lanes.set([a, b, c, d]);
}

function blend(lanes: Int32Array): void {
  lanes[0] += lanes[1] + lanes[2] + lanes[3];
  for (let i = 1; i < 4; i++) lanes[i] += lanes[0];
}

function avalanche(word: number): number {
  word = Math.imul(word ^ word >>> 16, 0x85ebca6b);
  word = Math.imul(word ^ word >>> 13, 0xc2b2ae35);
  return word ^ word >>> 16;
}
