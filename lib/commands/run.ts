// `bld run`: builds one program, and hands it this process's input, output and exit status.

import { attempt } from "../base/disk.ts";
import { resolve, stem } from "../base/path.ts";
import { suggest } from "../base/spelling.ts";
import { type Config, items } from "../config/model.ts";
import type { Target } from "../plan/plan.ts";
import { print, visible } from "../report/style.ts";
import { usageError } from "./arguments.ts";
import type { Run } from "./command.ts";
import { allTargets, buildOnly, configFromOption, unlessMakeRefrains } from "./products.ts";

/** The exit status after SIGHUP. */
const HUNG_UP = 129;

export const run: Run = unlessMakeRefrains(async (invocation) => {
  const { operands: [asked], cwd, env, stderr } = invocation;
  const config = await configFromOption(invocation);
  const program = choose(config, await allTargets(invocation, config), cwd, asked);
  const interrupted = invocation.catchInterruption();
  const failed = await buildOnly(config, invocation, [program], interrupted);
  if (failed) return failed;

  const options = { args: [...invocation.passed], cwd, env };
  const child = new Deno.Command(program.output, options).spawn();
  passSignalsTo(child, interrupted);
  const { code, signal } = await child.status;
  if (signal && !/^SIG(INT|PIPE)$/.test(signal)) {
    print(stderr, `${visible(program.name)} was ended by ${signal}\n`);
  }
  return code;
});

function passSignalsTo(child: Deno.ChildProcess, interrupted: AbortSignal): void {
  const pass = (name: Deno.Signal) => void attempt(() => child.kill(name));
  Deno.addSignalListener("SIGTERM", () => pass("SIGTERM"));
  // A terminal sends its Ctrl-C to the program too.
  Deno.addSignalListener("SIGINT", () => Deno.stdin.isTerminal() || pass("SIGINT"));
  interrupted.onabort = () => interrupted.reason === HUNG_UP && pass("SIGHUP");
}

function choose(config: Config, targets: readonly Target[], cwd: string, asked?: string): Target {
  const programs = targets.filter(({ kind }) => kind === "program");
  const declared = items(config, "targets").map(({ word }) => word);
  const ways = asked === undefined
    ? [
      programs.filter(({ name, test }) => !test && declared.includes(name)),
      programs.filter(({ test }) => !test),
    ]
    : [
      targets.filter(({ name, kind }) => name === asked && /program|script/.test(kind)),
      programs.filter(({ name, source }) => stem(name) === asked || source === resolve(cwd, asked)),
    ];
  const found = ways.find((each) => each.length > 0) ?? [];
  if (found.length === 1) return found[0];

  const names = (found.length > 0 ? found : programs).map(({ name }) => name);
  if (names.length === 0) throw usageError("no source has a main program");
  const listing = `Name one of: ${names.join(", ")}`;
  if (found.length > 1) throw usageError("there are several programs to run", listing);
  if (asked === undefined) throw usageError("all the programs are tests", listing);
  const near = suggest(asked, names.flatMap((name) => [name, stem(name)]));
  throw usageError(`there is no program '${asked}'`, ...near, listing);
}
