// `bld make`.

import { loadMake } from "../config/load.ts";
import { runMake } from "../driver/fcm_make/make.ts";
import { outerMakeMode } from "../tools/outer_make.ts";
import { wholeNumber } from "./arguments.ts";
import { launcherOf, showBuild } from "./build.ts";
import type { Run } from "./command.ts";
import { surroundings, warnTo } from "./common.ts";

export const run: Run = async (invocation) => {
  const { options, repeated, operands, env, stdout } = invocation;
  const all = (name: string) => repeated.get(name) ?? [];
  const signal = invocation.catchInterruption();
  const settings = {
    ...surroundings(invocation),
    signal,
    jobs: wholeNumber(invocation, "jobs", 1),
    fresh: options.has("new"),
    archive: options.has("archive"),
    ignoreLock: options.has("ignore-lock"),
    cacheDir: options.get("cache-dir"),
    launcher: launcherOf(invocation),
  };
  const config = await loadMake({
    files: [...all("config-file"), ...all("file")],
    searchPath: all("config-file-path"),
    directory: options.get("directory"),
    name: options.get("name"),
    declarations: operands,
  }, { ...surroundings(invocation), warn: warnTo(invocation) });
  const outerMode = outerMakeMode(env.MAKEFLAGS ?? "");
  if (outerMode === "touch") return 0;
  if (outerMode) {
    const modes = await import("./build_modes.ts");
    if (outerMode === "question") return Number(await modes.hasWork(config, settings));
    await modes.dryRun(stdout, config, settings, false);
    return 0;
  }
  const status = await showBuild(
    invocation,
    (onEvent) => runMake(config, config.make!, { ...settings, onEvent }),
    Math.max(0, 1 + all("verbose").length - all("quiet").length),
    options.get("trace"),
  );
  return signal.aborted ? signal.reason : status;
};
