// Resolves `{ add }`: options that come after those of the enclosing package, an extended file, a
// used build or the default.

import { basename, dirname } from "../../base/path.ts";
import { type Config, type Entry, scopesOf, text, type TextKey } from "../model.ts";
import type { ConfigReader } from "../reader.ts";

export interface UnresolvedEntry extends Entry {
  /** Whether its value goes after the one that would hold without it. */
  readonly adds?: boolean;
}

/** Merges in the settings of the builds that a configuration uses. */
export type LoadUsed = (config: Config) => Promise<{ config: Config }>;

/** The scopes around `scope`, from the nearest to "". */
export function enclosing(scope: string): string[] {
  const within = scope ? scopesOf(dirname(`/${scope}`).slice(1), basename(scope)) : [];
  return within.filter((outer) => outer !== scope);
}

export async function resolveAdditions(
  file: string,
  drafts: readonly UnresolvedEntry[],
  reader: ConfigReader,
  loadUsed: LoadUsed,
): Promise<Entry[]> {
  const entries: Entry[] = drafts.map(({ adds: _, ...entry }) => entry);
  if (!drafts.some(({ adds }) => adds)) return entries;

  const uses: Config = { file, entries: entries.filter(({ key }) => /^(root|use)$/.test(key)) };
  const { config: inherited } = await loadUsed(uses);
  const values = new Map<string, string>();
  for (const { key, scope, value } of inherited.entries) {
    values.set(`${key} ${scope}`, String(value));
  }
  // A scope's name is longer than those of the scopes around it, so those are resolved first.
  const order = [...drafts.entries()].sort(([, a], [, b]) => a.scope.length - b.scope.length);
  for (const [i, { key, scope, value, origin, adds }] of order) {
    if (adds) {
      const base = [scope, ...enclosing(scope)].map((outer) => values.get(`${key} ${outer}`))
        .find((found) => found !== undefined) ?? text(inherited, key as TextKey);
      const sum = [base, value].filter(Boolean).join(" ");
      reader.limitValue(sum.length, origin);
      reader.spend("expansion", sum.length, origin);
      entries[i] = { key, scope, value: sum, origin };
    }
    values.set(`${key} ${scope}`, String(entries[i].value));
  }
  return entries;
}
