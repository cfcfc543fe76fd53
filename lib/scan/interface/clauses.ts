// Reads a specification statement as a clause: a list of parts that can each be kept or left out.

import { Cursor, findOutside, splitList } from "../fortran/cursor.ts";
import {
  parseDeclaration,
  parseEntities,
  splitAtSlashes,
  type TypeDeclaration,
} from "../fortran/declarations.ts";
import { mentions, squeeze, typeMentions } from "../fortran/expressions.ts";
import type { Statement } from "../fortran/statements.ts";
import { parseUse, type UnitHeader, type Use } from "../fortran/syntax.ts";

/** What a part tells of its names. */
export type Trait =
  /** They have a type. */
  | "typed"
  /** They are no procedures. */
  | "data"
  | "procedure"
  /** They stand for something that a bound or a kind can refer to. */
  | "defined"
  /** They are constants, types or imports, which an included file may in turn refer to. */
  | "shared";

export interface ClausePart {
  readonly text: string;
  /** What it declares, in lower case. It is kept if one of these is needed. */
  readonly names: readonly string[];
  /** What must be kept with it. */
  readonly needs: readonly string[];
  readonly traits: readonly Trait[];
}

export interface Clause {
  /**
   * An "open" USE has no ONLY list. A "type" or an "enum" goes on until its END. A "fixture" is
   * kept whatever is needed.
   */
  readonly kind: "list" | "open" | "import" | "type" | "enum" | "fixture";
  /** The text around the list of parts. */
  readonly lead: string;
  readonly tail?: string;
  /** What must be kept with any part. */
  readonly needs: readonly string[];
  readonly parts: readonly ClausePart[];
  /** An open USE's text, less its renames, where other names may come from it. */
  readonly whole?: string;
}

/** Stands among needs for a macro, which may refer to anything declared before it. */
export const MACRO = "#macro";

const IMPORTED: readonly Trait[] = ["typed", "defined", "shared"];
const KEYWORD = /implicit|import|parameter|common|equivalence|pointer|enum|type/iy;
const TYPE = /^(?:integer|real|double \w+|complex|logical|character|byte|type|class|procedure)\b/;
const DATA_ATTRIBUTES = ["allocatable", "dimension", "intent", "target", "value"];

export function parseClause(statement: Statement): Clause | undefined {
  const { text } = statement;
  if (text[findOutside(text, "=:,")] === "=") return undefined;
  const use = parseUse(statement);
  if (use) return useClause(use);
  const declaration = parseDeclaration(statement);
  if (declaration) return declarationClause(declaration);
  const cursor = new Cursor(statement);
  const keyword = cursor.keyword(KEYWORD);
  return keyword ? keywordClause(keyword, cursor) : undefined;
}

/** A procedure's header, whose parts are its dummy arguments. */
export function headerClause(header: UnitHeader): Clause {
  const { kind, name, type, prefixes, dummies, result, binding } = header;
  const words = type ? [...prefixes, tidyType(type)] : prefixes;
  const suffixes = (result ? ` result(${result})` : "") +
    (binding ? ` bind${squeeze(binding)}` : "");
  const needs = [...typeMentions(type ?? ""), ...bindingMentions(binding ?? "")];
  if (prefixes.some((prefix) => /^[A-Z_]/.test(prefix))) needs.push(MACRO);
  const text = `${[...words, kind, name].join(" ")}(${dummies.join(", ")})${suffixes}`;
  return { kind: "fixture", lead: text, needs, parts: [] };
}

function useClause({ module, nature, only, list }: Use): Clause {
  const use = nature ? `use, ${nature} :: ${module}` : `use ${module}`;
  const parts = splitList(squeeze(list)).map((text) => part(text, genericKey(text), [], IMPORTED));
  const lead = `${use}, only: `;
  return { kind: only ? "list" : "open", lead, needs: [], parts, whole: only ? undefined : use };
}

/** The name by which a generic specification, or an item of a USE, is mentioned. */
export function genericKey(text: string): string {
  return squeeze(text).split("=>", 1)[0].toLowerCase().replace(/^operator\((.*)\)$/, "$1");
}

function declarationClause({ type, attributes, entities }: TypeDeclaration): Clause {
  const words = [...attributes].map(([keyword, group]) => keyword + squeeze(group));
  const needs = [
    ...typeMentions(type ?? ""),
    ...mentions(`${attributes.get("dimension") ?? ""}${attributes.get("codimension") ?? ""}`),
    ...bindingMentions(attributes.get("bind") ?? ""),
  ];
  const traits: Trait[] = [];
  if (type) {
    words.unshift(tidyType(type));
    traits.push("typed");
    if (!TYPE.test(type)) needs.push(MACRO);
  }
  if (type?.startsWith("procedure") || attributes.has("external") || attributes.has("intrinsic")) {
    traits.push("procedure", "typed", "defined");
  }
  if (attributes.has("parameter") || attributes.has("enumerator")) traits.push(...IMPORTED);
  if (DATA_ATTRIBUTES.some((attribute) => attributes.has(attribute))) traits.push("data");
  const parts = entities.map(({ name, details }) => {
    const shaped = details.startsWith("(");
    return entityPart(name, details, shaped ? [...traits, "data"] : traits);
  });
  return { kind: "list", lead: `${words.join(", ")} :: `, needs, parts };
}

function keywordClause(keyword: string, cursor: Cursor): Clause | undefined {
  switch (keyword) {
    case "implicit":
      return implicitClause(squeeze(cursor.rest()));
    case "import": {
      cursor.match(/,\s*(?:only\s*:|all)|::/iy);
      const parts = parseEntities(cursor.rest()).map(({ name }) => entityPart(name, "", IMPORTED));
      return { kind: "import", lead: parts.length > 0 ? "import :: " : "import", needs: [], parts };
    }
    case "parameter": {
      const parts = parseEntities(cursor.group()?.slice(1, -1) ?? "")
        .map(({ name, details }) => entityPart(name, details, ["defined", "shared"]));
      return { kind: "list", lead: "parameter (", tail: ")", needs: [], parts };
    }
    case "common":
      return { kind: "list", lead: "common ", needs: [], parts: commonParts(cursor.rest()) };
    case "enum":
      return cursor.symbol(",")
        ? { kind: "enum", lead: "enum, bind(c)", needs: [], parts: [] }
        : undefined;
    case "type":
      return typeClause(cursor);
    default: {
      // EQUIVALENCE, and Cray's POINTER, list sets of variables that share their storage.
      const parts = splitList(squeeze(cursor.rest())).map((set): ClausePart => {
        const names = parseEntities(set.slice(1, -1)).map(({ name }) => name.toLowerCase());
        return { text: set, names, needs: mentions(set), traits: ["defined", "data"] };
      });
      return { kind: "list", lead: `${keyword} `, needs: [], parts };
    }
  }
}

function implicitClause(rules: string): Clause {
  const types = splitList(rules).map((rule) => rule.slice(0, Math.max(0, rule.lastIndexOf("("))));
  const lead = `implicit ${rules.replace(/^none/i, "none")}`;
  return { kind: "fixture", lead, needs: types.flatMap(typeMentions), parts: [] };
}

/** A block is kept whole, since each variable's place depends on those before it. */
function commonParts(list: string): ClausePart[] {
  const stretches = ["", ...splitAtSlashes(squeeze(list))];
  const parts: ClausePart[] = [];
  for (let i = 0; i + 1 < stretches.length; i += 2) {
    const [block, variables] = [`/${stretches[i]}/`, splitList(stretches[i + 1]).join(",")];
    if (!variables) continue;
    const names = parseEntities(variables).map(({ name }) => name.toLowerCase());
    parts.push({
      text: `${block} ${variables}`,
      names: [block.toLowerCase(), ...names],
      needs: [block.toLowerCase(), ...mentions(variables)],
      traits: ["defined", "data"],
    });
  }
  return parts;
}

function typeClause(cursor: Cursor): Clause | undefined {
  let lead = "type";
  const needs: string[] = [];
  while (cursor.symbol(",")) {
    const attribute = (cursor.name() ?? "") + squeeze(cursor.group() ?? "");
    lead += `, ${attribute}`;
    if (/^extends/i.test(attribute)) needs.push(typeMentions(attribute)[0] ?? "");
  }
  cursor.symbol("::");
  const name = cursor.name();
  const parameters = squeeze(cursor.group() ?? "");
  if (!name || !cursor.done || (parameters && name.toLowerCase() === "is")) return undefined;
  const parts = [part(name + parameters, name.toLowerCase(), [], IMPORTED)];
  return { kind: "type", lead: `${lead} :: `, needs, parts };
}

function entityPart(name: string, details: string, traits: readonly Trait[]): ClausePart {
  return part(name + squeeze(details), name.toLowerCase(), mentions(details), traits);
}

function part(text: string, name: string, needs: string[], traits: readonly Trait[]): ClausePart {
  return { text, names: [name], needs, traits };
}

function tidyType(type: string): string {
  return type.replace(/[(*].*/s, squeeze);
}

function bindingMentions(binding: string): string[] {
  return mentions(binding.replace(/^[^,]*/, ""));
}
