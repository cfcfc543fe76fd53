// `bld compile-commands`.

import { previewOf } from "../driver/preview.ts";
import { compilationDatabase } from "../report/database.ts";
import type { Run } from "./command.ts";
import { configOrMakeOf, planOptions, writeOutput } from "./common.ts";

export const run: Run = async (invocation) => {
  const { plan } = await previewOf(await configOrMakeOf(invocation), planOptions(invocation));
  const json = JSON.stringify(compilationDatabase(plan), null, 2);
  writeOutput(invocation, `${plan.folders.root}/compile_commands.json`, `${json}\n`);
  return 0;
};
