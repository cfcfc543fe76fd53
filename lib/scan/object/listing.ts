// Reads the symbols of an object from what `nm -P -g` prints, which POSIX lays down.

import type { Binding, ObjectSymbol } from "./symbols.ts";

/** By the letter after a name. Any other letter names the section of a strong definition. */
const BINDINGS: Readonly<Record<string, Binding>> = {
  U: "undefined",
  w: "optional",
  v: "optional",
  W: "weak",
  V: "weak",
  C: "weak",
  u: "weak",
};

/** `prefix` is what the system puts before each name: an underscore on macOS. */
export function parseListing(listing: string, prefix: string): ObjectSymbol[] {
  return [...listing.matchAll(/^(\S+) +([A-Za-z])(?: |$)/gm)].map(([, name, letter]) => ({
    name: name.startsWith(prefix) ? name.slice(prefix.length) : name,
    binding: BINDINGS[letter] ?? "strong",
  }));
}
