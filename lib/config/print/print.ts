// Prints a configuration in any syntax.

import type { Config } from "../model.ts";
import type { Syntax } from "../syntax.ts";
import { canonicalEntries, type Printable, profileEntries } from "./canonical.ts";
import { printCfg } from "./cfg.ts";
import { toTree } from "./data.ts";
import { printToml } from "./toml.ts";
import { printTs } from "./ts.ts";

/**
 * The text of a file that, saved in the folder `base`, means what `config` does. `variants` are
 * what it is to mean under each profile.
 */
export function printConfig(
  config: Config,
  syntax: Syntax,
  base: string,
  variants: ReadonlyMap<string, Config> = new Map(),
): string {
  const entries = canonicalEntries(config);
  const profiles = new Map(
    [...variants].map(([name, variant]) => [name, profileEntries(variant, entries)]),
  );
  return printSettings({ entries, profiles, comments: new Map() }, syntax, base);
}

export function printSettings(settings: Printable, syntax: Syntax, base: string): string {
  if (syntax === "cfg") return printCfg(settings, base);
  return (syntax === "ts" ? printTs : printToml)(toTree(settings, base), settings.comments);
}
