// The names of one Fortran scope: what its statements declare, and what they refer to.

import { fortranSymbol, type UseList } from "../symbols.ts";
import { splitList } from "./cursor.ts";
import {
  type Entity,
  parseDeclaration,
  parseEntities,
  splitAtSlashes,
  type TypeDeclaration,
} from "./declarations.ts";
import { INTRINSICS, squeeze } from "./expressions.ts";
import { isAssignment, withoutConstructName } from "./keywords.ts";
import { bindingLabel, evaluateText } from "./labels.ts";
import type { Statement } from "./statements.ts";
import { CommonBlocks } from "./storage.ts";
import { parseUse, type Use } from "./syntax.ts";

const TERM =
  /'[^']*'?|"[^"]*"?|%\s*[\w$]+|\d+(?:\.(?![a-z]+\.)\d*)?(?:[edq][+-]?\d+)?(?:_\w+)?|(\.[a-z]+\.|[a-z_][\w$]*)\s*(\()?|[()[\]:]/g;
const CALL = /(?:^|\))\s*call\s*([a-z_][\w$]*)\s*(?:\(|<<<|$)/;
const TYPE_DEFINITION = /^type\s*(?:(?:,.*)?::\s*)?([a-z_][\w$]*)\s*(\([^()]*\))?$/;
const STORAGE = /^(common|data|equivalence)(.*)/;
const BOUND_BLOCK = /^bind\s*(\(.*\))\s*(?:::)?\s*\/\s*([\w$]+)\s*\/$/i;
/** With one of these, a name is no external procedure. */
const LOCAL = [
  "allocatable",
  "dimension",
  "enumerator",
  "intrinsic",
  "parameter",
  "pointer",
  "target",
];

/** A program unit, a procedure or a BLOCK construct. */
export class ScopeNames {
  /** Arrays, constants, dummy arguments, types, and the procedures that it contains. */
  readonly local = new Set<string>();
  /** Names with a type and no more: a variable, or if an argument list follows, a function. */
  readonly typed = new Set<string>();
  /** The external procedures and generic names that it declares, with their symbols. */
  readonly procedures = new Map<string, string[]>();
  readonly uses: UseList[] = [];
  readonly called = new Set<string>();
  readonly mentioned = new Set<string>();
  readonly commons = new CommonBlocks();
  /** The labels of its `bind(c)` variables. */
  readonly bound: string[] = [];
  readonly access = new Map<string, "public" | "private">();
  privateByDefault = false;
  /** The values of its character constants, from which labels may be put together. */
  readonly #texts = new Map<string, string>();
  #isInType = false;

  constructor(readonly host?: ScopeNames) {}

  /** This scope and those around it, from the inside out. */
  get chain(): ScopeNames[] {
    return [this, ...this.host?.chain ?? []];
  }

  /** Takes a statement that opens no scope. */
  take(statement: Statement): void {
    const text = statement.text.toLowerCase();
    if (isAssignment(text)) return this.#takeAssignment(text);
    if (this.#isInType) return this.#takeComponent(text);
    // The first word of a named construct may look like any keyword.
    const construct = withoutConstructName(text);
    if (construct !== text) return this.#refer(construct);
    const use = parseUse(statement);
    if (use) return this.#takeUse(use);
    const [, type, parameters] = TYPE_DEFINITION.exec(text) ?? [];
    if (type && !(type === "is" && parameters)) return this.#openType(type, text);
    const [, binding, block] = BOUND_BLOCK.exec(statement.text) ?? [];
    if (block) return this.commons.bind(block.toLowerCase(), this.label(block, binding));
    const declaration = parseDeclaration(statement);
    if (declaration) return this.#takeDeclaration(declaration, splitAtSlashes(text).length > 2);
    const [, keyword, list] = STORAGE.exec(text) ?? [];
    if (keyword === "common") this.#takeCommon(list);
    else if (keyword === "data") this.commons.takeData(list);
    else if (keyword === "equivalence") this.commons.takeEquivalence(list);
    else if (text === "private") this.privateByDefault = true;
    else if (!/^(?:format|implicit|import|namelist|end(?!\s*file))/.test(text)) {
      this.#takeAction(text);
    }
  }

  declareProcedure(name: string, ...symbols: string[]): void {
    this.procedures.getOrInsert(name, []).push(...symbols);
  }

  /** As `bindingLabel`, with the constants that are known here. */
  label(name: string, binding: string): string {
    return bindingLabel(name, binding, this.#textNamed);
  }

  readonly #textNamed = (name: string): string | undefined =>
    this.#texts.get(name) ?? (this.host && this.host.#textNamed(name));

  #takeAssignment(text: string): void {
    // What is assigned to with a list is an array, or a statement function.
    const target = /^([a-z_][\w$]*)\s*\(/.exec(text)?.[1];
    if (target) this.local.add(target);
    this.#refer(text);
  }

  #takeAction(text: string): void {
    const callee = CALL.exec(text)?.[1];
    if (callee) this.called.add(callee);
    this.#refer(callee ? text.replace(/(?<=^|\))\s*call/, " ") : text);
  }

  #openType(name: string, text: string): void {
    this.#isInType = true;
    this.local.add(name);
    this.#setAccess(name, (word) => new RegExp(`,\\s*${word}\\b`).test(text));
  }

  /** Components are no names of the scope, but a binding may name a procedure. */
  #takeComponent(text: string): void {
    if (/^end\s*type/.test(text)) this.#isInType = false;
    else if (/^(?:procedure|final)/.test(text)) {
      this.#refer(text.replace(/^(procedure|final)\s*(\([^()]*\))?/, "$1 "));
    }
  }

  #takeUse({ module, only, list }: Use): void {
    const names = splitList(squeeze(list).toLowerCase()).map((item) => {
      const [local, remote = local] = item.split("=>").map(genericName);
      return [local, remote] as const;
    });
    this.uses.push({ module: module.toLowerCase(), only, names });
  }

  /** `hasOldValues`: whether it gives values between slashes, as in `real x /1.0/`. */
  #takeDeclaration(declaration: TypeDeclaration, hasOldValues: boolean): void {
    const { type, attributes, entities } = declaration;
    if (type && !declaresProcedures(declaration)) this.#refer(type.toLowerCase());
    this.#refer(`dimension${attributes.get("dimension")?.toLowerCase() ?? ""}`);
    const setsOnlyAccess = !type && (attributes.has("public") || attributes.has("private"));
    for (const entity of entities) {
      const name = entity.name.toLowerCase();
      const details = entity.details.toLowerCase();
      this.#setAccess(genericName(squeeze(name + details)), (word) => attributes.has(word));
      if (setsOnlyAccess) continue;
      this.#declare(entity, declaration);
      if (details.includes("=") || hasOldValues) this.commons.giveValue(name);
      this.#refer(name + details);
    }
  }

  #declare({ name: written, details }: Entity, declaration: TypeDeclaration): void {
    const { type, attributes } = declaration;
    const name = written.toLowerCase();
    const isProcedure = declaresProcedures(declaration);
    const binding = attributes.get("bind");
    const symbol = binding ? this.label(name, binding) : fortranSymbol(name);
    if (details.startsWith("(") || LOCAL.some((word) => attributes.has(word))) this.local.add(name);
    else if (isProcedure) this.declareProcedure(name, ...symbol ? [symbol] : []);
    else if (type) this.typed.add(name);
    if (binding && symbol && !isProcedure) this.bound.push(symbol);
    if (type?.startsWith("character") && attributes.has("parameter") && details.startsWith("=")) {
      this.#texts.set(name, evaluateText(details.slice(1), this.#textNamed));
    }
  }

  #takeCommon(list: string): void {
    // Blocks and their lists take turns, and the first list may be that of the blank block.
    const stretches = ["", ...splitAtSlashes(squeeze(list))];
    for (let i = 0; i + 1 < stretches.length; i += 2) {
      const variables = parseEntities(stretches[i + 1]).map(({ name }) => name);
      for (const name of variables) this.local.add(name);
      if (stretches[i]) this.commons.declare(stretches[i], variables);
    }
  }

  #setAccess(name: string, has: (word: string) => boolean): void {
    for (const word of ["public", "private"] as const) if (has(word)) this.access.set(name, word);
  }

  /**
   * Notes the names in a statement, less its first word. A name counts as called when the list that
   * follows it closes, unless a colon has shown that list to be a section or a substring.
   */
  #refer(text: string): void {
    /** For each open bracket, the name that may be called with it. */
    const callees: (string | undefined)[] = [];
    for (const { 0: term, 1: name, 2: bracket, index } of text.matchAll(TERM)) {
      const isOperand = name !== undefined && index > 0;
      if (isOperand) this.mentioned.add(name);
      if (bracket || term === "(" || term === "[") {
        callees.push(isOperand && !name.startsWith(".") ? name : undefined);
      } else if (term === ":") callees.splice(-1, 1, undefined);
      else if (term === ")" || term === "]") {
        const callee = callees.pop();
        if (callee && !INTRINSICS.has(callee)) this.called.add(callee);
      }
    }
  }
}

function declaresProcedures({ type, attributes }: TypeDeclaration): boolean {
  return attributes.has("external") || type?.startsWith("procedure") === true;
}

/** A name as it is referred to: `operator(.dot.)` as `.dot.`, and `x(3)` or `x=1` as `x`. */
export function genericName(text: string): string {
  return /^operator\((.*)\)$/.exec(text)?.[1] ?? /^[\w$]*/.exec(text)![0];
}
