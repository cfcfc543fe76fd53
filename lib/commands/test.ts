// `bld test`: builds the test programs, runs them side by side, and shows those that fail.

import { concat, toText } from "../base/bytes.ts";
import { relative, resolve, stem } from "../base/path.ts";
import { BldError } from "../base/problem.ts";
import { joinWords } from "../base/shell.ts";
import { suggest } from "../base/spelling.ts";
import { TOOLS } from "../config/declarations.ts";
import { type Config, flag, homeOf, items } from "../config/model.ts";
import { createContext, jobsOf } from "../driver/context.ts";
import type { Residence } from "../driver/residence.ts";
import type { Target } from "../plan/plan.ts";
import type { Stream } from "../report/caller.ts";
import { count, duration, paint, print, visible, visibleLines } from "../report/style.ts";
import { runCommand } from "../run/process.ts";
import type { Environment } from "../tools/environment.ts";
import { usageError, wholeNumber } from "./arguments.ts";
import type { Invocation, Run } from "./command.ts";
import { surroundings } from "./common.ts";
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

/** The longest that a timer can wait, which stands for no limit. */
const LONGEST_MS = 2 ** 31 - 1;
/** Of a test that prints more, the end is kept. */
const MAX_OUTPUT_BYTES = 1 << 20;

interface Outcome {
  /** How it ended, unless it passed. */
  readonly failure?: string;
  readonly printed: string;
  readonly ms: number;
}

export const run: Run = unlessMakeRefrains(async (invocation) => {
  const { stdout } = invocation;
  const limit = wholeNumber(invocation, "timeout", 0);
  const chooseTests = async (config: Config, residence?: Residence) =>
    choose(invocation, config, await allTargets(invocation, config, residence));
  function runAll(config: Config, tests: readonly Target[], stop: AbortSignal): Promise<number> {
    return runTests(invocation, config, tests, limit ?? habitsOf(config).testSeconds, stop);
  }
  if (isWatching(invocation)) {
    return await watchProducts(invocation, { forTests: true }, chooseTests, runAll);
  }
  const config = await configFromOption(invocation, { forTests: true });
  const targets = await allTargets(invocation, config);
  const tests = choose(invocation, config, targets);
  if (tests.length === 0) {
    print(invocation.stderr, "There are no tests.\n");
    return 0;
  }
  if (invocation.options.has("list")) {
    print(stdout, tests.map(({ name }) => `${visible(name)}\n`).join(""));
    return 0;
  }
  const signal = invocation.catchInterruption();
  const helpers = habitsOf(config).testsNeedApplications ? targets.filter(isApplication) : [];
  const unbuilt = await buildOnly(config, invocation, [...tests, ...helpers], signal);
  return unbuilt || await runAll(config, tests, signal);
});

/** Runs the tests side by side, each for at most `seconds`, and returns an exit status. */
async function runTests(
  invocation: Invocation,
  config: Config,
  tests: readonly Target[],
  seconds: number,
  signal: AbortSignal,
): Promise<number> {
  const { env, stdout } = invocation;
  const options = { ...surroundings(invocation), jobs: wholeNumber(invocation, "jobs", 1) };
  const jobs = flag(config, "parallelTests") ? jobsOf(await createContext(config, options)) : 1;
  const began = performance.now();
  const passed: string[] = [], failed: string[] = [];
  const waiting = tests.values();
  await Promise.all(
    tests.slice(0, jobs).map(async () => {
      for (const test of waiting) {
        const { name } = test;
        const command = commandFor(invocation, test);
        const outcome = await runTest(command, homeOf(config), env, seconds, signal);
        if (signal.aborted) return;
        (outcome.failure ? failed : passed).push(visible(name));
        show(stdout, name, outcome, invocation.options.has("show-output"));
      }
    }),
  );

  const left = tests.length - passed.length - failed.length;
  print(
    stdout,
    `${count(tests.length, "test")}: ${passed.length} passed, ${failed.length} failed, ` +
      `${left > 0 ? `${left} stopped, ` : ""}in ${duration(performance.now() - began)}\n`,
  );
  if (failed.length > 0) print(stdout, `Failed: ${failed.sort().join(" ")}\n`);
  return signal.aborted ? signal.reason : Number(failed.length > 0);
}

/** The tests that were asked for. Those that `tests` names by their source come first, in its order. */
function choose(invocation: Invocation, config: Config, targets: readonly Target[]): Target[] {
  const home = homeOf(config);
  const listed = items(config, "tests").map(({ word }) => resolve(home, word));
  const placeOf = ({ source }: Target) =>
    listed.includes(source!) ? listed.indexOf(source!) : listed.length;
  const tests = targets.filter(({ test }) => test).sort((a, b) => placeOf(a) - placeOf(b));
  if (tests.length === 0 && !habitsOf(config).mayLackTests) {
    const [first] = items(config, "tests");
    const remedy = first
      ? "Nothing that 'tests' names has a main program."
      : "Name the folders or programs that are tests under 'tests' in the configuration.";
    const origin = first?.origin ?? { file: config.file };
    throw new BldError([{ message: "there are no tests", origin, notes: [remedy] }]);
  }

  function select(asked: string, isFilter: boolean): Target[] {
    const found = tests.filter((test) =>
      isFilter
        ? test.name.includes(asked) || relative(home, test.source!).includes(asked)
        : isNamed(config, test, asked)
    );
    if (found.length > 0) return found;
    const near = suggest(asked, tests.map(({ name }) => stem(name)));
    throw usageError(`no test matches '${asked}'`, ...near, "'bld test --list' lists the tests.");
  }

  const selected = [
    ...invocation.operands.flatMap((asked) => select(asked, !isPattern(asked))),
    ...namedTargets(invocation).flatMap((asked) => select(asked, false)),
  ];
  return selected.length === 0 ? tests : tests.filter((test) => selected.includes(test));
}

async function runTest(
  command: readonly string[],
  cwd: string,
  env: Environment,
  seconds: number,
  interrupted: AbortSignal,
): Promise<Outcome> {
  const began = performance.now();
  const late = AbortSignal.timeout(Math.min(seconds * 1000 || Infinity, LONGEST_MS));
  const chunks: Uint8Array[] = [];
  let received = 0;
  let dropped = 0;
  function take(chunk: Uint8Array): void {
    chunks.push(chunk);
    received += chunk.length;
    while (received - dropped > MAX_OUTPUT_BYTES) dropped += chunks.shift()!.length;
  }
  const { success, code, signal } = await runCommand(joinWords(command), {
    cwd,
    // Or what a test printed before it hung or crashed would be lost in its buffer.
    env: { GFORTRAN_UNBUFFERED_PRECONNECTED: "y", ...env },
    shell: TOOLS.shell.default,
    signal: AbortSignal.any([late, interrupted]),
    stdout: take,
    stderr: take,
  });
  const failure = late.aborted
    ? `stopped at the time limit of ${seconds} s; see --timeout`
    : signal ?? (success ? undefined : `status ${code}`);
  const printed = (dropped > 0 ? `(${dropped} bytes left out)\n` : "") + toText(concat(chunks));
  return { failure, printed, ms: performance.now() - began };
}

function show(
  stdout: Stream,
  name: string,
  { failure, printed, ms }: Outcome,
  showsAll: boolean,
): void {
  const word = failure ? paint("red", "FAIL", stdout) : paint("green", "pass", stdout);
  print(stdout, `${word}  ${visible(name)} (${failure ?? duration(ms)})\n`);
  if (printed.trim() && (failure || showsAll)) {
    print(stdout, `${visibleLines(printed.trimEnd()).replace(/^(?=.)/gm, "      ")}\n`);
  }
}
