// The signals that end a build in good order.

import { ignoreHangUp } from "../base/libc.ts";

/** The exit status after each. */
const STATUSES = { SIGINT: 130, SIGTERM: 143, SIGHUP: 129 };

/** Aborted by Ctrl-C, `kill` or a dropped connection. Its `reason` is the exit status. */
export function interruption(): AbortSignal {
  const stop = new AbortController();
  const spared = isUnderNohup() ? "SIGHUP" : undefined;
  for (const [signal, status] of Object.entries(STATUSES)) {
    Deno.addSignalListener(signal as Deno.Signal, () => signal !== spared && stop.abort(status));
  }
  // Listening for any signal makes Deno catch SIGHUP, which commands would then no longer ignore.
  if (spared) ignoreHangUp();
  return stop.signal;
}

/** Whether this process was started with SIGHUP ignored. */
function isUnderNohup(): boolean {
  try {
    return /^SigIgn:.*[13579bdf]$/m.test(Deno.readTextFileSync("/proc/self/status"));
  } catch {
    // Where the system does not tell: `nohup` never leaves the output on a terminal.
    return !Deno.stdout.isTerminal();
  }
}
