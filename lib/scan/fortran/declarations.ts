// Recognises the Fortran statements that give names a type or attributes.

import { Cursor, findOutside, splitList } from "./cursor.ts";
import type { Statement } from "./statements.ts";
import { readType } from "./syntax.ts";

export interface TypeDeclaration {
  /** A type, `procedure(...)`, or a macro that stands for one. Absent in an attribute statement. */
  readonly type?: string;
  /** Each attribute's keyword, and what follows it in brackets. */
  readonly attributes: ReadonlyMap<string, string>;
  readonly entities: readonly Entity[];
}

export interface Entity {
  readonly name: string;
  /** Its bounds, length and value. */
  readonly details: string;
}

const ATTRIBUTE = new RegExp(
  "allocatable|asynchronous|bind|codimension|contiguous|dimension|enumerator|external|intent|" +
    "intrinsic|optional|parameter|pointer|private|protected|public|save|target|value|volatile",
  "iy",
);
/** Without `::`, only capitals with an underscore, before another name, are taken for a type. */
const TYPE_MACRO = /(?=\w*_)[A-Z\d_]+(?= +\w)/y;

export function parseDeclaration(statement: Statement): TypeDeclaration | undefined {
  const cursor = new Cursor(statement);
  const attributes = new Map<string, string>();
  const hasColons = statement.text.startsWith("::", findOutside(statement.text, ":"));
  let type = readType(cursor);
  if (!type && cursor.keyword(/procedure/iy)) type = `procedure${cursor.group() ?? ""}`;
  if (!type) {
    const keyword = cursor.keyword(ATTRIBUTE);
    const takesGroup = keyword === "intent" || keyword === "bind";
    if (keyword) attributes.set(keyword, takesGroup ? cursor.group() ?? "" : "");
    else type = readTypeMacro(cursor, hasColons);
    if (!keyword && !type) return undefined;
  }
  while (cursor.symbol(",") && hasColons) {
    const attribute = cursor.keyword(ATTRIBUTE) ?? cursor.name() ?? "";
    attributes.set(attribute, cursor.group() ?? cursor.group("[") ?? "");
  }
  if (cursor.symbol("::") !== hasColons) return undefined;
  const list = cursor.rest();
  if (!hasColons && findOutside(list, "=") < list.length) return undefined;
  const entities = parseEntities(hasColons ? list : withoutOldValues(list));
  return entities.length > 0 ? { type, attributes, entities } : undefined;
}

export function parseEntities(list: string): Entity[] {
  return splitList(list).flatMap((text) => {
    const cursor = new Cursor({ text, spaced: true });
    const name = cursor.name();
    return name ? [{ name, details: cursor.rest() }] : [];
  });
}

/** The stretches of a list between its slashes, as in COMMON and in `real x /1.0/`. */
export function splitAtSlashes(list: string): string[] {
  const stretches: string[] = [];
  for (let at = 0; at <= list.length;) {
    const end = findOutside(list, "/", at);
    stretches.push(list.slice(at, end));
    at = end + 1;
  }
  return stretches;
}

function withoutOldValues(list: string): string {
  return splitAtSlashes(list).filter((_, index) => index % 2 === 0).join("");
}

function readTypeMacro(cursor: Cursor, hasColons: boolean): string | undefined {
  const macro = hasColons ? cursor.name() : cursor.match(TYPE_MACRO);
  if (!macro || /^(?:type|enum|import|use|generic|final)$/i.test(macro)) return undefined;
  return macro + (cursor.group() ?? "");
}
