// `bld run`: builds programs, and hands each this process's input, output and exit status.

import { attempt } from "../base/disk.ts";
import { resolve, stem } from "../base/path.ts";
import { suggest } from "../base/spelling.ts";
import { type Config, homeOf, items } from "../config/model.ts";
import type { Residence } from "../driver/residence.ts";
import type { Target } from "../plan/plan.ts";
import { print, visible } from "../report/style.ts";
import { stopTree } from "../run/process.ts";
import { usageError } from "./arguments.ts";
import type { Invocation, Run } from "./command.ts";
import { habitsOf } from "./habits.ts";
import {
  allTargets,
  buildOnly,
  configFromOption,
  isWatching,
  unlessMakeRefrains,
  watchProducts,
} from "./products.ts";
import { commandFor, isApplication, isNamed, isPattern, namedTargets } from "./programs.ts";

/** The exit status after SIGHUP. */
const HUNG_UP = 129;

export const run: Run = unlessMakeRefrains(async (invocation) => {
  const { options, stdout, stderr } = invocation;
  const choosePrograms = async (config: Config, residence?: Residence) =>
    choose(invocation, config, await allTargets(invocation, config, residence));
  if (isWatching(invocation)) {
    return await watchProducts(
      invocation,
      {},
      choosePrograms,
      (config, programs, stop) => runPrograms(invocation, config, programs, stop, stopWhenAborted),
    );
  }
  const config = await configFromOption(invocation);
  const programs = await choosePrograms(config);
  if (programs.length === 0) {
    print(stderr, `There are no ${options.has("example") ? "examples" : "applications"}.\n`);
    return 0;
  }
  if (options.has("list")) {
    print(stdout, programs.map(({ name }) => `${visible(name)}\n`).join(""));
    return 0;
  }
  const interrupted = invocation.catchInterruption();
  const failed = await buildOnly(config, invocation, programs, interrupted);
  return failed || await runPrograms(invocation, config, programs, interrupted, passSignalsTo);
});

/** `tie` says what `stop`, and this process's signals, mean for a program that is running. */
async function runPrograms(
  invocation: Invocation,
  config: Config,
  programs: readonly Target[],
  stop: AbortSignal,
  tie: (child: Deno.ChildProcess, stop: AbortSignal) => void,
): Promise<number> {
  const { env, stderr } = invocation;
  const cwd = habitsOf(config).runsFromTop ? homeOf(config) : invocation.cwd;
  let status = 0;
  for (const program of programs) {
    const [file, ...args] = commandFor(invocation, program);
    const child = new Deno.Command(file, { args, cwd, env }).spawn();
    tie(child, stop);
    const { code, signal } = await child.status;
    if (signal && !/^SIG(INT|PIPE)$/.test(signal)) {
      print(stderr, `${visible(program.name)} was ended by ${signal}\n`);
    }
    status ||= code;
    if (stop.aborted || signal === "SIGINT") break;
  }
  return status;
}

function passSignalsTo(child: Deno.ChildProcess, interrupted: AbortSignal): void {
  const pass = (name: Deno.Signal) => void attempt(() => child.kill(name));
  Deno.addSignalListener("SIGTERM", () => pass("SIGTERM"));
  // A terminal sends its Ctrl-C to the program too.
  Deno.addSignalListener("SIGINT", () => Deno.stdin.isTerminal() || pass("SIGINT"));
  interrupted.onabort = () => interrupted.reason === HUNG_UP && pass("SIGHUP");
}

function stopWhenAborted(child: Deno.ChildProcess, stop: AbortSignal): void {
  const listener = () => stopTree(child.pid);
  stop.addEventListener("abort", listener);
  child.status.then(() => stop.removeEventListener("abort", listener));
}

function choose(invocation: Invocation, config: Config, targets: readonly Target[]): Target[] {
  const { options, operands, cwd } = invocation;
  const candidates = targets.filter(({ kind, example }) =>
    options.has("example") ? example : kind === "program" || kind === "script"
  );
  const programs = candidates.filter(({ kind }) => kind === "program");
  const usual = options.has("example") ? programs : programs.filter(isApplication);

  function refuse(message: string, among: readonly Target[], ...notes: string[]): never {
    if (among.length > 0) {
      throw usageError(
        message,
        ...notes,
        `Name one of: ${among.map(({ name }) => name).join(", ")}`,
      );
    }
    throw usageError(
      options.has("example") ? "there are no examples" : "no source has a main program",
    );
  }

  function chooseUnnamed(): Target[] {
    if (options.has("all") || options.has("list") || habitsOf(config).runsAll) return usual;
    const declared = items(config, "targets").map(({ word }) => word);
    const others = programs.filter(({ test }) => !test);
    const found = [others.filter(({ name }) => declared.includes(name)), usual, others]
      .find(({ length }) => length > 0) ?? refuse("all the programs are tests", programs);
    return found.length === 1 ? found : refuse("there are several programs to run", found);
  }

  function chooseNamed(asked: string): Target[] {
    const ways = [
      candidates.filter(({ name }) => name === asked),
      usual.filter((program) => isNamed(config, program, asked)),
      programs.filter((program) =>
        isNamed(config, program, asked) || program.source === resolve(cwd, asked)
      ),
    ];
    const near = suggest(asked, programs.flatMap(({ name }) => [name, stem(name)]));
    const found = ways.find(({ length }) => length > 0) ??
      refuse(`there is no program '${asked}'`, programs, ...near);
    if (found.length === 1 || isPattern(asked)) return found;
    refuse("there are several programs to run", found);
  }

  const names = [...operands, ...namedTargets(invocation)];
  return names.length === 0 ? chooseUnnamed() : [...new Set(names.flatMap(chooseNamed))];
}
