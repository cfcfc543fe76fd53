// `--watch`: builds again after each change, in one process that keeps the build's state in memory.
// The root is locked only while a build runs.

import { digestOnDisk } from "../base/files.ts";
import type { Config } from "../config/model.ts";
import { asBldError } from "../driver/build.ts";
import { Residence } from "../driver/residence.ts";
import { Watcher } from "../driver/watcher.ts";
import { print } from "../report/style.ts";
import type { Invocation } from "./command.ts";
import { reportProblems } from "./common.ts";

/** A command, as far as watching needs to know it. */
export interface Watched {
  read(invocation: Invocation): Promise<Config>;
  /** Builds once. It may give something to do after that, such as to run the program. */
  build(config: Config, round: Round): Promise<Sequel | number>;
}

export interface Round {
  readonly residence: Residence;
  readonly isFirst: boolean;
}

/** It goes on while changes are watched for, and the next change stops it. */
export type Sequel = (stop: AbortSignal) => Promise<unknown>;

const SILENT = { isInherited: false, writeSync: (bytes: Uint8Array) => bytes.length };

/** Ends only by the signal, with the status that it gives. */
export async function watch(
  invocation: Invocation,
  signal: AbortSignal,
  watched: Watched,
): Promise<number> {
  const residence = new Residence();
  using watcher = new Watcher(residence, signal);
  const report = (error: unknown) => void reportProblems(invocation, asBldError(error));
  const readQuietly = () =>
    watched.read({ ...invocation, stdout: SILENT, stderr: SILENT })
      .then(JSON.stringify, (error) => asBldError(error).message);

  for (let isFirst = true; !signal.aborted; isFirst = false) {
    const config = await watched.read(invocation).catch(report);
    // Reading a make may ask Subversion, so there its files are compared instead.
    const makeFiles = config?.make?.files;
    const describeConfig = makeFiles
      ? () => Promise.resolve(makeFiles.map(digestOnDisk).join())
      : readQuietly;
    const asRead = config && !makeFiles ? JSON.stringify(config) : await describeConfig();
    const outcome = config && await watched.build(config, { residence, isFirst }).catch(report);
    if (signal.aborted) break;

    const change = new AbortController();
    const sequel = typeof outcome === "function"
      ? outcome(AbortSignal.any([signal, change.signal])).catch(report)
      : undefined;
    const announcing = Promise.resolve(sequel).then(() => {
      const isWaiting = !change.signal.aborted && !signal.aborted;
      if (isWaiting) print(invocation.stdout, "Watching for changes. Ctrl-C ends.\n");
    });
    await watcher.waitForChange(config, async () => await describeConfig() !== asRead);
    change.abort();
    await announcing;
  }
  return signal.reason;
}
