// The forms of `bld build` that build nothing: `-n` and `--clean`.

import { locked } from "../build/build.ts";
import { clean } from "../build/clean.ts";
import type { BuildOptions } from "../build/options.ts";
import { previewOf } from "../build/preview.ts";
import type { Config } from "../config/model.ts";
import { pendingAsData, pendingCommands } from "../report/pending.ts";
import { print, printJson } from "../report/style.ts";

export async function dryRun(config: Config, options: BuildOptions, json: boolean): Promise<void> {
  const pending = [...(await previewOf(config, options)).pending.values()];
  if (json) printJson({ steps: pending.map(pendingAsData) });
  else print(pendingCommands(pending));
}

export function cleanUp(config: Config, options: BuildOptions): Promise<void> {
  return locked(config, options, clean);
}
