// `bld convert`: prints a configuration in another syntax.

import { writeAll } from "../base/disk.ts";
import { shorten } from "../base/path.ts";
import { loadConfig } from "../config/load.ts";
import { type Config, homeOf } from "../config/model.ts";
import { printConfig } from "../config/print/print.ts";
import { FILE_NAMES, type Syntax } from "../config/syntax.ts";
import { print } from "../report/style.ts";
import type { Run } from "./command.ts";
import { configOf } from "./common.ts";
import { loadOptions } from "./locate.ts";

export const run: Run = async (invocation) => {
  const { cwd, stdout, stderr } = invocation;
  const syntax = (invocation.options.get("to") ?? "ts") as Syntax;
  let config = await configOf(invocation, 0, { withDependencies: false });
  const variants = new Map<string, Config>();
  if (config.profiles && !invocation.options.has("profile")) {
    const options = { ...loadOptions(invocation, invocation.operands[0]), withDependencies: false };
    for (const profile of config.profiles) {
      variants.set(
        profile,
        await loadConfig(config.file, { ...options, profile }),
      );
    }
    config = await loadConfig(config.file, { ...options, profile: "" });
  }
  const base = homeOf(config);
  // Not `print`: output that was cut short must not pass for a configuration.
  writeAll(stdout, new TextEncoder().encode(printConfig(config, syntax, base, variants)));

  const file = shorten(cwd, `${base}/${FILE_NAMES[syntax]}`);
  const types = syntax === "ts" ? " 'bld init --types' writes its types." : "";
  print(stderr, `Save this as ${file}: its paths start from that folder.${types}\n`);
  return 0;
};
