// Shell text and the words it stands for.

/** `word`, written so that a shell reads it back unchanged. */
export function quote(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** Shell text that stands for exactly these words. */
export function joinWords(words: readonly string[]): string {
  return words.map(quote).join(" ");
}

const PIECE = /[ \t]+|'([^']*)'|"((?:[^"\\$`]|\\[^\n])*)"|\\([^\n])|([^ \t\n'"\\$`;&|<>()*?[{]+)/y;

/** The words of `text`, or undefined if only a shell can tell (variables, patterns, operators). */
export function splitWords(text: string): string[] | undefined {
  const words: string[] = [];
  let open = false;
  for (let at = 0; at < text.length; at = PIECE.lastIndex) {
    PIECE.lastIndex = at;
    const match = PIECE.exec(text);
    if (!match) return undefined;
    const [, single, double, escaped, plain] = match;
    if (!open && plain !== undefined && /^[#~]/.test(plain)) return undefined;
    const piece = single ?? double?.replace(/\\(["\\$`])/g, "$1") ?? escaped ?? plain;
    if (piece !== undefined) words.push((open ? words.pop() : "") + piece);
    open = piece !== undefined;
  }
  return words;
}

const TOKEN =
  /(?:'[^']*'|"(?:[^"\\]|\\[^])*"|`[^`]*`|\$\((?:[^()]|\([^()]*\))*\)|\\[^]|[^ \t\n])+/g;

/** `text` cut at the blanks that a shell would cut it at; each piece is still shell text. */
export function tokens(text: string): string[] {
  return text.match(TOKEN) ?? [];
}

/** The words of `text`, with any that only a shell can read left as they are written. */
export function looseWords(text: string): string[] {
  return splitWords(text) ?? tokens(text).flatMap((token) => splitWords(token) ?? token);
}
