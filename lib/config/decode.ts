// From the bytes of a configuration file, however an editor saved it, to plain text.

import { fromByteString, toByteString } from "../base/bytes.ts";

export interface Decoded {
  /** With "\n" between lines and no byte-order marks. */
  readonly text: string;
  /** The first line on which, outside a comment, bytes that are not UTF-8 were taken as Latin-1. */
  readonly guessedLine?: number;
}

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** Undefined if the bytes are not text. */
export function decode(bytes: Uint8Array): Decoded | undefined {
  const wide = utf16Kind(bytes);
  const text = tidy((wide ? new TextDecoder(wide) : utf8).decode(bytes));
  if (text.includes("\0")) return undefined;
  if (wide || !text.includes("\ufffd")) return { text };

  // Old files gather several encodings, so one stray byte must not decide for the rest.
  const mixed = toByteString(bytes).replace(/[\x80-\xff]+/g, (run) => {
    const decoded = utf8.decode(fromByteString(run));
    return decoded.includes("\ufffd") ? run : decoded;
  });
  const index = text.split("\n").findIndex((line) => /^[^#\ufffd]*\ufffd/.test(line));
  return { text: tidy(mixed), guessedLine: index < 0 ? undefined : index + 1 };
}

/** Files joined by `cat` have a mark at each seam, and DOS ends a file with Ctrl-Z. */
function tidy(text: string): string {
  return text.replace(/\r\r?\n?/g, "\n").replace(/^\ufeff|\x1a$/gm, "");
}

/** Without a mark, the first character tells: it is ASCII, so one of its two bytes is zero. */
function utf16Kind([first, second]: Uint8Array): string | undefined {
  if (first === 0xff && second === 0xfe || first > 0 && second === 0) return "utf-16le";
  if (first === 0xfe && second === 0xff || first === 0 && second > 0) return "utf-16be";
}
