// What the commands that plan or build have in common.

import { withParentFolder } from "../base/disk.ts";
import { resolve, shorten } from "../base/path.ts";
import { type Blame, BldError, type Problem } from "../base/problem.ts";
import { WarningBuffer } from "../base/warnings.ts";
import { loadConfig } from "../config/load.ts";
import type { Config } from "../config/model.ts";
import type { PlanOptions } from "../driver/options.ts";
import { printProblem } from "../report/diagnostics.ts";
import { print, visible } from "../report/style.ts";
import type { Invocation } from "./command.ts";

export function warn(problem: Problem): void {
  printProblem(problem, "warning");
}

/** The configuration that the operand at `position` names, or the one in the current folder. */
export async function configOrMakeOf(
  { options, operands }: Invocation,
  position = 0,
): Promise<Config> {
  using warnings = new WarningBuffer(warn);
  return await loadConfig(operands[position], {
    profile: options.get("profile"),
    warn: warnings.warn,
  });
}

/** The same, for a command that cannot work on an `fcm-make.cfg`. */
export async function configOf(invocation: Invocation, position = 0): Promise<Config> {
  const config = await configOrMakeOf(invocation, position);
  if (!config.make) return config;
  throw new BldError([{
    message: "this is a configuration for 'fcm make', which this command does not take",
    origin: { file: config.file },
    notes: ["Build it with 'bld make'."],
  }]);
}

export function planOptions({ options }: Invocation): PlanOptions {
  return {
    targets: options.get("targets")?.split(/[:\s]+/).filter(Boolean),
    cacheDir: options.get("cache-dir"),
    onEvent: (event) => event.type === "warning" && warn(event.problem),
  };
}

/** Prints the problems that ended a command, and returns its exit status. */
export function reportProblems(
  { problems, blame }: { problems: readonly Problem[]; blame?: Blame },
): number {
  for (const problem of problems) printProblem(problem, "error");
  return blame === "usage" ? 2 : 1;
}

/** Writes a command's product where `--output` says ("-" prints it), or else to `usual`. */
export function writeOutput({ options }: Invocation, usual: string, text: string): void {
  if (options.get("output") === "-") return print(text);
  const path = resolve(Deno.cwd(), options.get("output") ?? usual);
  withParentFolder(path, () => Deno.writeTextFileSync(path, text));
  print(`Wrote ${visible(shorten(Deno.cwd(), path))}\n`);
}
