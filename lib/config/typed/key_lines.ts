// Finds the line on which each key of a TypeScript or TOML file is written, for messages.

import { LIMITS } from "../limits.ts";
import type { KeyPath } from "./shape.ts";

/** The line of a key, or of the nearest key around it; undefined if the text does not tell. */
export type LineOf = (path: KeyPath) => number | undefined;

interface Token {
  readonly text: string;
  readonly line: number;
}

/** The keys written inside one key. */
class Node {
  readonly children = new Map<string, Node>();
  /** The lines that give it a value. Code that chooses between values has several. */
  readonly lines: number[] = [];
  firstLine?: number;
  /** The tables in it so far, if it is an array. Each is a child, named by its index. */
  readonly items: Node[] = [];

  child({ text, line }: Token): Node {
    const name = /^["']/.test(text) ? text.slice(1, -1) : text;
    const node = this.children.getOrInsertComputed(name, () => new Node());
    node.firstLine ??= line;
    return node;
  }

  addItem(line: number): Node {
    const item = this.child({ text: String(this.items.length), line });
    this.items.push(item);
    return item;
  }
}

// Closing marks are optional, so that no text is gone over twice.
const STRING = String.raw`".*?(?:(?<![^\\]\\)"|(?!.))`;
const TOKENS = {
  ts: String.raw`//.*|/\*[^]*?(?:\*/|$)|\x60[^\x60]*\x60?|${STRING}|'[^'\n]*'?|[\w$]+|\S`,
  toml: String.raw`#.*|"""[^]*?(?:"""|$)|'''[^]*?(?:'''|$)|${STRING}|'[^'\n]*'?|[\w-]+|\S`,
};

export function keyLines(text: string, syntax: "ts" | "toml"): LineOf {
  const top = new Node();
  const tokens = tokenise(text, new RegExp(TOKENS[syntax], "g"));
  (syntax === "ts" ? noteProperties : noteAssignments)(tokens, top);
  return (path) => {
    let [node, line] = [top, undefined as number | undefined];
    for (const key of path) {
      const next = node.children.get(String(key));
      if (!next) break;
      node = next;
      line = node.lines.length > 1 ? undefined : node.lines[0] ?? node.firstLine;
    }
    return line;
  };
}

function tokenise(text: string, pattern: RegExp): Token[] {
  const tokens: Token[] = [];
  let [line, counted] = [1, 0];
  for (const { 0: token, index } of text.matchAll(pattern)) {
    for (; counted < index; counted++) if (text[counted] === "\n") line++;
    if (!/^(#|\/[/*])/.test(token)) tokens.push({ text: token, line });
    if (tokens.length > LIMITS.declarations * 4) return [];
  }
  return tokens;
}

function noteProperties(tokens: readonly Token[], top: Node): void {
  /** For each open bracket: what it is, whose keys it holds, and the key last seen in it. */
  const open = [{ bracket: "", owner: top, last: top }];
  for (const [i, token] of tokens.entries()) {
    const here = open[open.length - 1];
    if ("{[(".includes(token.text)) {
      open.push({ bracket: token.text, owner: here.last, last: here.last });
    } else if ("}])".includes(token.text)) open.length = Math.max(1, open.length - 1);
    else if (token.text === "," || token.text === ";") here.last = here.owner;
    else if (
      here.bracket === "{" && "{,".includes(tokens[i - 1].text) &&
      ":,}".includes(tokens[i + 1]?.text)
    ) {
      here.last = here.owner.child(token);
      here.last.lines.push(token.line);
    }
  }
}

/** The text is valid TOML, since it has been parsed. */
function noteAssignments(tokens: readonly Token[], top: Node): void {
  let table = top;
  const inline: { bracket: string; owner: Node }[] = [];
  let key: Token[] = [];
  let last = top;
  // A header that passes through an array of tables means the last of them.
  const enter = (from: Node) =>
    key.reduce((node, token) => (node.items.at(-1) ?? node).child(token), from);
  for (const [i, token] of tokens.entries()) {
    const [before, text] = [tokens[i - 1]?.text, token.text];
    const open = inline.at(-1);
    if (text === "=") {
      last = enter(open?.owner ?? table);
      last.lines.push(token.line);
    } else if (text === "{" || text === "[" && (before === "=" || open)) {
      const owner = open?.bracket === "[" ? open.owner.addItem(token.line) : last;
      inline.push({ bracket: text, owner });
    } else if (text === "}" || text === "]" && open) inline.pop();
    else if (text === "]" && before === "]") table = table.addItem(token.line);
    else if (text === "]") table = enter(top);
    else if (before === ".") key.push(token);
    else if (text !== ".") key = [token];
  }
}
