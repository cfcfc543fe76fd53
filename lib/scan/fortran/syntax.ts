// Recognises the Fortran statements that open scopes or name other files. Names keep their case.

import type { UnitKind } from "../facts.ts";
import { Cursor, splitList } from "./cursor.ts";
import type { Statement } from "./statements.ts";

/** The first statement of a unit or a procedure, or an ENTRY. */
export interface UnitHeader {
  readonly kind: UnitKind | "entry";
  readonly name: string;
  /** What a submodule extends, as in `Unit`. */
  readonly parent?: string;
  /** The type of a function's result, if it is given here. */
  readonly type?: string;
  /** Its other prefixes: keywords in lower case, and macros. */
  readonly prefixes: readonly string[];
  readonly dummies: readonly string[];
  readonly result?: string;
  /** What follows `bind`, with its parentheses. */
  readonly binding?: string;
}

export interface Use {
  readonly module: string;
  readonly nature?: string;
  readonly only: boolean;
  /** Its `only` list or its renames. */
  readonly list: string;
}

const INTRINSIC_TYPE =
  /integer|real|double\s*(?:precision|complex)|complex|logical|character|byte/iy;
const DERIVED_TYPE = /(?:type|class)(?:of)?(?=\s*\()/iy;
const PREFIX = /recursive|non_recursive|pure|impure|elemental|simple|module/iy;
const END =
  /end(?:\s*(?:subroutine|function|(?:sub)?module|program|procedure|interface|type|enum|block(?:\s*data\b)?))?/iy;
/** Any other word before FUNCTION or SUBROUTINE is a macro, or a prefix of some dialect. */
const MACRO = /(?!(?:end|call|if|else)\b)[a-z_]\w*/iy;
const DUMMY = /^(?:[A-Za-z_][\w$]*|\*)$/;

export function parseUse(statement: Statement): Use | undefined {
  const cursor = new Cursor(statement);
  if (!cursor.keyword(/use/iy)) return undefined;
  const nature = cursor.symbol(",") ? cursor.keyword(/(?:non_)?intrinsic/iy) : undefined;
  cursor.symbol("::");
  const module = cursor.name();
  // Without blanks, a macro such as USE_GRID would read as a statement.
  if (!module || !cursor.spaced && module.startsWith("_")) return undefined;
  if (!cursor.done && !cursor.symbol(",")) return undefined;
  return { module, nature, only: cursor.match(/only\s*:/iy) !== undefined, list: cursor.rest() };
}

/** The file that an INCLUDE line names. */
export function parseInclude({ text }: Statement): string | undefined {
  const match = /^include\s*(?:'([^']+)'|"([^"]+)")$/i.exec(text);
  return match?.[1] ?? match?.[2];
}

/** The header of a program, a module, a submodule or block data. */
export function parseUnit(statement: Statement): UnitHeader | undefined {
  const cursor = new Cursor(statement);
  const kind = cursor.keyword(/program|module|submodule|block\s*data/iy) as UnitKind | undefined;
  if (!kind) return undefined;
  const ancestry = kind === "submodule" ? cursor.group() : "";
  const name = cursor.name() ?? (kind === "blockdata" ? "" : undefined);
  if (ancestry === undefined || name === undefined) return undefined;
  // Old programs list their files after their name.
  if (kind === "program") cursor.group();
  const parent = ancestry.toLowerCase().match(/[\w$]+/g)?.join("@");
  return cursor.done ? { kind, name, parent, prefixes: [], dummies: [] } : undefined;
}

/** The header of a subroutine or a function, or an ENTRY. */
export function parseProcedure(statement: Statement): UnitHeader | undefined {
  const cursor = new Cursor(statement);
  const prefixes: string[] = [];
  let type: string | undefined;
  let hasMacro = false;
  let kind: string | undefined;
  while (!(kind = cursor.keyword(/subroutine|function|entry/iy))) {
    if (!type && (type = readType(cursor))) continue;
    const keyword = cursor.keyword(PREFIX);
    const macro = !keyword && cursor.spaced ? cursor.match(MACRO) : undefined;
    if (!keyword && !macro) return undefined;
    prefixes.push(keyword ?? macro + (cursor.group() ?? ""));
    hasMacro ||= !keyword;
  }
  const name = cursor.name();
  if (!name || (kind !== "function" && type) || (kind === "entry" && prefixes.length > 0)) return;
  if (type) type += readLength(cursor);
  const list = cursor.group();
  if (!list && (kind === "function" || hasMacro)) return undefined;
  const dummies = splitList(list?.slice(1, -1) ?? "");
  if (!cursor.spaced && type && !dummies.every((dummy) => DUMMY.test(dummy))) return undefined;
  let result: string | undefined;
  let binding: string | undefined;
  for (let suffix; (suffix = cursor.keyword(/result|bind/iy));) {
    if (suffix === "bind") binding = cursor.group();
    else result = cursor.group()?.slice(1, -1).trim();
  }
  // What is left in free form can only be a macro; in fixed form it makes this an assignment.
  if (!cursor.done && !(cursor.spaced && list && !hasMacro)) return undefined;
  return { kind: kind as UnitHeader["kind"], name, type, prefixes, dummies, result, binding };
}

/** The generic name or operator of an INTERFACE statement; "" if it has none. */
export function parseInterface(statement: Statement): string | undefined {
  const cursor = new Cursor(statement);
  if (!cursor.keyword(/(?:abstract\s*)?interface/iy)) return undefined;
  const name = cursor.name();
  const generic = name ? name + (cursor.group() ?? "") : "";
  return cursor.done ? generic : undefined;
}

/** What an END statement ends: "" if it is bare, and "block" for block data as well. */
export function parseEnd(statement: Statement): string | undefined {
  const cursor = new Cursor(statement);
  const ended = cursor.keyword(END)?.slice("end".length);
  if (ended && cursor.name()) cursor.group();
  if (!cursor.done) return undefined;
  return ended === "blockdata" ? "block" : ended;
}

/** A type with its kind or length, such as `real(wp)` or `character*8`. */
export function readType(cursor: Cursor): string | undefined {
  const keyword = cursor.keyword(INTRINSIC_TYPE) ?? cursor.keyword(DERIVED_TYPE);
  return keyword && keyword.replace("double", "double ") + (cursor.group() ?? readLength(cursor));
}

function readLength(cursor: Cursor): string {
  if (!cursor.symbol("*")) return "";
  return `*${cursor.group() ?? cursor.match(cursor.spaced ? /\w+/y : /\d+/y) ?? ""}`;
}
