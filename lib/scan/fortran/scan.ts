// Finds the units, uses, includes and global symbols of Fortran text.

import { noteIncludes } from "../directives.ts";
import type { Facts, Layout } from "../facts.ts";
import { FactsBuilder } from "../facts_builder.ts";
import { ANY_TEXT } from "../symbols.ts";
import { parseDeclaration } from "./declarations.ts";
import { isPlainStatement } from "./keywords.ts";
import { bindingLabel } from "./labels.ts";
import { isModule, isUnit, Nesting, type Scope } from "./nesting.ts";
import { type DirectiveItem, readStatements, type Statement } from "./statements.ts";
import { parseEnd, parseInclude, parseProcedure, parseUse, type UnitHeader } from "./syntax.ts";

const INCLUDE_OF_MACRO = /^include\s*\w+\s*(\([^=]*\))?$/i;

/** The text may be a raw source, pre-processed output or an included fragment. */
export function scanFortran(text: string, layout: Layout): Facts {
  const reader = new FactsReader(layout.cpp !== false);
  for (const item of readStatements(text, layout)) {
    if (item.kind === "comment") reader.builder.comment(item.text, item.line, item.branch);
    else if (item.kind === "directive") reader.takeDirective(item);
    else reader.takeStatement(item);
  }
  return reader.builder.facts();
}

class FactsReader {
  readonly builder = new FactsBuilder();
  readonly #nesting = new Nesting();
  #mayHaveMacros: boolean;
  /** The first line of the statements outside any unit. With an END they are a main program. */
  #firstStrayLine?: number;

  constructor(isPreprocessed: boolean) {
    this.#mayHaveMacros = isPreprocessed;
  }

  takeDirective({ directive, move, line, branch }: DirectiveItem): void {
    this.#nesting.follow(move);
    noteIncludes(this.builder, directive, line, branch);
    // A wrapper may turn the pre-processor on unseen.
    this.#mayHaveMacros ||= directive.keyword === "define" || directive.keyword === "include";
  }

  takeStatement(statement: Statement): void {
    const before = this.#nesting.scope;
    const opens = this.#nesting.take(statement) === "opens";
    const { scope } = this.#nesting;
    if (opens && scope?.header) this.#noteHeader(scope.header, scope, statement);
    else this.#noteBody(statement, scope);
    if (!statement.branch.dead && !hasHeader(before)) this.#followStrays(statement, scope);
  }

  /** Takes a statement that opens no unit or procedure. */
  #noteBody(statement: Statement, scope: Scope | undefined): void {
    const { text, start: { line }, branch } = statement;
    const use = /^use/i.test(text) && parseUse(statement);
    if (use) {
      if (use.nature !== "intrinsic") this.builder.use(use.module.toLowerCase(), line, branch);
      return;
    }
    const file = parseInclude(statement);
    if (file) return this.builder.include(file, "fortran", line, branch);
    if (branch.dead) return;
    const entry = /^entry/i.test(text) && parseProcedure(statement);
    if (entry) {
      const isInProcedure = scope?.kind === "subroutine" || scope?.kind === "function";
      if (isInProcedure) this.#noteHeader(entry, scope, statement);
      return;
    }
    if (isModule(scope)) this.#noteBoundVariables(statement);
    if (!this.#mayHaveMacros) return;
    if (INCLUDE_OF_MACRO.test(text)) this.builder.computedInclude();
    else if (!isPlainStatement(statement)) this.builder.unparsedStatement();
  }

  /** Takes the header of `scope`, or an ENTRY in it. */
  #noteHeader(header: UnitHeader, scope: Scope, { start: { line }, branch }: Statement): void {
    const { kind, parent, binding } = header;
    const name = header.name.toLowerCase();
    if (isUnit(scope)) {
      if (kind !== "entry") {
        this.builder.unit({ kind, name, line, ...parent && { parent } }, branch);
      } else if (!binding) this.builder.symbol(name);
    }
    const isInModule = scope.parent?.kind === "contains" && isModule(scope.parent.parent);
    if (binding && (isInModule || !scope.parent)) this.#noteBinding(name, binding);
  }

  #noteBoundVariables(statement: Statement): void {
    if (!/bind\s*\(/i.test(statement.text)) return;
    const declaration = parseDeclaration(statement);
    const binding = declaration?.attributes.get("bind");
    if (!declaration || !binding || declaration.type?.startsWith("procedure")) return;
    for (const { name } of declaration.entities) this.#noteBinding(name, binding);
  }

  #noteBinding(name: string, binding: string): void {
    const label = bindingLabel(name, binding);
    if (label && !label.includes(ANY_TEXT)) this.builder.symbol(label);
  }

  /** Looks for a main program with no PROGRAM statement. `scope` is open after the statement. */
  #followStrays(statement: Statement, scope: Scope | undefined): void {
    const ended = scope ? undefined : parseEnd(statement);
    if (hasHeader(scope)) this.#firstStrayLine = undefined;
    else if (ended !== "" && ended !== "program") this.#firstStrayLine ??= statement.start.line;
    else if (this.#firstStrayLine) {
      const unit = { kind: "program", name: "", line: this.#firstStrayLine } as const;
      this.builder.unit(unit, statement.branch);
      this.#firstStrayLine = undefined;
    }
  }
}

/** Whether a scope is, or lies in, a unit that opened with a statement such as PROGRAM. */
function hasHeader(scope: Scope | undefined): boolean {
  while (scope?.parent) scope = scope.parent;
  return scope?.header !== undefined;
}
