// Scans pre-processed C and C++, of which nearly all is headers that other sources have too.

import type { Facts } from "../facts.ts";
import type { Symbols } from "../symbols.ts";
import { scanC } from "./scan.ts";
import { CNames, linkCNames } from "./symbols.ts";

/** One or more passages that start and end between declarations. */
interface ScannedPart {
  readonly facts: Facts;
  readonly names: CNames;
}

/** Beyond this many characters, the remembered passages are dropped. */
const MOST_REMEMBERED = 16 << 20;

/** Scans each distinct passage once, however many sources it turns up in. */
export class ExpansionScanner {
  readonly #parts = new Map<string, ScannedPart>();
  #remembered = 0;

  constructor(private readonly isCxx: boolean) {}

  scan(passages: readonly string[]): { facts: Facts; symbols: Symbols } {
    const parts: ScannedPart[] = [];
    const unread = passages.toReversed();
    while (unread.length > 0) parts.push(this.#takePart(unread));
    const facts: Facts = {
      units: parts.flatMap(({ facts }) => facts.units),
      uses: [],
      includes: [],
      computedInclude: false,
      needs: parts.flatMap(({ facts }) => facts.needs),
      symbols: [...new Set(parts.flatMap(({ facts }) => facts.symbols))],
    };
    return { facts, symbols: linkCNames(parts.map(({ names }) => names), this.isCxx) };
  }

  /** Takes the next passage off the end of `unread`, and more while a declaration is open. */
  #takePart(unread: string[]): ScannedPart {
    const known = this.#parts.get(unread.at(-1)!);
    if (known) {
      unread.pop();
      return known;
    }
    const names = new CNames(this.isCxx);
    const texts: string[] = [];
    do {
      // A slice of a string keeps the whole of that string alive, and a copy does not.
      const text = structuredClone(unread.pop()!);
      names.read(text);
      texts.push(text);
    } while (!names.isWhole && unread.length > 0);
    const part = { facts: scanC(texts.join("")), names };
    if (texts.length === 1 && names.isWhole) this.#remember(texts[0], part);
    return part;
  }

  #remember(text: string, part: ScannedPart): void {
    if (this.#remembered > MOST_REMEMBERED) {
      this.#parts.clear();
      this.#remembered = 0;
    }
    this.#parts.set(text, part);
    this.#remembered += text.length;
  }
}
