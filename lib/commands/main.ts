// From the arguments to an exit status: 0 done, 1 the build failed, 2 bad usage or configuration.

import { suggest } from "../base/nearest.ts";
import { VERSION } from "../base/version.ts";
import { asBldError } from "../build/build.ts";
import { print } from "../report/style.ts";
import { parseArguments, usageError } from "./arguments.ts";
import { conclude } from "./common.ts";
import { helpFor, overview } from "./help.ts";
import { COMMANDS } from "./table.ts";

const FCM_ONLY = ["extract", "ext", "make"];

export async function main(args: readonly string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    return conclude(asBldError(error));
  }
}

async function dispatch([first, ...rest]: readonly string[]): Promise<number> {
  if (first === undefined) {
    print(overview(), Deno.stderr);
    return 2;
  }
  if (/^(-{0,2}version|-V)$/.test(first)) {
    print(`bld ${VERSION}\n`);
    return 0;
  }
  if (/^(-{0,2}help|-h)$/.test(first)) {
    if (rest.length > 0) return await dispatch([rest[0], "--help"]);
    print(overview());
    return 0;
  }
  // FCM takes `bld` for `build`.
  const name = first === "bld" ? "build" : first;
  const command = COMMANDS.get(name);
  if (!command) {
    const notes = FCM_ONLY.includes(name)
      ? [`bld replaces 'fcm build' only: run FCM itself for 'fcm ${name}'.`]
      : name.startsWith("-") || name === "clean"
      ? [`Did you mean 'bld build ${name === "clean" ? "--clean" : name}'?`]
      : suggest(name, COMMANDS.keys());
    throw usageError(`unknown command '${name}'`, ...notes, "See 'bld --help'.");
  }
  const invocation = parseArguments(name, command, rest);
  if (!invocation.options.has("help")) return await (await command.load()).run(invocation);
  print(helpFor(name, command));
  return 0;
}
