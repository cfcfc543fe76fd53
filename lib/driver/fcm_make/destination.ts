// What a make keeps in its destination beside the steps' outputs, under the names that FCM gives it.

import { attempt, remove, writeIfChanged } from "../../base/disk.ts";
import { basename, isInside, relative } from "../../base/path.ts";
import { BldError, type Problem } from "../../base/problem.ts";
import { encodeLine } from "../../base/store.ts";
import { ANSWERS_FORMAT, exportListPath, makePaths } from "../../config/fcm_make/layout.ts";
import { treesOf } from "../../config/fcm_make/model.ts";
import type { Make } from "../../config/model.ts";
import { realPath } from "../../config/paths.ts";
import { retireFcmContext } from "../../state/fcm_records.ts";
import { lock } from "../../state/lock.ts";
import { removeTree } from "./trees.ts";

export class Destination {
  readonly #paths: ReturnType<typeof makePaths>;

  constructor(private readonly root: string, private readonly make: Make) {
    this.#paths = makePaths(root, make.name);
  }

  get stepFolders(): string[] {
    const { steps, mirrors } = this.make;
    return [...steps.map(({ step }) => step), ...mirrors].map(({ name }) => `${this.root}/${name}`);
  }

  lock(ignore: boolean): Disposable {
    // FCM's lock is a folder.
    if (ignore) removeTree(this.#paths.lock);
    return lock(this.root, ignore, basename(this.#paths.lock));
  }

  /** Deletes the state and the steps' folders, unless the make's own inputs would go with them. */
  clear(): void {
    refuseLoss(this.stepFolders, inputsOf(this.make), {
      message: "starting anew would delete",
      notes: ["Choose another destination with -C."],
    });
    [this.#paths.state, ...this.stepFolders].forEach(removeTree);
  }

  begin(): void {
    const { log, asParsed, svnAnswers, fcmContext } = this.#paths;
    this.withdrawSuccess();
    retireFcmContext(fcmContext);
    writeIfChanged(asParsed.file, this.make.asParsed);
    if (this.make.svnAnswers.length > 0) {
      writeIfChanged(svnAnswers, encodeLine(ANSWERS_FORMAT, this.make.svnAnswers));
    }
    this.#link(asParsed);
    this.#link(log);
  }

  /** Until the make has succeeded, nothing may say that it has. */
  withdrawSuccess(): void {
    remove(this.#paths.onSuccess.link);
    remove(this.#paths.onSuccess.file);
  }

  succeed(): void {
    writeIfChanged(this.#paths.onSuccess.file, this.make.onSuccess);
    this.#link(this.#paths.onSuccess);
  }

  /** Removes all that belongs to the make as a whole. */
  removeRecords(): void {
    const { log, asParsed, svnAnswers, exports, timeline } = this.#paths;
    [log.link, log.file, asParsed.link, asParsed.file, svnAnswers, timeline].forEach(remove);
    removeTree(exports);
  }

  /** A make that extracts nothing leaves the exports to the next one that does. */
  removeOldExports(): void {
    const { exports } = this.#paths;
    const trees = this.make.steps.flatMap(({ step }) => treesOf(step));
    if (trees.length === 0) return;
    const kept = new Set(trees.flatMap((tree) => [tree.folder, exportListPath(tree)]));
    for (const { name } of attempt(() => [...Deno.readDirSync(exports)]) ?? []) {
      if (!kept.has(`${exports}/${name}`)) removeTree(`${exports}/${name}`);
    }
  }

  #link({ file, link }: { file: string; link: string }): void {
    const way = relative(this.root, file);
    if (attempt(() => Deno.readLinkSync(link)) === way) return;
    remove(link);
    Deno.symlinkSync(way, link);
  }
}

/** The files and folders that a make reads, and does not make itself. */
export function inputsOf({ steps, files }: Make): string[] {
  const ofSteps = steps.flatMap(({ step }) => [
    ...step.layers.flatMap(({ from, origin }) => origin && typeof from === "string" ? from : []),
    ...treesOf(step).filter(({ exported }) => !exported).map(({ folder }) => folder),
    ...step.projects.flatMap(({ inherited }) => inherited)
      .map((layer) => typeof layer === "string" ? layer : `${layer.dest}/${layer.step}`),
  ]);
  return [...ofSteps, ...files];
}

/** Throws if one of `precious` is, or lies in, one of `doomed`. The problem's message is completed. */
export function refuseLoss(
  doomed: readonly string[],
  precious: readonly string[],
  problem: Problem,
): void {
  const realPaths = precious.flatMap((path) => realPath(path) ?? []);
  for (const path of doomed) {
    const real = realPath(path) ?? path;
    const lost = realPaths.find((input) => isInside(real, input));
    if (lost === undefined) continue;
    const detail = lost === real ? "which the make needs" : `and with it ${lost}`;
    throw new BldError([{ ...problem, message: `${problem.message} ${path}, ${detail}` }]);
  }
}
