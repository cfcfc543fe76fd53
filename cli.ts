#!/usr/bin/env -S deno run -A
// The `bld` command: it describes this process to `main`, and ends with the status that it gets.

import { attempt } from "./lib/base/disk.ts";
import { main } from "./lib/commands/main.ts";
import type { Stream } from "./lib/report/caller.ts";
import { interruption } from "./lib/run/signals.ts";

function streamOf(file: typeof Deno.stdout): Stream {
  const isTerminal = file.isTerminal() && Deno.env.get("TERM") !== "dumb";
  const terminal = { hasColour: !Deno.noColor, size: () => attempt(Deno.consoleSize) };
  return {
    writeSync: (bytes) => file.writeSync(bytes),
    isInherited: true,
    terminal: isTerminal ? terminal : undefined,
  };
}

const status = await main(Deno.args, {
  // Either can fail, for want of the folder or of a permission, and `main` words that.
  get cwd() {
    return Deno.cwd();
  },
  get env() {
    return Deno.env.toObject();
  },
  stdout: streamOf(Deno.stdout),
  stderr: streamOf(Deno.stderr),
  catchInterruption: interruption,
});
Deno.exit(status);
