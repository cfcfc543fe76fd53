// Takes apart one declaration at the level of a C or C++ file, which is given as tokens.

import { isWord } from "./tokens.ts";

/** One name that a declaration declares. */
export interface Declarator {
  readonly name: string;
  /** The classes and namespaces that are written before the name. */
  readonly qualifiers: readonly string[];
  /** The linker's name for it, if `asm` gives it one. */
  readonly label?: string;
  readonly isFunction: boolean;
  /** Whether it has a value, or is another name for something in the file. */
  readonly hasValue: boolean;
  readonly isWeak: boolean;
}

/** The words that brackets may follow, though they declare nothing. */
const ANNOTATION =
  /^(?:__attribute(?:__)?|__declspec|(?:__)?(?:asm|typeof)(?:__)?|_Alignas|alignas|_Atomic|decltype|noexcept|throw|_Static_assert|static_assert)$/;
const TYPE_WORD = /^(?:void|char|short|int|long|float|double|signed|unsigned|const|volatile)$/;
const TAG_WORD = /^(?:struct|union|enum|class)$/;
const AFTER_NAME = new Set(["(", "[", ")", "=", "{", undefined]);

/** In `tokens`, a `{` stands for a pair of braces with all that they hold. */
export function parseDeclarators(tokens: readonly string[]): Declarator[] {
  const declarators: Declarator[] = [];
  let start = tokens[0] === "template" ? afterTemplateParameters(tokens) : 0;
  for (let at = start; at <= tokens.length; at++) {
    if (tokens[at] === "(" || tokens[at] === "[") at = closerOf(tokens, at);
    else if (tokens[at] === "," || at === tokens.length) {
      const declarator = parseDeclarator(tokens.slice(start, at));
      if (declarator) declarators.push(declarator);
      start = at + 1;
    }
  }
  return declarators;
}

/** Whether the list after a name may make a C++ variable, as in `Grid grid(rows, 2)`, and no function. */
export function mayHoldArguments(list: readonly string[]): boolean {
  const isParameter = (token: string, at: number) =>
    TYPE_WORD.test(token) || isWord(token) && isWord(list[at + 1]);
  return list[0] === "(" && list[1] !== ")" && !list.some(isParameter);
}

function parseDeclarator(written: readonly string[]): Declarator | undefined {
  const { tokens, annotations } = separateAnnotations(written);
  const at = findName(tokens);
  if (at < 0) return undefined;
  const qualifiers: string[] = [];
  for (let i = tokens[at - 1] === "~" ? at - 1 : at; tokens[i - 1] === "::"; i -= 2) {
    if (isWord(tokens[i - 2])) qualifiers.push(tokens[i - 2]);
  }
  const isBracketed = tokens[at - 1] === "(" && tokens[at + 1] === ")";
  const isFunction = tokens[at] === "operator" || tokens[isBracketed ? at + 2 : at + 1] === "(";
  const label = /asm_* \( ("[^)]*") \)/.exec(annotations)?.[1].replace(/[" ]/g, "");
  return {
    name: tokens[at],
    qualifiers,
    label,
    isFunction,
    hasValue: !isFunction && tokens.includes("=") || /\b_*(?:alias|ifunc)_* \(/.test(annotations),
    isWeak: / _*weak_* /.test(annotations),
  };
}

/** The annotations come back as text, with a blank around each token. */
function separateAnnotations(
  written: readonly string[],
): { tokens: string[]; annotations: string } {
  const tokens: string[] = [];
  let annotations = "";
  for (let at = 0; at < written.length; at++) {
    const isBracketed = written[at] === "[" && written[at + 1] === "[";
    if (isBracketed || written[at + 1] === "(" && ANNOTATION.test(written[at])) {
      const end = closerOf(written, isBracketed ? at : at + 1);
      annotations += ` ${written.slice(at, end + 1).join(" ")} `;
      at = end;
    } else tokens.push(written[at]);
  }
  return { tokens, annotations };
}

/** The first word that is no part of the type. In `size_t (*hook)(int)` that is `hook`. */
function findName(tokens: readonly string[]): number {
  return tokens.findIndex((token, at) => {
    if (token === "operator") return true;
    if (!AFTER_NAME.has(tokens[at + 1]) || !isWord(token)) return false;
    const opensGroup = tokens[at + 1] === "(" && tokens[at + 2] === "*";
    const isTag = TAG_WORD.test(token) || TAG_WORD.test(tokens[at - 1] ?? "");
    return !opensGroup && !isLeadingMacro(tokens, at) && !isTag && !TYPE_WORD.test(token);
  });
}

/** In text that was not pre-processed, a macro may come first, as in `EXPORT(int) area(void)`. */
function isLeadingMacro(tokens: readonly string[], at: number): boolean {
  if (tokens[at + 1] !== "(" || !/^[A-Z_]+$/.test(tokens[at])) return false;
  const next = closerOf(tokens, at + 1) + 1;
  return isWord(tokens[next]) && tokens.includes("(", next);
}

function afterTemplateParameters(tokens: readonly string[]): number {
  let depth = 0;
  for (let at = 1; at < tokens.length; at++) {
    if (tokens[at] === "<") depth++;
    else if (tokens[at] === ">") depth--;
    if (depth === 0) return at + 1;
  }
  return tokens.length;
}

/** Where the bracket at `opener` closes, or the last place if it never does. */
function closerOf(tokens: readonly string[], opener: number): number {
  let depth = 0;
  for (let at = opener; at < tokens.length; at++) {
    if (tokens[at] === "(" || tokens[at] === "[") depth++;
    else if (tokens[at] === ")" || tokens[at] === "]") depth--;
    if (depth === 0) return at;
  }
  return tokens.length - 1;
}
