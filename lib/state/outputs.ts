// A step's outputs: marked unfinished before it starts, put in place and recorded when it has succeeded.

import { fromByteString } from "../base/bytes.ts";
import { digestBytes, digestText } from "../base/digest.ts";
import { attempt, move, remove, writeAtomically } from "../base/disk.ts";
import type { Files } from "../base/files.ts";
import { digestOf, type Mark, markOf, nameOf } from "../base/mark.ts";
import { dirname } from "../base/path.ts";
import type { Folders } from "../config/model.ts";
import type { Step } from "../plan/plan.ts";
import { MODULE_FILE } from "../tools/compilers.ts";
import type { StepResult } from "./cache.ts";
import { type Exports, type Records, timesOf, UNFINISHED } from "./records.ts";
import { type Fingerprint, MODULES_OF, portableDigest } from "./staleness.ts";

/** A build tree: its folders, its files as they are now, and the records of how they were made. */
export interface BuildState {
  readonly folders: Folders;
  readonly files: Files;
  readonly records: Records;
}

/** Every file that a step may write. */
function possibleFiles(folders: Folders, step: Step): string[] {
  const tempOutput = step.tempOutput ? [step.tempOutput] : [];
  const modules = moduleFiles(step, folders.inc, workingFolder(folders, step));
  return [step.output, ...tempOutput, ...step.tempFiles, ...modules];
}

export function workingFolder({ tmp }: Folders, { commands }: Step): string {
  return commands.at(-1)?.cwd ?? tmp;
}

/** The folder that holds a step's module files once it has ended. */
export function moduleHome(folders: Folders, step: Step): string {
  const sent = step.modules?.folder;
  return sent && sent !== workingFolder(folders, step) ? sent : folders.inc;
}

/** Where a step's module files may lie: in these folders, or where its flags send them. */
function moduleFiles({ modules }: Step, ...folders: string[]): string[] {
  if (!modules) return [];
  return [...new Set([...folders, modules.folder ?? folders[0]])]
    .flatMap((folder) => modules.names.map((name) => `${folder}/${name}`));
}

/** Notes that a step's files are `bld`'s, and that none of them can be trusted yet. */
export function markUnfinished({ folders, records }: BuildState, step: Step): void {
  const outputs = possibleFiles(folders, step).map((path) => markOf(UNFINISHED, path));
  records.set(step.output, { outputs, ...timesOf(records.get(step.output)) });
}

/** Removes a step's files, so that none can pass for a result. */
export function discardOutputs({ folders }: BuildState, step: Step): void {
  for (const path of possibleFiles(folders, step)) remove(path);
}

/**
 * An NFS client that has looked for a name in vain believes for half a minute that it is absent,
 * unless it reads the folder again. So that is done if the commands may have run on another node.
 */
export function revealOutputs({ folders }: BuildState, step: Step, remote: boolean): void {
  const { output, tempOutput, modules } = step;
  const cwd = workingFolder(folders, step), sent = modules?.folder ?? cwd;
  const exists = (path: string) => attempt(() => Deno.statSync(path));
  const areThere = () =>
    exists(tempOutput ?? output) &&
    (modules?.names.some((name) => exists(`${sent}/${name}`)) ?? true);
  if (!remote && areThere()) return;
  for (const folder of new Set([cwd, sent, dirname(tempOutput ?? output), dirname(output)])) {
    attempt(() => [...Deno.readDirSync(folder)]);
  }
  if (modules && !modules.folder && !areThere()) attempt(() => [...Deno.readDirSync(folders.inc)]);
}

/** Moves what the commands left in the working folder to where it belongs. */
export function moveOutputs({ folders }: BuildState, step: Step): void {
  for (const name of step.modules?.names ?? []) {
    move(`${workingFolder(folders, step)}/${name}`, `${folders.inc}/${name}`);
  }
  if (step.tempOutput) move(step.tempOutput, step.output);
  for (const path of step.tempFiles) remove(path);
}

/** Looks again at a step's outputs, and returns those that are there. */
export function statOutputs({ folders, files }: BuildState, step: Step): Mark[] {
  return [step.output, ...moduleFiles(step, folders.inc)]
    .filter((path) => files.refresh(path))
    .map((path) => files.mark(path));
}

/** The result of a step that needs no command. */
export function commandlessResult(
  { files }: BuildState,
  { commands, source, content }: Step,
): StepResult | undefined {
  if (commands.length > 0) return undefined;
  const bytes = content === undefined ? files.read(source!) : fromByteString(content);
  return { files: [{ name: "", bytes }], printed: "" };
}

/** Finishes a step with a result that is at hand. */
export function writeResult(
  state: BuildState,
  step: Step,
  fingerprint: Fingerprint,
  result: StepResult,
  trusted: boolean,
): void {
  const { files: [main, ...modules], sideFiles = [], found, ms } = result;
  markUnfinished(state, step);
  if (step.modules) discardOutputs(state, step);
  writeAtomically(step.output, main.bytes, step.mode ?? (step.executable ? 0o777 : undefined));
  const [home, cwd] = [moduleHome(state.folders, step), workingFolder(state.folders, step)];
  for (const { name, bytes } of modules) writeAtomically(`${home}/${name}`, bytes);
  for (const { name, bytes } of sideFiles) writeAtomically(`${cwd}/${name}`, bytes);
  recordSuccess(state, step, fingerprint, {
    outputs: statOutputs(state, step),
    found,
    ms,
    trusted,
  });
}

export interface Success {
  readonly outputs: readonly Mark[];
  readonly found?: readonly Mark[];
  readonly ms?: number;
  readonly moduleMs?: number;
  /** False if an input changed under the step. Its results then serve this build only. */
  readonly trusted: boolean;
}

export function recordSuccess(
  state: BuildState,
  step: Step,
  fingerprint: Fingerprint,
  success: Success,
): void {
  const { outputs, found, trusted } = success;
  const shareable = step.kind === "compile" || step.kind === "preprocess";
  const portable = shareable ? portableDigest(step, fingerprint) : "";
  const always = {
    outputs,
    exports: exportsOf(state, step, fingerprint, success),
    ...timesOf(success),
  };
  state.records.set(step.output, trusted ? { ...fingerprint, ...always, found, portable } : always);
}

/** What must stay the same for the users, and the submodules, of a step's modules to be skipped. */
export function exportsOf(
  { files }: BuildState,
  step: Step,
  fingerprint: Fingerprint,
  { outputs, trusted }: Success,
): Exports | undefined {
  if (!step.modules) return undefined;
  const { rule } = step.modules;
  const modules = outputs.slice(1);
  if (rule === "source" || modules.length === 0) {
    const portable = portableDigest(step, fingerprint);
    // Where a step's inputs are not all known, what it made is the only evidence of a change.
    const whole = step.computedInclude || !trusted
      ? digestText(portable + outputs.map(digestOf).join())
      : portable;
    return [whole, whole];
  }
  const used = rule === "direct"
    ? []
    : fingerprint.inputs.filter((mark) =>
      nameOf(mark).startsWith(MODULES_OF) || MODULE_FILE.test(mark)
    )
      .map(digestOf);
  const digest = (marks: readonly Mark[]) => {
    const own = marks.map((mark) =>
      rule === "intel" ? digestBytes(withoutHeader(files.read(nameOf(mark)))) : digestOf(mark)
    );
    return digestText([...own, ...used].join());
  };
  return [digest(modules.filter((mark) => !/\.(smod|sub)$/.test(mark))), digest(modules)];
}

/** Intel's module files open with a version byte and a date, which a newline and a NUL end. */
function withoutHeader(bytes: Uint8Array): Uint8Array {
  const end = bytes.findIndex((byte, i) => i > 0 && byte === 10 && bytes[i + 1] === 0);
  return end < 0 ? bytes : bytes.subarray(end);
}
