// Looks for a file as a tool will, in folders as they will be once the build has filled them.

import { reach } from "../base/disk.ts";
import type { Obstacle } from "./plan.ts";
import type { Project } from "./project.ts";

/** That a step can put the file into `folder`. */
export interface Offer {
  readonly folder: string;
  /** The output by which that step is known. */
  readonly step: string;
  /** Whether to ask for that step. If not, the file is there only if something else asks. */
  readonly wanted: boolean;
}

export const OFFERED = Symbol("offered");

export class Search {
  readonly obstacles = new Map<string, Obstacle>();
  /** Steps whose offer was passed over, on the guess that nothing else asks for them. */
  readonly passedOver = new Set<string>();
  readonly #changing: ReadonlySet<string>;

  /** `certain` holds the steps that an earlier attempt showed to be asked for. */
  constructor(private readonly project: Project, private readonly certain: ReadonlySet<string>) {
    const { inc, lib, tmp } = project.folders;
    this.#changing = new Set([inc, lib, tmp]);
  }

  /** The first of `names` in the first folder that will have one. */
  find(
    names: readonly string[],
    folders: Iterable<string>,
    asker: Omit<Obstacle, "path"> & { readonly claimed: boolean },
    offer?: Offer,
  ): string | typeof OFFERED | undefined {
    const { files } = this.project;
    for (const folder of folders) {
      if (folder === offer?.folder) {
        if (offer.wanted || this.certain.has(offer.step)) return OFFERED;
        this.passedOver.add(offer.step);
      }
      for (const name of names) {
        const direct = this.#changing.has(folder) || name.startsWith("/");
        if (!direct && !files.has(folder, name)) continue;
        const path = reach(folder, name);
        if (files.look(path).kind !== "file") continue;
        if (!this.project.isLeftover(path, asker.claimed)) return path;
        this.obstacles.set(path, { path, origin: asker.origin, exclusion: asker.exclusion });
      }
    }
  }
}
