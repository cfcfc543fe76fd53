// Places in a source text: where it starts, where its lines end, and their numbers.

const BOM = "\xef\xbb\xbf";

/** Where the text starts, past a UTF-8 byte order mark. */
export function textStart(text: string): number {
  return text.startsWith(BOM) ? BOM.length : 0;
}

/** Where `sought` next occurs, or the end of the text. */
export function findOrEnd(text: string, sought: string, from: number): number {
  const at = text.indexOf(sought, from);
  return at < 0 ? text.length : at;
}

/** Gives the line numbers of places, which must be asked for in the order of the text. */
export function lineCounter(text: string): (at: number) => number {
  let line = 1;
  let end = findOrEnd(text, "\n", 0);
  return (at) => {
    for (; end < at && end < text.length; line++) end = findOrEnd(text, "\n", end + 1);
    return line;
  };
}
