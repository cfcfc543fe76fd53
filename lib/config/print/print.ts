// Prints a configuration in any syntax.

import type { Config, Entry } from "../model.ts";
import type { Syntax } from "../syntax.ts";
import { canonicalEntries, type Comments, type Printable, profileEntries } from "./canonical.ts";
import { cfgLines, printCfg } from "./cfg.ts";
import { toTree } from "./data.ts";
import { printToml, tomlLines } from "./toml.ts";
import { printTs, tsLines } from "./ts.ts";

/**
 * The text of a file that, saved in the folder `base`, means what `config` does. `variants` are
 * what it is to mean under each profile.
 */
export function printConfig(
  config: Config,
  syntax: Syntax,
  base: string,
  variants: ReadonlyMap<string, Config> = new Map(),
  comments: Comments = new Map(),
): string {
  const entries = canonicalEntries(config);
  const profiles = new Map(
    [...variants].map(([name, variant]) => [name, profileEntries(variant, entries)]),
  );
  return printSettings({ entries, profiles, comments }, syntax, base);
}

/** A few settings as the lines to add to a file. */
export function printLines(entries: readonly Entry[], syntax: Syntax, base: string): string {
  if (syntax === "cfg") return cfgLines(entries, base);
  const tree = toTree({ entries, profiles: new Map(), comments: new Map() }, base);
  return (syntax === "ts" ? tsLines : tomlLines)(tree);
}

export function printSettings(settings: Printable, syntax: Syntax, base: string): string {
  if (syntax === "cfg") return printCfg(settings, base);
  return (syntax === "ts" ? printTs : printToml)(toTree(settings, base), settings.comments);
}
