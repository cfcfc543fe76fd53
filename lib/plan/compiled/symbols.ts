// The symbols of a source, read together with the files that it includes.

import { toByteString } from "../../base/bytes.ts";

import { suffixOf } from "../../config/model.ts";
import type { Layout } from "../../scan/facts.ts";
import { scanFortranSymbols } from "../../scan/fortran/symbols.ts";
import type { Symbols } from "../../scan/symbols.ts";
import { isCxx } from "../../sources/types.ts";
import { findInputs, type IncludeContext, type ReadText } from "../dependencies/includes.ts";
import type { Project } from "../project.ts";
import { asFileName, declareInterface } from "../questions.ts";
import type { Compiler } from "../steps/compiler.ts";

/** For a source that the compiler was not asked about. They are remembered by content. */
export function symbolsAsWritten(context: IncludeContext, compiler: Compiler): Symbols {
  const { config, scanner } = context.project;
  const { source, input, mode } = compiler;
  if (typeof mode === "string") return scanner.ask("cSymbols", [input], isCxx(source));
  const included = findInputs(context, compiler).texts.slice(1);
  const paths = [input, ...included.map(({ shown }) => shown)];
  const names = included.map(({ name }) => name);
  return scanner.ask("fortranSymbols", paths, mode, names, suffixOf(config, "interface"));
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
    const found = included.find((text) => text.name === name);
    return found ? toByteString(project.files.read(found.shown)) : interfaceStandIn(project, name);
  });
}

export function interfaceStandIn({ config }: Project, name: string): string | undefined {
  return declareInterface(name, suffixOf(config, "interface"));
}
