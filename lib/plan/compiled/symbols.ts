// The symbols of a source, read together with the files that it includes.

import { toByteString } from "../../base/bytes.ts";
import { digestText } from "../../base/digest.ts";
import { extension } from "../../base/path.ts";
import { suffixOf } from "../../config/model.ts";
import { scanCSymbols } from "../../scan/c/symbols.ts";
import type { Layout } from "../../scan/facts.ts";
import { scanFortranSymbols } from "../../scan/fortran/symbols.ts";
import type { Symbols } from "../../scan/symbols.ts";
import type { Source } from "../../sources/discover.ts";
import { findInputs, type IncludeContext, type ReadText } from "../dependencies/includes.ts";
import type { Project } from "../project.ts";
import { asFileName, modeName } from "../scanner.ts";
import type { Compiler } from "../steps/compiler.ts";

/** For a source that the compiler was not asked about. They are remembered by content. */
export function symbolsAsWritten(context: IncludeContext, compiler: Compiler): Symbols {
  const { project, project: { files, scanner } } = context;
  const { source, input, mode } = compiler;
  if (typeof mode === "string") {
    const asCxx = isCxx(source);
    return scanner.ofText(
      input,
      `symbols ${asCxx ? "c++" : "c"}`,
      (text) => scanCSymbols(text, asCxx),
    );
  }
  const { texts } = findInputs(context, compiler);
  const included = digestText(
    texts.slice(1).map(({ name, shown }) => name + files.digest(shown)).join(),
  );
  const question = `symbols ${modeName(mode)} ${included}`;
  return scanner.ofText(
    input,
    question,
    (text) => scanFortranWithIncludes(project, text, mode, texts),
  );
}

/** `included` are the files that the text's includes lead to. */
export function scanFortranWithIncludes(
  project: Project,
  text: string,
  layout: Layout,
  included: readonly ReadText[],
): Symbols {
  return scanFortranSymbols(text, layout, (written) => {
    const name = asFileName(written);
    const found = included.find((each) => each.name === name);
    return found ? toByteString(project.files.read(found.shown)) : interfaceStandIn(project, name);
  });
}

export function isCxx({ name, type }: Source): boolean {
  return type.kind === "c" && /^(C|cc|cpp|cxx|c\+\+|CPP|cp)$/.test(extension(name));
}

/** Text that declares as much as the linker needs to know of the interface file `name`. */
export function interfaceStandIn({ config }: Project, name: string): string | undefined {
  const suffix = suffixOf(config, "interface");
  if (!name.endsWith(suffix) || name.includes("/")) return undefined;
  return `      external ${name.slice(0, name.length - suffix.length).replace(/\W/g, "_")}\n`;
}
