// Writes the interface block for the external procedures of a Fortran text.

import { TOP_LEVEL } from "../conditions.ts";
import { isInclude } from "../directives.ts";
import type { Layout } from "../facts.ts";
import { isUnit, Nesting, type Scope } from "../fortran/nesting.ts";
import { readStatements, type SourceItem, type Statement } from "../fortran/statements.ts";
import { parseInterface, type UnitHeader } from "../fortran/syntax.ts";
import { writeListing } from "./listing.ts";
import { arrange, readMacros } from "./passages.ts";
import { type Block, Procedure } from "./procedure.ts";

/** An external procedure, or an interface body in one. */
interface Body {
  readonly procedure: Procedure;
  readonly host?: Body;
  readonly depth: number;
}

/** What a scope is to the nearest body: itself, an interface block of its own, or anything else. */
type Role =
  & { readonly body: Body }
  & (
    | { readonly is: "body" | "inner" }
    | { readonly is: "block"; readonly block: Block }
  );

/** Imports are handed from host to host, which bodies nested without limit would make slow. */
const DEEPEST = 16;

/**
 * The interface block for a text's top-level subroutines and functions, or undefined if it has
 * none. It holds only what their arguments and results need, and reads the same in both forms.
 */
export function generateInterface(text: string, layout: Layout): string | undefined {
  const items = readStatements(text, layout);
  const bodies = new BodyReader(items).bodies;
  if (bodies.length === 0) return undefined;

  const macros = new Set([...readMacros(items).keys()].map((name) => name.toLowerCase()));
  for (const body of bodies.toReversed()) {
    body.procedure.finish();
    const imports = body.procedure.specification.resolve(macros);
    body.host?.procedure.specification.require(body, imports);
  }

  const shown = new Set<Body>();
  const kept = new Map<SourceItem, string[]>();
  for (const body of bodies) {
    const { host, procedure } = body;
    if (host && !(shown.has(host) && host.procedure.specification.needs(body))) continue;
    shown.add(body);
    for (const [item, texts] of procedure.specification.statements()) {
      if (!kept.has(item)) kept.set(item, []);
      for (const text of texts) kept.get(item)!.push(text);
    }
  }
  const mayNeedMacros = [...shown].some(({ procedure }) => procedure.specification.mayNeedMacros);
  return writeListing([
    { texts: ["interface"], branch: TOP_LEVEL },
    ...arrange(items, kept, mayNeedMacros),
    { texts: ["end interface"], branch: TOP_LEVEL },
  ]);
}

/** Hands each statement to the procedure that it belongs to. */
class BodyReader {
  /** Hosts come before the bodies in them. */
  readonly bodies: Body[] = [];
  readonly #nesting = new Nesting();
  readonly #roles = new Map<Scope | undefined, Role>();
  /** The last body in each interface block, and in the file. */
  readonly #latest = new Map<Block | undefined, Body>();

  constructor(items: readonly SourceItem[]) {
    for (const item of items) {
      if (item.kind === "directive") this.#nesting.follow(item.move);
      if (item.branch.dead) continue;
      if (item.kind === "statement") this.#take(item);
      else if (item.kind === "directive" && isInclude(item.directive)) {
        const { keyword, operand } = item.directive;
        const role = this.#roles.get(this.#nesting.scope);
        if (role?.is !== "body") continue;
        role.body.procedure.include(item, operand.slice(1, -1), `#${keyword} ${operand}`);
      }
    }
  }

  #take(statement: Statement): void {
    const before = this.#nesting.scope;
    const effect = this.#nesting.take(statement);
    const { scope } = this.#nesting;
    if (effect === "opens") {
      const role = this.#open(statement, scope!);
      if (role) this.#roles.set(scope, role);
      return;
    }
    const role = this.#roles.get(effect && before?.kind === "contains" ? before.parent : before);
    if (!role) return;
    const { procedure } = role.body;
    if (role.is === "block") procedure.takeInInterface(statement, role.block);
    else if (role.is === "inner") procedure.takeInner(statement);
    else if (effect && role !== this.#roles.get(scope)) procedure.end(statement);
    else procedure.take(statement);
  }

  #open(statement: Statement, scope: Scope): Role | undefined {
    const header = scope.kind === "subroutine" || scope.kind === "function"
      ? scope.header
      : undefined;
    if (header && isUnit(scope)) return { is: "body", body: this.#openBody(statement, header) };
    const outer = this.#roles.get(scope.parent);
    if (!outer) return undefined;
    const { body, body: { procedure } } = outer;
    if (header && outer.is === "block" && body.depth < DEEPEST) {
      const inner = this.#openBody(statement, header, body, outer.block);
      procedure.openBody(statement, header, outer.block, inner);
      return { is: "body", body: inner };
    }
    if (scope.kind === "interface" && outer.is === "body" && !procedure.inBlock) {
      const block = procedure.openInterface(statement, parseInterface(statement)!);
      return { is: "block", body, block };
    }
    if (header && scope.parent?.kind === "contains") procedure.openContained(header);
    return { is: "inner", body };
  }

  /** A header that comes before the last body has ended is another branch's header for it. */
  #openBody(statement: Statement, header: UnitHeader, host?: Body, block?: Block): Body {
    let body = this.#latest.get(block);
    if (!body || body.procedure.ended) {
      body = { procedure: new Procedure(), host, depth: host ? host.depth + 1 : 0 };
      this.#latest.set(block, body);
      this.bodies.push(body);
    }
    body.procedure.specification.addHeader(statement, header);
    return body;
  }
}
