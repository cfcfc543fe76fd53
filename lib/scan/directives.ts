// Pre-processor directives: reading one, and finding the `#include`s of a file in any language.

import { type Branch, Conditions } from "./conditions.ts";
import type { Facts } from "./facts.ts";
import { FactsBuilder } from "./facts_builder.ts";
import { findOrEnd, lineCounter, textStart } from "./positions.ts";

export interface Directive {
  /** The word after the `#`; "" for a line marker. */
  readonly keyword: string;
  /** The rest, on one line and without block comments. */
  readonly operand: string;
}

const INCLUDES = new Set(["include", "include_next", "import"]);
const HAS_INCLUDE = /\b__has_include(?:_next)?(?:__)?\s*\(\s*/g;
const LANDMARK = /\\[ \t]*\r?\n|\\.|\/[*/]|["'\n]/g;

/**
 * The `#include`s of a file, for the cost of a search for `#`. Nothing is known of the language,
 * so one inside a comment or a string counts too.
 */
export function scanDirectives(text: string): Facts {
  const builder = new FactsBuilder();
  const conditions = new Conditions();
  const lineAt = lineCounter(text);
  for (let at = text.indexOf("#"); at >= 0; at = text.indexOf("#", at + 1)) {
    if (!opensLine(text, at)) continue;
    const { directive, end } = readDirective(text, at);
    conditions.follow(directive.keyword, directive.operand);
    noteIncludes(builder, directive, lineAt(at), conditions.branch);
    at = end;
  }
  return builder.facts();
}

/** Reads the directive whose `#` is at `hash`. `end` is where its last line ends. */
export function readDirective(text: string, hash: number): { directive: Directive; end: number } {
  let whole = "";
  let from = hash + 1;
  let end = text.length;
  /** What keeps `/*` from opening a comment: a quote, or `//`. */
  let shield = "";
  LANDMARK.lastIndex = from;
  for (let match; (match = LANDMARK.exec(text));) {
    const [mark] = match;
    if (mark === "\n") {
      end = match.index;
      break;
    } else if (mark.endsWith("\n")) {
      whole += text.slice(from, match.index);
      from = LANDMARK.lastIndex;
    } else if (shield) {
      if (mark === shield && mark !== "//") shield = "";
    } else if (mark === "/*") {
      whole += `${text.slice(from, match.index)} `;
      from = LANDMARK.lastIndex = findOrEnd(text, "*/", match.index + 2) + 2;
    } else if (mark[0] !== "\\") shield = mark;
  }
  whole = (whole + text.slice(from, end)).trim();
  const keyword = /^[a-z_]*/.exec(whole)![0];
  return { directive: { keyword, operand: whole.slice(keyword.length).trimStart() }, end };
}

export function isInclude({ keyword }: Directive): boolean {
  return INCLUDES.has(keyword);
}

/** Records the file that a directive includes, or those that it tests for with `__has_include`. */
export function noteIncludes(
  builder: FactsBuilder,
  directive: Directive,
  line: number,
  branch: Branch,
): void {
  const { keyword, operand } = directive;
  if (isInclude(directive)) return noteFile(builder, operand, line, branch);
  if (keyword !== "if" && keyword !== "elif" && keyword !== "define") return;
  for (const { 0: opening, index } of operand.matchAll(HAS_INCLUDE)) {
    // Headers define it as 0 for the compilers that lack it.
    if (keyword === "define" && index === 0) continue;
    const guards = branch.guards.includes("?") ? branch.guards : [...branch.guards, "?"];
    noteFile(builder, operand.slice(index + opening.length), line, { ...branch, guards });
  }
}

/** `operand` starts with the name of a file, or with a macro that gives one. */
function noteFile(builder: FactsBuilder, operand: string, line: number, branch: Branch): void {
  const [, quoted, angled] = /^(?:"([^"]+)"|<([^>]+)>)/.exec(operand) ?? [];
  if (quoted) builder.include(quoted, "quoted", line, branch);
  else if (angled) builder.include(angled, "angled", line, branch);
  else if (/^[A-Za-z_]/.test(operand) && !branch.dead) builder.computedInclude();
}

/** Whether only blanks, or the end of a comment, come before `at` on its line. */
function opensLine(text: string, at: number): boolean {
  while (at > 0 && " \t\f\v".includes(text[at - 1])) at--;
  return at === textStart(text) || text[at - 1] === "\n" || text.endsWith("*/", at);
}
