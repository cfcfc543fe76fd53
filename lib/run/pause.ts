// Waiting for a time. The first `setTimeout` of a process loads Node's timers, which takes 7 ms.

/** Resolves to true after `ms`, or to false as soon as `stop` is aborted. */
export function pause(ms: number, stop?: AbortSignal): Promise<boolean> {
  if (stop?.aborted) return Promise.resolve(false);
  const { promise, resolve } = Promise.withResolvers<boolean>();
  const timer = AbortSignal.timeout(Math.ceil(ms));
  function end(): void {
    // A timer keeps the process alive only while it is listened to.
    timer.removeEventListener("abort", end);
    stop?.removeEventListener("abort", end);
    resolve(!stop?.aborted);
  }
  timer.addEventListener("abort", end);
  stop?.addEventListener("abort", end);
  return promise;
}
