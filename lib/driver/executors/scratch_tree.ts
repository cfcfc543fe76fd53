// A stand-in for the file system, in which a command sees files that the build has not written.
//
// Every path has a twin below a temporary folder. The few folders that are to differ, and those above
// them, are real folders there, filled with links to their originals' entries. So a relative path leads
// where it would, and only the absolute paths into those few folders have to be respelt.

import { fromByteString, fromText, toByteString } from "../../base/bytes.ts";
import {
  attempt,
  discardFolder,
  makeFolder,
  makeScratchFolder,
  remove,
  writeAtomically,
} from "../../base/disk.ts";
import { dirname } from "../../base/path.ts";
import { joinWords, splitWords } from "../../base/shell.ts";
import { commandLine, type Part, type StepCommand } from "../../tools/command.ts";

export class ScratchTree implements Disposable {
  readonly #top: string;
  readonly #opened = new Set<string>();
  readonly #written = new Set<string>();
  /** Matches the start of a word that names a folder which differs, up to that folder's path. */
  readonly #option: RegExp;

  /** Files can be written and hidden only in `folders`. Each is there, even if it is not on disk. */
  constructor(near: string, folders: ReadonlySet<string>) {
    this.#top = makeScratchFolder(near);
    for (const folder of folders) this.#open(folder);
    const paths = [...folders].map(RegExp.escape).join("|");
    this.#option = new RegExp(`^[^/]*(?=(?:${paths})(?:/|$))`);
  }

  write(path: string, bytes: () => Uint8Array): void {
    if (!this.#written.has(path)) writeAtomically(this.#top + path, bytes());
    this.#written.add(path);
  }

  hide(path: string): void {
    remove(this.#top + path);
  }

  /** The command line and working folder with which a command runs in this tree. */
  redirect({ cwd, parts }: StepCommand): { line: string; cwd: string } {
    const line = commandLine(parts.map((part) => this.#redirectPart(part)));
    return { line, cwd: this.#opened.has(cwd) ? this.#top + cwd : cwd };
  }

  /** What a command printed, as it would be had it run in the real tree. */
  respell(printed: Uint8Array): Uint8Array {
    return fromByteString(toByteString(printed).replaceAll(fromText(this.#top), ""));
  }

  [Symbol.dispose](): void {
    discardFolder(this.#top);
  }

  #redirectPart(part: Part): Part {
    const words = splitWords(part.text);
    if (!words?.some((word) => this.#option.test(word))) return part;
    const redirect = (word: string) => word.replace(this.#option, (option) => option + this.#top);
    return { text: joinWords(words.map(redirect)) };
  }

  #open(folder: string): void {
    if (this.#opened.has(folder)) return;
    this.#opened.add(folder);
    const twin = this.#top + folder;
    if (folder !== "/") {
      this.#open(dirname(folder));
      remove(twin);
      makeFolder(twin);
    }
    for (const { name } of attempt(() => [...Deno.readDirSync(folder)]) ?? []) {
      Deno.symlinkSync(`${folder}/${name}`, `${twin}/${name}`);
    }
  }
}
