// Everything that planning draws on, and the few rules that all kinds of step share.

import { attempt } from "../base/disk.ts";
import type { Files } from "../base/files.ts";
import { basename, isInside, relative } from "../base/path.ts";
import { BldError, type Problem, type Warn } from "../base/problem.ts";
import type { Folders } from "../config/model.ts";
import type { Source } from "../sources/discover.ts";
import type { Conventions } from "./conventions.ts";
import type { PlanRequest } from "./planner.ts";
import type { Scanner } from "./scanner.ts";

export interface Project extends Omit<PlanRequest, "parents"> {
  readonly conventions: Conventions;
  /** The folders of the used builds, highest priority first. */
  readonly parents: readonly Folders[];
  readonly sources: readonly Source[];
  readonly scanner: Scanner;
  /** Warnings are held back until `flushWarnings`, so that many of one kind become one. */
  readonly warn: Warn;
  flushWarnings(): void;
  /** Whether a file is, or may be, the output of an earlier build. `claimed`: the user says not. */
  isLeftover(path: string, claimed: boolean): boolean;
}

/** Whether two paths lead to one file. */
export function isSameFile(files: Files, a: string, b: string): boolean {
  const real = (path: string) => attempt(() => Deno.realPathSync(path)) ?? path;
  return a === b || files.stat(a).inode === files.stat(b).inode && real(a) === real(b);
}

/** The warning that `winner` takes a name from `loser`, unless that is what inheritance is for. */
export function duplicateWarning(
  { files, conventions }: Project,
  what: string,
  winner: Source,
  loser: Source,
): Problem[] {
  if (winner.generation !== loser.generation || isSameFile(files, winner.path, loser.path)) {
    return [];
  }
  const message = `${what} is also given by ${writtenPath(winner)}`;
  return [{
    ...conventions.refusesClashes
      ? { message, notes: ["Rename one of them, or leave one out with ns-excl."] }
      : { message: `${message}, which sorts later and is taken` },
    origin: { file: writtenPath(loser) },
    kind: "duplicate",
  }];
}

/** Tells the user of the problems of a step that is needed. A clash of names may be an error. */
export function warnOrRefuse({ conventions, warn }: Project, problems: readonly Problem[]): void {
  const clashes = problems.filter(({ kind }) => kind === "duplicate" && conventions.refusesClashes);
  if (clashes.length > 0) throw new BldError(clashes, "build");
  problems.forEach(warn);
}

/** What a command that runs in `tmp` calls a source. */
export function sourceName({ relativeSources, folders }: Project, path: string): string {
  return relativeSources && isInside(folders.root, path) ? relative(folders.tmp, path) : path;
}

/** Where a command writes an output. */
export function writtenAt({ conventions, folders }: Project, output: string): string {
  return conventions.runsInPlace ? output : `${folders.tmp}/${basename(output)}`;
}

/** The file that the user edits: the one that a source is generated or extracted from, if any. */
export function writtenPath({ path, template, original }: Source): string {
  return template?.path ?? original ?? path;
}
