// Finds the symbols that Fortran text defines and needs. A name that is called is an external
// procedure only if nothing around it declares it otherwise, so included files are read in place.

import { isInclude } from "../directives.ts";
import { isSwitchedOff, type Layout } from "../facts.ts";
import {
  ANY_TEXT,
  fortranSymbol,
  type ImportedNames,
  type ModuleNames,
  type Symbols,
} from "../symbols.ts";
import { splitList } from "./cursor.ts";
import { squeeze } from "./expressions.ts";
import { withoutConstructName } from "./keywords.ts";
import { genericName, ScopeNames } from "./names.ts";
import { isModule, isUnit, Nesting, type Scope } from "./nesting.ts";
import { type DirectiveItem, readStatements, type Statement } from "./statements.ts";
import {
  parseEnd,
  parseInclude,
  parseInterface,
  parseProcedure,
  type UnitHeader,
} from "./syntax.ts";

/** The text of an included file, if it can be found. */
export type ReadInclude = (name: string) => string | undefined;

/** Files that include one another twice over would take for ever. */
const MOST_INCLUDES = 20_000;
/** Stands for the generic name of an abstract interface block. */
const ABSTRACT = "abstract interface";
/** An operator such as + or =, or a defined READ, is used without being named. */
const UNNAMED_GENERIC = /^(assignment|read|write|[^a-z.].*|\.(eq|ne|[lg][te]|and|or|not|n?eqv)\.)$/;
const SPECIFICS = /^(?:module\s*)?procedure\s*(?:::)?(.*)/;
const WEAK = /^!?(?:gcc\$\s*attributes\b.*\bweak\b.*::|dir\$\s*weak\b)(.*)/i;

export function scanFortranSymbols(source: string, layout: Layout, read: ReadInclude): Symbols {
  const reader = new SymbolReader();
  const openFiles = new Set<string>();
  let includes = 0;

  function takeText(text: string): void {
    for (const item of readStatements(text, layout)) {
      if (item.kind === "directive") reader.nesting.follow(item.move);
      if (item.branch.dead || isSwitchedOff(item.branch.guards, layout)) continue;
      if (item.kind === "comment") {
        reader.takeComment(item.text);
        continue;
      }
      const file = includedBy(item);
      if (file !== undefined) takeFile(file);
      else if (item.kind === "statement") reader.take(item);
    }
  }

  function takeFile(name: string): void {
    if (openFiles.has(name) || includes === MOST_INCLUDES) return;
    includes++;
    openFiles.add(name);
    takeText(read(name) ?? "");
    openFiles.delete(name);
  }

  takeText(source);
  return reader.symbols();
}

function includedBy(item: Statement | DirectiveItem): string | undefined {
  if (item.kind === "statement") return parseInclude(item);
  return isInclude(item.directive) ? /^["<]([^">]+)/.exec(item.directive.operand)?.[1] : undefined;
}

/** A procedure that an interface block lists by name alone. */
interface Specific {
  readonly name: string;
  readonly generic: string;
  readonly names: ScopeNames;
}

class SymbolReader {
  readonly nesting = new Nesting();
  readonly #defines = new Set<string>();
  readonly #weak = new Set<string>();
  /** A main program with no PROGRAM statement has the scope `undefined`. */
  readonly #scopes = new Map<Scope | undefined, ScopeNames>();
  readonly #blocks: ScopeNames[] = [];
  #openBlocks: ScopeNames[] = [];
  readonly #generics = new Map<Scope, string>();
  readonly #specifics: Specific[] = [];
  /** The interface bodies and all in them, whose names mean nothing outside. */
  readonly #ignored = new Set<Scope | undefined>();

  take(statement: Statement): void {
    const before = this.nesting.scope;
    const opened = this.nesting.take(statement) === "opens" ? this.nesting.scope : undefined;
    const isIgnored = this.#ignored.has(before);
    if (opened && (isIgnored || before?.kind === "interface")) this.#ignored.add(opened);
    if (isIgnored) return;
    if (before?.kind === "interface") this.#takeInInterface(statement, before, opened?.header);
    else if (opened?.kind === "interface") this.#openInterface(statement, opened);
    else if (opened?.header) {
      this.#openBlocks = [];
      this.#define(opened.header, opened);
    } else this.#takeInBody(statement, before);
  }

  takeComment(text: string): void {
    const list = WEAK.exec(text.trimStart())?.[1];
    for (const name of splitList(list ?? "")) this.#weak.add(fortranSymbol(name));
  }

  #takeInBody(statement: Statement, scope: Scope | undefined): void {
    const { text } = statement;
    const names = this.#innermostNames(scope);
    const entry = /^entry/i.test(text) && parseProcedure(statement);
    if (entry && scope) this.#define(entry, scope);
    else if (/^block$/i.test(withoutConstructName(text))) {
      const block = new ScopeNames(names);
      this.#blocks.push(block);
      this.#openBlocks.push(block);
    } else if (/^end/i.test(text) && parseEnd(statement) === "block") this.#openBlocks.pop();
    else names.take(statement);
  }

  #innermostNames(scope: Scope | undefined): ScopeNames {
    return this.#openBlocks.at(-1) ?? this.#namesOf(scope);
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
    for (const own of [name, ...dummies, result ?? name]) names.local.add(own.toLowerCase());
    names.host?.local.add(name.toLowerCase());
    if (parent) names.uses.push({ module: parent, only: false, names: [], isParent: true });
    const isProcedure = kind === "subroutine" || kind === "function" || kind === "entry";
    if (binding) this.#defines.add(names.label(name, binding));
    else if (isProcedure && isUnit(scope)) this.#defines.add(fortranSymbol(name));
  }

  #openInterface(statement: Statement, scope: Scope): void {
    const generic = genericName(squeeze(parseInterface(statement)!).toLowerCase());
    this.#generics.set(scope, /^abstract/i.test(statement.text) ? ABSTRACT : generic);
    if (generic) this.#innermostNames(scope).declareProcedure(generic);
  }

  /** `header` is given if the statement opens an interface body. */
  #takeInInterface(statement: Statement, scope: Scope, header?: UnitHeader): void {
    const names = this.#innermostNames(scope);
    const generic = this.#generics.get(scope) ?? "";
    if (!header) {
      const list = SPECIFICS.exec(statement.text.toLowerCase())?.[1] ?? "";
      for (const name of splitList(list)) this.#specifics.push({ name, generic, names });
      return;
    }
    const { binding, prefixes } = header;
    const name = header.name.toLowerCase();
    const symbol = binding ? names.label(name, binding) : fortranSymbol(name);
    if (generic === ABSTRACT || prefixes.includes("module") || !symbol) names.local.add(name);
    else {
      names.declareProcedure(name, symbol);
      if (generic) this.#specifics.push({ name, generic, names });
    }
  }

  symbols(): Symbols {
    // A specific procedure may be declared after the generic name that lists it.
    for (const specific of this.#specifics) addToGeneric(specific);
    const scopes = [...this.#scopes.values(), ...this.#blocks];
    const { needs, imported } = resolveNames(scopes);
    const blockData: string[] = [];
    const commons: string[] = [];
    const fills: string[] = [];
    const modules: ModuleNames[] = [];
    for (const [scope, names] of this.#scopes) {
      const header = scope?.header;
      if (header?.kind === "blockdata") {
        if (header.name) blockData.push(fortranSymbol(header.name));
        blockData.push(...names.commons.filledSymbols());
      } else {
        commons.push(...names.commons.symbols());
        fills.push(...names.commons.filledSymbols());
      }
      if (header && isModule(scope)) modules.push(exportsOf(header, names));
    }
    const bound = scopes.flatMap((names) => names.bound);
    const declared = scopes.flatMap((names) => [...names.procedures.keys()]);
    return {
      defines: knownAmong([...this.#defines.difference(this.#weak), ...blockData]),
      shares: knownAmong([...bound, ...this.#defines.intersection(this.#weak)]),
      mayDefine: [...this.#defines, ...bound].filter((label) => label.includes(ANY_TEXT)),
      needs: knownAmong([...needs, ...bound, ...commons]),
      defers: knownAmong([...commons, ...this.#weak]),
      fills: knownAmong(fills),
      blockData,
      externals: knownAmong(declared.map(fortranSymbol)),
      imported,
      modules,
    };
  }
}

/** Each symbol once, less the labels that are blank or could not be worked out. */
function knownAmong(symbols: readonly string[]): string[] {
  return [...new Set(symbols)].filter((symbol) => symbol && !symbol.includes(ANY_TEXT));
}

/** Makes a generic name need what its specific procedure does, or else the scope itself. */
function addToGeneric({ name, generic, names }: Specific): void {
  const owner = ownerOf(name, names.chain);
  if (owner?.local.has(name)) return;
  const symbols = owner?.procedures.get(name);
  if (!symbols || UNNAMED_GENERIC.test(generic)) names.mentioned.add(name);
  else if (name !== generic) names.declareProcedure(generic, ...symbols);
}

function ownerOf(name: string, chain: readonly ScopeNames[]): ScopeNames | undefined {
  return chain.find(({ local, procedures, typed }) =>
    local.has(name) || procedures.has(name) || typed.has(name)
  );
}

/**
 * Looks each name up in its scope and those around it. That shows it to be local, or gives its
 * symbol, or leaves it to the modules that the scope uses, which only the whole build knows. Scopes
 * that use the same modules share one list of such names.
 */
function resolveNames(
  scopes: readonly ScopeNames[],
): { needs: string[]; imported: ImportedNames[] } {
  const needs: string[] = [];
  const byUses = new Map<
    string,
    { uses: ImportedNames["uses"]; called: Set<string>; mentioned: Set<string> }
  >();
  for (const { chain, called, mentioned } of scopes) {
    const uses = chain.flatMap((scope) => scope.uses);
    const open = byUses.getOrInsert(JSON.stringify(uses), {
      uses,
      called: new Set(),
      mentioned: new Set(),
    });
    for (const name of mentioned.union(called)) {
      const owner = ownerOf(name, chain);
      if (owner?.local.has(name)) continue;
      const symbols = owner?.procedures.get(name);
      if (symbols) {
        needs.push(...symbols);
        // A generic name may extend one from a module.
        open.mentioned.add(name);
      } else if (!called.has(name)) {
        if (!owner) open.mentioned.add(name);
      } else if (owner || uses.length === 0) needs.push(fortranSymbol(name));
      else open.called.add(name);
    }
  }
  const imported = [...byUses.values()].filter(({ uses }) => uses.length > 0)
    .map(({ uses, called, mentioned }) => ({
      uses,
      called: [...called],
      mentioned: [...mentioned],
    }));
  return { needs, imported };
}

function exportsOf({ name, parent }: UnitHeader, names: ScopeNames): ModuleNames {
  const { local, typed, procedures, uses, privateByDefault, access } = names;
  const declared = new Set([...local, ...typed, ...procedures.keys()]);
  const symbolsOf = (own: string) => local.has(own) ? [] : knownAmong(procedures.get(own) ?? []);
  const unusual = privateByDefault ? "public" : "private";
  return {
    name: (parent ? `${parent.split("@")[0]}@` : "") + name.toLowerCase(),
    uses,
    names: [...declared].map((own) => [own, ...symbolsOf(own)]),
    privateByDefault,
    exceptions: [...access.keys()].filter((own) => access.get(own) === unusual),
  };
}
