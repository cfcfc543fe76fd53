// Finds the symbols that Fortran text defines and needs. A name that is called is an external
// procedure only if nothing around it declares it otherwise, so included files are read in place.

import { isInclude } from "../directives.ts";
import { isSwitchedOff, type Layout } from "../facts.ts";
import { fortranSymbol, type ModuleNames, type Symbols, type UseList } from "../symbols.ts";
import { squeeze } from "./expressions.ts";
import { genericName, ScopeNames } from "./names.ts";
import { isModule, isUnit, Nesting, type Scope } from "./nesting.ts";
import { type DirectiveItem, readStatements, type Statement } from "./statements.ts";
import {
  bindingLabel,
  parseInclude,
  parseInterface,
  parseProcedure,
  type UnitHeader,
} from "./syntax.ts";

/** The text of an included file, if it can be found. */
export type ReadInclude = (name: string) => string | undefined;

export function scanFortranSymbols(text: string, layout: Layout, read: ReadInclude): Symbols {
  const reader = new SymbolReader();
  const open = new Set<string>();
  const take = (text: string): void => {
    for (const item of readStatements(text, layout)) {
      if (item.kind === "directive") reader.nesting.follow(item.move);
      if (
        item.kind === "comment" || item.branch.dead || isSwitchedOff(item.branch.guards, layout)
      ) continue;
      const file = includedBy(item);
      if (file === undefined) item.kind === "statement" && reader.take(item);
      else if (!open.has(file) && reader.includes++ < MOST_INCLUDES) {
        open.add(file);
        take(read(file) ?? "");
        open.delete(file);
      }
    }
  };
  take(text);
  return reader.symbols();
}

/** Files that include one another twice over would take for ever. */
const MOST_INCLUDES = 20_000;

function includedBy(item: Statement | DirectiveItem): string | undefined {
  if (item.kind === "statement") return parseInclude(item);
  return isInclude(item.directive) ? /^["<]([^">]+)/.exec(item.directive.operand)?.[1] : undefined;
}

class SymbolReader {
  readonly nesting = new Nesting();
  includes = 0;
  readonly #defines = new Set<string>();
  /** A main program with no PROGRAM statement has the scope `undefined`. */
  readonly #scopes = new Map<Scope | undefined, ScopeNames>();
  readonly #generics = new Map<Scope, string>();
  /** The interface bodies and all in them, whose names mean nothing outside. */
  readonly #ignored = new Set<Scope | undefined>();

  take(statement: Statement): void {
    const before = this.nesting.scope;
    const effect = this.nesting.take(statement);
    const { scope } = this.nesting;
    if (effect === "opens" && (this.#ignored.has(before) || before?.kind === "interface")) {
      this.#ignored.add(scope);
    }
    if (this.#ignored.has(before)) return;
    const names = this.#namesOf(effect === "opens" ? scope!.parent : before);
    if (effect === "opens" && scope?.kind === "interface") {
      const generic = genericName(squeeze(parseInterface(statement)!).toLowerCase());
      this.#generics.set(scope, /^abstract/i.test(statement.text) ? ABSTRACT : generic);
      if (generic) names.declareProcedure(generic);
    } else if (effect === "opens" && scope?.header) {
      if (before?.kind === "interface") {
        this.#declare(scope.header, this.#generics.get(before)!, names);
      } else this.#define(scope.header, scope);
    } else {
      const entry = /^entry/i.test(statement.text) && parseProcedure(statement);
      if (entry && scope) this.#define(entry, scope);
      else names.take(statement);
    }
  }

  #namesOf(scope: Scope | undefined): ScopeNames {
    while (scope?.kind === "contains" || scope?.kind === "interface") scope = scope.parent;
    const key = scope?.kind === "program" && !scope.header ? undefined : scope;
    return this.#scopes.getOrInsertComputed(
      key,
      () => new ScopeNames(key?.parent && this.#namesOf(key.parent)),
    );
  }

  /** Takes the header of a unit or procedure, or an ENTRY. */
  #define({ kind, name, parent, dummies, result, binding }: UnitHeader, scope: Scope): void {
    const names = this.#namesOf(scope);
    for (const each of [name, ...dummies, result ?? name]) names.local.add(each.toLowerCase());
    names.host?.local.add(name.toLowerCase());
    if (parent) names.uses.push({ module: parent, only: false, names: [], isParent: true });
    const isExternal = isUnit(scope) && /subroutine|function|entry/.test(kind);
    const symbol = binding ? bindingLabel(name, binding) : isExternal && fortranSymbol(name);
    if (symbol) this.#defines.add(symbol);
  }

  /** Takes the header of an interface body. */
  #declare({ name, prefixes, binding }: UnitHeader, generic: string, names: ScopeNames): void {
    const lower = name.toLowerCase();
    const symbol = binding ? bindingLabel(name, binding) : fortranSymbol(name);
    if (generic === ABSTRACT || prefixes.includes("module") || !symbol) {
      return void names.local.add(lower);
    }
    names.declareProcedure(lower, symbol);
    // An operator such as + or =, or a defined READ, is used without being named.
    if (/^(assignment|read|write|[^a-z.].*|\.(eq|ne|[lg][te]|and|or|not|n?eqv)\.)$/.test(generic)) {
      names.mentioned.add(lower);
    } else if (generic) names.declareProcedure(generic, symbol);
  }

  symbols(): Symbols {
    const needs = new Set<string>(), externals = new Set<string>();
    const blockData: string[] = [], shares: string[] = [], modules: ModuleNames[] = [];
    const imported = new Map<
      string,
      { uses: UseList[]; called: Set<string>; mentioned: Set<string> }
    >();
    for (const [scope, names] of this.#scopes) {
      const chain = [names];
      for (let host = names.host; host; host = host.host) chain.push(host);
      const uses = chain.flatMap((each) => each.uses);
      const open = imported.getOrInsert(JSON.stringify(uses), {
        uses,
        called: new Set(),
        mentioned: new Set(),
      });
      for (const name of names.mentioned.union(names.called)) {
        const isCalled = names.called.has(name);
        const owner = chain.find((each) =>
          each.local.has(name) || each.procedures.has(name) || each.typed.has(name)
        );
        if (owner?.local.has(name)) continue;
        const declared = owner?.procedures.get(name);
        for (const symbol of declared ?? []) needs.add(symbol);
        if (isCalled && !declared && (owner || uses.length === 0)) needs.add(fortranSymbol(name));
        // A generic name may extend one from a module.
        else if (!owner || declared) (isCalled && !owner ? open.called : open.mentioned).add(name);
      }
      for (const name of names.procedures.keys()) externals.add(fortranSymbol(name));
      for (const symbol of names.bound) shares.push(symbol), needs.add(symbol);
      if (scope?.header?.kind === "blockdata") {
        blockData.push(...filledBy(scope.header.name, names));
      } else for (const block of names.commons.keys()) needs.add(fortranSymbol(block));
      if (scope?.header && isModule(scope)) modules.push(exportsOf(scope.header, names));
    }
    return {
      defines: [...this.#defines, ...blockData],
      shares,
      needs: [...needs],
      blockData,
      externals: [...externals],
      imported: [...imported.values()].filter(({ uses }) => uses.length > 0)
        .map(({ uses, called, mentioned }) => ({
          uses,
          called: [...called],
          mentioned: [...mentioned],
        })),
      modules,
    };
  }
}

/** Stands for the generic name of an abstract interface block. */
const ABSTRACT = "abstract interface";

/** A BLOCK DATA often includes more COMMON blocks than it fills. */
function filledBy(name: string, { commons, initialised }: ScopeNames): string[] {
  const filled = [...commons].filter(([, variables]) =>
    variables.some((each) => initialised.has(each))
  );
  return [...name ? [name] : [], ...filled.map(([block]) => block)].map(fortranSymbol);
}

function exportsOf({ name, parent }: UnitHeader, names: ScopeNames): ModuleNames {
  const { local, typed, procedures, uses, privateByDefault, access } = names;
  const declared = [...new Set([...local, ...typed, ...procedures.keys()])];
  return {
    name: (parent ? `${parent.split("@")[0]}@` : "") + name.toLowerCase(),
    uses,
    names: declared.map((each) => [each, ...!local.has(each) && procedures.get(each) || []]),
    privateByDefault,
    exceptions: [...access].filter(([, word]) => word === "public" === privateByDefault).map((
      [each],
    ) => each),
  };
}
