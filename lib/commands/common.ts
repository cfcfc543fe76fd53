// What the commands that plan or build have in common.

import { withParentFolder } from "../base/disk.ts";
import { resolve, shorten } from "../base/path.ts";
import { type Blame, BldError, type Problem, type Warn } from "../base/problem.ts";
import { WarningBuffer } from "../base/warnings.ts";
import { loadConfig, type LoadOptions } from "../config/load.ts";
import type { Config } from "../config/model.ts";
import type { PlanOptions } from "../driver/options.ts";
import type { Caller } from "../report/caller.ts";
import { printProblem } from "../report/diagnostics.ts";
import { planningReporter } from "../report/progress.ts";
import { print, visible } from "../report/style.ts";
import type { Invocation } from "./command.ts";
import { loadOptions } from "./locate.ts";

/** Prints each warning as it comes. */
export function warnTo(caller: Caller): Warn {
  return (problem) => printProblem(caller, problem, "warning");
}

/** The caller's folder, environment and screen, as reading, planning and building all take them. */
export function surroundings(
  { cwd, env, stderr }: Caller,
): Pick<Caller, "cwd" | "env"> & Pick<PlanOptions, "onPlanning"> {
  return { cwd, env, onPlanning: planningReporter(stderr) };
}

interface ReadOptions extends LoadOptions {
  /** Receives the harmless warnings, which are otherwise printed with the others. */
  readonly remark?: Warn;
}

/** The configuration that the operand at `position` names, or else the nearest. */
export async function loadBuildOrMake(
  invocation: Invocation,
  position = 0,
  { remark, ...more }: ReadOptions = {},
): Promise<Config> {
  using warnings = new WarningBuffer(warnTo(invocation), invocation.cwd);
  const named = invocation.operands[position];
  return await loadConfig(named, {
    ...loadOptions(invocation, named),
    ...more,
    warn: (problem) => remark && problem.isHarmless ? remark(problem) : warnings.warn(problem),
  });
}

/** The same, for a command that cannot work on an `fcm-make.cfg`. */
export async function loadBuildConfig(
  invocation: Invocation,
  position = 0,
  more?: ReadOptions,
): Promise<Config> {
  const config = await loadBuildOrMake(invocation, position, more);
  if (!config.make) return config;
  throw new BldError([{
    message: "this is a configuration for 'fcm make', which this command does not take",
    origin: { file: config.file },
    notes: ["Build it with 'bld make'."],
  }]);
}

export function planOptions(invocation: Invocation): PlanOptions {
  const { options } = invocation;
  const warn = warnTo(invocation);
  const targets = options.get("targets")?.split(/[:\s]+/).filter(Boolean);
  return {
    ...surroundings(invocation),
    targets: options.has("tests") ? [...targets ?? ["all"], "tests"] : targets,
    cacheDir: options.get("cache-dir"),
    onEvent: (event) => event.type === "warning" && warn(event.problem),
  };
}

/** Prints the problems that ended a command, and returns its exit status. */
export function reportProblems(
  caller: Caller,
  { problems, blame }: { problems: readonly Problem[]; blame?: Blame },
): number {
  for (const problem of problems) printProblem(caller, problem, "error");
  return blame === "usage" ? 2 : 1;
}

/** Writes a command's product where `--output` says ("-" prints it), or else to `usual`. Returns the file. */
export function writeOutput(
  { options, cwd, stdout }: Invocation,
  usual: string,
  text: string,
): string | undefined {
  if (options.get("output") === "-") {
    print(stdout, text);
    return undefined;
  }
  const path = resolve(cwd, options.get("output") ?? usual);
  withParentFolder(path, () => Deno.writeTextFileSync(path, text));
  print(stdout, `Wrote ${visible(shorten(cwd, path))}\n`);
  return path;
}
