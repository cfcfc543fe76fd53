// Prints a configuration in any syntax.

import type { Config } from "../model.ts";
import type { Syntax } from "../syntax.ts";
import { printCfg } from "./cfg.ts";
import { toTree } from "./data.ts";
import { printToml } from "./toml.ts";
import { printTs } from "./ts.ts";

/** The text of a file that, saved in the folder `base`, means what `config` does. */
export function printConfig(config: Config, syntax: Syntax, base: string): string {
  if (syntax === "cfg") return printCfg(config, base);
  return (syntax === "ts" ? printTs : printToml)(toTree(config, base));
}
