// Follows how the units, procedures and interface blocks of a Fortran text nest.

import { type BranchChange, BranchState } from "../conditions.ts";
import { Cursor } from "./cursor.ts";
import type { Statement } from "./statements.ts";
import {
  parseEnd,
  parseInterface,
  parseProcedure,
  parseUnit,
  readType,
  type UnitHeader,
} from "./syntax.ts";

/**
 * Something open. What follows CONTAINS is a scope of its own, and "procedure" is the body of a
 * MODULE PROCEDURE. A main program with no PROGRAM statement has no header.
 */
export interface Scope {
  readonly kind: UnitHeader["kind"] | "procedure" | "interface" | "contains";
  readonly header?: UnitHeader;
  readonly parent?: Scope;
}

/** What a statement does to the scopes. */
export type Effect = "opens" | "closes" | undefined;

const MAY_OPEN = /^(?:interface|abstract|module|submodule|program|block)|subroutine|function/i;
const SPECIFICATION = /implicit|use|parameter|common|dimension/iy;

export class Nesting {
  readonly #scope = new BranchState<Scope | undefined>(undefined);

  /** The innermost open scope. */
  get scope(): Scope | undefined {
    return this.#scope.value;
  }

  follow(move: BranchChange | undefined): void {
    this.#scope.follow(move);
  }

  take(statement: Statement): Effect {
    if (statement.branch.dead) return undefined;
    const { scope } = this;
    const end = /^end/i.test(statement.text) ? parseEnd(statement) : undefined;
    const next = end === undefined ? opened(statement, scope) ?? scope : closed(end, scope);
    this.#scope.value = next;
    if (next === scope) return undefined;
    return end === undefined ? "opens" : "closes";
  }
}

/** Whether a scope is a program unit of the file. */
export function isUnit(scope: Scope): scope is Scope & { header: UnitHeader } {
  return !scope.parent && scope.header !== undefined && !scope.header.prefixes.includes("module");
}

export function isModule(scope: Scope | undefined): boolean {
  return scope?.kind === "module" || scope?.kind === "submodule";
}

function opened(statement: Statement, scope: Scope | undefined): Scope | undefined {
  if (/^contains$/i.test(statement.text)) {
    return scope?.kind === "contains" ? undefined : { kind: "contains", parent: scope };
  }
  const found = MAY_OPEN.test(statement.text) ? openedByKeyword(statement, scope) : undefined;
  if (found || scope) return found;
  const cursor = new Cursor(statement);
  return readType(cursor) || cursor.keyword(SPECIFICATION) ? { kind: "program" } : undefined;
}

function openedByKeyword(statement: Statement, scope: Scope | undefined): Scope | undefined {
  if (parseInterface(statement) !== undefined) return { kind: "interface", parent: scope };
  const holdsProcedures = scope?.kind === "interface" || scope?.kind === "contains";
  if (holdsProcedures && /^module\s*procedure[^=]*$/i.test(statement.text)) {
    return scope.kind === "contains" ? { kind: "procedure", parent: scope } : undefined;
  }
  // Without blanks, only the place tells MODULE SUBROUTINE S from a module's header.
  const header = holdsProcedures
    ? parseProcedure(statement) ?? parseUnit(statement)
    : parseUnit(statement) ?? parseProcedure(statement);
  if (!header || header.kind === "entry") return undefined;
  const { kind } = header;
  if (kind !== "subroutine" && kind !== "function") return { kind, header };
  if (!scope || holdsProcedures) return { kind, header, parent: scope };
  // Here REAL FUNCTIONX(N) declares an array, unless it is a second header for the same function.
  const again = scope.header?.name.toLowerCase() === header.name.toLowerCase();
  if (!statement.spaced && header.type && !again) return undefined;
  // A module's CONTAINS may lie in an included file. Elsewhere this header replaces the last.
  return { kind, header, parent: isModule(scope) ? scope : scope.parent };
}

function closed(end: string, scope: Scope | undefined): Scope | undefined {
  if (end === "module" || end === "submodule" || end === "program") return undefined;
  const host = scope?.kind === "contains" ? scope.parent : scope;
  // The CONTAINS before an END TYPE was the type's own.
  if (end === "type") return host;
  const fits = end === "" ? host?.kind !== "interface" : host?.kind.startsWith(end);
  return fits ? host?.parent : scope;
}
