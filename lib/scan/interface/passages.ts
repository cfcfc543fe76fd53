// Puts the statements kept for an interface in the order of the text, with the directives that
// they depend on.

import { type Branch, type Conditional, TOP_LEVEL } from "../conditions.ts";
import { isInclude } from "../directives.ts";
import type { DirectiveItem, SourceItem, StatementStart } from "../fortran/statements.ts";
import type { Passage } from "./listing.ts";

const TOO_INTRICATE =
  "#error Pre-process the source: it has an include or too many conditionals in a statement";

/** The macros that a text defines, with the words in their definitions. */
export function readMacros(items: readonly SourceItem[]): Map<string, string[][]> {
  const macros = new Map<string, string[][]>();
  for (const item of items) {
    if (item.kind !== "directive" || item.directive.keyword !== "define") continue;
    const [name, ...body] = words(item.directive.operand);
    if (name && !macros.get(name)?.push(body)) macros.set(name, [body]);
  }
  return macros;
}

/** `mayNeedMacros` says that the statements have a name that the file's first includes may define. */
export function arrange(
  items: readonly SourceItem[],
  kept: ReadonlyMap<SourceItem, readonly string[]>,
  mayNeedMacros: boolean,
): Passage[] {
  const passages = statementPassages(items, kept);
  const macros = readMacros(items);
  const firstStatement = items.findIndex((item) => item.kind === "statement");
  const wanted = new Set<string>();
  const branches = new Set<Branch>([TOP_LEVEL]);
  const conditionals = new Set<Conditional>();
  const want = (text: string) => {
    for (const queue = words(text); queue.length > 0;) {
      const word = queue.pop()!;
      if (wanted.has(word)) continue;
      wanted.add(word);
      for (const other of macros.get(word)?.flat() ?? []) queue.push(other);
    }
  };
  const matters = ({ directive, branch }: DirectiveItem, index: number) =>
    !branch.dead &&
    (isInclude(directive)
      ? index < firstStatement && (mayNeedMacros || conditionals.size > 0)
      : /^(?:define|undef)$/.test(directive.keyword) && wanted.has(words(directive.operand)[0]));

  // Going backwards, a definition is met after everything that it can affect.
  const arranged: Passage[] = [];
  for (let index = items.length - 1; index >= 0; index--) {
    const item = items[index];
    let passage = passages.get(item);
    if (item.kind === "directive") {
      const { directive: { keyword, operand }, branch, move } = item;
      if (move && move !== "close" && conditionals.has(branch.conditional)) want(operand);
      if (matters(item, index)) passage = { texts: [`#${keyword} ${operand}`], branch };
    }
    if (!passage) continue;
    arranged.push(passage);
    if (macros.size > 0) passage.texts.forEach(want);
    for (let branch = passage.branch; !branches.has(branch); branch = branch.parent!) {
      branches.add(branch);
      conditionals.add(branch.conditional);
    }
  }
  return arranged.reverse();
}

/** Variants that are alike once trimmed become one passage, free of the conditions between them. */
function statementPassages(
  items: readonly SourceItem[],
  kept: ReadonlyMap<SourceItem, readonly string[]>,
): Map<SourceItem, Passage> {
  const readings = new Map<StatementStart, string[]>();
  for (const item of items) {
    if (item.kind !== "statement" || (item.start.variants === 1 && !kept.has(item))) continue;
    const reading = kept.get(item)?.join("\n") ?? "";
    if (!readings.get(item.start)?.push(reading)) readings.set(item.start, [reading]);
  }
  const passages = new Map<SourceItem, Passage>();
  const merged = new Set<StatementStart>();
  for (const [item, texts] of kept) {
    if (item.kind !== "statement") {
      passages.set(item, { texts, branch: item.branch });
      continue;
    }
    const { start } = item;
    if (merged.has(start)) continue;
    const all = readings.get(start)!;
    const alike = all.length === start.variants && all.every((reading) => reading === all[0]);
    if (alike || start.partial) merged.add(start);
    const branch = merged.has(start) ? start.branch : item.branch;
    const sentinel = start.sentinel && branch === start.branch;
    passages.set(item, {
      texts: start.partial ? [TOO_INTRICATE, ...texts] : texts,
      branch: sentinel ? branch.parent! : branch,
      sentinel,
    });
  }
  return passages;
}

function words(text: string): string[] {
  return text.match(/\w+/g) ?? [];
}
