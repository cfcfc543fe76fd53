// From the arguments to an exit status: 0 done, 1 the build failed, 2 bad usage or configuration.

import { suggest } from "../base/spelling.ts";
import { VERSION } from "../base/version.ts";
import { asBldError } from "../driver/build.ts";
import type { Caller } from "../report/caller.ts";
import { print } from "../report/style.ts";
import { parseArguments, usageError } from "./arguments.ts";
import * as build from "./build.ts";
import type { Run } from "./command.ts";
import { reportProblems } from "./common.ts";
import { COMMANDS } from "./table.ts";

/** The code of each command in the table. `as string` keeps it out of start-up: see `deps.ts`. */
const CODE: Readonly<Record<string, () => Promise<{ run: Run }>>> = {
  "build": () => Promise.resolve(build),
  "run": () => import("./run.ts" as string),
  "test": () => import("./test.ts" as string),
  "install": () => import("./install.ts" as string),
  "clean": () => import("./clean.ts" as string),
  "update": () => import("./update.ts" as string),
  "make": () => import("./make.ts" as string),
  "makefile": () => import("./makefile.ts" as string),
  "why": () => import("./why.ts" as string),
  "targets": () => import("./targets.ts" as string),
  "graph": () => import("./graph.ts" as string),
  "report": () => import("./report.ts" as string),
  "compile-commands": () => import("./compile_commands.ts" as string),
  "new": () => import("./new.ts" as string),
  "init": () => import("./init.ts" as string),
  "convert": () => import("./convert.ts" as string),
  "check": () => import("./check.ts" as string),
  "config": () => import("./config.ts" as string),
  "cache": () => import("./cache.ts" as string),
  "shim": () => import("./shim.ts" as string),
  "completion": () => import("./completion.ts" as string),
};

const help = () => import("./help.ts" as string) as Promise<typeof import("./help.ts")>;

const FCM_ONLY = ["extract", "ext"];

export async function main(args: readonly string[], caller: Caller): Promise<number> {
  try {
    return await dispatch(args, caller);
  } catch (error) {
    return reportProblems(caller, asBldError(error));
  }
}

async function dispatch([first, ...rest]: readonly string[], caller: Caller): Promise<number> {
  if (first === undefined) {
    print(caller.stderr, (await help()).overview());
    return 2;
  }
  if (/^(-{0,2}version|-V)$/.test(first)) {
    print(caller.stdout, `bld ${VERSION}\n`);
    return 0;
  }
  if (/^(-{0,2}help|-h)$/.test(first)) {
    if (rest.length > 0) return await dispatch([rest[0], "--help"], caller);
    print(caller.stdout, (await help()).overview());
    return 0;
  }
  // FCM takes `bld` for `build`.
  const name = first === "bld" ? "build" : first;
  const command = COMMANDS.get(name);
  if (!command) {
    const notes = FCM_ONLY.includes(name)
      ? [`bld replaces 'fcm build' and 'fcm make' only: run FCM itself for 'fcm ${name}'.`]
      : name.startsWith("-")
      ? [`Did you mean 'bld build ${name}'?`]
      : suggest(name, COMMANDS.keys());
    throw usageError(`unknown command '${name}'`, ...notes, "See 'bld --help'.");
  }
  const line = parseArguments(name, command, rest);
  if (!line.options.has("help")) return await (await CODE[name]()).run({ ...line, ...caller });
  print(caller.stdout, (await help()).helpFor(name, command));
  return 0;
}
