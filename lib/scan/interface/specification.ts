// The specification part of one procedure, and which of it the procedure's interface needs.

import type { Branch } from "../conditions.ts";
import { INTRINSIC } from "../fortran/expressions.ts";
import type { SourceItem, Statement } from "../fortran/statements.ts";
import type { UnitHeader } from "../fortran/syntax.ts";
import { type Clause, type ClausePart, headerClause, MACRO, type Trait } from "./clauses.ts";
import { packList } from "./listing.ts";

/** A name in lower case, or something with no name that can be kept. */
export type NeedKey = string | object;

/** What is known of a name. It is "unconditional" if it is defined in every configuration. */
type Property = Trait | "argument" | "unconditional";

/** A place that names can come from, or that an included file can take names from. */
interface Source {
  readonly kind: "include" | "open" | "shared";
  readonly key: NeedKey;
  /** Whether it stands under more conditions than the procedure does. */
  readonly conditional: boolean;
}

/** A statement, and the key that keeps it whole. Failing that, its parts are kept one by one. */
interface Entry {
  readonly item: SourceItem;
  readonly clause: Clause;
  readonly key: NeedKey;
}

/** The key of whatever is always kept. */
export const ALWAYS = "";

export class Specification {
  readonly headers: UnitHeader[] = [];
  /** Whether it needs a name that may be a macro. Set by `resolve`. */
  mayNeedMacros = false;

  readonly #entries: Entry[] = [];
  readonly #sources: Source[] = [];
  /** For each key, what it needs, and how many sources came before the text that says so. */
  readonly #edges = new Map<
    NeedKey,
    { readonly needs: readonly NeedKey[]; readonly place: number }[]
  >();
  /** Each key that is needed, with the last place where it is. */
  readonly #needed = new Map<NeedKey, number>();
  readonly #traits = new Map<string, Set<Property>>();
  readonly #imports: string[] = [];
  #importsAll = false;
  #branch?: Branch;

  addHeader(statement: Statement, header: UnitHeader): void {
    this.headers.push(header);
    this.#branch ??= statement.start.branch;
    const clause = headerClause(header);
    const result = header.kind === "function" ? [header.result ?? header.name] : [];
    const names = [...header.dummies, ...result]
      .filter((name) => name !== "*").map((name) => name.toLowerCase());
    for (const name of names) this.mark(name, "argument");
    if (header.type) this.mark(names.at(-1)!, "typed");
    if (result.length > 0) this.mark(names.at(-1)!, "data");
    this.#entries.push({ item: statement, clause, key: ALWAYS });
    // The header's type may refer to names that are declared after it.
    this.require(ALWAYS, [...names, ...clause.needs], Infinity);
  }

  /** Adds a clause, and gives the key that keeps it whole. */
  add(item: SourceItem, clause: Clause, within?: NeedKey): NeedKey {
    const { kind, parts } = clause;
    const isBareImport = kind === "import" && parts.length === 0;
    const key = within ?? (kind === "fixture" || isBareImport ? ALWAYS : clause);
    this.#importsAll ||= isBareImport;
    this.#entries.push({ item, clause, key });
    this.require(key, clause.needs);
    for (const part of parts) this.require(key, part.needs);
    if (kind === "open") this.addSource("open", key, item.branch);
    return key;
  }

  /** Lets the names of a clause's parts be needed. They then keep `whole`, or just their part. */
  declare(clause: Clause, branch: Branch, whole?: NeedKey): void {
    const lead = {};
    this.require(lead, clause.needs);
    for (const part of clause.parts) {
      this.require(part, [whole ?? lead, ...part.needs]);
      for (const name of part.names) {
        this.require(name, [part]);
        for (const trait of part.traits) this.mark(name, trait);
        if (part.traits.includes("defined")) this.define(name, branch);
        if (clause.kind === "import") this.#imports.push(name);
      }
      if (part.traits.includes("shared")) this.addSource("shared", part.names[0], branch);
    }
  }

  define(name: string, branch: Branch): void {
    this.mark(name, "defined");
    if (branch === this.#branch) this.mark(name, "unconditional");
  }

  addSource(kind: Source["kind"], key: NeedKey, branch: Branch): void {
    this.#sources.push({ kind, key, conditional: branch !== this.#branch });
  }

  require(key: NeedKey, needs: readonly NeedKey[], place = this.#sources.length): void {
    if (needs.length === 0) return;
    const edges = this.#edges.get(key);
    if (edges) edges.push({ needs, place });
    else this.#edges.set(key, [{ needs, place }]);
  }

  mark(name: string, trait: Property): void {
    this.#traits.set(name, (this.#traits.get(name) ?? new Set()).add(trait));
  }

  is(name: string, trait: Property): boolean {
    return this.#traits.get(name)?.has(trait) ?? false;
  }

  needs(key: NeedKey): boolean {
    return this.#needed.has(key);
  }

  /** Works out what is needed, given the file's macros. Gives the names to import from a host. */
  resolve(macros: ReadonlySet<string>): string[] {
    this.#keep([ALWAYS]);
    this.#keep(this.#neededSources(macros));
    const imports = this.#imports.filter((name) => this.needs(name));
    if (!this.#importsAll) return imports;
    return [...imports, ...this.#neededNames().filter((name) => !this.#traits.has(name))];
  }

  /** The statements to write for each item that has any. */
  *statements(): Iterable<[SourceItem, string[]]> {
    const isNeeded = (part: ClausePart) => this.needs(part);
    for (const { item, clause, key } of this.#entries) {
      const whole = this.needs(key);
      const texts = (whole ? clause.parts : clause.parts.filter(isNeeded)).map(({ text }) => text);
      if (whole && clause.whole) yield [item, [[clause.whole, ...texts].join(", ")]];
      else if (texts.length > 0) yield [item, packList(clause.lead, texts, clause.tail ?? "")];
      else if (whole) yield [item, [clause.lead]];
    }
  }

  #keep(keys: readonly NeedKey[]): void {
    const queue: NeedKey[] = [];
    const need = (key: NeedKey, place: number) => {
      if (typeof key === "string" && key.endsWith(INTRINSIC)) {
        key = key.slice(0, -INTRINSIC.length);
        if (!this.#traits.has(key)) return;
      }
      const last = this.#needed.get(key);
      if (last === undefined) queue.push(key);
      this.#needed.set(key, Math.max(last ?? 0, place));
    };
    for (const key of keys) need(key, 0);
    for (const key of queue) {
      for (const { needs, place } of this.#edges.get(key) ?? []) {
        for (const other of needs) need(other, place);
      }
    }
  }

  #neededNames(): string[] {
    return [...this.#needed.keys()].filter((key) => typeof key === "string")
      .filter((name) => name !== ALWAYS && !name.startsWith("/"));
  }

  /** The sources that may supply whatever the text at hand leaves unsaid. */
  #neededSources(macros: ReadonlySet<string>): NeedKey[] {
    // For each reason, the last place where it holds.
    let [unknown, doubtful, incomplete, macro] = [-1, -1, -1, -1];
    for (const name of this.#neededNames()) {
      const place = this.#needed.get(name)!;
      const typed = this.is(name, "typed");
      if (name === MACRO || macros.has(name)) macro = Math.max(macro, place);
      else if (this.is(name, "argument")) incomplete = typed ? incomplete : Infinity;
      else if (this.is(name, "defined")) {
        if (!typed) incomplete = Math.max(incomplete, place);
        if (!this.is(name, "unconditional")) doubtful = Math.max(doubtful, place);
      } else if (this.#traits.has(name)) incomplete = Infinity; // Its COMMON is not here.
      else unknown = Math.max(unknown, place);
    }
    const supplies = ({ kind, conditional }: Source, index: number) =>
      kind !== "shared" && (index < unknown || (conditional && index < doubtful));
    const sources = this.#sources;
    if (unknown >= 0 && !this.#importsAll && !sources.some(supplies)) {
      [macro, incomplete] = [Math.max(macro, unknown), Infinity];
    }
    this.mayNeedMacros = unknown >= 0 || macro >= 0;
    // What an included file or a macro refers to is unknown, so all that comes before it is kept.
    const lastInclude = sources.findLastIndex((source, index) =>
      source.kind === "include" && (index < incomplete || supplies(source, index))
    );
    return sources
      .filter((source, index) => index <= lastInclude || index < macro || supplies(source, index))
      .map(({ key }) => key);
  }
}
