// What commands print: kept together for each step, shown in bounded form, and logged in full.

import { concat, toText } from "../base/bytes.ts";
import { remove, withParentFolder, writeAll } from "../base/disk.ts";

const SHOWN_BYTES = 1 << 17;

export class Log {
  #file?: Deno.FsFile;
  #transcripts = 0;

  /** The file is replaced only once there is something to say. */
  constructor(readonly path: string) {}

  transcript(): Transcript {
    return new Transcript(this, `${this.path}.${this.#transcripts++}`);
  }

  write(bytes: Uint8Array): void {
    this.#file ??= replace(this.path);
    writeAll(this.#file, bytes, this.path);
  }

  [Symbol.dispose](): void {
    this.#file?.close();
  }
}

/** Opens a new file, rather than writing through a link that has its name. */
function replace(path: string): Deno.FsFile {
  remove(path);
  return withParentFolder(path, () => Deno.createSync(path));
}

/** The output of one step. Only its start and its end stay in memory. */
export class Transcript {
  readonly #head: Uint8Array[] = [];
  #size = 0;
  #overflow?: Deno.FsFile;

  constructor(private readonly log: Log, private readonly overflowPath: string) {}

  add(chunk: Uint8Array): void {
    if (this.#size < SHOWN_BYTES) this.#head.push(chunk);
    else {
      if (!this.#overflow) {
        this.#overflow = replace(this.overflowPath);
        remove(this.overflowPath);
      }
      writeAll(this.#overflow, chunk, this.log.path);
    }
    this.#size += chunk.length;
  }

  /** Logs it all under `title`, and returns what to show. */
  close(title: string): string {
    const head = concat(this.#head);
    this.log.write(concat([new TextEncoder().encode(`${title}\n`), head]));
    using overflow = this.#overflow;
    if (!overflow) return toText(head);
    const chunk = new Uint8Array(1 << 20);
    overflow.seekSync(0, Deno.SeekMode.Start);
    for (let count; (count = overflow.readSync(chunk));) this.log.write(chunk.subarray(0, count));
    const left = Math.max(0, this.#size - head.length - SHOWN_BYTES / 8);
    overflow.seekSync(left, Deno.SeekMode.Start);
    const tail = chunk.subarray(0, overflow.readSync(chunk) ?? 0);
    const gap = left > 0 ? `\n[${left} more bytes in ${this.log.path}]\n` : "";
    return toText(head) + gap + toText(tail);
  }
}
