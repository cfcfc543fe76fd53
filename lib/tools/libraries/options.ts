// Sorts the words that a library's script prints into those for a compiler and those for a linker.

import { looseWords } from "../../base/shell.ts";
import { OPENMP_FLAG } from "../compilers.ts";

export interface LibraryFlags {
  readonly compile: readonly string[];
  readonly link: readonly string[];
}

/** An option with its value, whether they are one word or two. */
export type FlagWords = readonly string[];

const TAKES_NEXT_WORD =
  /^-([DUILlJzu]|i(system|quote|dirafter|nclude|macros)|X\w+|framework|module|fintrinsic-modules-path)$/;
const FOR_LINKER = /^-([Ll]|Wl,|Xlinker|framework)|^[^-].*\.(a|so[.\d]*|dylib)$/;
/** Folders and macros, which any compiler takes. */
export const FOLDER_OR_MACRO = /^-([DUI]|isystem)/;
/** Options that decide how arguments are passed or named, and so must be as the library's were. */
const CALLING_CONVENTION =
  /^-(fallow-|fdefault-|f(no-)?(second-)?underscor|fintrinsic-modules-path|[ir]8$)/;

export function splitOptions(text: string): FlagWords[] {
  const options: string[][] = [];
  for (const word of looseWords(text.replaceAll("\n", " "))) {
    const last = options.at(-1);
    if (last?.length === 1 && TAKES_NEXT_WORD.test(last[0])) last.push(word);
    else options.push([word]);
  }
  return options;
}

/** Whether it turns on threads, for which both the compiler and the linker must be told. */
export function isForThreads([name]: FlagWords): boolean {
  return OPENMP_FLAG.test(name) || name === "-pthread";
}

/** A script also prints how the library itself was optimised, which is not passed on. */
export function sortFlags(printed: string): LibraryFlags {
  const options = splitOptions(printed);
  const select = (...kinds: RegExp[]) =>
    options.filter((option) => isForThreads(option) || kinds.some((kind) => kind.test(option[0])))
      .flat();
  return { compile: select(FOLDER_OR_MACRO, CALLING_CONVENTION), link: select(FOR_LINKER) };
}

/** Whether the loader and the linker search this folder by themselves. */
export function isSystemLibraryFolder(folder: string): boolean {
  return /^(\/usr)?\/lib(32|64|x32)?(\/|$)/.test(folder);
}
