// Parts the code on a Fortran line from its comment, minding strings and Hollerith constants.

/** What one line holds. */
export interface Lexed {
  /** Its code, cut at each semicolon. */
  readonly parts: string[];
  /** Where its comment starts; -1 if it has none. */
  readonly comment: number;
}

const LANDMARK = /['"!;]|\/\*|\d[hH]/g;
const BLANKS = /[ \t\f\r]+/g;

/** Reads line after line, remembering a constant that one of them leaves open. */
export class Lexer {
  /** The quote that will close the open string, if there is one. */
  quote = "";
  /** The characters that an open Hollerith constant has yet to take. */
  #owed = 0;
  readonly #fixed: boolean;
  readonly #cpp: boolean;

  /** In fixed form, blanks outside strings are dropped. With `cpp`, so are C comments. */
  constructor(fixed: boolean, cpp: boolean) {
    this.#cpp = cpp;
    this.#fixed = fixed;
  }

  /** `padding` is the number of blanks that the line is taken to end with. */
  read(line: string, continuation: boolean, padding = 0): Lexed {
    if (!continuation) this.quote = "";
    let parts: string[] | undefined;
    let code = "";
    let comment = -1;
    let mayHoldCComment = this.#cpp;
    let at = continuation ? this.#owed : 0;
    while (at < line.length && comment < 0) {
      if (this.quote) {
        const end = line.indexOf(this.quote, at) + 1;
        code += line.slice(at, end || line.length);
        at = end || line.length;
        if (end) this.quote = "";
        continue;
      }
      LANDMARK.lastIndex = at;
      const match = LANDMARK.exec(line);
      const plain = line.slice(at, match?.index);
      code += this.#fixed ? plain.replace(BLANKS, "") : plain;
      if (!match) break;
      const { 0: mark, index } = match;
      at = index + mark.length;
      if (mark === "!") comment = index;
      else if (mark === ";") {
        (parts ??= []).push(code);
        code = "";
      } else if (mark === "/*") {
        const end: number = mayHoldCComment ? line.indexOf("*/", at) : -1;
        mayHoldCComment = end >= 0;
        if (mayHoldCComment) at = end + 2;
        else code += mark;
      } else if (mark.length === 1) code += this.quote = mark;
      else {
        // No caller wants the characters of a Hollerith constant.
        code += mark;
        at += hollerithLength(line, index + 1, continuation && this.#fixed);
      }
    }
    this.#owed = this.#fixed ? Math.max(0, at - line.length - padding) : 0;
    if (this.quote) code += " ".repeat(padding);
    return { parts: parts ? [...parts, code] : [code], comment };
  }
}

/** The count before the H at `h`, or 0 where no constant can stand, as in `real*8h`. */
function hollerithLength(line: string, h: number, mayOpenLine: boolean): number {
  let start = h;
  while (isDigit(line[start - 1])) start--;
  let before = start - 1;
  while (line[before] === " ") before--;
  const fits = before < 0
    ? mayOpenLine
    : "(,/=".includes(line[before]) || (line[before] === "*" && isDigit(line[before - 1]));
  return fits ? Number(line.slice(start, h)) : 0;
}

function isDigit(character: string | undefined): boolean {
  return character !== undefined && character >= "0" && character <= "9";
}
