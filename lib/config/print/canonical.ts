// A configuration in its shortest form: one entry for each key and scope, and none without effect.

import { resolve } from "../../base/path.ts";
import { splitWords } from "../../base/shell.ts";
import {
  type Declaration,
  DECLARATIONS,
  type Folder,
  FOLDERS,
  OUTPUT_SUFFIXES,
  type OutputType,
} from "../declarations.ts";
import { type Config, type Entry, flag, foldersOf, items, scopes, text } from "../model.ts";
import { enclosing } from "../typed/additions.ts";
import { KEYS } from "../typed/shape.ts";

/** In a list for `exe_dep`, the top package: all objects. */
export const ALL_OBJECTS = "/";

/** The entries that matter, in the order of the table. */
export function canonicalEntries(config: Config): Entry[] {
  return KEYS.flatMap((key) => [...scopes(config, key).values()].map(merge))
    .filter((entry) => !hasNoEffect(entry, config));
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
  if (typeof value === "object") return value.length === 0 && (key !== "blockData" || !scope);
  if (key === "dir") return value === resolve(text(config, "root"), FOLDERS[scope as Folder]);
  if (key === "src") return !scope && flag(config, "searchSrc") && value === foldersOf(config).src;
  // A default may be there to undo what a used build says; and an unset `fc` may be gfortran.
  const inherits = items(config, "use").length > 0 && !/^(searchSrc|inherit|cacheSize)/.test(key);
  if (inherits || key === "fc") return false;
  if (key === "searchSrc" && scopes(config, "sources").size > 0) return false;
  if (key === "outfileExt") return value === OUTPUT_SUFFIXES[scope as OutputType];
  const usual = (DECLARATIONS[key] as Declaration).default;
  const byScope = scopes(config, key);
  return [scope, ...enclosing(scope)].every((each) =>
    (byScope.get(each)?.at(-1)?.value ?? usual) === usual
  );
}
