// A Fortran source with no program unit is skipped. This speaks up where that looks unintended.

import { toByteString } from "../../base/bytes.ts";
import { BldError } from "../../base/problem.ts";
import type { Source } from "../../sources/discover.ts";
import type { Project } from "../project.ts";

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
  const line = lines.findIndex((text) => /^(?![cC*])[^!\xc3]*\xa0/.test(text)) + 1;
  if (line === 0) return;
  const message = "left out, as a non-breaking space hides its program unit";
  warn({ message, origin: { file: input, line }, notes: ["Type a plain space there."] });
}
