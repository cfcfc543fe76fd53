// The files that a shell pattern such as `lib/*.a` stands for.

import { resolveThroughLinks } from "../base/disk.ts";
import type { Files } from "../base/files.ts";

export function isPattern(text: string): boolean {
  return /[*?[]/.test(text);
}

/** The paths that `pattern` leads to from `cwd`. Those of its plain parts need not exist. */
export function matchingPaths(pattern: string, cwd: string, files: Files): string[] {
  let paths = [pattern.startsWith("/") ? "/" : cwd];
  for (const part of pattern.split("/")) {
    const matches = isPattern(part) && matcherOf(part);
    paths = paths.flatMap((folder) =>
      matches
        ? [...files.list(folder).keys()].filter(matches).map((name) => `${folder}/${name}`)
        : resolveThroughLinks(folder, part)
    );
  }
  return paths;
}

function matcherOf(pattern: string): (name: string) => boolean {
  const pieces = pattern.split(/(\*|\?|\[!?.[^\]]*\])/);
  const source = pieces.map((piece, i) => i % 2 === 0 ? RegExp.escape(piece) : wildcard(piece));
  const expression = new RegExp(`^${source.join("")}$`, "s");
  return (name) => expression.test(name);
}

function wildcard(piece: string): string {
  if (piece === "*") return ".*";
  if (piece === "?") return ".";
  const [, negation, set] = /^\[(!?)(.*)\]$/s.exec(piece)!;
  // A range that runs backwards holds nothing.
  const members = set.replace(/(.)-(.)|./gs, (whole, from?: string, to?: string) => {
    if (from === undefined || to === undefined) return RegExp.escape(whole);
    return from <= to ? `${RegExp.escape(from)}-${RegExp.escape(to)}` : "";
  });
  return `[${negation && "^"}${members}]`;
}
