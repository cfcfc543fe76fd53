// Everything that planning draws on, and the few rules that all kinds of step share.

import type { Files } from "../base/files.ts";
import { basename, isInside, relative } from "../base/path.ts";
import { BldError, type Problem } from "../base/problem.ts";
import { dialectOf, settingName } from "../config/advice.ts";
import { baseOf, type Folders } from "../config/model.ts";
import { realPath } from "../config/paths.ts";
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
  /** Whether a file lies among the sources, but is left out by name. */
  isExcluded(path: string): boolean;
  /** Whether a file is, or may be, the output of an earlier build. `claimed`: the user says not. */
  isLeftover(path: string, claimed: boolean): boolean;
}

/** Whether two paths lead to one file. */
export function isSameFile(files: Files, a: string, b: string): boolean {
  if (a === b) return true;
  return files.stat(a).inode === files.stat(b).inode && (realPath(a) ?? a) === (realPath(b) ?? b);
}

/** The warning that `winner` takes a name from `loser`, unless that is what inheritance is for. */
export function duplicateWarning(
  { config, files, conventions }: Project,
  what: string,
  winner: Source,
  loser: Source,
): Problem[] {
  if (winner.generation !== loser.generation || isSameFile(files, winner.path, loser.path)) {
    return [];
  }
  const message = `${what} is also given by ${writtenPath(winner)}`;
  const problem = { message, origin: { file: writtenPath(loser) }, kind: "duplicate" };
  if (!conventions.refusesClashes) {
    return [{ ...problem, message: `${message}, which sorts later and is taken` }];
  }
  const exclude = settingName(dialectOf(config), "exclude");
  return [{ ...problem, notes: [`Rename one of them, or leave one out with ${exclude}.`] }];
}

/** Tells the user of the problems of a step that is needed. A clash of names may be an error. */
export function warnOrRefuse({ conventions, warn }: Project, problems: readonly Problem[]): void {
  const duplicates = problems.filter(({ kind }) => kind === "duplicate");
  if (conventions.refusesClashes && duplicates.length > 0) {
    // Many sources may lead to one clash.
    const distinct = new Map(duplicates.map((problem) => [JSON.stringify(problem), problem]));
    throw new BldError([...distinct.values()], "build");
  }
  problems.forEach(warn);
}

/** What a command that runs in `tmp`, or beside it, calls a source. */
export function sourceName({ config, relativeSources, folders }: Project, path: string): string {
  return relativeSources && isInside(baseOf(config), path) ? relative(folders.tmp, path) : path;
}

/** Where a command that runs in `cwd` writes an output. */
export function writtenAt(
  { conventions, folders }: Project,
  output: string,
  cwd = folders.tmp,
): string {
  return conventions.writesInPlace ? output : `${cwd}/${basename(output)}`;
}

/** The file that the user edits: the one that a source is generated or extracted from, if any. */
export function writtenPath({ path, template, original }: Source): string {
  return template?.path ?? original ?? path;
}
