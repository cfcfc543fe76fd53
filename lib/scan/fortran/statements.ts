// Joins Fortran lines into statements. One with conditionals among its lines comes out as several
// variants, one for each way through them.

import { type Branch, type BranchChange, Conditions, TOP_LEVEL } from "../conditions.ts";
import { type Directive, isInclude } from "../directives.ts";
import type { Layout } from "../facts.ts";
import { applyDialect } from "./dialect.ts";
import { type CodeLine, readLines } from "./lines.ts";

/** The start of a statement, which its variants share. */
export interface StatementStart {
  readonly line: number;
  readonly branch: Branch;
  /** Whether its first line has an OpenMP sentinel. */
  readonly sentinel: boolean;
  /** The number of its variants. */
  variants: number;
  /** Whether some of it is missing: an `#include` is among its lines, or variants were dropped. */
  partial: boolean;
}

export interface Statement {
  readonly kind: "statement";
  /** Its text, with no label or comment. */
  readonly text: string;
  /** Whether blanks part its words. Fixed-form text has none outside strings. */
  readonly spaced: boolean;
  readonly start: StatementStart;
  /** The conditions under which it reads so. */
  readonly branch: Branch;
}

export interface DirectiveItem {
  readonly kind: "directive";
  readonly directive: Directive;
  readonly move?: BranchChange;
  readonly line: number;
  readonly branch: Branch;
}

export interface Comment {
  readonly kind: "comment";
  readonly text: string;
  readonly line: number;
  readonly branch: Branch;
}

export type SourceItem = Statement | DirectiveItem | Comment;

/** A statement so far, on one way through the conditionals. It has no start until it has text. */
interface Draft {
  text: string;
  start?: StatementStart;
  readonly branch: Branch;
}

/** The drafts that came to an open conditional, and those that have left its earlier branches. */
interface Fork {
  readonly before: readonly Draft[];
  readonly after: Draft[];
}

/** Variants double with each conditional, so their number is bounded. */
const MOST_VARIANTS = 64;
/** So is their size: the characters that a text may spend on them, beyond its own length. */
const ALLOWANCE = 500_000;
/** What a variant costs at each line and directive, beyond its characters. */
const OVERHEAD = 20;

/** Lines with a sentinel are read as if they stood between these. */
const OPENMP: Directive = { keyword: "ifdef", operand: "_OPENMP" };
const ENDIF: Directive = { keyword: "endif", operand: "" };
const ELSE: Directive = { keyword: "else", operand: "" };

/** The statements, directives and comments of a text, each where it ends. */
export function readStatements(written: string, given: Layout): SourceItem[] {
  const { text, layout } = applyDialect(written, given);
  const joiner = new Joiner(layout.form === "free", text.length + ALLOWANCE);
  for (const line of readLines(text, layout)) {
    if (line.kind === "code") joiner.code(line);
    else if (line.kind === "comment") joiner.comment(line.text, line.line);
    else joiner.directive(line.directive, line.line);
  }
  joiner.finish();
  return joiner.items;
}

class Joiner {
  readonly items: SourceItem[] = [];
  readonly #spaced: boolean;
  readonly #conditions = new Conditions();
  readonly #forks: Fork[] = [];
  #drafts: Draft[] = [{ text: "", branch: TOP_LEVEL }];
  #sentinel = false;
  #allowance: number;

  constructor(spaced: boolean, allowance: number) {
    this.#spaced = spaced;
    this.#allowance = allowance;
  }

  code({ line, parts, sentinel, initial, gap, continued }: CodeLine): void {
    this.#hide(sentinel, line);
    if (initial) this.finish();
    for (let i = 0; i < parts.length; i++) {
      this.#spend(parts[i].length);
      for (const draft of this.#drafts) {
        draft.start ??= { line, branch: draft.branch, sentinel, variants: 1, partial: false };
        draft.text += gap && draft.text ? ` ${parts[i]}` : parts[i];
      }
      if (!continued || i < parts.length - 1) this.finish();
    }
  }

  comment(text: string, line: number): void {
    if (!this.#drafts[0]?.start) this.#hide(false, line);
    this.items.push({ kind: "comment", text, line, branch: this.#conditions.branch });
  }

  directive(directive: Directive, line: number): void {
    this.#hide(false, line);
    if (isInclude(directive)) this.#drafts.forEach(markPartial);
    this.#follow(directive, line);
  }

  /** Ends the statement in hand. */
  finish(): void {
    for (const { text: labelled, start, branch } of this.#drafts) {
      const text = (labelled[0] > "9" ? labelled : labelled.replace(/^[\d\s]+/, "")).trimEnd();
      if (!start || !text) continue;
      this.items.push({ kind: "statement", text, spaced: this.#spaced, start, branch });
    }
    this.#drafts = [{ text: "", branch: this.#conditions.branch }];
  }

  #hide(sentinel: boolean, line: number): void {
    if (sentinel !== this.#sentinel) this.#follow(sentinel ? OPENMP : ENDIF, line);
    this.#sentinel = sentinel;
  }

  #follow(directive: Directive, line: number): void {
    const conditions = this.#conditions;
    if (directive.keyword === "endif" && !conditions.exhausted) this.#follow(ELSE, line);
    const move = conditions.follow(directive.keyword, directive.operand);
    this.items.push({ kind: "directive", directive, move, line, branch: conditions.branch });
    if (!move) return;
    if (move === "open") this.#forks.push({ before: this.#drafts, after: [] });
    const { before, after } = this.#forks.at(-1)!;
    if (move !== "open") this.#leave(after, before[0]?.branch.dead);
    if (move === "close") {
      this.#forks.pop();
      this.#drafts = after;
      if (!after.some((draft) => draft.start)) this.finish();
    } else {
      const entering = move === "open" ? before : before.filter((draft) => this.#copy(draft));
      const { branch } = conditions;
      this.#drafts = entering.map((draft) => ({
        ...draft,
        branch: draft.branch === branch.parent ? branch : conditions.under(draft.branch),
      }));
    }
    this.#spend(0);
  }

  /** Sets the drafts aside at the end of a branch. Those of a dead one go no further. */
  #leave(after: Draft[], allDead: boolean): void {
    for (const draft of this.#drafts) {
      if (draft.branch.dead && !allDead) {
        if (draft.start) draft.start.variants--;
      } else if (after.length < MOST_VARIANTS) after.push(draft);
      else [draft, after[0]].forEach(markPartial);
    }
  }

  /** Whether a draft may go into one more branch. */
  #copy(draft: Draft): boolean {
    if (!draft.start) return true;
    this.#allowance -= draft.text.length + OVERHEAD;
    if (this.#allowance < 0) markPartial(draft);
    else draft.start.variants++;
    return this.#allowance >= 0;
  }

  /** Pays for adding `length` characters to every draft but the first, or drops them. */
  #spend(length: number): void {
    if (this.#drafts.length < 2) return;
    this.#allowance -= (this.#drafts.length - 1) * (length + OVERHEAD);
    if (this.#allowance >= 0) return;
    this.#drafts.forEach(markPartial);
    this.#drafts = this.#drafts.slice(0, 1);
  }
}

function markPartial({ start }: Draft): void {
  if (start) start.partial = true;
}
