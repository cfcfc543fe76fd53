// What `bld run`, `bld test` and `bld install` share: finding targets, and building only those.

import type { Config } from "../config/model.ts";
import { runBuild } from "../driver/build.ts";
import { previewOf } from "../driver/preview.ts";
import type { Target } from "../plan/plan.ts";
import { PlainProgress, summary } from "../report/progress.ts";
import { isTerminal, print } from "../report/style.ts";
import { TerminalProgress } from "../report/terminal.ts";
import { wholeNumber } from "./arguments.ts";
import type { Invocation } from "./command.ts";
import { configOf, reportProblems } from "./common.ts";

/** The exit status after each signal. */
const SIGNALS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;

/** Until it is disposed of, a signal that would end this process calls `handle` instead. */
export function onSignal(handle: (name: Deno.Signal, status: number) => void): Disposable {
  const listeners = new DisposableStack();
  for (const [name, status] of Object.entries(SIGNALS) as [Deno.Signal, number][]) {
    const listener = () => handle(name, status);
    Deno.addSignalListener(name, listener);
    listeners.defer(() => Deno.removeSignalListener(name, listener));
  }
  return listeners;
}

/** The configuration of a command whose operands are something else. */
export function configFromOption(invocation: Invocation): Promise<Config> {
  const file = invocation.options.get("config");
  return configOf({ ...invocation, operands: file === undefined ? [] : [file] });
}

/** All that could be built. No target is planned, so a fault in one does not hide the others. */
export async function allTargets(config: Config): Promise<Target[]> {
  const { plan } = await previewOf(config, { targets: [""], lenient: true });
  return [...plan.targets.values()].sort((a, b) => a.name < b.name ? -1 : 1);
}

/** Builds the targets, and returns an exit status. It prints nothing to a piped standard output. */
export async function buildOnly(
  config: Config,
  invocation: Invocation,
  targets: readonly Target[],
): Promise<number> {
  const stop = new AbortController();
  using _listening = onSignal((_, status) => stop.abort(status));
  const began = performance.now();
  const jobs = wholeNumber(invocation, "jobs", 1);
  const progress = isTerminal(Deno.stdout) ? new TerminalProgress() : new PlainProgress(0);
  const result = await runBuild(config, {
    targets: targets.map(({ name }) => name),
    jobs,
    signal: stop.signal,
    onEvent: (event) => progress.show(event),
  }).finally(() => progress.close());
  if (result.timeline.length > 0) print(summary(result, performance.now() - began), Deno.stderr);
  return stop.signal.aborted ? stop.signal.reason : result.ok ? 0 : reportProblems(result);
}
