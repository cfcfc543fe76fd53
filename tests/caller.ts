// Runs `bld` in the test's own process, as a caller whose streams are collected.

import { concat } from "../lib/base/bytes.ts";
import { main } from "../lib/commands/main.ts";

export interface Ended {
  code: number;
  stdout: Uint8Array;
  stderr: Uint8Array;
}

export async function callMain(args: string[], surroundings): Promise<Ended> {
  const written = { stdout: [], stderr: [] };
  const streamTo = (chunks: Uint8Array[]) => ({
    isInherited: false,
    writeSync(bytes: Uint8Array) {
      chunks.push(bytes.slice());
      return bytes.length;
    },
  });
  const code = await main(args, {
    ...surroundings,
    stdout: streamTo(written.stdout),
    stderr: streamTo(written.stderr),
    catchInterruption: () => new AbortController().signal,
  });
  return { code, stdout: concat(written.stdout), stderr: concat(written.stderr) };
}
