// Reads the global symbols of an ELF object, also of one that holds only GCC's code for LTO.

import { toByteString } from "../../base/bytes.ts";
import type { Binding, ObjectSymbol } from "./symbols.ts";

const MAGIC = "\x7fELF";
const SYMBOL_TABLE = 2;
const [LOCAL, GLOBAL] = [0, 1];
const NO_SECTION = 0;
/** The usual index for COMMON, and the one for x86-64's large blocks. */
const COMMON_SECTIONS = [0xfff2, 0xff02];
/** Says that the real index is too large for its field, and lies in the first section's header. */
const ESCAPED_INDEX = 0xffff;

/** An object with this symbol has no machine code, and lists its symbols in sections of their own. */
const LTO_ONLY = "__gnu_lto_slim";
const LTO_TABLE = ".gnu.lto_.symtab";
/** By the byte that gives an entry's kind. */
const LTO_BINDINGS: readonly Binding[] = ["strong", "weak", "undefined", "optional", "weak"];
/** After its two names, an entry has its kind, visibility, size and slot. */
const LTO_ENTRY_TAIL = 14;

/** Where the fields that we read lie, in 32-bit and in 64-bit files. */
const LAYOUTS = [{
  header: { sections: 32, sectionSize: 46, sectionCount: 48, sectionNames: 50 },
  section: { offset: 16, size: 20, link: 24 },
  symbol: { info: 12, section: 14, length: 16 },
}, {
  header: { sections: 40, sectionSize: 58, sectionCount: 60, sectionNames: 62 },
  section: { offset: 24, size: 32, link: 40 },
  symbol: { info: 4, section: 6, length: 24 },
}] as const;

interface Section {
  /** Where its name lies in the table of section names. */
  readonly name: number;
  readonly type: number;
  readonly offset: number;
  readonly size: number;
  /** For a symbol table, the section that holds its names. */
  readonly link: number;
}

/** Undefined if the bytes are of another format, or damaged. */
export function readElfSymbols(bytes: Uint8Array): ObjectSymbol[] | undefined {
  if (toByteString(bytes.subarray(0, MAGIC.length)) !== MAGIC) return undefined;
  try {
    const file = new ElfFile(bytes);
    const symbols = file.readSymbols();
    return symbols.some(({ name }) => name === LTO_ONLY) ? file.readLtoSymbols() : symbols;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Its methods throw a RangeError if an offset leads out of the file. */
class ElfFile {
  readonly #view: DataView;
  readonly #is64: boolean;
  readonly #isLittleEndian: boolean;
  readonly #layout: typeof LAYOUTS[number];

  constructor(private readonly bytes: Uint8Array) {
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#is64 = bytes[4] === 2;
    this.#isLittleEndian = bytes[5] === 1;
    this.#layout = LAYOUTS[this.#is64 ? 1 : 0];
  }

  readSymbols(): ObjectSymbol[] {
    const table = this.#readSections().find(({ type }) => type === SYMBOL_TABLE);
    if (!table) return [];
    const names = this.#readText(this.#readSection(table.link));
    const { info, section, length } = this.#layout.symbol;
    const symbols: ObjectSymbol[] = [];
    for (let at = table.offset; at < table.offset + table.size; at += length) {
      const scope = this.#view.getUint8(at + info) >> 4;
      if (scope === LOCAL) continue;
      const binding = bindingOf(scope, this.#readHalf(at + section));
      symbols.push({ name: nameAt(names, this.#readWord(at)), binding });
    }
    return symbols;
  }

  readLtoSymbols(): ObjectSymbol[] {
    const index = this.#readHalf(this.#layout.header.sectionNames);
    const sections = this.#readSections();
    const names = this.#readText(
      this.#readSection(index === ESCAPED_INDEX ? sections[0].link : index),
    );
    const tables = sections.filter(({ name }) => names.startsWith(LTO_TABLE, name));
    return tables.flatMap((table) => parseLtoTable(this.#readText(table)));
  }

  #readSections(): Section[] {
    const count = this.#readHalf(this.#layout.header.sectionCount) || this.#readSection(0).size;
    if (count > this.bytes.length) throw new RangeError("too many sections");
    return Array.from({ length: count }, (_, index) => this.#readSection(index));
  }

  #readSection(index: number): Section {
    const { header, section } = this.#layout;
    const at = this.#readAddress(header.sections) + index * this.#readHalf(header.sectionSize);
    return {
      name: this.#readWord(at),
      type: this.#readWord(at + 4),
      offset: this.#readAddress(at + section.offset),
      size: this.#readAddress(at + section.size),
      link: this.#readWord(at + section.link),
    };
  }

  #readText({ offset, size }: Section): string {
    if (offset + size > this.bytes.length) throw new RangeError("a section is cut short");
    return toByteString(this.bytes.subarray(offset, offset + size));
  }

  #readHalf(at: number): number {
    return this.#view.getUint16(at, this.#isLittleEndian);
  }

  #readWord(at: number): number {
    return this.#view.getUint32(at, this.#isLittleEndian);
  }

  #readAddress(at: number): number {
    if (!this.#is64) return this.#readWord(at);
    return Number(this.#view.getBigUint64(at, this.#isLittleEndian));
  }
}

function bindingOf(scope: number, section: number): Binding {
  if (section === NO_SECTION) return scope === GLOBAL ? "undefined" : "optional";
  return scope === GLOBAL && !COMMON_SECTIONS.includes(section) ? "strong" : "weak";
}

/** An entry is a symbol's name, the name of its group if it has one, and fields of fixed length. */
function parseLtoTable(table: string): ObjectSymbol[] {
  const symbols: ObjectSymbol[] = [];
  for (let at = 0; at < table.length;) {
    const name = nameAt(table, at);
    const group = nameAt(table, at + name.length + 1);
    const tail = at + name.length + group.length + 2;
    symbols.push({ name, binding: LTO_BINDINGS[table.charCodeAt(tail)] ?? "undefined" });
    at = tail + LTO_ENTRY_TAIL;
  }
  return symbols;
}

function nameAt(names: string, at: number): string {
  const end = names.indexOf("\0", at);
  if (end < 0) throw new RangeError("a name has no end");
  return names.slice(at, end);
}
