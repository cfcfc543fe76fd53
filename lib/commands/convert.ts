// `bld convert`: prints a configuration in another syntax.

import { writeAll } from "../base/disk.ts";
import { dirname, shorten } from "../base/path.ts";
import type { Warn } from "../base/problem.ts";
import { loadConfig } from "../config/load.ts";
import { printConfig } from "../config/print/print.ts";
import { FILE_NAMES, syntaxNamed } from "../config/syntax.ts";
import { printProblem } from "../report/diagnostics.ts";
import { print } from "../report/style.ts";
import type { Run } from "./command.ts";

export const run: Run = async ({ options, operands: [where] }) => {
  const syntax = syntaxNamed(options.get("to"));
  const warn: Warn = (problem) => printProblem(problem, "warning");
  const config = await loadConfig(where, { profile: options.get("profile"), warn });
  // The new file belongs where it will be found, which for cfg/bld.cfg is the folder above.
  const base = dirname(config.file.replace(/\/cfg(?=\/bld\.cfg$)/, ""));
  // Not `print`: output that was cut short must not pass for a configuration.
  writeAll(Deno.stdout, new TextEncoder().encode(printConfig(config, syntax, base)));

  const file = shorten(Deno.cwd(), `${base}/${FILE_NAMES[syntax]}`);
  const types = syntax === "ts" ? " 'bld init --types' writes its types." : "";
  print(`Save this as ${file}: its paths start from that folder.${types}\n`, Deno.stderr);
  return 0;
};
