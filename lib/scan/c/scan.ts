// Finds the includes, `DEPENDS ON:` comments and function definitions of C and C++ text.

import { Conditions } from "../conditions.ts";
import { isInclude, noteInclude, readDirective } from "../directives.ts";
import type { Facts } from "../facts.ts";
import { FactsBuilder } from "../facts_builder.ts";
import { findOrEnd, lineCounter, textStart } from "../positions.ts";
import { Definitions } from "./definitions.ts";

/** A number is one token so that the quote in `1'000` opens no literal. */
const TOKEN = /[A-Za-z_$][\w$]*|\d[\w.']*|\/[*/]|::|->|\\\r?\n|[^ \t\r\f\v]/g;
const RAW_PREFIX = /^(?:u8|[uUL])?R$/;
const RAW_OPENING = /"([^ ()\\\n]{0,16})\(/y;

export function scanC(text: string): Facts {
  const builder = new FactsBuilder();
  const conditions = new Conditions();
  const lineAt = lineCounter(text);
  const definitions = new Definitions((name, line) => {
    if (name === "main") builder.unit({ kind: "program", name, line }, conditions.branch);
    else builder.symbol(name);
  });
  let lineIsBlank = true;
  TOKEN.lastIndex = textStart(text);
  for (let match; (match = TOKEN.exec(text));) {
    const { 0: token, index: at } = match;
    if (token.endsWith("\n")) {
      lineIsBlank ||= token === "\n";
    } else if (token === "/*" || token === "//") {
      const end = token === "/*" ? findOrEnd(text, "*/", at + 2) + 2 : closing(text, at, "\n");
      text.slice(at, end).split("\n").forEach((comment, offset) => {
        builder.comment(comment, lineAt(at) + offset, conditions.branch);
      });
      TOKEN.lastIndex = end;
    } else if (token === "#" && lineIsBlank) {
      const { directive, end } = readDirective(text, at);
      definitions.follow(conditions.follow(directive.keyword, directive.operand));
      if (isInclude(directive)) noteInclude(builder, directive, lineAt(at), conditions.branch);
      TOKEN.lastIndex = end;
    } else {
      lineIsBlank = false;
      const end = TOKEN.lastIndex = literalEnd(text, token, at) ?? TOKEN.lastIndex;
      if (conditions.branch.dead) continue;
      definitions.take(token === '"' ? text.slice(at, end) : token, lineAt(at));
    }
  }
  return builder.facts();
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
