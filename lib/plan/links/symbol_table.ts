// Which object defines each symbol, and which symbols an object needs once its modules are known.

import { fortranSymbol, type ModuleNames, type UseList } from "../../scan/symbols.ts";
import type { ObjectFile } from "../objects/object.ts";
import type { Objects, View } from "../objects/views.ts";
import { isSameFile, type Project } from "../project.ts";
import { compilerOf } from "../steps/compiler.ts";

export class SymbolTable {
  readonly #definers = new Map<string, ObjectFile[]>();
  readonly #needs = new Map<ObjectFile, readonly string[]>();
  readonly #exports = new Map<string, ModuleExports | undefined>();

  constructor(private readonly project: Project, private readonly objects: Objects) {
    for (const object of objects.all) {
      // A file with a main program can be linked into no other.
      if (object.program || !object.source.listed) continue;
      const { defines, shares } = objects.symbolsOf(object);
      for (const symbol of new Set([...defines, ...shares])) {
        this.#definers.getOrInsert(symbol, []).push(object);
      }
    }
  }

  needs(object: ObjectFile): readonly string[] {
    return this.#needs.getOrInsertComputed(object, () => {
      const { needs, externals, imported } = this.objects.symbolsOf(object);
      const isBlockData = (symbol: string) =>
        this.#definers.get(symbol)?.some((each) =>
          this.objects.symbolsOf(each).blockData.includes(symbol)
        );
      const view = this.objects.viewFrom(object.realm);
      const throughModules = imported.flatMap(({ uses, called, mentioned }) => [
        ...called.flatMap((name) => this.#lookUp(view, name, uses) ?? fortranSymbol(name)),
        ...mentioned.flatMap((name) => this.#lookUp(view, name, uses) ?? []),
      ]);
      const all = new Set([...needs, ...externals.filter(isBlockData), ...throughModules]);
      return [...all].flatMap((symbol) => this.#spellings(symbol, object));
    });
  }

  /** The objects that could give `symbol` to `caller`. What the user has `chosen` comes first. */
  definers(symbol: string, caller: ObjectFile, chosen: ReadonlySet<ObjectFile>): ObjectFile[] {
    const defines = (object: ObjectFile) => this.objects.symbolsOf(object).defines.includes(symbol);
    // The main program is the first that was chosen.
    const [main] = chosen;
    const view = this.objects.viewFrom(main.realm);
    const all = view.nearestFirst(this.#definers.get(symbol) ?? []);
    if (all.length === 0 || defines(caller) || defines(main)) return [];
    const strong = view.nearest(all.filter(defines));
    if (strong.length === 0) return all.includes(caller) ? [] : all;
    if (strong.some((each) => chosen.has(each))) return strong.filter((each) => chosen.has(each));
    // A build's own file overrides one that it inherits, and a link to a file is that file.
    const { files } = this.project;
    const [best] = strong.toSorted((a, b) => b.source.generation - a.source.generation);
    return strong.filter((each) =>
      each === best ||
      each.source.generation === best.source.generation &&
        !isSameFile(files, each.source.path, best.source.path)
    );
  }

  /** Flags and compilers differ on the underscores that Fortran adds, which matters only to C. */
  #spellings(symbol: string, { source }: ObjectFile): string[] {
    if (this.#definers.has(symbol)) return [symbol];
    const isC = source.type.kind === "c";
    const bare = symbol.replace(/_+$/, "");
    return (isC ? [fortranSymbol(bare)] : [bare, `${symbol}_`, bare.toUpperCase()]).filter((
      other,
    ) =>
      this.#definers.get(other)?.some((definer) => {
        if (definer.source.type.kind === "c" === isC) return false;
        const { family, words, addedWords } =
          compilerOf(this.project, isC ? definer.source : source).info;
        return !family.addsOneUnderscore ||
          [...words, ...addedWords].some((word) => /underscor/.test(word));
      })
    );
  }

  /** The symbols behind a name that one of these modules gives; undefined if none gives it. */
  #lookUp(view: View, name: string, uses: readonly UseList[]): string[] | undefined {
    let symbols: string[] | undefined;
    const seen = new Set<string>();
    const queue = [{ name, uses }];
    for (const { name, uses } of queue) {
      for (const { module, only, names, isParent } of uses) {
        const listed = names.find(([local]) => local === name)?.[1];
        const isRenamed = names.some(([, remote]) => remote === name);
        const remote = listed ?? (only || isRenamed ? undefined : name);
        if (remote === undefined || seen.size === seen.add(`${module} ${remote}`).size) continue;
        const exports = this.#exportsOf(view.definersOf(module)[0], module);
        if (listed) symbols ??= [];
        if (!exports || !isParent && exports.privateByDefault !== exports.exceptions.has(remote)) {
          continue;
        }
        const own = exports.names.get(remote);
        if (own) (symbols ??= []).push(...own);
        // A generic name may be extended from module to module.
        queue.push({ name: remote, uses: exports.uses });
      }
    }
    return symbols;
  }

  #exportsOf(object: ObjectFile | undefined, module: string): ModuleExports | undefined {
    return this.#exports.getOrInsertComputed(`${module} ${object?.output}`, () => {
      const found = object &&
        this.objects.symbolsOf(object).modules.find(({ name }) => name === module);
      return found && {
        ...found,
        names: new Map(found.names.map(([name, ...symbols]) => [name, symbols])),
        exceptions: new Set(found.exceptions),
      };
    });
  }
}

interface ModuleExports extends Pick<ModuleNames, "uses" | "privateByDefault"> {
  readonly names: ReadonlyMap<string, readonly string[]>;
  readonly exceptions: ReadonlySet<string>;
}
