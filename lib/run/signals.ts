// The signals that end a build in good order.

/** Aborted by Ctrl-C, `kill` or a dropped connection. Its `reason` is the exit status. */
export function interruption(): AbortSignal {
  const stop = new AbortController();
  const statuses = { SIGINT: 130, SIGTERM: 143, ...!ignoresHangUp() && { SIGHUP: 129 } };
  for (const [signal, status] of Object.entries(statuses)) {
    Deno.addSignalListener(signal as Deno.Signal, () => stop.abort(status));
  }
  return stop.signal;
}

/** `nohup` starts a program with SIGHUP ignored, and listening for it would undo that. */
function ignoresHangUp(): boolean {
  try {
    return /^SigIgn:.*[13579bdf]$/m.test(Deno.readTextFileSync("/proc/self/status"));
  } catch {
    // Where the system does not tell: `nohup` never leaves the output on a terminal.
    return !Deno.stdout.isTerminal();
  }
}
