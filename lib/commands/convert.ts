// `bld convert`: prints a configuration in another syntax.

import { writeAll } from "../base/disk.ts";
import { shorten } from "../base/path.ts";
import { homeOf } from "../config/model.ts";
import { printConfig } from "../config/print/print.ts";
import { FILE_NAMES, type Syntax } from "../config/syntax.ts";
import { print } from "../report/style.ts";
import type { Run } from "./command.ts";
import { loadForConversion } from "./convert/load.ts";

export const run: Run = async (invocation) => {
  const { cwd, stdout, stderr } = invocation;
  const syntax = (invocation.options.get("to") ?? "ts") as Syntax;
  const { common, variants } = await loadForConversion(invocation);
  const base = homeOf(common);
  // Not `print`: output that was cut short must not pass for a configuration.
  writeAll(stdout, new TextEncoder().encode(printConfig(common, syntax, base, variants)));

  const file = shorten(cwd, `${base}/${FILE_NAMES[syntax]}`);
  const types = syntax === "ts" ? " 'bld init --types' writes its types." : "";
  print(stderr, `Save this as ${file}: its paths start from that folder.${types}\n`);
  return 0;
};
