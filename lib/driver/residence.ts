// What a process that builds again and again keeps in memory, so that it need not read it each time.
//
// The root is not locked between its builds, so another build may come between. A value therefore
// serves only while the file that it was read from or written to is still the very same. State files
// are replaced whole, so each version has a stamp of its own.

import { readStamp } from "../base/stamp.ts";

export class Residence {
  readonly #kept = new Map<string, { readonly stamp: string; readonly value: unknown }>();

  /** Notes that `value` is what the file holds now. */
  keep<T>(path: string, value: T): T {
    this.#kept.set(path, { stamp: readStamp(path), value });
    return value;
  }

  /** The value that was kept for a file, if it still holds. */
  recall<T>(path: string): T | undefined {
    const kept = this.#kept.get(path);
    return kept?.stamp === readStamp(path) ? kept?.value as T : undefined;
  }

  forget(path: string): void {
    this.#kept.delete(path);
  }
}
