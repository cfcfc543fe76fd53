// The files that `bld` keeps for itself. Cleaning removes all that are listed here.

import { digestText } from "../base/digest.ts";
import { shorten } from "../base/path.ts";
import { readStatus } from "../base/stamp.ts";
import { type Folders, stateFolder } from "../config/model.ts";

export const STATE_FILES = {
  records: "steps",
  journal: "journal",
  snapshot: "snapshot",
  plan: "plan",
  memo: "memory",
  packing: "packed",
  timeline: "timeline",
  log: "build.log",
} as const;

export function statePath(folders: Folders, file: keyof typeof STATE_FILES): string {
  return `${stateFolder(folders)}/${STATE_FILES[file]}`;
}

export function statePaths(folders: Folders): string[] {
  return Object.values(STATE_FILES).map((name) => `${stateFolder(folders)}/${name}`);
}

/** The size of the journal. It only grows until it is removed, so that tells whether it has changed. */
export function measureJournal(folders: Folders): number {
  return readStatus(statePath(folders, "journal"))?.size ?? 0;
}

/** Where a generated Makefile notes the inodes of the files that it has made for a step. */
export function receiptPath(folders: Folders, output: string): string {
  return `${stateFolder(folders)}/made/${digestText(shorten(folders.root, output))}`;
}
