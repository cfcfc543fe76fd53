// Scans files, and remembers the results by content, so that only what has changed is read.

import { toByteString } from "../base/bytes.ts";
import type { Files } from "../base/files.ts";
import type { Memo } from "../base/memory/memo.ts";
import type { Layout } from "../scan/facts.ts";
import {
  type Contents,
  type FileFacts,
  type InterfaceBlock,
  type QUESTIONS,
  type ScanMode,
  workOutAnswer,
} from "./questions.ts";

export { asFileName, type FileFacts, type ScanMode, scanText } from "./questions.ts";

type Questions = typeof QUESTIONS;
type ArgumentsOf<Question> = Question extends (contents: Contents, ...rest: infer Rest) => unknown
  ? Rest
  : never;

export class Scanner {
  constructor(private readonly files: Files, private readonly memo: Memo) {}

  facts(path: string, mode: ScanMode): FileFacts {
    return this.ask("facts", [path], mode);
  }

  interfaceOf(path: string, layout: Layout): InterfaceBlock {
    return this.ask("interface", [path], layout);
  }

  /** The answer to one of the questions. A stored plan outlasts any edit that leaves it the same. */
  ask<Name extends keyof Questions>(
    name: Name,
    paths: readonly string[],
    ...rest: ArgumentsOf<Questions[Name]>
  ): ReturnType<Questions[Name]> {
    const question = JSON.stringify([name, ...rest]);
    const workOut = () => detach(workOutAnswer(question, paths, this.files));
    return this.memo.answer(question, paths, workOut) as ReturnType<Questions[Name]>;
  }

  /** What any other `scan` finds in a file, remembered under `label`. Each edit then plans afresh. */
  ofText<T>(path: string, label: string, scan: (text: string) => T): T {
    const key = `${label} ${this.files.digest(path)}`;
    const known = this.memo.recall<T>(key);
    if (known !== undefined) return known;
    const text = toByteString(this.files.read(path));
    return this.memo.keep(key, detach(scan(text)));
  }
}

/** A copy of plain data. The names that a scan slices from a text would keep all of it in memory. */
export function detach<T>(data: T): T {
  return JSON.parse(JSON.stringify(data));
}
