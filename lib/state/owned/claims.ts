// A claim is what a record says of one file: that its step wrote it, with what content, and which
// very file it was. A file that is put at the same path later has another identity.

import { attempt } from "../../base/disk.ts";
import { type Mark, markOf, nameOf } from "../../base/mark.ts";
import { readStatus } from "../../base/stamp.ts";
import { type StepRecord, UNFINISHED } from "../step_record.ts";

export interface Claim {
  /** The output by which the record is known. */
  readonly step: string;
  readonly path: string;
  readonly mark: Mark;
  readonly identity?: string;
}

/** The identity of an unfinished file whose place was cleared for its step: any file there is it. */
export const ANY_FILE = "*";
/** The identity that no file has. Only a receipt from make can prove such a claim. */
export const NO_FILE = "-";

export function claimsOf(step: string, { outputs, identities }: StepRecord): Claim[] {
  return outputs.map((mark, i) => ({ step, path: nameOf(mark), mark, identity: identities?.[i] }));
}

export function unfinishedClaim(step: string, path: string, identity: string): Claim {
  return { step, path, mark: markOf(UNFINISHED, path), identity };
}

/** The part of a record that makes these claims. */
export function claiming(claims: readonly Claim[]): Pick<StepRecord, "outputs" | "identities"> {
  const identities = claims.map(({ identity }) => identity ?? NO_FILE);
  return { outputs: claims.map(({ mark }) => mark), identities };
}

/** The part of a record that claims files which have just been written. */
export function claimingNow(
  outputs: readonly Mark[],
  isCopy = false,
): Pick<StepRecord, "outputs" | "identities"> {
  return { outputs, identities: outputs.map((mark) => identify(lookAt(nameOf(mark)), isCopy)) };
}

/** What lies at a path, not following a link. */
export function lookAt(path: string): Deno.FileInfo | undefined {
  // Mostly nothing does, and the error by which Deno says so costs ten times the stat.
  return readStatus(path, false) && attempt(() => Deno.lstatSync(path));
}

/**
 * Inode numbers are given out again, so the date of birth counts too, or failing that of writing.
 * For a copy the date of writing is always added: `cp` could put its original there in the same inode.
 */
export function identify(info: Deno.FileInfo | undefined, isCopy = false): string {
  if (!info) return NO_FILE;
  const written = info.mtime?.getTime();
  const file = `${info.ino}@${info.birthtime?.getTime() || written}`;
  return isCopy ? `${file} ${written}` : file;
}

/** Whether an identity is that of this file, however often it has been written since. */
export function identifiesFile(identity: string, info: Deno.FileInfo): boolean {
  return identity.split(" ", 1)[0] === identify(info);
}
