// A step's outputs: marked unfinished before it starts, put in place and recorded when it has succeeded.

import { fromByteString } from "../base/bytes.ts";
import { digestBytes, digestText } from "../base/digest.ts";
import { attempt, move, remove, writeAtomically } from "../base/disk.ts";
import type { Files } from "../base/files.ts";
import { digestOf, type Mark, nameOf } from "../base/mark.ts";
import { dirname } from "../base/path.ts";
import type { Folders } from "../config/model.ts";
import { moduleHome, outputsOf, type Step, workingFolder } from "../plan/plan.ts";
import { MODULE_FILE } from "../tools/compilers.ts";
import type { StepResult } from "./cache.ts";
import {
  ANY_FILE,
  claiming,
  claimingNow,
  claimsOf,
  NO_FILE,
  unfinishedClaim,
} from "./owned/claims.ts";
import type { Ownership } from "./owned/ownership.ts";
import type { Records } from "./records.ts";
import { type Fingerprint, MODULES_OF, portableDigest } from "./staleness.ts";
import { type Exports, timesOf } from "./step_record.ts";

/** A build tree: its folders, its files as they are now, and the records of how they were made. */
export interface BuildState {
  readonly folders: Folders;
  readonly files: Files;
  readonly records: Records;
  readonly ownership: Ownership;
}

/** The files that a step may leave: its outputs, and then its module files. */
export function lastingFiles(folders: Folders, step: Step): string[] {
  const { modules } = step;
  if (!modules) return outputsOf(step);
  const homes = new Set([modules.home ?? folders.inc, moduleHome(folders, step)]);
  const moduleFiles = [...homes].flatMap((home) => modules.names.map((name) => `${home}/${name}`));
  return [...outputsOf(step), ...moduleFiles];
}

/** The files that a step may write on the way. */
function passingFiles(folders: Folders, step: Step): string[] {
  const { tempOutput, tempFiles, modules } = step;
  const cwd = workingFolder(folders, step);
  const moduleFiles = modules?.names.map((name) => `${cwd}/${name}`) ?? [];
  return [...tempOutput ? [tempOutput] : [], ...tempFiles, ...moduleFiles];
}

function possibleFiles(folders: Folders, step: Step): string[] {
  return [...new Set([...lastingFiles(folders, step), ...passingFiles(folders, step)])];
}

/** The folders that must be there when a step's commands start. */
export function foldersNeededBy(folders: Folders, step: Step): string[] {
  const { tempOutput, tempFiles, commands, modules } = step;
  const written = [...outputsOf(step), ...tempOutput ? [tempOutput] : [], ...tempFiles];
  const searched = [folders.tmp, folders.inc, modules?.home ?? folders.inc];
  return [...new Set([...written.map(dirname), ...commands.map(({ cwd }) => cwd), ...searched])];
}

/** Clears the places of a step's files, and notes that whatever appears there is not to be trusted. */
export function beginStep(state: BuildState, step: Step): void {
  const { folders, records, ownership } = state;
  const paths = possibleFiles(folders, step);
  ownership.clear(step, paths);
  removeDroppedFiles(state, step, paths);
  const claims = paths.map((path) => unfinishedClaim(step.output, path, ANY_FILE));
  records.set(step.output, { ...claiming(claims), ...timesOf(records.get(step.output)) });
}

/** Removes what a step made last time and will not make now, before its record forgets it. */
function removeDroppedFiles({ records, ownership }: BuildState, { output }: Step, paths: string[]) {
  for (const claim of claimsOf(output, records.get(output) ?? { outputs: [] })) {
    // An unfinished claim is on a place, which another step may have filled since.
    if (!paths.includes(claim.path) && claim.identity !== ANY_FILE) ownership.remove(claim);
  }
}

/** Removes the files of a step that has been begun, so that none can pass for a result. */
export function undoStep(state: BuildState, step: Step): void {
  for (const path of possibleFiles(state.folders, step)) remove(path);
  statOutputs(state, step);
  state.records.set(step.output, claiming([]));
}

/** Notes that make may run a step at any time from now on. Its receipt will tell what it wrote. */
export function leaveToMake(state: BuildState, step: Step): void {
  const { folders, records, ownership } = state;
  const { output } = step;
  const paths = possibleFiles(folders, step);
  ownership.protect(step, paths);
  removeDroppedFiles(state, step, paths);
  const record = records.get(output) ?? { outputs: [] };
  const earlier = new Map(claimsOf(output, record).map((claim) => [claim.path, claim]));
  const lasting = new Set(lastingFiles(folders, step));
  const claims = paths.map((path) =>
    lasting.has(path)
      ? earlier.get(path) ?? unfinishedClaim(output, path, NO_FILE)
      : unfinishedClaim(output, path, ANY_FILE)
  );
  records.set(output, { ...claiming(claims), ...timesOf(record) });
}

/**
 * An NFS client that has looked for a name in vain believes for half a minute that it is absent,
 * unless it reads the folder again. So that is done if the commands may have run on another node.
 */
export function revealOutputs({ folders }: BuildState, step: Step, remote: boolean): void {
  const { output, tempOutput, modules } = step;
  const cwd = workingFolder(folders, step);
  const sent = modules?.folder ?? cwd;
  const exists = (path: string) => attempt(() => Deno.statSync(path));
  const areThere = () =>
    exists(tempOutput ?? output) &&
    (modules?.names.some((name) => exists(`${sent}/${name}`)) ?? true);
  if (!remote && areThere()) return;
  for (const folder of new Set([cwd, sent, dirname(tempOutput ?? output), dirname(output)])) {
    attempt(() => [...Deno.readDirSync(folder)]);
  }
  const mayBeHome = modules && !modules.folder && !areThere();
  if (mayBeHome) attempt(() => [...Deno.readDirSync(moduleHome(folders, step))]);
}

/** Moves what the commands left in the working folder to where it belongs. */
export function moveOutputs({ folders }: BuildState, step: Step): void {
  const cwd = workingFolder(folders, step);
  const home = step.modules?.home ?? folders.inc;
  for (const name of step.modules?.names ?? []) move(`${cwd}/${name}`, `${home}/${name}`);
  if (step.tempOutput) move(step.tempOutput, step.output);
  for (const path of step.tempFiles) remove(path);
}

/** Looks again at a step's outputs, and returns those that are there. */
export function statOutputs({ folders, files }: BuildState, step: Step): Mark[] {
  const marks: Mark[] = [];
  for (const path of lastingFiles(folders, step)) {
    const isThere = files.refreshOutput(path);
    if (isThere) marks.push(files.mark(path));
  }
  return marks;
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
  beginStep(state, step);
  writeAtomically(step.output, main.bytes, step.mode ?? (step.executable ? 0o777 : undefined));
  const home = moduleHome(state.folders, step);
  for (const { name, bytes } of modules) writeAtomically(`${home}/${name}`, bytes);
  for (const { name, bytes } of sideFiles) {
    const path = `${workingFolder(state.folders, step)}/${name}`;
    state.ownership.protect({ kind: step.kind, output: path }, [path]);
    writeAtomically(path, bytes);
  }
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
    ...claimingNow(outputs, step.kind === "copy"),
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
