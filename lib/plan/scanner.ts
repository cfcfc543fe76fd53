// Scans files, and remembers the results by content, so that only what has changed is read.

import { toByteString } from "../base/bytes.ts";
import type { Files } from "../base/files.ts";
import { scanC } from "../scan/c.ts";
import { scanDirectives } from "../scan/directives.ts";
import type { Facts, Layout } from "../scan/facts.ts";
import { scanFortran } from "../scan/fortran.ts";
import { generateInterface } from "../scan/interface.ts";
import { scanScript } from "../scan/script.ts";

/** How to read a file: for its `#include`s alone, as C, as a script, or as Fortran so laid out. */
export type Reading = "directives" | "c" | "script" | Layout;

export interface InterfaceBlock {
  readonly text: string;
  readonly facts: Facts;
}

export type Scanned = Facts | InterfaceBlock;

const SCANNERS = { directives: scanDirectives, c: scanC, script: scanScript };

export class Scanner {
  /** The results that were used, to be remembered. */
  readonly results = new Map<string, Scanned>();

  constructor(
    private readonly files: Files,
    private readonly remembered: ReadonlyMap<string, Scanned>,
  ) {}

  facts(path: string, reading: Reading): Facts {
    return typeof reading === "string"
      ? this.#recall(reading, path, SCANNERS[reading])
      : this.#recall(nameOf(reading), path, (text) => scanFortran(text, reading));
  }

  interfaceOf(path: string, layout: Layout): InterfaceBlock {
    return this.#recall(`interface ${nameOf(layout)}`, path, (source) => {
      const text = generateInterface(source, layout) ?? "";
      return { text, facts: scanFortran(text, { form: "free" }) };
    });
  }

  #recall<T extends Scanned>(how: string, path: string, scan: (text: string) => T): T {
    return this.results.getOrInsertComputed(
      `${how} ${this.files.digest(path)}`,
      (key) => this.remembered.get(key) ?? scan(toByteString(this.files.read(path))),
    ) as T;
  }
}

function nameOf({ form, width }: Layout): string {
  return form + (width ?? "");
}
