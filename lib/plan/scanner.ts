// Scans files, and remembers the results by content, so that only what has changed is read.

import { fromByteString, toByteString, toText } from "../base/bytes.ts";
import type { Files } from "../base/files.ts";
import { scanC } from "../scan/c/scan.ts";
import { scanDirectives } from "../scan/directives.ts";
import type { Facts, Layout, Reference } from "../scan/facts.ts";
import { scanFortran } from "../scan/fortran/scan.ts";
import { generateInterface } from "../scan/interface/generate.ts";
import { scanScript } from "../scan/script.ts";

/** How to read a file: for its `#include`s alone, as C, as a script, or as Fortran so laid out. */
export type ScanMode = "directives" | "c" | "script" | Layout;

export interface InterfaceBlock {
  readonly text: string;
  readonly facts: Facts;
}

export type ScanResult = Facts | InterfaceBlock;

const SCANNERS = { directives: scanDirectives, c: scanC, script: scanScript };

export class Scanner {
  /** The results that were used, to be remembered. */
  readonly results = new Map<string, ScanResult>();

  constructor(
    private readonly files: Files,
    private readonly remembered: ReadonlyMap<string, ScanResult>,
  ) {}

  facts(path: string, mode: ScanMode): Facts {
    return typeof mode === "string"
      ? this.#recall(mode, path, (text) => withFileNames(SCANNERS[mode](text)))
      : this.#recall(nameOf(mode), path, (text) => withFileNames(scanFortran(text, mode)));
  }

  interfaceOf(path: string, layout: Layout): InterfaceBlock {
    return this.#recall(`interface ${nameOf(layout)}`, path, (source) => {
      const text = generateInterface(source, layout) ?? "";
      return { text, facts: withFileNames(scanFortran(text, { form: "free" })) };
    });
  }

  #recall<T extends ScanResult>(how: string, path: string, scan: (text: string) => T): T {
    return this.results.getOrInsertComputed(
      `${how} ${this.files.digest(path)}`,
      (key) => this.remembered.get(key) ?? scan(toByteString(this.files.read(path))),
    ) as T;
  }
}

/** Scanners give names as bytes, and those of files are compared with the names in folders. */
function withFileNames(facts: Facts): Facts {
  const decoded = <T extends Reference>(each: T): T =>
    /[\x80-\xff]/.test(each.name) ? { ...each, name: toText(fromByteString(each.name)) } : each;
  return { ...facts, includes: facts.includes.map(decoded), needs: facts.needs.map(decoded) };
}

function nameOf({ form, width }: Layout): string {
  return form + (width ?? "");
}
