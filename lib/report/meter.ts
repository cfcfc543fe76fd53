// Shows how far a long count has come: in one line on a terminal, and elsewhere in a line now and then.

import type { Stream } from "./caller.ts";
import { print } from "./style.ts";

/** Work that ends sooner is not shown at all. */
const QUIET_MS = 1000;
const PAUSE_MS = { terminal: 100, plain: 3000 };
const CLEAR_LINE = "\r\x1b[K";

export class Meter implements Disposable {
  #nextMs = performance.now() + QUIET_MS;
  #isOnScreen = false;

  constructor(private readonly stream: Stream) {}

  show(activity: string, done: number, total: number): void {
    const now = performance.now();
    if (now < this.#nextMs) return;
    const line = `${activity}: ${done} of ${total}`;
    this.#isOnScreen = this.stream.terminal !== undefined;
    print(this.stream, this.#isOnScreen ? CLEAR_LINE + line : `${line}\n`);
    this.#nextMs = now + (this.#isOnScreen ? PAUSE_MS.terminal : PAUSE_MS.plain);
  }

  [Symbol.dispose](): void {
    if (this.#isOnScreen) print(this.stream, CLEAR_LINE);
  }
}
