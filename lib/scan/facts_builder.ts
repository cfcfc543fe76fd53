// The facts of a file while a scanner gathers them.

import type { Branch } from "./conditions.ts";
import type { Facts, Include, Reference, Unit } from "./facts.ts";

const DEPENDS_ON = /^[ \t!*/]*depends[ \t]*on[ \t]*:/i;

export class FactsBuilder {
  readonly #units = new Map<string, Unit>();
  readonly #uses = new Map<string, Reference>();
  readonly #includes: Include[] = [];
  readonly #needs: Reference[] = [];
  readonly #symbols = new Set<string>();
  #computedInclude = false;
  #conditionalUnits = false;
  #unparsedStatements = false;

  /** A unit whose header is given in several branches counts once. */
  unit(unit: Unit, { guards }: Branch): void {
    this.#conditionalUnits ||= guards.length > 0;
    const key = `${unit.kind} ${unit.name}`;
    if (!this.#units.has(key)) this.#units.set(key, unit);
  }

  /** The variants of one statement count once, under the guards that they share. */
  use(name: string, line: number, { guards }: Branch): void {
    const key = `${line} ${name}`;
    const earlier = this.#uses.get(key);
    if (earlier) guards = guards.filter((guard) => earlier.guards?.includes(guard));
    this.#uses.set(key, reference(name, line, guards));
  }

  include(name: string, style: Include["style"], line: number, { guards }: Branch): void {
    this.#includes.push({ ...reference(name, line, guards), style });
  }

  computedInclude(): void {
    this.#computedInclude = true;
  }

  unparsedStatement(): void {
    this.#unparsedStatements = true;
  }

  /** Takes the names from one line of a comment, if it is a `DEPENDS ON:`. */
  comment(text: string, line: number, branch: Branch): void {
    const label = DEPENDS_ON.exec(text);
    if (label) this.needs(text.slice(label[0].length).split(/!|\*\//, 1)[0], line, branch);
  }

  /** Takes a list of names set apart by blanks or commas. */
  needs(list: string, line: number, { guards }: Branch): void {
    for (const name of list.match(/[^ \t\r,]+/g) ?? []) {
      this.#needs.push(reference(name, line, guards));
    }
  }

  symbol(name: string): void {
    this.#symbols.add(name);
  }

  facts(): Facts {
    return {
      units: [...this.#units.values()],
      uses: [...this.#uses.values()],
      includes: this.#includes,
      computedInclude: this.#computedInclude,
      needs: this.#needs,
      symbols: [...this.#symbols],
      ...this.#conditionalUnits && { conditionalUnits: true },
      ...this.#unparsedStatements && { unparsedStatements: true },
    };
  }
}

function reference(name: string, line: number, guards: readonly string[]): Reference {
  return guards.length > 0 ? { name, line, guards } : { name, line };
}
