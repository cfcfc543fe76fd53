// Finds the units, uses, includes and global symbols of Fortran text.

import { parseDeclaration } from "./declarations.ts";
import { isInclude, noteInclude } from "./directives.ts";
import type { Facts, Layout } from "./facts.ts";
import { Findings } from "./findings.ts";
import { isModule, isUnit, Nesting, type Scope } from "./nesting.ts";
import { readStatements, type Statement } from "./statements.ts";
import { bindingLabel, type Header, parseInclude, parseProcedure, parseUse } from "./syntax.ts";

/** The text may be a raw source, pre-processed output or an included fragment. */
export function scanFortran(text: string, layout: Layout): Facts {
  const findings = new Findings();
  const nesting = new Nesting();
  for (const item of readStatements(text, layout)) {
    if (item.kind === "comment") findings.comment(item.text, item.line, item.branch);
    else if (item.kind === "directive") {
      nesting.follow(item.move);
      if (isInclude(item.directive)) noteInclude(findings, item.directive, item.line, item.branch);
    } else {
      const opens = nesting.take(item) === "opens";
      const { scope } = nesting;
      if (opens && scope?.header) noteHeader(findings, scope.header, scope, item.start.line);
      else if (/^(?:use|include)/i.test(item.text)) noteReference(findings, item);
      else if (scope && !item.branch.dead) noteSymbols(findings, item, scope);
    }
  }
  return findings.facts();
}

function noteReference(findings: Findings, statement: Statement): void {
  const { start: { line }, branch } = statement;
  const use = parseUse(statement);
  if (use && use.nature !== "intrinsic") findings.use(use.module.toLowerCase(), line, branch);
  const file = parseInclude(statement);
  if (file) findings.include(file, "fortran", line, branch);
}

/** Takes the header of `scope`, or an ENTRY in it. */
function noteHeader(findings: Findings, header: Header, scope: Scope, line: number): void {
  const { kind, parent, binding } = header;
  const name = header.name.toLowerCase();
  if (isUnit(scope)) {
    if (kind !== "entry") findings.unit({ kind, name, line, ...(parent && { parent }) });
    else if (!binding) findings.symbol(name);
  }
  const inModule = scope.parent?.kind === "contains" && isModule(scope.parent.parent);
  if (binding && (inModule || !scope.parent)) noteBinding(findings, name, binding);
}

function noteSymbols(findings: Findings, statement: Statement, scope: Scope): void {
  if (scope.kind === "subroutine" || scope.kind === "function") {
    const entry = /^entry/i.test(statement.text) && parseProcedure(statement);
    if (entry) noteHeader(findings, entry, scope, statement.start.line);
  } else if (isModule(scope) && /bind\s*\(/i.test(statement.text)) {
    const declaration = parseDeclaration(statement);
    const binding = declaration?.attributes.get("bind");
    if (!declaration || !binding || declaration.type?.startsWith("procedure")) return;
    for (const { name } of declaration.entities) noteBinding(findings, name, binding);
  }
}

function noteBinding(findings: Findings, name: string, binding: string): void {
  const label = bindingLabel(name, binding);
  if (label) findings.symbol(label);
}
