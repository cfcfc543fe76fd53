// The one rule by which files are removed or replaced: a file is `bld`'s only if a step is known to
// have written that very file, and it still holds what was written.
//
// The proof is a record's claim, or a receipt that a generated Makefile has left. Any other file is
// never removed. If it is in the way of an output, the build stops before it starts where no build
// has ever had a file there, and otherwise moves it aside and says so.
//
// Identities do not survive a copy of the tree, and release 0.2.0 and earlier recorded none. Such
// claims go by content alone, once: the first build then notes the identities of the files that pass.

import { attempt, makeFolder, remove } from "../../base/disk.ts";
import { digestOnDisk, type Files } from "../../base/files.ts";
import { digestOf, nameOf } from "../../base/mark.ts";
import { basename, dirname, isInside, resolve } from "../../base/path.ts";
import type { Problem } from "../../base/problem.ts";
import { type Folders, stateFolder } from "../../config/model.ts";
import { makefilePath, type Step } from "../../plan/plan.ts";
import { GENERATED_INTERFACE, MODULE_FILE } from "../../tools/compilers.ts";
import { receiptPath, statePath } from "../layout.ts";
import type { Records } from "../records.ts";
import { UNFINISHED } from "../step_record.ts";
import {
  ANY_FILE,
  type Claim,
  claiming,
  claimsOf,
  identifiesFile,
  identify,
  lookAt,
  NO_FILE,
  unfinishedClaim,
} from "./claims.ts";

export const OUTPUT_FOLDERS = [
  "bin",
  "bld",
  "done",
  "etc",
  "flags",
  "inc",
  "lib",
  "obj",
  "ppsrc",
  "tmp",
] as const;

/** The folder, beside a file that is in the way, to which it is moved. */
const ASIDE = ".bld-kept";

export class Ownership {
  /** Where each file that was moved aside is now, with the path that it had. */
  readonly #movedAside = new Map<string, string>();
  #claimsByPath?: ReadonlyMap<string, readonly Claim[]>;

  constructor(
    private readonly folders: Folders,
    private readonly files: Files,
    private readonly records: Records,
    /** Whether FCM has built here. Its steps then wrote the outputs that it and `bld` both make. */
    readonly isFcmTree: boolean,
  ) {}

  /** The claims that any record made on a path when this was first asked. */
  claimsOn(path: string): readonly Claim[] {
    this.#claimsByPath ??= Map.groupBy(this.allClaims(), (claim) => claim.path);
    return this.#claimsByPath.get(path) ?? [];
  }

  allClaims(): Claim[] {
    return [...this.records.all].flatMap(([step, record]) => claimsOf(step, record));
  }

  /** Whether the file at a claim's path is the one that it claims. */
  holds(claim: Claim, info = lookAt(claim.path)): boolean {
    const { path, identity } = claim;
    if (!info?.isFile) return false;
    if (identity === undefined) return this.#holdsByContent(claim);
    if (identity === ANY_FILE) {
      return this.#isInOutputFolder(path) || isInside(this.folders.root, path);
    }
    if (this.#isSameFileAndContent(claim, info)) return !this.mayBeOnlyCopy(claim, info);
    return this.#hasReceipt(claim.step, info);
  }

  /** Whether a copy looks like ours, but has been written again and its original is gone. */
  mayBeOnlyCopy(claim: Claim, info = lookAt(claim.path)): boolean {
    if (!info || claim.identity === identify(info, true)) return false;
    return this.#hasLostOriginal(claim) && this.#isSameFileAndContent(claim, info);
  }

  /** Removes a file if the claim on it holds, and tells whether it did. */
  remove(claim: Claim): boolean {
    if (!this.holds(claim) || !remove(claim.path)) return false;
    this.files.refresh(claim.path);
    return true;
  }

  /** Leaves nothing at these paths, which `step` is about to write. */
  clear(step: Pick<Step, "kind" | "output">, paths: readonly string[]): void {
    for (const path of paths) {
      const info = lookAt(path);
      if (!info) continue;
      if (this.#isReplaceable(step, path, info)) remove(path);
      else this.moveAside(path);
    }
  }

  /** Moves aside those of the files at these paths that `step` may not replace. */
  protect(step: Pick<Step, "kind" | "output">, paths: readonly string[]): void {
    for (const path of paths) {
      const info = lookAt(path);
      if (info && !this.#isReplaceable(step, path, info)) this.moveAside(path);
    }
  }

  /** Moves a file, link or folder out of the way. A folder that holds no file is just removed. */
  moveAside(path: string): void {
    if (removeEmptyTree(path)) return;
    const place = freePlaceBeside(path);
    Deno.renameSync(path, place);
    this.#movedAside.set(place, path);
  }

  /** Notes the identities of the files that are claimed by content alone. */
  adopt(): void {
    for (const [step, record] of this.records.all) {
      if (record.identities) continue;
      const claims = claimsOf(step, record).map((claim) => this.#adopted(claim));
      this.records.amend(step, { ...record, ...claiming(claims) });
    }
    this.#claimsByPath = undefined;
  }

  /** Drops what was moved aside for a file of the same content, and gives warnings for the rest. */
  settleMovedFiles(): Problem[] {
    const warnings: Problem[] = [];
    for (const [place, path] of this.#movedAside) {
      const isRepeated = lookAt(place)?.isFile && this.#digestNow(path) === digestOnDisk(place);
      if (isRepeated && remove(place)) remove(dirname(place));
      else warnings.push(movedAsideWarning(path, place));
    }
    this.#movedAside.clear();
    return warnings;
  }

  #isReplaceable(step: Pick<Step, "kind" | "output">, path: string, info: Deno.FileInfo): boolean {
    if (info.isDirectory) return false;
    // The step's own record is the newest word on its files, and nearly always the only one needed.
    const record = this.records.get(step.output);
    const own = record && claimsOf(step.output, record).find((claim) => claim.path === path);
    if (this.holds(own ?? unfinishedClaim(step.output, path, NO_FILE), info)) return true;
    if (info.isFile && info.size === 0) return true;
    // A copy is the one kind of output that people edit, or write by hand.
    if (step.kind !== "copy" && this.isFcmTree) return true;
    return this.claimsOn(path).some((claim) =>
      claim.step !== step.output && this.holds(claim, info)
    );
  }

  #adopted(claim: Claim): Claim {
    const { step, path, mark } = claim;
    const info = lookAt(path);
    if (digestOf(mark) === UNFINISHED) {
      return { ...claim, identity: this.#isInOutputFolder(path) ? ANY_FILE : NO_FILE };
    }
    if (!this.holds(claim, info)) return { ...claim, identity: NO_FILE };
    const identity = identify(info, this.#isCopy(claim));
    const isAsRecorded = this.files.digest(path) === digestOf(mark);
    return isAsRecorded ? { ...claim, identity } : unfinishedClaim(step, path, ANY_FILE);
  }

  #holdsByContent(claim: Claim): boolean {
    const { path, mark } = claim;
    if (this.#mayBeMovedOriginal(claim)) return false;
    // Make rebuilds without telling the records.
    const isAnyContent = digestOf(mark) === UNFINISHED ||
      this.records.all.has(makefilePath(this.folders));
    if (isAnyContent && this.#isInOutputFolder(path)) return true;
    const maybeElsewhere = MODULE_FILE.test(path) || GENERATED_INTERFACE.test(path);
    const isInReach = maybeElsewhere || this.#isInOutputFolder(path) ||
      isReallyInside(this.folders.root, path);
    return isInReach && this.#digestNow(path) === digestOf(mark);
  }

  #isSameFileAndContent({ path, mark, identity = NO_FILE }: Claim, info: Deno.FileInfo): boolean {
    return identifiesFile(identity, info) && this.#digestNow(path) === digestOf(mark);
  }

  #isCopy({ step }: Claim): boolean {
    return this.records.get(step)?.command?.startsWith("copy ") ?? false;
  }

  #hasLostOriginal(claim: Claim): boolean {
    const [original] = this.records.get(claim.step)?.inputs ?? [];
    return this.#isCopy(claim) && original !== undefined && !lookAt(nameOf(original));
  }

  /** Whether a copy's original is gone, and a file has entered its folder since the last build. */
  #mayBeMovedOriginal(claim: Claim): boolean {
    if (!this.#hasLostOriginal(claim)) return false;
    const dateOf = (file: string) => attempt(() => Deno.statSync(file))?.mtime?.getTime() ?? 0;
    return dateOf(dirname(claim.path)) > dateOf(statePath(this.folders, "records"));
  }

  /** Whether make has noted this file's inode for the step, and it has not been written since. */
  #hasReceipt(step: string, info: Deno.FileInfo): boolean {
    if (!this.records.all.has(makefilePath(this.folders))) return false;
    const receipt = receiptPath(this.folders, step);
    const noted = lookAt(receipt)?.mtime;
    if (!noted || !info.mtime || info.mtime > noted) return false;
    const inodes = attempt(() => Deno.readTextFileSync(receipt))?.match(/^ *\d+/gm) ?? [];
    // The receipt is empty where `ls` is not on the PATH. The date of the last change must do then.
    if (inodes.length === 0) return (info.ctime ?? info.mtime) <= noted;
    return inodes.some((inode) => Number(inode) === info.ino);
  }

  #isInOutputFolder(path: string): boolean {
    const { folders } = this;
    return [...OUTPUT_FOLDERS.map((name) => folders[name]), stateFolder(folders)]
      .some((folder) => isReallyInside(folder, path));
  }

  #digestNow(path: string): string {
    if (this.files.isOverlaid(path)) return digestOnDisk(path);
    if (this.files.hasChanged(path)) this.files.refresh(path);
    return this.files.digest(path);
  }
}

/** Whether a path lies below a folder, and no link on the way leads out of it. */
function isReallyInside(folder: string, path: string): boolean {
  if (path !== resolve("/", path) || !isInside(folder, dirname(path))) return false;
  const real = (written: string) => attempt(() => Deno.realPathSync(written)) ?? written;
  return isInside(real(folder), real(dirname(path)));
}

/** Removes a folder that holds nothing but folders, and tells whether it did. */
function removeEmptyTree(path: string): boolean {
  if (!lookAt(path)?.isDirectory) return false;
  const entries = attempt(() => [...Deno.readDirSync(path)]) ?? [];
  if (entries.some(({ isDirectory }) => !isDirectory)) return false;
  for (const { name } of entries) removeEmptyTree(`${path}/${name}`);
  return remove(path);
}

/** A path, in a hidden folder beside a file, at which it can be kept. */
export function freePlaceBeside(path: string): string {
  const usual = `${dirname(path)}/${ASIDE}/${basename(path)}`;
  makeFolder(dirname(usual));
  let place = usual;
  for (let number = 2; lookAt(place); number++) place = `${usual}.${number}`;
  return place;
}

function movedAsideWarning(path: string, place: string): Problem {
  return {
    message: "the build had to write this file, and what was there was not as any step had left it",
    origin: { file: path },
    notes: [`It has been moved to ${ASIDE}/${basename(place)} in the same folder.`],
    kind: "moved aside",
  };
}
