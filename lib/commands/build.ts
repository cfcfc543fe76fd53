// `bld build`.

import { withParentFolder } from "../base/disk.ts";
import { resolve, shorten } from "../base/path.ts";
import { splitWords } from "../base/shell.ts";
import { suggest } from "../base/spelling.ts";
import type { Config } from "../config/model.ts";
import { runBuild } from "../driver/build.ts";
import type { BuildOptions, BuildResult } from "../driver/options.ts";
import { PlainProgress, type Progress, summary } from "../report/progress.ts";
import { isTerminal, print, visible } from "../report/style.ts";
import type { BuildEvent } from "../run/events.ts";
import { interruption } from "../run/signals.ts";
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
  const has = (name: string) => invocation.options.has(name);
  if (has("json") && !has("dry-run")) throw usageError("--json goes with -n");
  const signal = interruption();
  const outerMode = outerMakeMode();
  const verbosity = wholeNumber(invocation, "verbose", 0) ??
    Number(/^\d+$/.exec(Deno.env.get("FCM_VERBOSE") ?? "")?.[0] ?? 1);
  const options = { ...buildOptions(invocation), verbose: verbosity > 1, signal };
  // FCM 1.2 cleans by a target.
  const cleaning = has("clean") || options.targets?.join() === "clean";
  if (has("dry-run") && cleaning) throw usageError("-n cannot show what cleaning would remove");

  async function once(config: Config, overrides?: BuildOptions): Promise<number> {
    if (outerMode === "touch" || outerMode && cleaning) return Number(outerMode === "question");
    const speaks = verbosity > 0 && outerMode !== "question";
    if (speaks && config.file !== resolve(Deno.cwd(), invocation.operands[0] ?? "")) {
      print(
        `Using ${visible(shorten(Deno.cwd(), config.file))}\n`,
        has("json") ? Deno.stderr : Deno.stdout,
      );
    }
    if (!has("dry-run") && !cleaning && !outerMode) {
      return await showBuild(
        (onEvent) => runBuild(config, { ...options, ...overrides, onEvent }),
        verbosity,
        invocation.options.get("trace"),
      );
    }
    // Hidden from Deno's analysis: see deps.ts.
    const modes = await import("./build_modes.ts" as string) as typeof import("./build_modes.ts");
    if (outerMode === "question") return Number(await modes.hasWork(config, options));
    await (cleaning ? modes.cleanUp(config, options) : modes.dryRun(config, options, has("json")));
    return 0;
  }

  const status = has("watch") && !cleaning && !outerMode
    ? await (await import("./watch.ts" as string) as typeof import("./watch.ts")).watch(
      invocation,
      once,
      signal,
    )
    : await once(await configOf(invocation));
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
  build: (onEvent: (event: BuildEvent) => void) => Promise<BuildResult>,
  verbosity: number,
  trace?: string,
): Promise<number> {
  const began = performance.now();
  const progress: Progress = verbosity === 1 && isTerminal(Deno.stdout)
    ? new (await import(
      "../report/terminal.ts" as string
    ) as typeof import("../report/terminal.ts")).TerminalProgress()
    : new PlainProgress(verbosity);
  const result = await build((event) => progress.show(event))
    .finally(() => progress.close());
  if (trace) {
    const { traceOf } = await import(
      "../report/trace.ts" as string
    ) as typeof import("../report/trace.ts");
    withParentFolder(
      trace,
      () => Deno.writeTextFileSync(trace, JSON.stringify(traceOf(result.timeline))),
    );
  }
  const worked = result.ok || result.timeline.length > 0;
  if (verbosity > 0 && worked) print(summary(result, performance.now() - began));
  return result.ok ? 0 : reportProblems(result);
}
