// The forms of `bld build` and `bld make` other than one build: a dry run, `--clean`, an outer make's
// `-q`, and `--watch`.

import { type Config, text } from "../config/model.ts";
import { loadPlanning, withLock } from "../driver/build.ts";
import type { BuildOptions } from "../driver/options.ts";
import type { Stream } from "../report/caller.ts";
import { pendingAsData, pendingCommands } from "../report/pending.ts";
import { print, printJson, visible } from "../report/style.ts";

export { watch } from "./watch.ts";

export async function dryRun(
  stdout: Stream,
  config: Config,
  options: BuildOptions,
  json: boolean,
): Promise<void> {
  const { previewOf } = await loadPlanning();
  const mirroring = await listMirrorCommands(config);
  const onlyMirrors = mirroring.length > 0 && config.make?.steps.length === 0;
  const pending = onlyMirrors ? [] : [...(await previewOf(config, options)).pending.values()];
  if (json) {
    printJson(stdout, { steps: pending.map(pendingAsData), ...config.make && { mirroring } });
  } else {
    if (pending.length > 0 || mirroring.length === 0) print(stdout, pendingCommands(pending));
    if (mirroring.length > 0) print(stdout, "# To mirror:\n");
    for (const line of mirroring) print(stdout, `${visible(line)}\n`);
  }
}

/** A mirror always runs, since only rsync can tell what its target lacks. */
async function listMirrorCommands(config: Config): Promise<string[]> {
  const { make } = config;
  if (!make?.mirrors.length) return [];
  const { MirrorRun } = await loadPlanning();
  return make.mirrors.flatMap((mirror) =>
    new MirrorRun(mirror, text(config, "root"), make).commandLines
  );
}

export async function hasWork(config: Config, options: BuildOptions): Promise<boolean> {
  const { previewOf } = await loadPlanning();
  return (await previewOf(config, options)).pending.size > 0;
}

export async function cleanUp(config: Config, options: BuildOptions): Promise<void> {
  const { clean, cleanMake } = await loadPlanning();
  if (config.make) await cleanMake(config, config.make, options);
  else await withLock(config, options, clean);
}
