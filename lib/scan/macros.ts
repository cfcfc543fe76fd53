// What a text's macros might do to it, to judge whether it can be read without a pre-processor.

export interface Macros {
  /** The macros that it defines, in lower case. */
  readonly defined: readonly string[];
  /** Whether pre-processing may add or remove whole statements that no conditional marks. */
  readonly hidesStatements: boolean;
}

const DEFINITION = /^[ \t]*#[ \t]*define[ \t]+(\w+)((?:\\\r?\n|.)*)/gm;
const KEYWORD = /\b(?:use|include|(?:sub)?module|program|subroutine|function|entry|block ?data)\b/i;

/** Undefined if there is nothing in the text for a pre-processor to act on. */
export function scanMacros(text: string): Macros | undefined {
  const swallowsLines = /\\[ \t\r]*$|\/\*/m.test(text) && text.split("\n").some(commentRunsOn);
  if (!swallowsLines && !/^(?:\xef\xbb\xbf)?[ \t]*#[ \t]*[a-z]/m.test(text)) return undefined;
  const definitions = [...text.matchAll(DEFINITION)];
  return {
    defined: [...new Set(definitions.map(([, name]) => name.toLowerCase()))],
    hidesStatements: swallowsLines || definitions.some(([, , body]) => KEYWORD.test(body)),
  };
}

/** To some pre-processors `! reads data/*` opens a C comment, and to others it does not. */
function commentRunsOn(line: string): boolean {
  const start = /^[cC*]/.test(line) ? 0 : line.indexOf("!");
  const opening = line.lastIndexOf("/*");
  return start >= 0 &&
    (line.trimEnd().endsWith("\\") || opening > start && !line.includes("*/", opening));
}
