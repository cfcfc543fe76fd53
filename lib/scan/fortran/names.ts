// The names of one Fortran scope: what its statements declare, and what they refer to.

import { fortranSymbol, type UseList } from "../symbols.ts";
import { findOutside, splitList } from "./cursor.ts";
import {
  parseDeclaration,
  parseEntities,
  splitAtSlashes,
  type TypeDeclaration,
} from "./declarations.ts";
import { INTRINSIC, INTRINSICS, mentions, squeeze } from "./expressions.ts";
import type { Statement } from "./statements.ts";
import { bindingLabel, parseUse, type Use } from "./syntax.ts";

const TERM =
  /'[^']*'?|"[^"]*"?|%\s*[\w$]+|\d+(?:\.(?![a-z]+\.)\d*)?(?:[edq][+-]?\d+)?(?:_\w+)?|(\.[a-z]+\.|[a-z_][\w$]*)\s*(\()?|[():]/g;
const CALL = /(?:^|\))\s*call\s*([a-z_][\w$]*)\s*(?:\(|<<<|$)/;
const TYPE_DEFINITION = /^type\s*(?:(?:,.*)?::\s*)?([a-z_][\w$]*)\s*(\([^()]*\))?$/;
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
  /** The variables of each named COMMON block. */
  readonly commons = new Map<string, string[]>();
  /** The variables that are given a first value, or that share their storage with others. */
  readonly initialised = new Set<string>();
  /** The symbols of its `bind(c)` variables. */
  readonly bound: string[] = [];
  readonly access = new Map<string, "public" | "private">();
  privateByDefault = false;
  #inType = false;

  constructor(readonly host?: ScopeNames) {}

  /** Takes a statement that opens no scope. */
  take(statement: Statement): void {
    const text = statement.text.toLowerCase();
    if (text[findOutside(text, "=:,")] === "=") return this.#takeAssignment(text);
    if (this.#inType) {
      // Components are no names of the scope, but a binding may name a procedure.
      if (/^end\s*type/.test(text)) this.#inType = false;
      else if (/^(?:procedure|final)/.test(text)) {
        this.#refer(text.replace(/^(procedure|final)\s*(\([^()]*\))?/, "$1 "));
      }
      return;
    }
    const use = parseUse(statement);
    if (use) return this.#takeUse(use);
    const [, type, parameters] = TYPE_DEFINITION.exec(text) ?? [];
    if (type && !(type === "is" && parameters)) {
      this.#inType = true;
      this.local.add(type);
      return this.#setAccess(type, (word) => new RegExp(`,\\s*${word}\\b`).test(text));
    }
    const declaration = parseDeclaration(statement);
    if (declaration) return this.#takeDeclaration(declaration, splitAtSlashes(text).length > 2);
    if (text === "private") this.privateByDefault = true;
    else if (text.startsWith("common")) this.#takeCommon(text.slice("common".length));
    else if (/^(?:data|equivalence)/.test(text)) {
      for (const name of mentions(text.replace(/^(?:data|equivalence)/, ""))) {
        this.initialised.add(name.replace(INTRINSIC, ""));
      }
    } else if (!/^(?:format|implicit|import|namelist|end)/.test(text)) {
      const callee = CALL.exec(text)?.[1];
      if (callee) this.called.add(callee);
      this.#refer(callee ? text.replace(/(?<=^|\))\s*call/, " ") : text);
    }
  }

  declareProcedure(name: string, ...symbols: string[]): void {
    this.procedures.getOrInsert(name, []).push(...symbols);
  }

  #takeAssignment(text: string): void {
    // What is assigned to with a list is an array, or a statement function.
    const target = /^([a-z_][\w$]*)\s*\(/.exec(text)?.[1];
    if (target) this.local.add(target);
    this.#refer(text);
  }

  #takeUse({ module, only, list }: Use): void {
    const names = splitList(squeeze(list).toLowerCase()).map((item) => {
      const [local, remote = local] = item.split("=>").map(genericName);
      return [local, remote] as const;
    });
    this.uses.push({ module: module.toLowerCase(), only, names });
  }

  #takeDeclaration({ type, attributes, entities }: TypeDeclaration, hasOldValues: boolean): void {
    const isProcedure = attributes.has("external") || type?.startsWith("procedure");
    const binding = attributes.get("bind");
    if (type && !isProcedure) this.#refer(type.toLowerCase());
    this.#refer(`dimension${attributes.get("dimension")?.toLowerCase() ?? ""}`);
    for (const entity of entities) {
      const details = entity.details.toLowerCase();
      const name = entity.name.toLowerCase();
      this.#setAccess(genericName(squeeze(name + details)), (word) => attributes.has(word));
      if (!type && (attributes.has("public") || attributes.has("private"))) continue;
      const symbol = binding ? bindingLabel(name, binding) : fortranSymbol(name);
      if (details.startsWith("(") || LOCAL.some((each) => attributes.has(each))) {
        this.local.add(name);
      } else if (isProcedure) this.declareProcedure(name, ...symbol ? [symbol] : []);
      else if (type) this.typed.add(name);
      if (binding && symbol && !isProcedure) this.bound.push(symbol);
      if (details.includes("=") || hasOldValues) this.initialised.add(name);
      this.#refer(name + details);
    }
  }

  #takeCommon(list: string): void {
    const stretches = ["", ...splitAtSlashes(squeeze(list))];
    for (let i = 0; i + 1 < stretches.length; i += 2) {
      const names = parseEntities(stretches[i + 1]).map(({ name }) => name);
      for (const name of names) this.local.add(name);
      if (stretches[i]) this.commons.getOrInsert(stretches[i], []).push(...names);
    }
  }

  #setAccess(name: string, has: (word: string) => boolean): void {
    for (const word of ["public", "private"] as const) if (has(word)) this.access.set(name, word);
  }

  /** Notes the names in a statement, less its first word. A list with a colon is no argument list. */
  #refer(text: string): void {
    const open: (string | undefined)[] = [];
    for (const { 0: term, 1: name, 2: bracket, index } of text.matchAll(TERM)) {
      const isOperand = name !== undefined && index > 0;
      if (isOperand) this.mentioned.add(name);
      if (bracket || term === "(") open.push(isOperand && !name.startsWith(".") ? name : undefined);
      else if (term === ":") open.splice(-1, 1, undefined);
      else if (term === ")") {
        const applied = open.pop();
        if (applied && !INTRINSICS.has(applied)) this.called.add(applied);
      }
    }
  }
}

/** A name as it is referred to: `operator(.dot.)` as `.dot.`, and `x(3)` or `x=1` as `x`. */
export function genericName(text: string): string {
  return /^operator\((.*)\)$/.exec(text)?.[1] ?? /^[\w$]*/.exec(text)![0];
}
