// Which configuration a command works on, and how its command line has that one read.

import { attempt } from "../base/disk.ts";
import { dirname, relative, resolve } from "../base/path.ts";
import { BldError } from "../base/problem.ts";
import { quote, splitWords, tokens } from "../base/shell.ts";
import { configIn, type LoadOptions } from "../config/load.ts";
import { homeOf } from "../config/model.ts";
import type { ToolOverrides } from "../config/overrides.ts";
import type { Invocation } from "./command.ts";
import { TOOL_OPTIONS } from "./table.ts";

/** An option whose value is a path, joined to it or in the next word. */
const PATH_OPTION = /^(-[IL]|-i(?:system|quote|nclude)(?=$|[./])|@)(.*)$/s;

/**
 * How to read the configuration that the user `named`. If none is named and the working folder
 * holds none, the nearest one above is read as if the user stood in its folder. A `$PWD` in it then
 * has its usual meaning, and the build is the same from wherever it is started.
 */
export function loadOptions(invocation: Invocation, named: string | undefined): LoadOptions {
  const { cwd, env, options } = invocation;
  const usual = { cwd, env, profile: options.get("profile"), overrides: readOverrides(invocation) };
  const above = named === undefined && !configIn(cwd) ? findConfigAbove(cwd) : undefined;
  if (!above) return usual;
  refuseForeign(above, cwd);
  const home = homeOf({ file: above });
  const PWD = resolve(env.PWD ?? cwd, relative(cwd, home));
  return { ...usual, cwd: home, env: { ...env, PWD } };
}

export function findConfigAbove(folder: string): string | undefined {
  const parent = dirname(folder);
  return parent === folder ? undefined : configIn(parent) ?? findConfigAbove(parent);
}

/** A configuration runs commands, so one that anybody left in a folder such as /tmp must not be run unasked. */
function refuseForeign(file: string, cwd: string): void {
  const owner = Deno.lstatSync(file).uid;
  if (owner === Deno.statSync(cwd).uid || owner === attempt(Deno.uid)) return;
  const message = "this configuration lies above the working folder, and belongs to another user";
  throw new BldError([{ message, origin: { file }, notes: ["To use it, name it."] }]);
}

function readOverrides({ repeated, options, cwd }: Invocation): ToolOverrides {
  const given = TOOL_OPTIONS.filter(({ name }) => options.has(name));
  return Object.fromEntries(given.map(({ name, key, repeats }) => {
    const value = repeats
      ? anchorPaths(repeated.get(name)!.join(" "), cwd)
      : anchorProgram(options.get(name)!, cwd);
    return [key, value];
  }));
}

/** Tools run in a folder of the build, where the user's relative paths would lead nowhere. */
function anchorPaths(flags: string, cwd: string): string {
  let awaitsPath = false;
  return tokens(flags).map((token) => {
    const [word] = splitWords(token) ?? [];
    const [, option = "", path] = awaitsPath ? [, "", word] : PATH_OPTION.exec(word ?? "") ?? [];
    awaitsPath = option !== "" && path === "";
    return path ? literal(option + resolve(cwd, path)) : token;
  }).join(" ");
}

function anchorProgram(command: string, cwd: string): string {
  const [first = "", ...rest] = tokens(command);
  const [program = ""] = splitWords(first) ?? [];
  const isPath = /^[^=]*\//.test(program);
  return isPath ? [literal(resolve(cwd, program)), ...rest].join(" ") : command;
}

/** A word as a tool value, in which a dollar sign is doubled. */
function literal(word: string): string {
  return quote(word).replaceAll("$", () => "$$");
}
