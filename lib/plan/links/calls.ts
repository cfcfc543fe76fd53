// Follows calls from object to object, as the linker will.

import { basename } from "../../base/path.ts";
import { BldError } from "../../base/problem.ts";
import { advise, dialectOf, settingName } from "../../config/advice.ts";
import { scopes } from "../../config/model.ts";
import type { Catalog } from "../catalog.ts";
import type { ObjectFile } from "../objects/object.ts";
import { type Project, writtenPath } from "../project.ts";
import type { Closure } from "./closure.ts";
import { exclusionsOf } from "../dependencies/declared.ts";
import { definedTwice } from "../dependencies/rivals.ts";
import { SymbolTable } from "./symbol_table.ts";

interface Context {
  readonly project: Project;
  readonly catalog: Catalog;
}

/** Adds all that the objects of `closure` call. Returns those with block data that it needs. */
export function followCalls(context: Context, closure: Closure): ObjectFile[] {
  const { objects } = context.catalog;
  const table = symbolTableOf(context);
  const blockData = new Set<ObjectFile>();
  for (const caller of closure.objects) {
    closure.complete();
    const isExcluded = exclusionsOf(context.project.config, caller.source);
    for (const symbol of table.needs(caller)) {
      const definers = table.definers(symbol, caller, closure.chosen).filter(({ name }) =>
        !isExcluded("OBJ", name)
      );
      const strong = definers.filter((each) => objects.symbolsOf(each).defines.includes(symbol));
      if (strong.length > 1 && !strong.some((each) => closure.chosen.has(each))) {
        const origin = { file: writtenPath(caller.source) };
        const name = symbol.replace(/_$/, "");
        throw new BldError([definedTwice(context.project, name, origin, strong)], "build");
      }
      for (const each of definers) {
        closure.objects.add(each);
        if (objects.symbolsOf(each).blockData.includes(symbol)) blockData.add(each);
      }
    }
  }
  return [...blockData];
}

/** Without `followCalls`, block data is linked only if it is declared, and no linker misses it. */
export function warnOfBlockData(
  context: Context,
  linked: ReadonlySet<ObjectFile>,
  declared: ReadonlySet<ObjectFile>,
  program: string,
): void {
  const { project: { config, warn }, catalog: { objects } } = context;
  const filled = new Set(
    [...linked].filter(hasBlockData)
      .filter((each) => declared.has(each) || each.role === "member" || each.program).flatMap((
        each,
      ) => objects.symbolsOf(each).blockData),
  );
  for (const object of objects.all) {
    if (!hasBlockData(object) || object.program || !object.source.listed) continue;
    const wanted = objects.symbolsOf(object).blockData.filter((symbol) => !filled.has(symbol));
    const user = wanted.length > 0 && linked.values().find((each) => {
      const { needs, externals } = objects.symbolsOf(each);
      return wanted.some((symbol) => needs.includes(symbol) || externals.includes(symbol));
    });
    if (!user) continue;
    const dialect = dialectOf(config);
    const own = scopes(config, "blockData").has(program) ? program : "";
    warn({
      message: `this BLOCK DATA is for ${user.source.name}, but ${
        settingName(dialect, "blockData")
      } does not name it for ${program}`,
      origin: { file: writtenPath(object.source), line: object.facts.units[0].line },
      notes: [
        "Its values may be missing, and no linker would tell.",
        ...advise(dialect, { key: "blockData", scope: own, value: [basename(object.output)] }),
        ...advise(dialect, { key: "followCalls", value: true }, "or, to link all that is needed"),
      ],
      kind: "block data",
    });
  }
}

function hasBlockData({ facts }: ObjectFile): boolean {
  return facts.units.some(({ kind }) => kind === "blockdata");
}

const tables = new WeakMap<Catalog, SymbolTable>();

function symbolTableOf({ project, catalog }: Context): SymbolTable {
  return tables.getOrInsertComputed(catalog, () => new SymbolTable(project, catalog.objects));
}
