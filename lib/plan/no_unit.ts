// A Fortran source with no program unit is skipped. This speaks up where that looks unintended.

import { toByteString } from "../base/bytes.ts";
import { BldError } from "../base/problem.ts";
import type { Source } from "../sources/discover.ts";
import type { Project } from "./project.ts";

/** `input` is the text that was scanned: the source, or its pre-processed form. */
export function warnOfNoUnit({ files, warn }: Project, source: Source, input: string): void {
  if (files.head(source.path, 4).includes(0)) {
    throw new BldError([{
      message: "this source is UTF-16 or binary, which compilers cannot read",
      origin: { file: source.path },
      notes: ["Save it as UTF-8, for example with iconv -f utf-16 -t utf-8."],
    }], "build");
  }
  const lines = toByteString(files.read(input)).split("\n");
  const find = (pattern: RegExp) => lines.findIndex((line) => pattern.test(line)) + 1;
  const skipped = (line: number, why: string, remedy: string) =>
    warn({ message: `left out, as ${why}`, origin: { file: input, line }, notes: [remedy] });

  const space = find(/^(?![cC*])[^!\xc3]*\xa0/);
  const end = find(/^\s*end\s*(program\b.*)?$/i);
  if (space) {
    skipped(space, "a non-breaking space hides its program unit", "Type a plain space there.");
  } else if (end && !find(/^\s*#\s*(if|include)/)) {
    skipped(
      end,
      "no program unit starts before this END",
      "A main program needs a PROGRAM statement.",
    );
  }
}
