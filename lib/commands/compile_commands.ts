// `bld compile-commands`.

import {
  compilationDatabase,
  DATABASE_FILE,
  noteDatabase,
  printDatabase,
} from "../driver/database.ts";
import { previewOf } from "../driver/preview.ts";
import type { Run } from "./command.ts";
import { planOptions, writeOutput } from "./common.ts";
import { configToExplain } from "./explained.ts";

export const run: Run = async (invocation) => {
  const config = await configToExplain(invocation);
  const { plan } = await previewOf(config, planOptions(invocation));
  const text = printDatabase(compilationDatabase(plan));
  const path = writeOutput(invocation, `${plan.folders.root}/${DATABASE_FILE}`, text);
  if (path) noteDatabase(config, path);
  return 0;
};
