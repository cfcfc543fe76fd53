// Follows calls from object to object, as the linker will.

import type { Problem } from "../../base/problem.ts";
import { isModuleSymbol, sourceNameOf } from "../../scan/object/mangling.ts";
import type { Binding } from "../../scan/object/symbols.ts";
import type { IsExcluded } from "../dependencies/declared.ts";
import { definedTwice } from "../dependencies/rivals.ts";
import type { ObjectFile } from "../objects/object.ts";
import { isSameFile, writtenPath } from "../project.ts";
import type { HeldLookUp } from "./checks.ts";
import type { Closure } from "./closure.ts";
import type { LinkContext } from "./context.ts";
import { type Givers, type SymbolTable, symbolTableOf } from "./symbol_table.ts";

/**
 * Adds to `closure` all that its objects need, and returns the choices that only the user can make.
 *
 * There are three kinds of need: what the scan of a source finds, what its object turns out to need
 * besides, and what it can do without, such as the values of a COMMON block. The last two are looked
 * for only where the closure does not meet them already, so each waits until those before it add
 * nothing more.
 */
export function followCalls(context: LinkContext, closure: Closure, heldBy: HeldLookUp): Problem[] {
  const follower = new CallFollower(context, closure, heldBy);
  for (let size = 0; size < closure.objects.length;) {
    follower.followScans();
    size = closure.objects.length;
    follower.followObjects();
    if (size === closure.objects.length) follower.followDeferred();
  }
  return [...follower.clashes.values()];
}

class CallFollower {
  /** One for each set of files that are rivals, however many symbols they have in common. */
  readonly clashes = new Map<string, Problem>();
  readonly #table: SymbolTable;
  readonly #exclusions = new Map<ObjectFile, IsExcluded>();
  /** How many of the closure's objects have had their scans followed. */
  #scanned = 0;

  constructor(
    private readonly context: LinkContext,
    private readonly closure: Closure,
    private readonly heldBy: HeldLookUp,
  ) {
    this.#table = symbolTableOf(context.project, context.catalog.objects);
  }

  followScans(): void {
    const { closure } = this;
    for (; this.#scanned < closure.objects.length; this.#scanned++) {
      closure.complete();
      const caller = closure.objects[this.#scanned];
      for (const givers of this.#table.needsOf(caller)) this.#meet(givers, caller);
    }
  }

  followObjects(): void {
    const { closure } = this;
    const defined = this.#heldByAny("strong");
    const weak = this.#heldByAny("weak");
    for (const caller of [...closure.objects]) {
      for (const symbol of this.heldBy(caller)?.undefined ?? []) {
        if (defined.has(symbol) || isModuleSymbol(symbol)) continue;
        const known = this.#table.find(symbol, caller);
        for (const givers of known) this.#meet(givers, caller);
        if (known.length > 0 || weak.has(symbol)) continue;
        for (const object of this.#allowedFor(caller, this.#table.guess(symbol, closure.view))) {
          closure.add(object);
        }
      }
    }
  }

  followDeferred(): void {
    const { closure, context: { catalog } } = this;
    const defined = this.#heldByAny("strong");
    for (const caller of [...closure.objects]) {
      const { weak = [], optional = [] } = this.heldBy(caller) ?? {};
      const deferred = [...catalog.objects.symbolsOf(caller).defers, ...weak, ...optional];
      for (const symbol of deferred.filter((symbol) => !defined.has(symbol))) {
        for (const givers of this.#table.find(symbol, caller)) this.#meetDeferred(givers, caller);
      }
    }
  }

  /** BLOCK DATA has a better claim to a COMMON block than any other unit that fills it. */
  #meetDeferred({ symbol, defining, filling }: Givers, caller: ObjectFile): void {
    const { closure } = this;
    const isFirm = (object: ObjectFile) =>
      !closure.has(object) || !this.heldBy(object)?.weak.includes(symbol);
    const definers = defining.filter(isFirm);
    const fillers = filling.filter(isFirm);
    if (this.#isInMain(symbol) && isFirm(closure.objects[0])) return;
    if ([...definers, ...fillers].some((object) => closure.has(object))) return;
    this.#addDefiner(symbol, definers.length > 0 ? definers : fillers, caller);
  }

  #heldByAny(binding: Binding): Set<string> {
    return new Set(this.closure.objects.flatMap((object) => this.heldBy(object)?.[binding] ?? []));
  }

  #isInMain(symbol: string): boolean {
    const { defines, fills } = this.context.catalog.objects.symbolsOf(this.closure.objects[0]);
    return defines.includes(symbol) || fills.includes(symbol);
  }

  /** Adds the object that defines a symbol, or if none does, all that may share it. */
  #meet({ symbol, defining, sharing }: Givers, caller: ObjectFile): void {
    const { view } = this.closure;
    if (defining.includes(caller) || this.#isInMain(symbol)) return;
    if (defining.some((object) => view.sees(object))) {
      return this.#addDefiner(symbol, defining, caller);
    }
    if (sharing.includes(caller)) return;
    for (const object of this.#allowedFor(caller, view.nearestFirst(sharing))) {
      this.closure.add(object);
    }
  }

  #addDefiner(symbol: string, defining: readonly ObjectFile[], caller: ObjectFile): void {
    const { closure, context: { project, catalog } } = this;
    const definers = this.#allowedFor(caller, this.#bestOf(defining));
    if (definers.length > 1 && !definers.some((object) => closure.isChosen(object))) {
      const origin = { file: writtenPath(caller.source) };
      this.clashes.getOrInsertComputed(
        definers.map(({ output }) => output).join(),
        () => definedTwice(project, sourceNameOf(symbol), origin, definers),
      );
    }
    // Rivals are all added, so that the clashes behind any of them are found in this run too.
    for (const object of definers) {
      closure.add(object);
      if (catalog.objects.symbolsOf(object).blockData.includes(symbol)) closure.direct.add(object);
    }
  }

  /** The objects with the best claim to give a symbol. More than one is a clash, unless chosen. */
  #bestOf(defining: readonly ObjectFile[]): ObjectFile[] {
    const { closure, context: { project: { files } } } = this;
    const nearest = closure.view.nearest(defining);
    if (nearest.length < 2) return nearest;
    const chosen = nearest.filter((object) => closure.isChosen(object));
    if (chosen.length > 0) return chosen;
    // A build's own file overrides one that it inherits, and a link to a file is that file.
    const [best, ...others] = nearest.toSorted((a, b) => b.source.generation - a.source.generation);
    const isRival = ({ source }: ObjectFile) =>
      source.generation === best.source.generation &&
      !isSameFile(files, source.path, best.source.path);
    return [best, ...others.filter(isRival)];
  }

  /** Those of `objects` that no `excl_dep` keeps from `caller`. */
  #allowedFor(caller: ObjectFile, objects: readonly ObjectFile[]): ObjectFile[] {
    const isExcluded = this.#exclusions.getOrInsertComputed(
      caller,
      () => this.context.project.conventions.exclusionsOf(caller.source),
    );
    return objects.filter(({ name }) => !isExcluded("OBJ", name));
  }
}
