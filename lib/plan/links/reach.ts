// Finds the objects that a linker could leave in the archive, although the program needs them.
//
// A linker takes a member only for a symbol that is undefined. A COMMON block or a weak symbol is
// not, so the member that has its values, or the real definition, stays behind with no error. Such a
// member has to be named on the link line, unless something else is sure to bring it in.

import { moduleSymbol } from "../../scan/object/mangling.ts";
import type { HeldSymbols } from "../../scan/object/symbols.ts";
import type { ObjectFile } from "../objects/object.ts";
import type { HeldLookUp } from "./checks.ts";
import type { Closure } from "./closure.ts";
import type { LinkContext } from "./context.ts";
import { symbolTableOf } from "./symbol_table.ts";

/** The closure's first object, and its `direct` ones, are on the link line already. */
export function findUnreached(
  context: LinkContext,
  closure: Closure,
  heldBy: HeldLookUp,
): ObjectFile[] {
  const symbols = new Map(
    closure.objects.map((object) => [object, heldBy(object) ?? forecastSymbols(context, object)]),
  );
  const deferred = new Set(
    symbols.values().flatMap(({ weak, optional }) => [...weak, ...optional]),
  );
  if (deferred.size === 0) return [];
  const definers = new Map<string, ObjectFile[]>();
  for (const [object, { strong }] of symbols) {
    for (const symbol of strong) definers.getOrInsert(symbol, []).push(object);
  }

  const reached = new Set<ObjectFile>();
  function reachFrom(start: ObjectFile): void {
    const queue = [start];
    for (const object of queue) {
      if (reached.has(object)) continue;
      reached.add(object);
      for (const symbol of symbols.get(object)!.undefined) {
        const candidates = definers.get(symbol) ?? [];
        if (candidates.length === 1 && !deferred.has(symbol)) queue.push(candidates[0]);
      }
    }
  }

  for (const object of [closure.objects[0], ...closure.direct]) reachFrom(object);
  const unreached: ObjectFile[] = [];
  for (const symbol of [...deferred].sort()) {
    const candidates = definers.get(symbol) ?? [];
    if (candidates.length === 0 || candidates.some((object) => reached.has(object))) continue;
    const [nearest] = closure.view.nearestFirst(candidates);
    unreached.push(nearest);
    reachFrom(nearest);
  }
  return unreached;
}

/** What the scan of its source says that an object will hold. */
function forecastSymbols(
  { project, catalog, compilationOf }: LinkContext,
  object: ObjectFile,
): HeldSymbols {
  const { defines, fills, defers } = catalog.objects.symbolsOf(object);
  const needs = symbolTableOf(project, catalog.objects).needsOf(object);
  const used = compilationOf(object).edges.map(({ name }) => name);
  return {
    strong: [...defines, ...fills, ...object.modules.map(moduleSymbol)],
    weak: defers,
    undefined: [...needs.map(({ symbol }) => symbol), ...used.map(moduleSymbol)],
    optional: [],
  };
}
