// Suggestions for mistyped names.

/** The candidate that `name` is most likely a slip for, if any is within `mostEdits`. */
export function nearest(
  name: string,
  candidates: Iterable<string>,
  mostEdits = 4,
): string | undefined {
  const wanted = name.toLowerCase();
  let best: string | undefined;
  let limit = Math.min(mostEdits, Math.max(1, Math.ceil(wanted.length / 3)));
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) > limit) continue;
    const edits = distance(wanted, candidate.toLowerCase());
    if (edits <= limit) [best, limit] = [candidate, edits - 1];
  }
  return best;
}

/** A "Did you mean" note, or no note. */
export function suggest(name: string, candidates: Iterable<string>, mostEdits?: number): string[] {
  const found = nearest(name, candidates, mostEdits);
  return found === undefined ? [] : [`Did you mean '${found}'?`];
}

/** Insertions, deletions, changes and swaps of neighbours that lead from `a` to `b`. */
function distance(a: string, b: string): number {
  let older: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], older[j - 2] + 1);
      }
    }
    [older, above] = [above, row];
  }
  return above[b.length];
}
