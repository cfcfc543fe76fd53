// A client of GNU make's jobserver, so that under an outer `make -j` the slots are shared.

import { attempt } from "../base/disk.ts";
import type { Warn } from "../base/problem.ts";
import type { JobTokens } from "./scheduler.ts";

export interface Jobserver extends JobTokens, Disposable {
  /** The outer make's `-j`, if it says. */
  readonly jobs?: number;
}

/** The jobserver that `MAKEFLAGS` announces, if there is one and it can be reached. */
export async function joinJobserver(makeflags: string, warn: Warn): Promise<Jobserver | undefined> {
  const address = [...makeflags.matchAll(/--jobserver-(?:auth|fds)=((?:\\.|\S)+)/g)].at(-1)?.[1];
  if (!address) return undefined;
  const { loadPipes } = await import("../deps.ts" as string) as typeof import("../deps.ts");
  const pipes = await loadPipes();
  let descriptor: number;
  try {
    descriptor = pipes.openSync(
      pipeAt(address) ?? "",
      pipes.constants.O_RDWR | pipes.constants.O_NONBLOCK,
    );
  } catch (error) {
    const notes = [
      error instanceof Deno.errors.NotCapable
        ? "Deno denies access to it: pass -A to deno."
        : "Start the recipe's line with + to share make's job slots.",
    ];
    warn({ message: "make's jobserver cannot be reached", notes });
    return undefined;
  }
  // Make wants each token back as it was taken.
  const held: Uint8Array[] = [];
  return {
    jobs: Number(/(?:^| )-j(\d+)/.exec(makeflags)?.[1]) || undefined,
    tryAcquire() {
      const token = new Uint8Array(1);
      try {
        if (pipes.readSync(descriptor, token) !== 1) return false;
      } catch {
        return false;
      }
      held.push(token);
      return true;
    },
    release: () => void pipes.writeSync(descriptor, held.pop()!),
    [Symbol.dispose]: () => pipes.closeSync(descriptor),
  };
}

/** Make names its descriptors even to commands that it closes them for, so check what they are. */
function pipeAt(address: string): string | undefined {
  const ends = address.startsWith("fifo:")
    ? [address.slice(5).replace(/\\(.)/g, "$1")]
    : address.split(",").map((descriptor) => `/dev/fd/${Number(descriptor)}`);
  const found = ends.map((path) => attempt(() => Deno.statSync(path)));
  return found.every((info) => info?.isFifo && info.ino === found[0]?.ino) ? ends[0] : undefined;
}
