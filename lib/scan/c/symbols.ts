// Finds the symbols that pre-processed C or C++ text defines and needs.

import { NO_SYMBOLS, type Symbols } from "../symbols.ts";
import { scanC } from "./scan.ts";

const TOKEN =
  /^[ \t]*#(?:\\\r?\n|.)*|\/\*[^]*?(?:\*\/|$(?![^]))|\/\/.*|("(?:[^"\\\n]|\\[^])*"?|'(?:[^'\\\n]|\\.)*'?|\d[\w.']*|[A-Za-z_$][\w$]*|::|->|\S)/gm;
const NAME = /^[A-Za-z_$]/;

/** The declaration in hand at the level of the file. */
interface Declarator {
  /** Its names up to its first parameter list: for C++, a function with its class. */
  readonly names: string[];
  storage?: string;
  hasParameters?: boolean;
  inValue?: boolean;
}

/**
 * C++ overloads and mangles its names, so there a name is only a hint: a file is needed if it defines
 * any function or class that is mentioned. The linker then takes what it needs from the archive.
 */
export function scanCSymbols(text: string, isCxx: boolean): Symbols {
  const tokens = withPlainDeclarators(
    [...text.matchAll(TOKEN)].flatMap(([, token]) => token ?? []),
  );
  const defines = new Set(scanC(text).symbols);
  const shares = new Set<string>(), hidden = new Set<string>(), declared = new Set<string>();
  const called = new Set<string>(), mentioned = new Set<string>();
  let current: Declarator = { names: [] };
  let [braces, brackets] = [0, 0];
  let inExtern = false;

  for (const [i, token] of tokens.entries()) {
    const [before, after] = [tokens[i - 1], tokens[i + 1]];
    if (token === "{") {
      const isBlockOfDeclarations = braces === 0 &&
        (before?.startsWith('"') || current.names.includes("namespace"));
      if (isBlockOfDeclarations) current = { names: [] };
      else if (braces++ === 0 && current.hasParameters && !current.inValue) {
        if (isCxx && current.storage !== "static") {
          current.names.forEach((name) => shares.add(name));
        }
        current = { names: [] };
      }
    } else if (token === "}") braces = Math.max(0, braces - 1);
    else if (token === "(" || token === "[") brackets++;
    else if (token === ")" || token === "]") brackets--;
    else if (token === ";" && braces === 0) current = { names: [] };
    else if (braces > 0 || current.inValue) {
      inExtern = token === "extern" || inExtern && token !== ";";
      if (token === "," && braces + brackets === 0) current.inValue = false;
      if (!NAME.test(token) || !isCxx && (before === "." || before === "->")) continue;
      if (inExtern) declared.add(token);
      else (after === "(" ? called : mentioned).add(token);
    } else if (token === "=" && brackets === 0 && !current.names.includes("operator")) {
      current.inValue = true;
    } else if (/^(static|extern|typedef)$/.test(token)) current.storage = token;
    else if (NAME.test(token) && brackets === 0) takeDeclarator(token, before, after);
    else if (NAME.test(token) && isCxx) mentioned.add(token);
  }

  function takeDeclarator(
    name: string,
    before: string | undefined,
    after: string | undefined,
  ): void {
    if (current.hasParameters && isCxx) return void mentioned.add(name);
    if (after === "(" || after === "::" || /^(namespace|operator)$/.test(name)) {
      current.names.push(name);
    }
    current.hasParameters ||= after === "(";
    if (!/^[(;,=[]$/.test(after ?? "") || /^(struct|union|enum|class)$/.test(before ?? "")) return;
    (current.storage === "static" || current.storage === "typedef" ? hidden : declared).add(name);
    if (!current.storage && after !== "(") (after === "=" ? defines : shares).add(name);
  }

  const needs = called.union(isCxx ? mentioned : mentioned.intersection(declared)).difference(
    hidden,
  );
  return {
    ...NO_SYMBOLS,
    defines: isCxx ? [] : [...defines],
    shares: [...isCxx ? shares.union(defines) : shares],
    needs: [...needs],
  };
}

/** Reads `(*hook)(int)` as `hook` and `table[2] =` as `table =`, so that each looks like a variable. */
function withPlainDeclarators(tokens: readonly string[]): string[] {
  const plain: string[] = [];
  const closing = (at: number, opener: string, closer: string) => {
    for (let depth = 0; at < tokens.length; at++) {
      depth += Number(tokens[at] === opener) - Number(tokens[at] === closer);
      if (depth === 0) break;
    }
    return at;
  };
  for (let i = 0, braces = 0; i < tokens.length; i++) {
    braces += Number(tokens[i] === "{") - Number(tokens[i] === "}");
    if (braces === 0 && tokens[i] === "[") i = closing(i, "[", "]");
    else if (
      braces === 0 && tokens[i] === "(" && tokens[i + 1] === "*" && tokens[i + 3] === ")" &&
      tokens[i + 4] === "("
    ) {
      plain.push(tokens[i + 2]);
      i = closing(i + 4, "(", ")");
    } else plain.push(tokens[i]);
  }
  return plain;
}
