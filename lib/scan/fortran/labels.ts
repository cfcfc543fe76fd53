// Works out the linker's name for a procedure or variable that has `bind(c)`.

import { ANY_TEXT } from "../symbols.ts";
import { findOutside } from "./cursor.ts";
import { squeeze } from "./expressions.ts";

/** The value of a named character constant, if it is known. */
export type ConstantLookUp = (name: string) => string | undefined;

const LITERAL = /^(?:\w+_)?(['"])([^'"]*)\1$/;
/** A label has no blanks, so these functions and plain brackets change nothing in it. */
const WRAPPED = /^(?:trim|adjust[lr])?\((.*)\)$/i;

/**
 * The label that `binding`, such as `(c, name="geo_" // "area")`, gives to `name`. It is "" if the
 * source asks for none. `ANY_TEXT` stands for each part that cannot be told from this file.
 */
export function bindingLabel(name: string, binding: string, constant?: ConstantLookUp): string {
  const equals = binding.indexOf("=");
  if (equals < 0) return name.toLowerCase();
  return evaluateText(binding.slice(equals + 1, -1), constant);
}

/** The value of a character expression, less its blanks. */
export function evaluateText(expression: string, constant?: ConstantLookUp): string {
  const text = squeeze(expression);
  let value = "";
  for (let at = 0; at < text.length;) {
    const end = findOutside(text, "/", at);
    value += evaluateTerm(text.slice(at, end), constant);
    at = end + "//".length;
  }
  return value;
}

function evaluateTerm(term: string, constant?: ConstantLookUp): string {
  const literal = LITERAL.exec(term);
  if (literal) return literal[2].replaceAll(" ", "");
  const wrapped = WRAPPED.exec(term);
  if (wrapped) return evaluateText(wrapped[1], constant);
  return constant?.(term.toLowerCase()) ?? ANY_TEXT;
}
