// The questions that planning asks about the contents of files.
//
// Each is a pure function of those contents and of plain data. So its answer can be remembered, and a
// later build can ask it again without a planner, to see whether the stored plan still holds.

import { fromByteString, toByteString, toText } from "../base/bytes.ts";
import type { Files } from "../base/files.ts";
import { basename } from "../base/path.ts";
import { scanC } from "../scan/c/scan.ts";
import { scanCSymbols } from "../scan/c/symbols.ts";
import { scanDirectives } from "../scan/directives.ts";
import type { Facts, Layout, Reference } from "../scan/facts.ts";
import { scanFortran } from "../scan/fortran/scan.ts";
import { scanFortranSymbols } from "../scan/fortran/symbols.ts";
import { generateInterface } from "../scan/interface/generate.ts";
import { type Macros, scanMacros } from "../scan/macros.ts";
import { readElfSymbols } from "../scan/object/elf.ts";
import { summariseSymbols } from "../scan/object/symbols.ts";
import { scanScript } from "../scan/script.ts";
import type { Symbols } from "../scan/symbols.ts";

/** How to read a file: for its `#include`s alone, as C, as a script, or as Fortran so laid out. */
export type ScanMode = "directives" | "c" | "script" | Layout;

export interface FileFacts extends Facts {
  /** Absent if a pre-processor has nothing to do in the file. */
  readonly macros?: Macros;
}

export interface InterfaceBlock {
  readonly text: string;
  readonly facts: Facts;
}

/** Reads one of the files that a question is about, by its place among them. */
export interface Contents {
  bytes(index?: number): Uint8Array;
  text(index?: number): string;
}

export const QUESTIONS = {
  facts(file: Contents, mode: ScanMode): FileFacts {
    const text = file.text();
    const macros = mode === "c" || typeof mode === "object" ? scanMacros(text) : undefined;
    return { ...scanText(text, mode), macros };
  },

  interface(file: Contents, layout: Layout): InterfaceBlock {
    const text = generateInterface(file.text(), layout) ?? "";
    return { text, facts: scanText(text, { form: "free" }) };
  },

  cSymbols(file: Contents, isCxx: boolean): Symbols {
    return scanCSymbols(file.text(), isCxx);
  },

  /** The source comes first, and `names` are those by which it includes the other files. */
  fortranSymbols(files: Contents, layout: Layout, names: string[], interfaceSuffix: string) {
    return scanFortranSymbols(files.text(), layout, (written) => {
      const name = asFileName(written);
      const index = names.indexOf(name);
      return index >= 0 ? files.text(index + 1) : declareInterface(name, interfaceSuffix);
    });
  },

  /** Null for an object with no symbols, which may be in disguise. */
  objectSymbols(file: Contents) {
    const bytes = file.bytes();
    const symbols = bytes.length > 0 ? readElfSymbols(bytes) : [];
    if (!symbols) return "not ELF";
    return symbols.length > 0 ? summariseSymbols(symbols) : null;
  },

  /** The base names of the files that it includes, in whatever language and branch. */
  includedNames(file: Contents): string[] {
    const includes = file.text().matchAll(/^[ \t]*#?[ \t]*include[ \t]*["'<]([^"'>\n]+)/gim);
    return [...includes].map(([, name]) => basename(asFileName(name)));
  },

  /** The files that are named by the macros which it defines. */
  filesInMacros(file: Contents): string[] {
    const definition = /^[ \t]*#[ \t]*define[ \t]+\w+[ \t]+["<]([^"<>\s]+\.[A-Za-z]\w*)[">]/gm;
    return [...file.text().matchAll(definition)].map(([, name]) => asFileName(name));
  },

  matches(file: Contents, pattern: string): boolean {
    return new RegExp(pattern).test(file.text());
  },

  /** The first line of Fortran with the operator `//`; 0 if there is none. */
  concatenation(file: Contents, isFreeForm: boolean): { line: number } {
    const comment = isFreeForm ? /^\s*#/ : /^(\s*#|[cC*])/;
    const concatenates = (line: string) =>
      !comment.test(line) && /^[^!]*\/\//.test(line.replace(/'[^']*'|"[^"]*"/g, ""));
    return { line: file.text().split("\n").findIndex(concatenates) + 1 };
  },
};

/** Works out the answer to a question, given as the JSON of its name and arguments. */
export function workOutAnswer(question: string, paths: readonly string[], files: Files): unknown {
  const [name, ...rest] = JSON.parse(question) as [keyof typeof QUESTIONS, ...unknown[]];
  const bytes = (index = 0) => files.read(paths[index]);
  const contents: Contents = { bytes, text: (index) => toByteString(bytes(index)) };
  const answer = QUESTIONS[name] as (contents: Contents, ...rest: unknown[]) => unknown;
  return answer(contents, ...rest);
}

const SCANNERS = { directives: scanDirectives, c: scanC, script: scanScript };

export function scanText(text: string, mode: ScanMode): Facts {
  const facts = typeof mode === "string" ? SCANNERS[mode](text) : scanFortran(text, mode);
  const decoded = <T extends Reference>(each: T): T => ({ ...each, name: asFileName(each.name) });
  return { ...facts, includes: facts.includes.map(decoded), needs: facts.needs.map(decoded) };
}

/** Scanners give names as bytes, and those of files are compared with the names in folders. */
export function asFileName(name: string): string {
  return /[\x80-\xff]/.test(name) ? toText(fromByteString(name)) : name;
}

/** Text that declares as much as the linker needs to know of the interface file `name`. */
export function declareInterface(name: string, suffix: string): string | undefined {
  if (!name.endsWith(suffix) || name.includes("/")) return undefined;
  return `      external ${name.slice(0, name.length - suffix.length).replace(/\W/g, "_")}\n`;
}
