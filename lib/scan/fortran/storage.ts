// The named COMMON blocks of one Fortran scope, and which of them it gives first values.

import { fortranSymbol } from "../symbols.ts";
import { splitList } from "./cursor.ts";
import { splitAtSlashes } from "./declarations.ts";
import { INTRINSIC, mentions } from "./expressions.ts";

/** Its methods take text in lower case. */
export class CommonBlocks {
  readonly #variables = new Map<string, string[]>();
  readonly #labels = new Map<string, string>();
  readonly #valued = new Set<string>();
  /** Each list of variables that share their storage. */
  readonly #equivalences: string[][] = [];

  declare(block: string, variables: readonly string[]): void {
    this.#variables.getOrInsert(block, []).push(...variables);
  }

  bind(block: string, label: string): void {
    this.#labels.set(block, label);
  }

  giveValue(variable: string): void {
    this.#valued.add(variable);
  }

  /** Takes what follows DATA: lists of variables, each with its values between slashes. */
  takeData(text: string): void {
    const lists = splitAtSlashes(text).filter((_, i) => i % 2 === 0);
    for (const variable of namesIn(lists.join())) this.giveValue(variable);
  }

  takeEquivalence(text: string): void {
    for (const list of splitList(text)) this.#equivalences.push(namesIn(list));
  }

  symbols(): string[] {
    return [...this.#variables.keys()].map((block) => this.#symbolOf(block));
  }

  /** A scope often includes more blocks than it fills. */
  filledSymbols(): string[] {
    const valued = new Set(this.#valued);
    // The loop also visits the variables that it adds.
    for (const variable of valued) {
      const sharers = this.#equivalences.filter((list) => list.includes(variable)).flat();
      for (const sharer of sharers) valued.add(sharer);
    }
    return [...this.#variables]
      .filter(([, variables]) => variables.some((variable) => valued.has(variable)))
      .map(([block]) => this.#symbolOf(block));
  }

  #symbolOf(block: string): string {
    return this.#labels.get(block) ?? fortranSymbol(block);
  }
}

function namesIn(text: string): string[] {
  return mentions(text).map((name) => name.replace(INTRINSIC, ""));
}
