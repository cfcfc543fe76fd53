// What a text's macros might do to it, to judge whether it can be read without a pre-processor.

export interface Macros {
  /** The macros that it defines, in lower case. */
  readonly defined: readonly string[];
  /** Whether pre-processing may add or remove whole statements that no conditional marks. */
  readonly hidesStatements: boolean;
  /** Whether one of them is C's `main`, or could stand for it. */
  readonly namesMain?: true;
}

const DEFINITION = /^[ \t]*#[ \t]*define[ \t]+(\w+)((?:\\\r?\n|.)*)/gm;
const KEYWORD = /\b(?:use|include|(?:sub)?module|program|subroutine|function|entry|block ?data)\b/i;
/** An old pre-processor joins the words on each side of a comment. */
const PASTING = /\w\/\*[^\n*]*\*\/\w/;

/** Undefined if there is nothing in the text for a pre-processor to act on. */
export function scanMacros(text: string): Macros | undefined {
  const mayChangeLines = /\\[ \t\r]*$|\/\*/m.test(text);
  const changesLines = mayChangeLines &&
    (text.split("\n").some(commentRunsOn) || PASTING.test(text.replace(DEFINITION, "")));
  if (!changesLines && !/^(?:\xef\xbb\xbf)?[ \t]*#[ \t]*[a-z]/m.test(text)) return undefined;
  const definitions = [...text.matchAll(DEFINITION)];
  return {
    defined: [...new Set(definitions.map(([, name]) => name.toLowerCase()))],
    hidesStatements: changesLines || definitions.some(([, , body]) => mayHoldStatement(body)),
    ...definitions.some(([definition]) => mayNameMain(definition)) && { namesMain: true },
  };
}

/** Whether the body of a macro could open a unit, or name another file. */
export function mayHoldStatement(body: string): boolean {
  return KEYWORD.test(body);
}

export function mayNameMain(body: string): boolean {
  return /\bmain\b/.test(body);
}

/** To some pre-processors `! reads data/*` opens a C comment, and to others it does not. */
function commentRunsOn(line: string): boolean {
  const start = /^[cC*]/.test(line) ? 0 : line.indexOf("!");
  const opening = line.lastIndexOf("/*");
  return start >= 0 &&
    (line.trimEnd().endsWith("\\") || opening > start && !line.includes("*/", opening));
}
