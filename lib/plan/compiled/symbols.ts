// The symbols of a source, read together with the files that it includes.

import { suffixOf } from "../../config/model.ts";
import type { Symbols } from "../../scan/symbols.ts";
import { isCxx } from "../../sources/types.ts";
import { findInputs, type IncludeContext } from "../dependencies/includes.ts";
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
