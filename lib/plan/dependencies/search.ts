// Looks for a file as a tool will, in folders as they will be once the build has filled them.

import { resolveThroughLinks } from "../../base/disk.ts";
import { dirname, isInside } from "../../base/path.ts";
import { type Folders, stateFolder } from "../../config/model.ts";
import { generatedFolder } from "../../sources/rules.ts";
import type { Leftover } from "../plan.ts";
import type { Project } from "../project.ts";

/** A file that is not in `folder` yet, but that a step could put there. */
export interface PlannedFile {
  readonly folder: string;
  /** The output by which that step is known. */
  readonly step: string;
  /** Whether to ask for that step. If not, the file is there only if something else asks. */
  readonly wanted: boolean;
}

/** What a search gives when the tool will find the planned file. */
export const PLANNED = Symbol("planned");

export class Search {
  readonly leftovers = new Map<string, Leftover>();
  /** Steps whose file was passed over, on the guess that nothing else asks for them. */
  readonly passedOver = new Set<string>();
  readonly #filled = new Map<string, boolean>();

  /** `certain` holds the steps that an earlier attempt showed to be asked for. */
  constructor(private readonly project: Project, private readonly certain: ReadonlySet<string>) {}

  /** The first of `names` in the first folder that will have one. */
  find(
    names: readonly string[],
    folders: Iterable<string>,
    asker: Omit<Leftover, "path"> & { readonly claimed: boolean },
    planned?: PlannedFile,
  ): string | typeof PLANNED | undefined {
    const { files } = this.project;
    for (const folder of folders) {
      if (folder === planned?.folder) {
        if (planned.wanted || this.certain.has(planned.step)) return PLANNED;
        this.passedOver.add(planned.step);
      }
      // A listing answers for many names at once, but only while the build leaves the folder alone.
      const isListed = !this.#filled.getOrInsertComputed(
        folder,
        () => isFilledByBuild(this.project.folders, folder),
      );
      for (const name of names) {
        if (isListed && !name.startsWith("/") && !files.has(folder, name)) continue;
        const path = resolveThroughLinks(folder, name);
        if (files.stat(path).kind !== "file") continue;
        if (!this.project.isLeftover(path, asker.claimed)) return path;
        this.leftovers.set(path, { path, origin: asker.origin, exclusion: asker.exclusion });
      }
    }
  }
}

/** Whether steps put files into `folder` that tools then look for. */
export function isFilledByBuild(folders: Folders, folder: string): boolean {
  const { inc, lib, tmp, ppsrc } = folders;
  const trees = [inc, `${ppsrc}/__generated`, generatedFolder(folders), stateFolder(folders)];
  const isWorkingFolder = dirname(folder) === dirname(tmp) && /\/\.[^/]+$/.test(folder);
  return folder === lib || folder === tmp || isWorkingFolder ||
    trees.some((tree) => isInside(tree, folder));
}
