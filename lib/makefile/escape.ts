// Writes text and paths so that make reads them back as they are, or refuses them by name.

import { digestText } from "../base/digest.ts";
import { BldError } from "../base/problem.ts";

const INEXPRESSIBLE = /[\x00-\x1f;:=%|\\*?[\]]|\)$| $/;

function refusal(what: string, remedy: string): BldError {
  const notes = [`${remedy}, or build with --executor direct.`];
  return new BldError([{ message: `make cannot express ${what}`, notes }]);
}

/** A path, as the target or a prerequisite of a rule. */
export function inRule(path: string): string {
  const [bad] = INEXPRESSIBLE.exec(path) ?? [];
  if (bad) throw refusal(`the path ${path}, because of its ${JSON.stringify(bad)}`, "Rename it");
  return path.replaceAll("$", "$$$$").replace(/[ #]/g, "\\$&");
}

/** Shell text, in a recipe. */
export function inRecipe(text: string): string {
  if (text.includes("\n")) throw refusal(`the line break in ${JSON.stringify(text)}`, "Remove it");
  return text.replaceAll("$", "$$$$");
}

/** Any text, as the value of a variable. It needs `HASH` to be defined. */
export function inVariable(text: string): string {
  return inRecipe(text).replaceAll("#", "$(HASH)").replace(/\\$/, "\\$()");
}

/** A name for a file or variable that needs no quoting, and that no other text is given. */
export function plainName(text: string): string {
  const plain = text.replaceAll("/", "__").replace(/[^\w.+-]|^\./g, "_").slice(0, 150);
  const reversible = plain.replaceAll("__", "/") === text;
  return reversible ? plain : `${plain}-${digestText(text).slice(0, 8)}`;
}
