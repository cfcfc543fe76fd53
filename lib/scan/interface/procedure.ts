// Reads the statements of one procedure into its specification, leaving out its body.

import { stem } from "../../base/path.ts";
import { Cursor, splitList } from "../fortran/cursor.ts";
import { applied, squeeze } from "../fortran/expressions.ts";
import type { SourceItem, Statement } from "../fortran/statements.ts";
import { parseEnd, parseInclude, type UnitHeader } from "../fortran/syntax.ts";
import { type Clause, genericKey, parseClause } from "./clauses.ts";
import { packList } from "./listing.ts";
import { ALWAYS, type NeedKey, Specification } from "./specification.ts";

/** An interface block in a procedure. */
export interface Block {
  readonly key: NeedKey;
  /** Its generic name or operator; "" if it has none. */
  readonly generic: string;
}

const NOT_EXECUTABLE = /^(?:save|data|namelist|format|entry)[^=]*$/i;
const BLOCK = /^(?:[\w$]+\s*:\s*)?block$/i;
const INTERFACE_FILE = /\.(?:interface|intfb(?:\.h)?)$/i;
/** More branches than this, each with its own END, would only repeat the EXTERNAL statement. */
const MOST_ENDS = 16;

export class Procedure {
  readonly specification = new Specification();
  readonly #ends: Statement[] = [];
  /** The type or enumeration being defined. */
  #definition?: { readonly key: NeedKey; readonly kind: Clause["kind"] };
  /** The includes since execution began. They count only if a declaration comes after all. */
  #late?: [SourceItem, NeedKey][];
  #hasIncludes = false;
  #openBlocks = 0;
  /** The names that a BLOCK or a contained procedure has declared for itself. */
  readonly #shadowed = new Set<string>();
  readonly #called = new Set<string>();
  readonly #applied = new Set<string>();

  get ended(): boolean {
    return this.#ends.length > 0;
  }

  /** Whether it is in a BLOCK construct, whose declarations are not its own. */
  get inBlock(): boolean {
    return this.#openBlocks > 0;
  }

  take(statement: Statement): void {
    const end = parseEnd(statement);
    if (BLOCK.test(statement.text)) this.#openBlocks++;
    else if (this.inBlock) {
      this.takeInner(statement);
      if (end === "block" && --this.#openBlocks === 0) this.#shadowed.clear();
    } else if (this.#definition && (end || /^sequence$/i.test(statement.text))) {
      this.#addLine(statement, end ? `end ${end}` : "sequence", this.#definition.key);
      if (end) this.#definition = undefined;
    } else {
      const file = parseInclude(statement);
      if (file) return this.include(statement, file, `include ${statement.text.slice(7).trim()}`);
      const clause = parseClause(statement);
      if (clause) return this.#takeClause(statement, clause);
      if (!NOT_EXECUTABLE.test(statement.text)) this.#late ??= [];
      this.#noteUses(statement);
    }
  }

  /** Takes a statement of a BLOCK or a contained procedure, which may call a dummy of the host. */
  takeInner(statement: Statement): void {
    const clause = parseClause(statement);
    if (!clause) return this.#noteUses(statement);
    for (const { names } of clause.parts) for (const name of names) this.#shadowed.add(name);
  }

  openContained({ dummies }: UnitHeader): void {
    this.#shadowed.clear();
    for (const dummy of dummies) this.#shadowed.add(dummy.toLowerCase());
  }

  include(item: SourceItem, file: string, text: string): void {
    if (this.inBlock) return;
    const key = this.#definition?.key ?? {};
    this.#addLine(item, text, key);
    if (INTERFACE_FILE.test(file)) {
      this.#declareProcedure(stem(file).split(".")[0].toLowerCase(), key, item);
    } else if (this.#late) this.#late.push([item, key]);
    else if (!this.#definition) this.#addInclude(item, key);
  }

  openInterface(statement: Statement, generic: string): Block {
    const block = { key: {}, generic: genericKey(generic) };
    const keyword = /^abstract/i.test(statement.text) ? "abstract interface" : "interface";
    this.#addLine(statement, `${keyword} ${squeeze(generic)}`.trim(), block.key);
    if (generic) this.#declareProcedure(block.generic, block.key, statement);
    return block;
  }

  /** Takes a statement that stands directly in an interface block. */
  takeInInterface(statement: Statement, { key, generic }: Block): void {
    if (parseEnd(statement) === "interface") return this.#addLine(statement, "end interface", key);
    const cursor = new Cursor(statement);
    if (!generic || !cursor.keyword(/(?:module\s*)?procedure/iy)) return;
    cursor.symbol("::");
    const names = splitList(cursor.rest().toLowerCase());
    this.#addLine(statement, `procedure ${names.join(", ")}`, generic);
    this.specification.require(generic, names);
  }

  /** Declares an interface body, which `key` keeps. */
  openBody(statement: Statement, { name }: UnitHeader, block: Block, key: NeedKey): void {
    this.#declareProcedure(name.toLowerCase(), key, statement);
    this.specification.require(key, [block.key]);
    if (block.generic) this.specification.require(block.generic, [key]);
  }

  end(statement: Statement): void {
    this.#ends.push(statement);
  }

  /** Adds the END, and an EXTERNAL for each dummy that only its use shows to be a procedure. */
  finish(): void {
    const spec = this.specification;
    const functions = [...this.#applied]
      .filter((name) => spec.is(name, "typed") || !this.#hasIncludes);
    const externals = [...new Set([...this.#called, ...functions])]
      .filter((name) => !spec.is(name, "procedure") && !spec.is(name, "data")).sort();
    for (const name of externals) spec.mark(name, "typed");
    const { kind } = spec.headers[0];
    const last = spec.headers.every((header) => header.kind === kind) ? `end ${kind}` : "end";
    this.#ends.forEach((end, index) => {
      const lines = index < MOST_ENDS ? packList("external :: ", externals, "") : [];
      for (const line of [...lines, last]) this.#addLine(end, line, ALWAYS);
    });
  }

  #takeClause(statement: Statement, clause: Clause): void {
    const spec = this.specification;
    for (const [item, key] of this.#late ?? []) this.#addInclude(item, key);
    this.#late = undefined;
    const definition = this.#definition;
    const key = spec.add(statement, clause, definition?.key);
    if (clause.kind === "type" || clause.kind === "enum") {
      this.#definition = { key, kind: clause.kind };
    }
    // A type's components are no names of the procedure.
    if (definition?.kind !== "type") spec.declare(clause, statement.branch, this.#definition?.key);
  }

  #noteUses(statement: Statement): void {
    const isDummy = (name: string) =>
      this.specification.is(name, "argument") && !this.#shadowed.has(name);
    const cursor = new Cursor(statement);
    if (cursor.keyword(/format(?=\s*\([^=]*$)/iy)) return;
    if (cursor.keyword(/if(?=\s*\()/iy)) cursor.group();
    const callee = cursor.keyword(/call/iy) && cursor.name()?.toLowerCase();
    cursor.group();
    if (callee && cursor.done && isDummy(callee)) this.#called.add(callee);
    for (const name of applied(statement.text)) if (isDummy(name)) this.#applied.add(name);
  }

  #addInclude(item: SourceItem, key: NeedKey): void {
    this.#hasIncludes = true;
    this.specification.addSource("include", key, item.branch);
  }

  #declareProcedure(name: string, key: NeedKey, { branch }: SourceItem): void {
    const spec = this.specification;
    spec.require(name, [key]);
    spec.define(name, branch);
    spec.mark(name, "procedure");
    spec.mark(name, "typed");
  }

  #addLine(item: SourceItem, lead: string, key: NeedKey): void {
    this.specification.add(item, { kind: "fixture", lead, needs: [], parts: [] }, key);
  }
}
