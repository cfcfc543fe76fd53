// Tells what sort of statement a text is by its first word, and so whether it is Fortran at all.

import { Cursor, findOutside } from "./cursor.ts";
import type { Statement } from "./statements.ts";

const CONSTRUCT_NAME = /^[a-z][\w$]*\s*:(?!:)\s*/i;

/**
 * The first words of the statements that open no unit and name no other file. Those that do are
 * missing on purpose: each has a parser, and is a riddle if that parser refuses it.
 */
const PLAIN = new RegExp(
  `abstract allocatable allocate assign associate asynchronous automatic backspace bind block byte
  call case change character class close codimension common complex contains contiguous continue
  critical cycle data deallocate dimension double(?:precision|complex)? do(?:while|concurrent)?
  else(?:if|where)? end[a-z]* enumerator enumeration enum equivalence error event exit external fail
  final flush forall format form generic go(?:to)? if implicit import inquire integer intent
  interface intrinsic lock logical module\\s*procedure namelist notify nullify open optional parameter
  pause pointer print private procedure protected public rank read real return rewind save
  select(?:case|type|rank)? sequence static stop sync target type(?:of)? unlock value volatile wait
  where write`.split(/\s+/).join("|"),
  "iy",
);

/** Whether a statement gives a value to something, whatever keyword its first word looks like. */
export function isAssignment(text: string): boolean {
  return text[findOutside(text, "=:,")] === "=";
}

/** A statement less the name of the construct that it opens, as in `rows: do`. */
export function withoutConstructName(text: string): string {
  return text.replace(CONSTRUCT_NAME, "");
}

/** Whether a statement is known to open no unit and to name no other file. */
export function isPlainStatement({ text, spaced }: Statement): boolean {
  if (isAssignment(text)) return true;
  return new Cursor({ text: withoutConstructName(text), spaced }).keyword(PLAIN) !== undefined;
}
