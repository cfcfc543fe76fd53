// Which of the tree's objects give each symbol, and which symbols each needs, as far as scans tell.

import { cxxName } from "../../scan/object/mangling.ts";
import { ANY_TEXT, fortranSymbol } from "../../scan/symbols.ts";
import type { ObjectFile } from "../objects/object.ts";
import type { Objects, View } from "../objects/views.ts";
import { withProgress } from "../planner.ts";
import type { Project } from "../project.ts";
import { installedCompilerOf } from "../steps/compiler.ts";
import { ModuleScope } from "./module_names.ts";

/** The objects that give one symbol, in the three ways that `Symbols` tells apart. */
export interface Givers {
  readonly symbol: string;
  readonly defining: ObjectFile[];
  readonly sharing: ObjectFile[];
  readonly filling: ObjectFile[];
}

const tables = new WeakMap<Objects, SymbolTable>();

/** All the programs of one plan share a table. */
export function symbolTableOf(project: Project, objects: Objects): SymbolTable {
  return tables.getOrInsertComputed(objects, () => new SymbolTable(project, objects));
}

export class SymbolTable {
  readonly #givers = new Map<string, Givers>();
  /** For each label that is only partly known, the symbols that it could be. */
  readonly #patterns = new Map<string, RegExp>();
  /** The objects that may define each symbol, though their scans cannot be sure. */
  readonly #suspects = new Map<string, ObjectFile[]>();
  /** The objects that declare each COMMON block or weak symbol. */
  readonly #deferrers = new Map<string, ObjectFile[]>();
  readonly #needs = new Map<ObjectFile, readonly Givers[]>();
  readonly #scopes = new Map<View, ModuleScope>();

  constructor(private readonly project: Project, private readonly objects: Objects) {
    // A file with a main program can be linked into no other.
    const linkable = objects.all.filter(({ program, source }) => !program && source.listed);
    for (const object of withProgress(project, "following calls", linkable)) {
      this.#add(object);
    }
  }

  /** What an object needs of the tree, now that its modules are known. */
  needsOf(object: ObjectFile): readonly Givers[] {
    return this.#needs.getOrInsertComputed(object, () => {
      const { needs, externals, imported } = this.objects.symbolsOf(object);
      const view = this.objects.viewFrom(object.realm);
      const scope = this.#scopes.getOrInsertComputed(
        view,
        () => new ModuleScope(this.objects, view),
      );
      const throughModules = imported.flatMap(({ uses, called, mentioned }) => [
        ...called.flatMap((name) => scope.lookUp(name, uses) ?? fortranSymbol(name)),
        ...mentioned.flatMap((name) => scope.lookUp(name, uses) ?? []),
      ]);
      const blockData = externals.filter((symbol) => this.#isBlockData(symbol));
      const all = new Set([...needs, ...blockData, ...throughModules]);
      return [...all].flatMap((symbol) => this.find(symbol, object));
    });
  }

  /** Those that could give a symbol that `caller` asks for, whether a scan or the object spells it. */
  find(symbol: string, caller: ObjectFile): Givers[] {
    const exact = this.#givers.get(cxxName(symbol) ?? symbol);
    if (exact) return [exact];
    const labels = [...this.#patterns].filter(([, pattern]) => pattern.test(symbol));
    return [
      ...this.#findRespelt(symbol, caller),
      ...labels.map(([label]) => this.#givers.get(label)!),
    ];
  }

  /** The objects to try for a symbol that is really needed, and that `find` knows nothing of. */
  guess(symbol: string, view: View): ObjectFile[] {
    const suspects = view.nearestFirst(this.#suspects.get(cxxName(symbol) ?? symbol) ?? []);
    if (suspects.length > 0) return suspects;
    // C may refer to a COMMON block, which any one Fortran file that declares it provides.
    const declarers = this.#deferrers.get(symbol)?.filter(({ source }) =>
      source.type.kind === "fortran"
    );
    return view.nearestFirst(declarers ?? []).slice(0, 1);
  }

  #add(object: ObjectFile): void {
    const { defines, shares, mayDefine, fills, defers } = this.objects.symbolsOf(object);
    const labels = mayDefine.filter((symbol) => symbol.includes(ANY_TEXT));
    const giversOf = (symbol: string) =>
      this.#givers.getOrInsertComputed(
        symbol,
        () => ({ symbol, defining: [], sharing: [], filling: [] }),
      );
    for (const symbol of defines) giversOf(symbol).defining.push(object);
    for (const symbol of [...shares, ...labels]) giversOf(symbol).sharing.push(object);
    for (const symbol of fills) giversOf(symbol).filling.push(object);
    for (const symbol of mayDefine) this.#suspects.getOrInsert(symbol, []).push(object);
    for (const symbol of defers) this.#deferrers.getOrInsert(symbol, []).push(object);
    for (const label of labels) {
      const pattern = label.split(ANY_TEXT).map(RegExp.escape).join("[\\w$]*");
      this.#patterns.set(label, new RegExp(`^${pattern}$`));
    }
  }

  #isBlockData(symbol: string): boolean {
    const defining = this.#givers.get(symbol)?.defining ?? [];
    return defining.some((object) => this.objects.symbolsOf(object).blockData.includes(symbol));
  }

  /** Scans give a Fortran name one underscore. Some compilers and flags give none, two, or capitals. */
  #findRespelt(symbol: string, caller: ObjectFile): Givers[] {
    const bare = symbol.replace(/_+$/, "");
    const givenBy = (spelling: string, test: (giver: ObjectFile) => boolean) => {
      const givers = this.#givers.get(spelling);
      return givers && [...givers.defining, ...givers.sharing, ...givers.filling].some(test)
        ? [givers]
        : [];
    };
    const inFortran = givenBy(fortranSymbol(bare), (giver) => this.#mayRespell(giver));
    const inC = [bare, `${symbol}_`, bare.toUpperCase()].flatMap((spelling) =>
      givenBy(spelling, (giver) => giver.source.type.kind === "c" && this.#mayRespell(caller))
    );
    return [...inFortran, ...inC];
  }

  #mayRespell({ source }: ObjectFile): boolean {
    if (source.type.kind !== "fortran") return false;
    const info = installedCompilerOf(this.project, source)?.info;
    if (!info?.family.addsOneUnderscore) return true;
    return [...info.words, ...info.addedWords].some((word) => /underscor|^-ff2c$/.test(word));
  }
}
