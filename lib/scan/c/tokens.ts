// Cuts C or C++ text into tokens, comments and directives.

import { type Directive, readDirective } from "../directives.ts";
import { findOrEnd, textStart } from "../positions.ts";

/** `at` is the place in the text where each thing starts. */
export interface TokenReader {
  /** A string is given whole, with its quotes. */
  takeToken(token: string, at: number): void;
  takeComment(text: string, at: number): void;
  takeDirective(directive: Directive, at: number): void;
}

/** A number is one token so that the quote in `1'000` opens no literal. */
const TOKEN = /[A-Za-z_$][\w$]*|\d[\w.']*|\/[*/]|::|->|\\\r?\n|[^ \t\r\f\v]/g;
const RAW_PREFIX = /^(?:u8|[uUL])?R$/;
const RAW_OPENING = /"([^ ()\\\n]{0,16})\(/y;

export function readTokens(text: string, reader: TokenReader): void {
  let lineIsBlank = true;
  TOKEN.lastIndex = textStart(text);
  for (let match; (match = TOKEN.exec(text));) {
    const { 0: token, index: at } = match;
    let end = TOKEN.lastIndex;
    if (token.endsWith("\n")) {
      lineIsBlank ||= token === "\n";
    } else if (token === "/*" || token === "//") {
      end = token === "/*" ? findOrEnd(text, "*/", at + 2) + 2 : closing(text, at, "\n");
      reader.takeComment(text.slice(at, end), at);
    } else if (token === "#" && lineIsBlank) {
      const found = readDirective(text, at);
      end = found.end;
      reader.takeDirective(found.directive, at);
    } else {
      lineIsBlank = false;
      end = literalEnd(text, token, at) ?? end;
      reader.takeToken(token === '"' ? text.slice(at, end) : token, at);
    }
    TOKEN.lastIndex = end;
  }
}

/** Whether a token is a name or a keyword. */
export function isWord(token: string | undefined): boolean {
  return token !== undefined && /^[A-Za-z_$]/.test(token);
}

/** Where the literal that `token` opens ends, if it opens one. */
function literalEnd(text: string, token: string, at: number): number | undefined {
  if (token === '"' || token === "'") {
    const end = closing(text, at, token);
    return text[end] === token ? end + 1 : end;
  }
  if (text[at + token.length] !== '"' || !RAW_PREFIX.test(token)) return undefined;
  RAW_OPENING.lastIndex = at + token.length;
  const opening = RAW_OPENING.exec(text);
  if (!opening) return undefined;
  const closer = `)${opening[1]}"`;
  return findOrEnd(text, closer, RAW_OPENING.lastIndex) + closer.length;
}

/** The first `closer` or line end after `at` that no backslash escapes. */
function closing(text: string, at: number, closer: string): number {
  for (at++; at < text.length && text[at] !== closer && text[at] !== "\n"; at++) {
    if (text[at] === "\\") at += text.startsWith("\r\n", at + 1) ? 2 : 1;
  }
  return at;
}
