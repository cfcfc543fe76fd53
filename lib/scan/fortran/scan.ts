// Finds the units, uses, includes and global symbols of Fortran text.

import { isInclude, noteInclude } from "../directives.ts";
import type { Facts, Layout } from "../facts.ts";
import { FactsBuilder } from "../facts_builder.ts";
import { parseDeclaration } from "./declarations.ts";
import { isModule, isUnit, Nesting, type Scope } from "./nesting.ts";
import { readStatements, type Statement } from "./statements.ts";
import {
  bindingLabel,
  parseEnd,
  parseInclude,
  parseProcedure,
  parseUse,
  type UnitHeader,
} from "./syntax.ts";

/** The text may be a raw source, pre-processed output or an included fragment. */
export function scanFortran(text: string, layout: Layout): Facts {
  const builder = new FactsBuilder();
  const nesting = new Nesting();
  /** The first line of the statements outside any unit. With an END they are a main program. */
  let stray: number | undefined;
  for (const item of readStatements(text, layout)) {
    if (item.kind === "comment") builder.comment(item.text, item.line, item.branch);
    else if (item.kind === "directive") {
      nesting.follow(item.move);
      if (isInclude(item.directive)) noteInclude(builder, item.directive, item.line, item.branch);
    } else {
      const before = nesting.scope;
      const opens = nesting.take(item) === "opens";
      const { scope } = nesting;
      if (opens && scope?.header) noteHeader(builder, scope.header, scope, item);
      else if (/^(?:use|include)/i.test(item.text)) noteReference(builder, item, layout);
      else if (scope && !item.branch.dead) noteSymbols(builder, item, scope);

      if (item.branch.dead || hasHeader(before)) continue;
      if (opens && hasHeader(scope)) stray = undefined;
      else if (scope || !/^(?:program)?$/.test(parseEnd(item) ?? "no end")) {
        stray ??= item.start.line;
      } else if (stray) {
        builder.unit({ kind: "program", name: "", line: stray }, item.branch);
        stray = undefined;
      }
    }
  }
  return builder.facts();
}

/** Whether a scope is, or lies in, a unit that opened with a statement such as PROGRAM. */
function hasHeader(scope: Scope | undefined): boolean {
  while (scope?.parent) scope = scope.parent;
  return scope?.header !== undefined;
}

function noteReference(builder: FactsBuilder, statement: Statement, { cpp }: Layout): void {
  const { start: { line }, branch } = statement;
  const use = parseUse(statement);
  if (use && use.nature !== "intrinsic") builder.use(use.module.toLowerCase(), line, branch);
  const file = parseInclude(statement);
  if (file) builder.include(file, "fortran", line, branch);
  else if (
    cpp !== false && !branch.dead && /^include\s*\w+\s*(\(.*\))?$/i.test(statement.text) &&
    !statement.text.includes("=")
  ) {
    builder.computedInclude();
  }
}

/** Takes the header of `scope`, or an ENTRY in it. */
function noteHeader(
  builder: FactsBuilder,
  header: UnitHeader,
  scope: Scope,
  statement: Statement,
): void {
  const { start: { line }, branch } = statement;
  const { kind, parent, binding } = header;
  const name = header.name.toLowerCase();
  if (isUnit(scope)) {
    if (kind !== "entry") builder.unit({ kind, name, line, ...(parent && { parent }) }, branch);
    else if (!binding) builder.symbol(name);
  }
  const inModule = scope.parent?.kind === "contains" && isModule(scope.parent.parent);
  if (binding && (inModule || !scope.parent)) noteBinding(builder, name, binding);
}

function noteSymbols(builder: FactsBuilder, statement: Statement, scope: Scope): void {
  if (scope.kind === "subroutine" || scope.kind === "function") {
    const entry = /^entry/i.test(statement.text) && parseProcedure(statement);
    if (entry) noteHeader(builder, entry, scope, statement);
  } else if (isModule(scope) && /bind\s*\(/i.test(statement.text)) {
    const declaration = parseDeclaration(statement);
    const binding = declaration?.attributes.get("bind");
    if (!declaration || !binding || declaration.type?.startsWith("procedure")) return;
    for (const { name } of declaration.entities) noteBinding(builder, name, binding);
  }
}

function noteBinding(builder: FactsBuilder, name: string, binding: string): void {
  const label = bindingLabel(name, binding);
  if (label) builder.symbol(label);
}
