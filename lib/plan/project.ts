// Everything that planning draws on, and the few rules that all kinds of step share.

import { attempt } from "../base/disk.ts";
import type { Files } from "../base/files.ts";
import { extension, stem } from "../base/path.ts";
import type { Problem, Warn } from "../base/problem.ts";
import { type Config, flag, type Folders } from "../config/model.ts";
import type { Source } from "../sources/discover.ts";
import { takesKeys } from "../sources/types.ts";
import type { Toolchain } from "../tools/toolchain.ts";
import type { Scanner } from "./scanner.ts";

export interface Project {
  /** With inherited settings merged in, and tool values expanded. */
  readonly config: Config;
  readonly folders: Folders;
  /** The folders of the used builds, highest priority first. */
  readonly parents: readonly Folders[];
  readonly sources: readonly Source[];
  readonly files: Files;
  readonly scanner: Scanner;
  readonly tools: Toolchain;
  /** Warnings are held back until `flushWarnings`, so that many of one kind become one. */
  readonly warn: Warn;
  flushWarnings(): void;
  /** How many commands may run at once. */
  readonly jobs: number;
  /** Whether to name sources in the root by relative paths, so that objects do not hold the root. */
  readonly relativeSources: boolean;
  /** Whether a file is, or may be, the output of an earlier build. `claimed`: the user says not. */
  isLeftover(path: string, claimed: boolean): boolean;
}

/** The file of a source after pre-processing, if it has that step. */
export function preprocessedPath(
  { config, folders }: Pick<Project, "config" | "folders">,
  source: Source,
): string | undefined {
  if (!takesKeys(source.type) || !flag(config, "pp", source.within)) return undefined;
  const suffix = extension(source.name).toLowerCase();
  return [folders.ppsrc, source.package, suffix ? `${stem(source.name)}.${suffix}` : source.name]
    .filter(Boolean).join("/");
}

/** Whether two paths lead to one file. */
export function isSameFile(files: Files, a: string, b: string): boolean {
  const real = (path: string) => attempt(() => Deno.realPathSync(path)) ?? path;
  return a === b || files.stat(a).inode === files.stat(b).inode && real(a) === real(b);
}

/** The warning that `winner` takes a name from `loser`, unless that is what inheritance is for. */
export function duplicateWarning(
  { files }: Project,
  what: string,
  winner: Source,
  loser: Source,
): Problem[] {
  if (winner.generation !== loser.generation || isSameFile(files, winner.path, loser.path)) {
    return [];
  }
  return [{
    message: `${what} is also given by ${writtenPath(winner)}, which sorts later and is taken`,
    origin: { file: writtenPath(loser) },
    kind: "duplicate",
  }];
}

/** The file that the user edits: a generated source's template, or else the source. */
export function writtenPath({ path, template }: Source): string {
  return template?.path ?? path;
}
