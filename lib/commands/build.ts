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
import { loadBuildConfig, planOptions, reportProblems } from "./common.ts";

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

/**
 * What the command line, and an outer make if there is one, ask of `bld build`. The last three
 * answer make's -q and -t, and "not done" is the answer of a clean that make only asks about.
 */
type Mode = "build" | "clean" | "dry run" | "question" | "nothing" | "not done";

export const run: Run = async (invocation) => {
  const { cwd, stdout, stderr } = invocation;
  const has = (name: string) => invocation.options.has(name);
  const signal = invocation.catchInterruption();
  const verbosity = readVerbosity(invocation);
  const quiet = verbosity === 0 && { onPlanning: undefined };
  const options = { ...buildOptions(invocation), ...quiet, verbose: verbosity > 1, signal };
  const mode = chooseMode(invocation, options);

  async function once(config: Config, overrides?: BuildOptions): Promise<number> {
    if (mode === "nothing" || mode === "not done") return mode === "nothing" ? 0 : 1;
    const isNamed = config.file === resolve(cwd, invocation.operands[0] ?? "");
    if (verbosity > 0 && mode !== "question" && !isNamed) {
      print(has("json") ? stderr : stdout, `Using ${visible(shorten(cwd, config.file))}\n`);
    }
    if (mode === "build") {
      return await showBuild(
        invocation,
        (onEvent) => runBuild(config, { ...options, ...overrides, onEvent }),
        verbosity,
        invocation.options.get("trace"),
      );
    }
    const { cleanUp, dryRun, hasWork } = await loadBuildModes();
    if (mode === "question") return await hasWork(config, options) ? 1 : 0;
    if (mode === "clean") await cleanUp(config, options);
    else await dryRun(stdout, config, options, has("json"));
    return 0;
  }

  async function readAndRun(): Promise<number> {
    if (mode !== "build") return await once(await loadBuildConfig(invocation));
    const remarks: Problem[] = [];
    const held = new WarningBuffer((problem) => remarks.push(problem), cwd);
    const config = await loadBuildConfig(invocation, 0, { remark: held.warn });
    held.flush();
    return await once(config, { remarks });
  }

  if (has("watch") && mode !== "clean" && !outerMakeMode(invocation.env.MAKEFLAGS ?? "")) {
    const { watch } = await loadBuildModes();
    return await watch(invocation, signal, {
      read: loadBuildConfig,
      build: (config, { residence, isFirst }) =>
        once(config, { residence, full: isFirst && options.full }),
    });
  }
  const status = await readAndRun();
  return signal.aborted ? signal.reason : status;
};

/** A plain build has no need of these. They are hidden from Deno's analysis: see deps.ts. */
export function loadBuildModes(): Promise<typeof import("./build_modes.ts")> {
  return import("./build_modes.ts" as string);
}

function chooseMode({ options, env }: Invocation, { targets }: BuildOptions): Mode {
  const isDryRun = options.has("dry-run");
  // FCM 1.2 cleans by a target.
  const isCleaning = options.has("clean") || targets?.join() === "clean";
  if (options.has("json") && !isDryRun) throw usageError("--json goes with -n");
  if (isDryRun && isCleaning) throw usageError("-n cannot show what cleaning would remove");
  switch (outerMakeMode(env.MAKEFLAGS ?? "")) {
    case "touch":
      return "nothing";
    case "question":
      return isCleaning ? "not done" : "question";
    case "print":
      return isCleaning ? "nothing" : "dry run";
    default:
      return isCleaning ? "clean" : isDryRun ? "dry run" : "build";
  }
}

function readVerbosity(invocation: Invocation): number {
  const inherited = /^\d+$/.exec(invocation.env.FCM_VERBOSE ?? "")?.[0];
  return wholeNumber(invocation, "verbose", 0) ?? Number(inherited ?? 1);
}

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
    launcher: readLauncher(invocation),
    makeOutput: routeMakeOutput(invocation),
  };
}

/** Where it can, make writes on the streams itself, so that the tools see a terminal. */
function routeMakeOutput({ stdout, stderr }: Caller): BuildOptions["makeOutput"] {
  if (stdout.isInherited && stderr.isInherited) return undefined;
  return {
    stdout: (chunk) => attempt(() => writeAll(stdout, chunk)),
    stderr: (chunk) => attempt(() => writeAll(stderr, chunk)),
  };
}

export function readLauncher({ options }: Invocation): string[] | undefined {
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
