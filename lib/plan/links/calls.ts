// Follows calls from object to object, as the linker will.

import { basename, relative } from "../../base/path.ts";
import { BldError, type Origin } from "../../base/problem.ts";
import { advise, dialectOf, settingName } from "../../config/advice.ts";
import { flag, homeOf, scopes } from "../../config/model.ts";
import type { Catalog } from "../catalog.ts";
import type { ObjectFile, Objects } from "../object_index.ts";
import { type Project, writtenPath } from "../project.ts";
import type { Closure } from "./closure.ts";
import { exclusionsOf } from "../dependencies/declared.ts";
import type { ModuleEdge } from "../dependencies/modules.ts";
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
        throw definedTwice(context.project, symbol.replace(/_$/, ""), {
          file: writtenPath(caller.source),
        }, strong);
      }
      for (const each of definers) {
        closure.objects.add(each);
        if (objects.symbolsOf(each).blockData.includes(symbol)) blockData.add(each);
      }
    }
  }
  return [...blockData];
}

/** Under `followCalls`, as with procedures, a choice between two modules is the user's to make. */
export function refuseTwoModules(
  project: Project,
  objects: Objects,
  { name, origin, to }: ModuleEdge,
): void {
  const other = objects.otherModules.get(name);
  if (!other || !flag(project.config, "followCalls")) return;
  if (project.files.digest(other.source.path) === project.files.digest(to.source.path)) return;
  throw definedTwice(project, `the module ${name}`, origin, [to, other]);
}

function definedTwice(
  { config }: Project,
  what: string,
  origin: Origin,
  definers: readonly ObjectFile[],
): BldError {
  const paths = definers.map(({ source }) => writtenPath(source)).sort();
  const remedy = { key: "exclude", value: [relative(homeOf(config), paths[0])] } as const;
  return new BldError([{
    message: `this needs ${what}, which ${definers.length} files define`,
    origin,
    notes: [...paths, ...advise(config.file, remedy, "Leave out all but one, as in")],
  }], "build");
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
      .filter((each) => declared.has(each) || each.member || each.program).flatMap((each) =>
        objects.symbolsOf(each).blockData
      ),
  );
  for (const object of objects.byName.values()) {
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
