// Reads what Perl's Storable writes in network order. FCM keeps the state of a make in that form.
//
// Each value opens with a byte for its type. The values are numbered as they begin, and one that
// occurs again is written as its number. References and classes carry nothing that is needed here,
// so a reference reads as what it refers to, and an object as its hash.

import { toText } from "../base/bytes.ts";

export type PerlValue = null | number | string | PerlValue[] | Map<string, PerlValue>;

enum Type {
  Repeat = 0,
  LongText = 1,
  Array = 2,
  Hash = 3,
  Reference = 4,
  Undefined = 5,
  Byte = 8,
  Integer = 9,
  Text = 10,
  SharedUndefined = 14,
  Yes = 15,
  No = 16,
  NewClass = 17,
  KnownClass = 18,
  Utf8Text = 23,
  LongUtf8Text = 24,
  FlaggedHash = 25,
  WeakReference = 27,
  UndefinedElement = 31,
  True = 35,
  False = 36,
}

/** The word that opens a file, and then the byte for "version 2, network order". */
const MAGIC = "pst0\x05";

/** The value in these bytes; undefined if they are damaged, or hold a type that FCM does not store. */
export function decodeStorable(bytes: Uint8Array): PerlValue | undefined {
  if (toText(bytes.subarray(0, MAGIC.length)) !== MAGIC) return undefined;
  try {
    // The minor version follows.
    return new Decoder(bytes, MAGIC.length + 1).readValue();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

class Decoder {
  readonly #view: DataView;
  readonly #numbered: PerlValue[] = [];

  constructor(private readonly bytes: Uint8Array, private at: number) {
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  readValue(): PerlValue {
    const type = this.#readByte();
    if (type === Type.Repeat) return this.#numbered[this.#readInteger()] ?? null;
    if (type === Type.NewClass || type === Type.KnownClass) {
      // A new class is given by the length of its name and the name, and a known one by its number.
      const short = this.#readByte();
      const number = short & 0x80 ? this.#readInteger() : short;
      if (type === Type.NewClass) this.#readText(number);
      return this.readValue();
    }
    const index = this.#numbered.length;
    this.#numbered.push(null);
    this.#numbered[index] = this.#readContent(type);
    return this.#numbered[index];
  }

  #readContent(type: Type): PerlValue {
    switch (type) {
      case Type.Undefined:
      case Type.SharedUndefined:
      case Type.UndefinedElement:
        return null;
      case Type.Yes:
      case Type.True:
        return 1;
      case Type.No:
      case Type.False:
        return 0;
      case Type.Byte:
        return this.#readByte() - 128;
      case Type.Integer:
        return this.#readInteger();
      case Type.Text:
      case Type.Utf8Text:
        return this.#readText(this.#readByte());
      case Type.LongText:
      case Type.LongUtf8Text:
        return this.#readText(this.#readInteger());
      case Type.Reference:
      case Type.WeakReference:
        return this.readValue();
      case Type.Array:
        return this.#readArray();
      case Type.Hash:
      case Type.FlaggedHash:
        return this.#readHash(type === Type.FlaggedHash);
      default:
        throw new RangeError(`the type ${type} is not known`);
    }
  }

  #readArray(): PerlValue[] {
    const values: PerlValue[] = [];
    for (let left = this.#readInteger(); left > 0; left--) values.push(this.readValue());
    return values;
  }

  /** Each value comes before its key. */
  #readHash(hasFlags: boolean): Map<string, PerlValue> {
    const hash = new Map<string, PerlValue>();
    if (hasFlags) this.#readByte();
    for (let left = this.#readInteger(); left > 0; left--) {
      const value = this.readValue();
      if (hasFlags) this.#readByte();
      hash.set(this.#readText(this.#readInteger()), value);
    }
    return hash;
  }

  #readByte(): number {
    return this.#view.getUint8(this.#advance(1));
  }

  #readInteger(): number {
    return this.#view.getInt32(this.#advance(4));
  }

  #readText(length: number): string {
    const start = this.#advance(length);
    return toText(this.bytes.subarray(start, start + length));
  }

  /** Moves past some bytes, and returns where they start. */
  #advance(length: number): number {
    const start = this.at;
    if (length < 0 || start + length > this.bytes.length) throw new RangeError("it is cut short");
    this.at += length;
    return start;
  }
}
