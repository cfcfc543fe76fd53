// A configuration in its shortest form: one entry for each key and scope, and none without effect.

import { splitWords } from "../../base/shell.ts";
import { type Folder, type OutputType } from "../declarations.ts";
import {
  type Config,
  type Entry,
  flag,
  foldersOf,
  items,
  scopes,
  usualFolder,
  usualSuffix,
  usualValue,
} from "../model.ts";
import { enclosing, type UnresolvedEntry } from "../typed/additions.ts";
import { formOf, KEYS } from "../typed/shape.ts";

/** What is to be printed, in any syntax. */
export interface Printable {
  readonly entries: readonly Entry[];
  readonly profiles: ReadonlyMap<string, readonly UnresolvedEntry[]>;
  /** What to say above the first setting of a key, or above "profiles". */
  readonly comments: Comments;
}

export type Comments = ReadonlyMap<string, string>;

/** A comment as lines behind `mark`, set off from what is above it. */
export function commentLines(comment: string | undefined, mark: string): string {
  return comment ? `\n${comment.replace(/^/gm, `${mark} `)}\n` : "";
}

/** In a list for `exe_dep`, the top package: all objects. */
export const ALL_OBJECTS = "/";

/** The entries that matter, in the order of the table. */
export function canonicalEntries(config: Config): Entry[] {
  return mergedEntries(config).filter((entry) => !hasNoEffect(entry, config));
}

/** What a profile must say, after the `common` entries, for the whole to mean `config`. */
export function profileEntries(config: Config, common: readonly Entry[]): UnresolvedEntry[] {
  const said = new Map(common.map(({ key, scope, value }) => [`${key} ${scope}`, value]));
  return mergedEntries(config).flatMap((entry): UnresolvedEntry[] => {
    const { key, scope, value } = entry;
    const before = said.get(`${key} ${scope}`);
    if (before === undefined) return hasNoEffect(entry, config) ? [] : [entry];
    if (typeof value === "object") {
      const more = value.filter((word) => !(before as string[]).includes(word));
      return more.length > 0 ? [{ ...entry, value: more }] : [];
    }
    if (value === before) return [];
    const adds = formOf(key) === "options" && scope === "" && /^[\w =,./+-]+$/.test(`${before}`) &&
      `${value}`.startsWith(`${before} `);
    return [adds ? { ...entry, value: `${value}`.slice(`${before} `.length), adds: true } : entry];
  });
}

function mergedEntries(config: Config): Entry[] {
  return KEYS.flatMap((key) => [...scopes(config, key).values()].map(merge));
}

/** The words that a tool value stands for, unless make or a shell has a say in them. */
export function literalWords(value: string): string[] | undefined {
  if (value.replaceAll("$$", "").includes("$")) return undefined;
  return splitWords(value.replaceAll("$$", "$"));
}

function merge(entries: readonly Entry[]): Entry {
  const last = entries[entries.length - 1];
  if (typeof last.value !== "object") return last;
  const words = entries.flatMap(({ key, value }) =>
    key === "exeDep" && (value as string[]).length === 0 ? ALL_OBJECTS : value as string[]
  );
  return { ...last, value: last.key === "use" ? words : [...new Set(words)] };
}

function hasNoEffect({ key, scope, value }: Entry, config: Config): boolean {
  if (typeof value === "object") {
    // These lists say something even when they are empty.
    const isTelling = key === "blockData"
      ? scope !== ""
      : key === "apps" || key === "installTargets";
    return value.length === 0 && !isTelling;
  }
  if (key === "dir") return value === usualFolder(config, scope as Folder);
  if (key === "src") return !scope && flag(config, "searchSrc") && value === foldersOf(config).src;
  // A default may be there to undo what a used build says; and an unset `fc` may be gfortran.
  const inherits = items(config, "use").length > 0 && !/^(searchSrc|inherit|cacheSize)/.test(key);
  if (inherits || key === "fc") return false;
  // The usual name is the folder's, which a copy of the project need not have.
  if (key === "name") return false;
  if (key === "searchSrc" && scopes(config, "sources").size > 0) return false;
  if (key === "outfileExt") return value === usualSuffix(config, scope as OutputType);
  const usual = usualValue(config, key);
  const byScope = scopes(config, key);
  return [scope, ...enclosing(scope)].every((outer) =>
    (byScope.get(outer)?.at(-1)?.value ?? usual) === usual
  );
}
