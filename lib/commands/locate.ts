// Which configuration a command works on, and how its command line has that one read.

import { attempt } from "../base/disk.ts";
import { dirname, relative, resolve } from "../base/path.ts";
import { BldError } from "../base/problem.ts";
import { configIn, type LoadOptions } from "../config/load.ts";
import { homeOf } from "../config/model.ts";
import { anchorPaths, anchorProgram, type ToolOverrides } from "../config/overrides.ts";
import { print, visible } from "../report/style.ts";
import type { Invocation } from "./command.ts";
import { TOOL_OPTIONS } from "./table.ts";

/**
 * How to read the configuration that the user `named`. If none is named and the working folder
 * holds none, the nearest one above is read as if the user stood in its folder. A `$PWD` in it then
 * has its usual meaning, and the build is the same from wherever it is started.
 */
export function loadOptions(invocation: Invocation, named: string | undefined): LoadOptions {
  const { cwd, env, options, stderr } = invocation;
  const buildDir = options.get("build-dir");
  const usual: LoadOptions = {
    cwd,
    env,
    profile: options.get("profile"),
    features: options.get("features")?.split(/[,\s]+/).filter(Boolean),
    buildDir: buildDir && resolve(cwd, buildDir),
    overrides: readOverrides(invocation),
    offline: options.has("offline") || options.has("dry-run"),
    forTests: options.has("tests"),
    withDependencies: !options.has("clean"),
    announce: (sentence) => print(stderr, `${visible(sentence)}\n`),
  };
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
