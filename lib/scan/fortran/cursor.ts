// Takes a Fortran statement apart from left to right, in either source form.

import { findOrEnd } from "../positions.ts";

const PUNCTUATION = /[^\w ]/g;
const NAME = /[A-Za-z_][\w$]*/y;
const NAME_CHARACTER = /[\w$]/y;

/** Each method passes over what it finds, and stays put if it finds nothing. */
export class Cursor {
  at = 0;
  readonly text: string;
  /** Whether a keyword must be parted from a name that follows it. */
  readonly spaced: boolean;

  constructor({ text, spaced }: { readonly text: string; readonly spaced: boolean }) {
    this.text = text;
    this.spaced = spaced;
  }

  get done(): boolean {
    return this.next === undefined;
  }

  /** The next character that is not a blank. */
  get next(): string | undefined {
    while (this.text.charCodeAt(this.at) <= 32) this.at++;
    return this.text[this.at];
  }

  /** Text that the sticky `pattern` matches. */
  match(pattern: RegExp): string | undefined {
    if (this.done) return undefined;
    pattern.lastIndex = this.at;
    return pattern.test(this.text) ? this.#advance(pattern.lastIndex) : undefined;
  }

  /** A keyword that the sticky `pattern` matches, in lower case and with no blanks. */
  keyword(pattern: RegExp): string | undefined {
    const before = this.at;
    const word = this.match(pattern);
    if (word === undefined) return undefined;
    NAME_CHARACTER.lastIndex = this.at;
    if (!this.spaced || !NAME_CHARACTER.test(this.text)) {
      return word.toLowerCase().replace(/\s+/g, "");
    }
    this.at = before;
    return undefined;
  }

  name(): string | undefined {
    return this.match(NAME);
  }

  symbol(symbol: string): boolean {
    const found = !this.done && this.text.startsWith(symbol, this.at);
    if (found) this.at += symbol.length;
    return found;
  }

  /** Brackets with all that they hold, which is the rest of the text if they never close. */
  group(opener = "("): string | undefined {
    if (this.next !== opener) return undefined;
    return this.#advance(Math.min(findOutside(this.text, ")]", this.at + 1) + 1, this.text.length));
  }

  rest(): string {
    return this.#advance(this.text.length).trim();
  }

  #advance(to: number): string {
    const passed = this.text.slice(this.at, to);
    this.at = to;
    return passed;
  }
}

/** The first of the marks `sought` outside strings and brackets, or the end of the text. */
export function findOutside(text: string, sought: string, from = 0): number {
  let depth = 0;
  PUNCTUATION.lastIndex = from;
  while (PUNCTUATION.test(text)) {
    const at = PUNCTUATION.lastIndex - 1;
    const character = text[at];
    if (depth === 0 && sought.includes(character)) return at;
    if (character === "(" || character === "[") depth++;
    else if (character === ")" || character === "]") depth--;
    else if (character === "'" || character === '"') {
      PUNCTUATION.lastIndex = findOrEnd(text, character, at + 1) + 1;
    }
  }
  return text.length;
}

/** The items of a list, less any empty ones. */
export function splitList(text: string): string[] {
  const items: string[] = [];
  for (let at = 0; at < text.length;) {
    const end = findOutside(text, ",", at);
    const item = text.slice(at, end).trim();
    if (item) items.push(item);
    at = end + 1;
  }
  return items;
}
