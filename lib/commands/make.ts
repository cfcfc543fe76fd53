// `bld make`.

import { type MakeRequest, spellTarget } from "../config/fcm_make/model.ts";
import { loadMake } from "../config/load.ts";
import type { Config } from "../config/model.ts";
import { type MakeOptions, runMake } from "../driver/fcm_make/make.ts";
import { print, visible } from "../report/style.ts";
import { outerMakeMode } from "../tools/outer_make.ts";
import { usageError, wholeNumber } from "./arguments.ts";
import { loadBuildModes, readLauncher, showBuild } from "./build.ts";
import type { Invocation, Run } from "./command.ts";
import { planOptions, surroundings, warnTo } from "./common.ts";

export const run: Run = async (invocation) => {
  const { options, env, stdout } = invocation;
  if (options.has("json") && !options.has("dry-run")) {
    throw usageError("--json goes with --dry-run");
  }
  if (options.has("dry-run") && options.has("clean")) {
    throw usageError("--dry-run cannot show what cleaning would remove");
  }
  const signal = invocation.catchInterruption();
  const settings = { ...makeOptions(invocation), signal };
  const outerMode = outerMakeMode(env.MAKEFLAGS ?? "");
  if (options.has("watch") && !outerMode) return await watchMake(invocation, settings, signal);
  const config = await readMake(invocation);
  if (outerMode === "touch" || outerMode && options.has("clean")) {
    return Number(outerMode === "question");
  }
  if (!outerMode && !options.has("dry-run") && !options.has("clean")) {
    const status = await showMake(invocation, config, settings);
    return signal.aborted ? signal.reason : status;
  }
  const modes = await loadBuildModes();
  const preview = { ...planOptions(invocation), ...settings, full: settings.fresh };
  if (outerMode === "question") return Number(await modes.hasWork(config, preview));
  if (options.has("clean")) await modes.cleanUp(config, settings);
  else await modes.dryRun(stdout, config, preview, options.has("json"));
  return 0;
};

function readMake(invocation: Invocation): Promise<Config> {
  const warn = warnTo(invocation);
  return loadMake(makeRequest(invocation), { ...surroundings(invocation), warn });
}

async function watchMake(
  invocation: Invocation,
  settings: MakeOptions,
  signal: AbortSignal,
): Promise<number> {
  const other = ["dry-run", "clean", "archive"].find((name) => invocation.options.has(name));
  if (other) throw usageError(`--watch does not go with --${other}`);
  const { watch } = await loadBuildModes();
  return await watch(invocation, signal, {
    read: readMake,
    build: (config, { residence, isFirst }) =>
      showMake(invocation, config, { ...settings, residence, fresh: isFirst && settings.fresh }),
  });
}

function makeRequest({ options, repeated, operands }: Invocation): MakeRequest {
  return {
    files: [...repeated.get("config-file") ?? [], ...repeated.get("file") ?? []],
    searchPath: repeated.get("config-file-path"),
    directory: options.get("directory"),
    name: options.get("name"),
    declarations: operands,
    fresh: options.has("new"),
  };
}

function makeOptions(invocation: Invocation): MakeOptions {
  const { options } = invocation;
  return {
    ...surroundings(invocation),
    jobs: wholeNumber(invocation, "jobs", 1),
    fresh: options.has("new"),
    archive: options.has("archive"),
    ignoreLock: options.has("ignore-lock"),
    cacheDir: options.get("cache-dir"),
    launcher: readLauncher(invocation),
  };
}

async function showMake(
  invocation: Invocation,
  config: Config,
  settings: MakeOptions,
): Promise<number> {
  const make = config.make!;
  const count = (option: string) => invocation.repeated.get(option)?.length ?? 0;
  const verbosity = Math.max(0, 1 + count("verbose") - count("quiet"));
  const status = await showBuild(
    invocation,
    (onEvent) => runMake(config, make, { ...settings, onEvent }),
    verbosity,
    invocation.options.get("trace"),
  );
  if (status !== 0 || verbosity === 0) return status;
  for (const { target } of make.mirrors) {
    print(invocation.stdout, `Mirrored to ${visible(spellTarget(target))}\n`);
  }
  return status;
}
