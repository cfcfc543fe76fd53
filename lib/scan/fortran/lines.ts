// Reads Fortran text as lines of code, comments and directives. All that sets the source forms
// apart is here.

import { branchChangeOf } from "../conditions.ts";
import { type Directive, readDirective } from "../directives.ts";
import type { Layout } from "../facts.ts";
import { findOrEnd, lineCounter, textStart } from "../positions.ts";
import { Lexer } from "./lexer.ts";

export interface CodeLine {
  readonly kind: "code";
  readonly line: number;
  /** The code, cut at each semicolon, without comment or continuation marks. */
  readonly parts: readonly string[];
  /** Whether an OpenMP sentinel hides it from other compilers. */
  readonly sentinel: boolean;
  /** Whether it is sure to start a statement, which only fixed form can tell. */
  readonly initial: boolean;
  /** Whether a blank parts it from a line that it continues. */
  readonly gap: boolean;
  /** Whether its last statement may go on. */
  continued: boolean;
}

export type SourceLine =
  | CodeLine
  | { readonly kind: "comment"; readonly line: number; readonly text: string }
  | { readonly kind: "directive"; readonly line: number; readonly directive: Directive };

/** Adds to `lines` what a line holds. `indent` is the place of its first character but blanks. */
type LineReader = (text: string, indent: number, line: number) => void;

/** The place of fixed form's continuation mark. */
const MARK = 5;
const FREE_SENTINEL = /!\$(?:[ \t]+|(?=&))/y;
const FIXED_SENTINEL = /^[!cC*]\$(?:[ \d]{3}|[ \d]{0,2}\t)/;
const FIXED_MARGIN = /^(?:[ \d]{0,5}\t([1-9])?|[ \d]{5}([^\t])|(&))/;

export function readLines(text: string, { form, width = 72, cpp = true }: Layout): SourceLine[] {
  const lines: SourceLine[] = [];
  const fixed = form === "fixed";
  const lexer = new Lexer(fixed, cpp);
  const read = fixed ? fixedReader(lines, lexer, width) : freeReader(lines, lexer);
  const lineAt = lineCounter(text);
  const lastCommentEnd = cpp ? text.lastIndexOf("*/") : -1;
  let end = -1;
  for (let start = textStart(text); start < text.length;) {
    if (end < start) end = findOrEnd(text, "\n", start);
    const first = skipBlanks(text, start);
    const line = lineAt(start);
    const isMark = fixed && first - start === MARK && text.startsWith("     ", start);
    if (text[first] === "#" && !isMark) {
      const found = readDirective(text, first);
      lines.push({ kind: "directive", line, directive: found.directive });
      end = found.end;
    } else if (text.startsWith("/*", first) && !isMark && first + 2 <= lastCommentEnd) {
      start = text.indexOf("*/", first + 2) + 2;
      lines.push({ kind: "comment", line, text: text.slice(first, start).split("\n", 1)[0] });
      continue;
    } else if (first < end) {
      read(text.slice(start, text[end - 1] === "\r" ? end - 1 : end), first - start, line);
    }
    start = end + 1;
  }
  if (fixed) markContinued(lines);
  return lines;
}

function freeReader(lines: SourceLine[], lexer: Lexer): LineReader {
  let continued = false;
  return (text, indent, line) => {
    const sentinel = text[indent] === "!";
    if (sentinel) {
      FREE_SENTINEL.lastIndex = indent;
      const hidden = FREE_SENTINEL.test(text) && FREE_SENTINEL.lastIndex < text.length;
      if (hidden) indent = FREE_SENTINEL.lastIndex;
      if (text[indent] === "!") {
        lines.push({ kind: "comment", line, text });
        return;
      }
    }
    // Only a leading ampersand lets a token go on from the line before.
    const joined = text[indent] === "&";
    const gap = !joined && !lexer.quote;
    const code = text.slice(joined ? indent + 1 : indent);
    const { parts, comment } = lexer.read(code, continued);
    const last = parts[parts.length - 1].trimEnd();
    continued = last.endsWith("&") || (continued && joined && !last && parts.length === 1);
    parts[parts.length - 1] = continued ? last.slice(0, -1) : last;
    lines.push({ kind: "code", line, parts, sentinel, initial: false, gap, continued });
    if (comment >= 0) lines.push({ kind: "comment", line, text: code.slice(comment) });
  };
}

function fixedReader(lines: SourceLine[], lexer: Lexer, width: number): LineReader {
  const room = width > 0 ? Math.max(0, width - MARK - 1) : Infinity;
  return (text, indent, line) => {
    const sentinel = FIXED_SENTINEL.test(text);
    if (sentinel) {
      text = `  ${text.slice(2)}`;
      indent = skipBlanks(text, 0);
    }
    const [margin = "", ...marks] = FIXED_MARGIN.exec(text) ?? [];
    const initial = !marks.some((mark) => mark && mark !== " " && mark !== "0");
    if (initial && ("cCdD*".includes(text[0]) || text[indent] === "!")) {
      lines.push({ kind: "comment", line, text: text.slice(indent + 1) });
      return;
    }
    // A line with no proper margin is read whole: compilers take `include` in any column.
    const code = text.slice(margin.length, (margin.length || MARK + 1) + room);
    if (initial && skipBlanks(code, 0) === code.length) return;
    const padding = width > 0 ? Math.max(0, room - code.length) : 0;
    const { parts, comment } = lexer.read(code, !initial, padding);
    lines.push({ kind: "code", line, parts, sentinel, initial, gap: false, continued: false });
    if (comment < 0) return;
    lines.push({ kind: "comment", line, text: text.slice(margin.length + comment) });
  };
}

/** Marks each line that a continuation line follows, on some way through the conditionals. */
function markContinued(lines: readonly SourceLine[]): void {
  const conditionals: { after: boolean; inside: boolean; hasElse: boolean }[] = [];
  let follows = false;
  for (let i = lines.length - 1; i >= 0; i--) {
    const line = lines[i];
    if (line.kind === "code") {
      line.continued = follows;
      follows = !line.initial;
    } else if (line.kind === "directive") {
      const move = branchChangeOf(line.directive.keyword);
      const open = conditionals.at(-1);
      if (move === "close") conditionals.push({ after: follows, inside: false, hasElse: false });
      else if (move && open) {
        open.inside ||= follows;
        open.hasElse ||= line.directive.keyword === "else";
        follows = move === "switch" ? open.after : open.inside || (open.after && !open.hasElse);
        if (move === "open") conditionals.pop();
      }
    }
  }
}

function skipBlanks(text: string, at: number): number {
  let code = text.charCodeAt(at);
  while (code <= 32 && code !== 10) code = text.charCodeAt(++at);
  return at;
}
