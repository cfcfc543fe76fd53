// What a make keeps in its destination beside the steps' outputs, under the names that FCM gives it.

import { attempt, remove, writeIfChanged } from "../../base/disk.ts";
import { basename, isInside, relative } from "../../base/path.ts";
import { BldError } from "../../base/problem.ts";
import { makePaths, wordsOf } from "../../config/fcm_make/model.ts";
import type { Make } from "../../config/model.ts";
import { exists, realPath } from "../../config/paths.ts";
import { lock } from "../../state/lock.ts";
import { tar } from "../../state/tar.ts";

export class Destination {
  readonly #paths: ReturnType<typeof makePaths>;

  constructor(private readonly root: string, private readonly make: Make) {
    this.#paths = makePaths(root, make.name);
  }

  get logFile(): string {
    return this.#paths.log.file;
  }

  lock(ignore: boolean): Disposable {
    // FCM's lock is a folder.
    if (ignore) removeTree(this.#paths.lock);
    return lock(this.root, ignore, basename(this.#paths.lock));
  }

  /** Deletes the state and the steps' folders, unless the make's own inputs would go with them. */
  clear(): void {
    const steps = this.make.steps.map(({ step }) => step);
    const folders = steps.map(({ name }) => `${this.root}/${name}`);
    const inputs = steps.flatMap(({ layers, projects }) => [
      ...layers.filter(({ origin }) => origin).map(({ path }) => path),
      ...projects.flatMap(({ base, diffs }) => [base ?? [], diffs].flat()).map((each) =>
        each.folder
      ),
    ]).concat(this.make.files).flatMap((path) => realPath(path) ?? []);
    for (const folder of folders) {
      const input = inputs.find((path) => isInside(realPath(folder) ?? folder, path));
      if (input === undefined) continue;
      throw new BldError([{
        message: `starting anew would delete ${folder}, and with it ${input}`,
        notes: ["Choose another destination with -C."],
      }]);
    }
    [this.#paths.state, ...folders].forEach(removeTree);
  }

  /** Until the make has succeeded, nothing may say that it has. */
  begin(): void {
    const { log, asParsed, onSuccess } = this.#paths;
    remove(onSuccess.link);
    remove(onSuccess.file);
    writeIfChanged(asParsed.file, this.make.asParsed);
    this.#link(asParsed);
    this.#link(log);
    for (const [folder, category] of this.#packable()) {
      const archive = `${folder}/${category}.tar.gz`;
      if (!exists(archive)) continue;
      tar("-xzf", archive, "-C", folder);
      remove(archive);
    }
  }

  succeed(): void {
    writeIfChanged(this.#paths.onSuccess.file, this.make.onSuccess);
    this.#link(this.#paths.onSuccess);
  }

  /** Packs the intermediate folders. The next make unpacks them. */
  pack(): void {
    for (const [folder, category] of this.#packable()) {
      if (!exists(`${folder}/${category}`)) continue;
      tar("-czf", `${folder}/${category}.tar.gz`, "-C", folder, category);
      removeTree(`${folder}/${category}`);
    }
  }

  #packable(): (readonly [folder: string, category: string])[] {
    return this.make.steps.flatMap(({ step }) =>
      wordsOf(step, "archive-ok-target-category").filter((category) => /^\w+$/.test(category))
        .map((category) => [`${this.root}/${step.name}`, category] as const)
    );
  }

  #link({ file, link }: { file: string; link: string }): void {
    const way = relative(this.root, file);
    if (attempt(() => Deno.readLinkSync(link)) === way) return;
    remove(link);
    Deno.symlinkSync(way, link);
  }
}

/** Removes the folders below this one that hold no file, and tells whether it is empty then. */
export function pruneFolders(folder: string): boolean {
  const entries = attempt(() => [...Deno.readDirSync(folder)]) ?? [];
  return entries.filter(({ name, isDirectory }) =>
    !(isDirectory && pruneFolders(`${folder}/${name}`) && remove(`${folder}/${name}`))
  ).length === 0;
}

function removeTree(path: string): void {
  if (attempt(() => Deno.lstatSync(path))) Deno.removeSync(path, { recursive: true });
}
