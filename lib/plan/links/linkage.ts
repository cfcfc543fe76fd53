// Which of the build's objects and libraries go into a program.

import { flag, items, scopes } from "../../config/model.ts";
import type { ObjectFile } from "../objects/object.ts";
import type { Compilation } from "../steps/compile.ts";
import { followCalls, warnOfBlockData } from "./calls.ts";
import { Closure } from "./closure.ts";
import type { LibraryContext } from "./libraries.ts";

export interface LinkContext extends LibraryContext {
  compilationOf(object: ObjectFile): Compilation;
}

export interface Linkage {
  /** Named on the command line, since nothing calls them. */
  readonly blockData: readonly ObjectFile[];
  readonly others: readonly ObjectFile[];
  readonly libraries: readonly string[];
}

/** `name` is the program's, and `within` the scopes whose settings reach it. */
export function linkedObjects(
  context: LinkContext,
  main: ObjectFile,
  name: string,
  within: readonly string[],
): Linkage {
  const { project, catalog, compilationOf } = context;
  const { config } = project;
  const scopeOf = (key: "exeDep" | "blockData") => scopes(config, key).has(name) ? name : "";
  const blockData = new Set(
    items(config, "blockData", [scopeOf("blockData")])
      .flatMap(({ word }) => catalog.objects.viewFrom(main.realm).named(word)[0] ?? []),
  );
  const closure = new Closure(context, [main, ...blockData]);
  for (const entry of scopes(config, "exeDep").get(scopeOf("exeDep")) ?? []) {
    closure.addDeclared(entry);
  }
  closure.addDeclaredFor(within);
  closure.complete();
  for (const object of closure.direct) blockData.add(object);

  if (flag(config, "followCalls")) {
    for (const object of followCalls(context, closure)) blockData.add(object);
  } else {
    // FCM links what a `use` names even in a branch that is not taken, and a program may call an
    // external procedure that it gets only in that way.
    const withDeadUses = new Closure(context, closure.objects);
    withDeadUses.complete((object) => compilationOf(object).deadUses);
    for (const object of withDeadUses.objects) {
      if (definesExternals(object)) closure.objects.add(object);
    }
    closure.complete();
    warnOfBlockData(context, closure.objects, blockData, name);
  }
  blockData.delete(main);
  const isLinked = (object: ObjectFile) => object.source.listed && object !== main;
  const others = [...closure.objects].filter((object) =>
    isLinked(object) && !blockData.has(object)
  );
  return {
    blockData: [...blockData].filter(isLinked),
    others: catalog.inLinkOrder(others, [main], within),
    libraries: [...closure.libraries].map(context.require),
  };
}

function definesExternals({ facts, source }: ObjectFile): boolean {
  return source.type.kind !== "fortran" || facts.symbols.length > 0 ||
    facts.units.some(({ kind }) => kind === "subroutine" || kind === "function");
}
