// Scans files, and remembers the results by content, so that only what has changed is read.

import { fromByteString, toByteString, toText } from "../base/bytes.ts";
import type { Files } from "../base/files.ts";
import type { Memo } from "../base/memo.ts";
import { scanC } from "../scan/c/scan.ts";
import { scanDirectives } from "../scan/directives.ts";
import type { Facts, Layout, Reference } from "../scan/facts.ts";
import { scanFortran } from "../scan/fortran/scan.ts";
import { generateInterface } from "../scan/interface/generate.ts";
import { type Macros, scanMacros } from "../scan/macros.ts";
import { scanScript } from "../scan/script.ts";

/** How to read a file: for its `#include`s alone, as C, as a script, or as Fortran so laid out. */
export type ScanMode = "directives" | "c" | "script" | Layout;

export interface InterfaceBlock {
  readonly text: string;
  readonly facts: Facts;
}

export interface FileFacts extends Facts {
  /** Absent if a pre-processor has nothing to do in the file. */
  readonly macros?: Macros;
}

const SCANNERS = { directives: scanDirectives, c: scanC, script: scanScript };

export class Scanner {
  constructor(private readonly files: Files, private readonly memo: Memo) {}

  facts(path: string, mode: ScanMode): FileFacts {
    return this.ofText(path, modeName(mode), (text) => {
      const macros = mode === "c" || typeof mode === "object" ? scanMacros(text) : undefined;
      return { ...scanText(text, mode), macros };
    });
  }

  interfaceOf(path: string, layout: Layout): InterfaceBlock {
    return this.ofText(path, `interface ${modeName(layout)}`, (source) => {
      const text = generateInterface(source, layout) ?? "";
      return { text, facts: scanText(text, { form: "free" }) };
    });
  }

  /** What `scan` finds in a file. `question` tells that result from others of the same file. */
  ofText<T>(path: string, question: string, scan: (text: string) => T): T {
    const key = `${question} ${this.files.digest(path)}`;
    const known = this.memo.recall<T>(key);
    if (known !== undefined) return known;
    const text = toByteString(this.files.read(path));
    return this.memo.keep(key, detach(scan(text)));
  }
}

/** A copy of plain data. The names that a scan slices from a text would keep all of it in memory. */
export function detach<T>(data: T): T {
  return JSON.parse(JSON.stringify(data));
}

export function scanText(text: string, mode: ScanMode): Facts {
  const facts = typeof mode === "string" ? SCANNERS[mode](text) : scanFortran(text, mode);
  const decoded = <T extends Reference>(each: T): T => ({ ...each, name: asFileName(each.name) });
  return { ...facts, includes: facts.includes.map(decoded), needs: facts.needs.map(decoded) };
}

/** Scanners give names as bytes, and those of files are compared with the names in folders. */
export function asFileName(name: string): string {
  return /[\x80-\xff]/.test(name) ? toText(fromByteString(name)) : name;
}

export function modeName(mode: ScanMode): string {
  return typeof mode === "string" ? mode : Object.entries(mode).join();
}
