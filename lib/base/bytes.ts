// Sources are bytes. A "byte string" holds one byte in each character, so it round-trips exactly.

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });
const strictUtf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

export function toByteString(bytes: Uint8Array): string {
  // The native decoder is exact for ASCII, which nearly every source is.
  const text = utf8.decode(bytes);
  if (text.length === bytes.length && !text.includes("\ufffd")) return text;
  return new TextDecoder("utf-16le", { ignoreBOM: true }).decode(Uint16Array.from(bytes));
}

export function fromByteString(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** Bytes meant for people, as text: UTF-8 where they are valid, else Latin-1. */
export function toText(bytes: Uint8Array): string {
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return toByteString(bytes);
  }
}

export function concat(chunks: readonly Uint8Array[]): Uint8Array {
  if (chunks.length === 1) return chunks[0];
  const whole = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}

/** Text, as the byte string of its UTF-8. */
export function fromText(text: string): string {
  return toByteString(new TextEncoder().encode(text));
}
