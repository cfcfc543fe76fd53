// A step's outputs: claimed before it starts, put in place and recorded when it has succeeded.

import { fromByteString } from "../base/bytes.ts";
import { digestBytes, digestText } from "../base/digest.ts";
import { move, remove, writeWhole } from "../base/disk.ts";
import type { Files } from "../base/files.ts";
import type { Folders } from "../config/model.ts";
import type { Step } from "../plan/plan.ts";
import type { Result } from "./cache.ts";
import { digestOf, type Mark, nameOf, type Records, UNFINISHED } from "./records.ts";
import { type Fingerprint, MODULES_OF, portableDigest } from "./staleness.ts";

/** What is known of one build's files. */
export interface Ledger {
  readonly folders: Folders;
  readonly files: Files;
  readonly records: Records;
}

/** Every file that a step may write. */
function possibleFiles({ inc, tmp }: Folders, step: Step): string[] {
  const staged = step.staged ? [step.staged] : [];
  return [step.output, ...staged, ...step.scratch, ...moduleFiles(step, inc, tmp)];
}

/** Where a step's module files may lie: in these folders, or where its flags send them. */
function moduleFiles({ modules }: Step, ...folders: string[]): string[] {
  if (!modules) return [];
  return [...new Set([...folders, modules.folder ?? folders[0]])]
    .flatMap((folder) => modules.names.map((name) => `${folder}/${name}`));
}

/** Notes that a step's files are `bld`'s, and that none of them can be trusted yet. */
export function claim({ folders, records }: Ledger, step: Step): void {
  const outputs = possibleFiles(folders, step).map((path) => `${UNFINISHED} ${path}`);
  records.set(step.output, { outputs, ms: records.get(step.output)?.ms });
}

/** Removes a step's files, so that none can pass for a result. */
export function discard({ folders }: Ledger, step: Step): void {
  for (const path of possibleFiles(folders, step)) remove(path);
}

/** Moves what the commands left in the working folder to where it belongs. */
export function collect({ folders }: Ledger, step: Step): void {
  for (const name of step.modules?.names ?? []) {
    move(`${folders.tmp}/${name}`, `${folders.inc}/${name}`);
  }
  if (step.staged) move(step.staged, step.output);
  for (const path of step.scratch) remove(path);
}

/** Looks again at a step's outputs, and returns those that are there. */
export function survey({ folders, files }: Ledger, step: Step): Mark[] {
  return [step.output, ...moduleFiles(step, folders.inc)]
    .filter((path) => files.refresh(path))
    .map((path) => `${files.digest(path)} ${path}`);
}

/** The result of a step that needs no command. */
export function ownResult(
  { files }: Ledger,
  { commands, source, content }: Step,
): Result | undefined {
  if (commands.length > 0) return undefined;
  const bytes = content === undefined ? files.read(source!) : fromByteString(content);
  return { files: [{ name: "", bytes }], printed: "" };
}

/** Finishes a step with a result that is at hand. */
export function place(
  ledger: Ledger,
  step: Step,
  print: Fingerprint,
  result: Result,
  trusted: boolean,
): void {
  const { files: [main, ...modules], found, ms } = result;
  claim(ledger, step);
  if (step.modules) discard(ledger, step);
  writeWhole(step.output, main.bytes, step.executable ? 0o777 : undefined);
  for (const { name, bytes } of modules) writeWhole(`${ledger.folders.inc}/${name}`, bytes);
  record(ledger, step, print, { outputs: survey(ledger, step), found, ms, trusted });
}

export interface Success {
  readonly outputs: readonly Mark[];
  readonly found?: readonly Mark[];
  readonly ms?: number;
  /** False if an input changed under the step. Its results then serve this build only. */
  readonly trusted: boolean;
}

export function record(ledger: Ledger, step: Step, print: Fingerprint, success: Success): void {
  const { outputs, found, ms, trusted } = success;
  const shareable = step.kind === "compile" || step.kind === "preprocess";
  const portable = shareable ? portableDigest(step, print) : "";
  // Where a step's inputs are not all known, what it made is the only evidence of a change.
  const whole = step.opaque || !trusted
    ? digestText(portable + outputs.map(digestOf).join())
    : portable;
  const exports = step.modules && exportsOf(ledger, step, print, outputs.slice(1), whole);
  ledger.records.set(
    step.output,
    trusted ? { ...print, outputs, found, portable, exports, ms } : { outputs, exports, ms },
  );
}

/** What must stay the same for the users, and the submodules, of a step's modules to be skipped. */
function exportsOf(
  { files }: Ledger,
  step: Step,
  print: Fingerprint,
  modules: readonly Mark[],
  whole: string,
): [string, string] {
  const rule = step.modules?.rule;
  if (rule === "source" || modules.length === 0) return [whole, whole];
  const used = rule === "direct"
    ? []
    : print.inputs.filter((mark) => nameOf(mark).startsWith(MODULES_OF) || /\.s?mod$/i.test(mark))
      .map(digestOf);
  const digest = (marks: readonly Mark[]) => {
    const own = marks.map((mark) =>
      rule === "intel" ? digestBytes(withoutHeader(files.read(nameOf(mark)))) : digestOf(mark)
    );
    return digestText([...own, ...used].join());
  };
  return [digest(modules.filter((mark) => !mark.endsWith(".smod"))), digest(modules)];
}

/** Intel's module files open with a version byte and a date, which a newline and a NUL end. */
function withoutHeader(bytes: Uint8Array): Uint8Array {
  const end = bytes.findIndex((byte, i) => i > 0 && byte === 10 && bytes[i + 1] === 0);
  return end < 0 ? bytes : bytes.subarray(end);
}
