// The forms of `bld build` that build nothing: `-n`, `--clean`, and an outer make's `-q`.

import type { Config } from "../config/model.ts";
import { loadPlanning, withLock } from "../driver/build.ts";
import type { BuildOptions } from "../driver/options.ts";
import type { Stream } from "../report/caller.ts";
import { pendingAsData, pendingCommands } from "../report/pending.ts";
import { print, printJson } from "../report/style.ts";

export async function dryRun(
  stdout: Stream,
  config: Config,
  options: BuildOptions,
  json: boolean,
): Promise<void> {
  const { previewOf } = await loadPlanning();
  const pending = [...(await previewOf(config, options)).pending.values()];
  if (json) printJson(stdout, { steps: pending.map(pendingAsData) });
  else print(stdout, pendingCommands(pending));
}

export async function hasWork(config: Config, options: BuildOptions): Promise<boolean> {
  const { previewOf } = await loadPlanning();
  return (await previewOf(config, options)).pending.size > 0;
}

export async function cleanUp(config: Config, options: BuildOptions): Promise<void> {
  const { clean } = await loadPlanning();
  await withLock(config, options, clean);
}
