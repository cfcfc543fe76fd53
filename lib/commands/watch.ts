// `bld build --watch`. It polls, since cluster file systems do not report other nodes' changes.

import { loadConfig } from "../config/load.ts";
import { type Config, foldersOf } from "../config/model.ts";
import { asBldError } from "../driver/build.ts";
import type { BuildOptions } from "../driver/options.ts";
import { Snapshot } from "../driver/snapshot.ts";
import { print } from "../report/style.ts";
import type { Invocation } from "./command.ts";
import { configOf, reportProblems } from "./common.ts";
import { loadOptions } from "./locate.ts";

const PAUSE_MS = 300;
/** A large or slow tree is looked at less often, to keep to this share of the time. */
const DUTY = 0.1;

export async function watch(
  invocation: Invocation,
  build: (config: Config, overrides?: BuildOptions) => Promise<number>,
  signal: AbortSignal,
): Promise<number> {
  const reading = () =>
    loadConfig(invocation.operands[0], loadOptions(invocation, invocation.operands[0])).then(
      JSON.stringify,
      (error) => asBldError(error).message,
    );

  for (let first = true; !signal.aborted; first = false) {
    const read = await reading();
    let config: Config | undefined;
    try {
      config = await configOf(invocation);
      await build(config, first ? {} : { full: false });
    } catch (error) {
      reportProblems(invocation, asBldError(error));
    }
    if (!signal.aborted) print(invocation.stdout, "Watching for changes. Ctrl-C ends.\n");
    for (let pause = PAUSE_MS; !signal.aborted;) {
      await new Promise((resolve) => setTimeout(resolve, pause));
      const began = performance.now();
      if (await reading() !== read || config && !new Snapshot(foldersOf(config)).isCurrent()) break;
      pause = Math.max(PAUSE_MS, (performance.now() - began) / DUTY);
    }
  }
  return 0;
}
