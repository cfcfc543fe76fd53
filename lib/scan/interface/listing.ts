// Lays statements out so that they read the same in free and in fixed form, each under the
// pre-processor conditionals that it stood under.

import { type Branch, TOP_LEVEL } from "../conditions.ts";

/** Statements, or directives, that share their conditions. */
export interface Passage {
  readonly texts: readonly string[];
  readonly branch: Branch;
  /** Whether they take an OpenMP sentinel. */
  readonly sentinel?: boolean;
}

/** Columns 7 to 72. An ampersand in column 73 is seen in free form only. */
const ROOM = 66;

/** Statements that share out a list, so that few need a continuation line. */
export function packList(lead: string, items: readonly string[], tail: string): string[] {
  const room = ROOM - lead.length - tail.length;
  const lists: string[] = [];
  for (const item of items) {
    const last = lists.at(-1);
    const apart = last === undefined ||
      (item.length <= room && last.length + 2 + item.length > room);
    if (apart) lists.push(item);
    else lists[lists.length - 1] += `, ${item}`;
  }
  return lists.map((list) => lead + list + tail);
}

export function writeListing(passages: readonly Passage[]): string {
  const lines: string[] = [];
  let current = TOP_LEVEL;
  for (const { texts, branch, sentinel } of passages) {
    writeMove(lines, current, branch);
    current = branch;
    for (const text of texts) {
      if (text.startsWith("#")) lines.push(text);
      else writeStatement(lines, text, sentinel ? "!$   " : "     ");
    }
  }
  writeMove(lines, current, TOP_LEVEL);
  return `${lines.join("\n")}\n`;
}

/** Writes the directives that lead from one branch to another. */
function writeMove(lines: string[], from: Branch, to: Branch): void {
  const entered: string[][] = [];
  while (from !== to) {
    const { directives } = to.conditional;
    if (
      from.parent === to.parent && from.conditional === to.conditional && from.index <= to.index
    ) {
      entered.push(directives.slice(from.index + 1, to.index + 1));
      break;
    } else if (from.depth >= to.depth) {
      lines.push("#endif");
      from = from.parent!;
      continue;
    }
    entered.push(directives.slice(0, to.index + 1));
    to = to.parent!;
  }
  for (const directive of entered.reverse().flat()) lines.push(directive);
}

function writeStatement(lines: string[], text: string, margin: string): void {
  // An INCLUDE line cannot be continued, but may start in any column.
  if (text.length > ROOM && /^include ['"]/.test(text)) {
    lines.push(text);
    return;
  }
  // A line is padded up to its ampersand, so it ends after a comma outside strings or is full.
  const masked = text.replace(/'[^']*'?|"[^"]*"?/g, (string) => "'".repeat(string.length));
  let mark = " ";
  let at = 0;
  for (; text.length - at > ROOM; mark = "&") {
    const length = masked.slice(at, at + ROOM).lastIndexOf(",") + 1 || ROOM;
    lines.push(`${margin}${mark}${text.slice(at, at += length).padEnd(ROOM)}&`);
  }
  lines.push(margin + mark + text.slice(at));
}
