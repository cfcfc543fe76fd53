// What `bld run` and `bld test` share: how the user names programs, and what starts them.

import { basename, dirname, relative, stem } from "../base/path.ts";
import { TOOLS } from "../config/declarations.ts";
import { type Config, homeOf, inForce, packageAt, scopesOf } from "../config/model.ts";
import type { Target } from "../plan/plan.ts";
import type { CommandLine } from "./command.ts";

/** The names and patterns that `--target` gives. */
export function namedTargets({ repeated }: CommandLine): string[] {
  return (repeated.get("target") ?? []).flatMap((list) => list.split(",")).filter(Boolean);
}

export function isApplication({ kind, test, example, unlisted }: Target): boolean {
  return kind === "program" && !test && !example && !unlisted;
}

export function isPattern(name: string): boolean {
  return /[*?]/.test(name);
}

/**
 * Whether a name or pattern means this program. Where programs of two kinds ask for one name, only
 * one target gets it, but the user knows both by it.
 */
export function isNamed(config: Config, { name, source }: Target, asked: string): boolean {
  const folder = packageAt(relative(homeOf(config), dirname(source!)));
  const scopes = [...scopesOf(folder, basename(source!)).slice(0, 2), stem(source!)];
  const wanted = String(inForce(config, "exeName", scopes)?.value ?? stem(source!));
  const expression = asked.split(/\*+/)
    .map((piece) => piece.split("?").map(RegExp.escape).join(".")).join(".*");
  return [name, stem(name), wanted].some((spelling) =>
    new RegExp(`^${expression}$`).test(spelling)
  );
}

/** The words that start a program with the user's arguments, behind `--runner` if that is given. */
export function commandFor({ options, passed }: CommandLine, { output }: Target): string[] {
  const runner = options.get("runner");
  if (!runner) return [output, ...passed];
  const script = `${runner} ${options.get("runner-args") ?? ""} "$@"`;
  return [TOOLS.shell.default, "-c", script, "runner", output, ...passed];
}
