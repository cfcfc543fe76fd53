// Rewrites a text as its compiler reads it, before it is cut into statements. Each line keeps its
// number.

import { readDirective } from "../directives.ts";
import type { Layout } from "../facts.ts";
import { findOrEnd } from "../positions.ts";

const FORM_DIRECTIVE = /^[ \t]*[!c*]d(?:ir|ec)\$[ \t]*(no)?(free|fixed)(?:form)?[ \t\r]*$/im;
const FIRST_CODE = /^(?![c*])[ \t]*[^\s!#]/im;
const LANDMARK = /["'!\n]|\/\*|\\[ \t]*\r?\n/g;

export function applyDialect(text: string, layout: Layout): { text: string; layout: Layout } {
  const directive = layout.formDirectives && FORM_DIRECTIVE.exec(text);
  if (directive && directive.index < text.search(FIRST_CODE)) {
    const isFree = !directive[1] && directive[2].toLowerCase() === "free";
    layout = { ...layout, form: isFree ? "free" : "fixed" };
  }
  const fixed = layout.form === "fixed";
  if (fixed && layout.dLines) text = text.replace(/^d/gim, " ");
  for (const name of layout.sentinels ?? []) {
    const sentinel = new RegExp(`^(?:[ \\t]*!${fixed ? "|[c*]" : ""})@${name}(?=[\\s&])`, "gim");
    text = text.replace(sentinel, (found) => " ".repeat(found.length));
  }
  // A wrapper may turn the pre-processor on unseen, but then the text has directives.
  const cpp = layout.cpp !== false || /^#[ \t]*[a-z]/m.test(text);
  return { text: cpp ? joinAsCpp(text, fixed) : text, layout: { ...layout, cpp } };
}

/** Joins the lines that a final backslash, or a C comment that opens amid code, holds together. */
function joinAsCpp(text: string, fixed: boolean): string {
  if (!/\/\*|\\[ \t]*\r?\n/.test(text)) return text;
  const lastCommentEnd = text.lastIndexOf("*/");
  const opening = new RegExp(`[ \\t]*(#|/\\*)${fixed ? "|[c*]" : ""}`, "iy");
  let joined = "";
  let copied = 0;
  for (let at = 0; at < text.length; at++) {
    opening.lastIndex = at;
    const [found, mark] = opening.exec(text) ?? [];
    if (mark === "#") at = readDirective(text, opening.lastIndex - 1).end;
    else if (mark && opening.lastIndex <= lastCommentEnd) {
      at = findOrEnd(text, "\n", text.indexOf("*/", opening.lastIndex));
    } else if (found) at = findOrEnd(text, "\n", at);
    else {
      const { cuts, end } = cutsOfLine(text, at, lastCommentEnd);
      let breaks = 0;
      for (const [from, to] of cuts) {
        joined += text.slice(copied, from);
        breaks += text.slice(from, to).split("\n").length - 1;
        copied = to;
      }
      if (breaks > 0) {
        joined += text.slice(copied, end) + "\n".repeat(breaks);
        copied = end;
      }
      at = end;
    }
  }
  return joined + text.slice(copied);
}

/** The stretches across line breaks that cpp drops from a line of code, and where that line ends. */
function cutsOfLine(text: string, start: number, lastCommentEnd: number) {
  const cuts: [from: number, to: number][] = [];
  let quote = "";
  LANDMARK.lastIndex = start;
  for (let match; (match = LANDMARK.exec(text));) {
    const { 0: mark, index } = match;
    if (mark === "\n" || mark === "!" && !quote) return { cuts, end: findOrEnd(text, "\n", index) };
    if (mark[0] === "\\") cuts.push([index, LANDMARK.lastIndex]);
    else if (quote) quote = mark === quote ? "" : quote;
    else if (mark !== "/*") quote = mark;
    else if (index + 2 <= lastCommentEnd) {
      const end = LANDMARK.lastIndex = text.indexOf("*/", index + 2) + 2;
      if (text.slice(index, end).includes("\n")) cuts.push([index, end]);
    }
  }
  return { cuts, end: text.length };
}
