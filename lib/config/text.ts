// From the bytes of a configuration file, however an editor saved it, to plain text.

import { toText } from "../base/bytes.ts";

/** The text, with "\n" between lines and no byte-order marks; undefined if it is not text. */
export function decode(bytes: Uint8Array): string | undefined {
  const encoding = utf16Kind(bytes);
  const text = encoding ? new TextDecoder(encoding).decode(bytes) : toText(withoutMark(bytes));
  if (text.includes("\0")) return undefined;
  // Files joined by `cat` have a mark at each seam, and DOS ends a file with Ctrl-Z.
  return text.replace(/\r\r?\n?/g, "\n").replace(/^\ufeff|\x1a$/gm, "");
}

/** Without a mark, the first character tells: it is ASCII, so one of its two bytes is zero. */
function utf16Kind([first, second]: Uint8Array): string | undefined {
  if (first === 0xff && second === 0xfe || first > 0 && second === 0) return "utf-16le";
  if (first === 0xfe && second === 0xff || first === 0 && second > 0) return "utf-16be";
}

function withoutMark(bytes: Uint8Array): Uint8Array {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
}
