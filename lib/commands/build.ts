// `bld build`.

import { attempt, withParentFolder, writeAll } from "../base/disk.ts";
import { resolve, shorten } from "../base/path.ts";
import type { Problem } from "../base/problem.ts";
import { splitWords } from "../base/shell.ts";
import { suggest } from "../base/spelling.ts";
import { WarningBuffer } from "../base/warnings.ts";
import type { Config } from "../config/model.ts";
import { runBuild } from "../driver/build.ts";
import type { BuildOptions, BuildResult } from "../driver/options.ts";
import type { Caller } from "../report/caller.ts";
import { PlainProgress, printSummary, type Progress } from "../report/progress.ts";
import { print, visible } from "../report/style.ts";
import type { BuildEvent } from "../run/events.ts";
import { outerMakeMode } from "../tools/outer_make.ts";
import { usageError, wholeNumber } from "./arguments.ts";
import type { Invocation, Run } from "./command.ts";
import { configOf, planOptions, reportProblems } from "./common.ts";

const STAGE_NAMES = new Map(
  Object.entries({
    setup: "1 s setup",
    preprocess: "2 pp pre_process preprocess",
    scan: "3 gd generate_dependency scan",
    interfaces: "4 gi generate_interface interfaces",
    make: "5 m make",
  }).flatMap(([stage, names]) =>
    names.split(" ").map((name) => [name, stage as BuildOptions["stage"]])
  ),
);

export const run: Run = async (invocation) => {
  const { cwd, env, stdout, stderr } = invocation;
  const has = (name: string) => invocation.options.has(name);
  if (has("json") && !has("dry-run")) throw usageError("--json goes with -n");
  const signal = invocation.catchInterruption();
  const outerMode = outerMakeMode(env.MAKEFLAGS ?? "");
  const verbosity = wholeNumber(invocation, "verbose", 0) ??
    Number(/^\d+$/.exec(env.FCM_VERBOSE ?? "")?.[0] ?? 1);
  const quiet = verbosity === 0 && { onPlanning: undefined };
  const options = { ...buildOptions(invocation), ...quiet, verbose: verbosity > 1, signal };
  // FCM 1.2 cleans by a target.
  const cleaning = has("clean") || options.targets?.join() === "clean";
  if (has("dry-run") && cleaning) throw usageError("-n cannot show what cleaning would remove");

  async function once(config: Config, overrides?: BuildOptions): Promise<number> {
    if (outerMode === "touch" || outerMode && cleaning) return Number(outerMode === "question");
    const speaks = verbosity > 0 && outerMode !== "question";
    if (speaks && config.file !== resolve(cwd, invocation.operands[0] ?? "")) {
      print(has("json") ? stderr : stdout, `Using ${visible(shorten(cwd, config.file))}\n`);
    }
    if (!has("dry-run") && !cleaning && !outerMode) {
      return await showBuild(
        invocation,
        (onEvent) => runBuild(config, { ...options, ...overrides, onEvent }),
        verbosity,
        invocation.options.get("trace"),
      );
    }
    const modes = await import("./build_modes.ts");
    if (outerMode === "question") return Number(await modes.hasWork(config, options));
    await (cleaning
      ? modes.cleanUp(config, options)
      : modes.dryRun(stdout, config, options, has("json")));
    return 0;
  }

  async function readAndRun(): Promise<number> {
    if (has("dry-run") || cleaning || outerMode) return await once(await configOf(invocation));
    const remarks: Problem[] = [];
    const held = new WarningBuffer((problem) => remarks.push(problem), cwd);
    const config = await configOf(invocation, 0, { remark: held.warn });
    held.flush();
    return await once(config, { remarks });
  }

  if (has("watch") && !cleaning && !outerMode) {
    const { watch } = await import("./watch.ts");
    return await watch(invocation, signal, {
      read: configOf,
      build: (config, { residence, isFirst }) =>
        once(config, { residence, full: isFirst && options.full }),
    });
  }
  const status = await readAndRun();
  return signal.aborted ? signal.reason : status;
};

function buildOptions(invocation: Invocation): BuildOptions {
  const { options } = invocation;
  const stage = options.get("stage")?.toLowerCase() ?? "make";
  if (!STAGE_NAMES.has(stage)) {
    throw usageError(
      `unknown stage '${stage}'`,
      ...suggest(stage, STAGE_NAMES.keys()),
      "The stages are setup, pp, gd, gi and make.",
    );
  }
  const executor = options.get("executor") as BuildOptions["executor"];
  const direct = ["launcher", "trace", "cache-dir"].find((name) => options.has(name));
  if (executor === "make" && direct) throw usageError(`--${direct} needs --executor direct`);
  return {
    ...planOptions(invocation),
    jobs: wholeNumber(invocation, "jobs", 1),
    full: options.has("full"),
    keepGoing: options.has("keep-going"),
    archive: options.has("archive"),
    ignoreLock: options.has("ignore-lock"),
    stage: STAGE_NAMES.get(stage),
    executor,
    launcher: launcherOf(invocation),
    makeOutput: makeOutputOf(invocation),
  };
}

/** Where it can, make writes on the streams itself, so that the tools see a terminal. */
function makeOutputOf({ stdout, stderr }: Caller): BuildOptions["makeOutput"] {
  if (stdout.isInherited && stderr.isInherited) return undefined;
  return {
    stdout: (chunk) => attempt(() => writeAll(stdout, chunk)),
    stderr: (chunk) => attempt(() => writeAll(stderr, chunk)),
  };
}

export function launcherOf({ options }: Invocation): string[] | undefined {
  const launcher = options.get("launcher");
  if (!launcher) return undefined;
  const words = splitWords(launcher);
  if (!words) throw usageError("--launcher must be plain words, not shell code");
  return words;
}

/** Runs a build with its progress, summary and problems shown, and returns the exit status. */
export async function showBuild(
  caller: Caller,
  build: (onEvent: (event: BuildEvent) => void) => Promise<BuildResult>,
  verbosity: number,
  trace?: string,
): Promise<number> {
  const began = performance.now();
  const progress: Progress = verbosity === 1 && caller.stdout.terminal
    ? new (await import("../report/terminal.ts")).TerminalProgress(caller)
    : new PlainProgress(caller, verbosity);
  const result = await build((event) => progress.show(event))
    .finally(() => progress.close());
  if (trace) {
    const { traceOf } = await import("../report/trace.ts");
    const path = resolve(caller.cwd, trace);
    const text = JSON.stringify(traceOf(result.timeline));
    withParentFolder(path, () => Deno.writeTextFileSync(path, text));
  }
  const worked = result.ok || result.timeline.length > 0;
  if (verbosity > 0 && worked) printSummary(caller.stdout, result, performance.now() - began);
  return result.ok ? 0 : reportProblems(caller, result);
}
