// Archive mode: packs a make's intermediate folders as FCM does, and unpacks them for the next make.

import { remove } from "../../base/disk.ts";
import { nameOf } from "../../base/mark.ts";
import { basename, dirname, isInside } from "../../base/path.ts";
import { makePaths } from "../../config/fcm_make/layout.ts";
import { wordsOf } from "../../config/fcm_make/model.ts";
import { foldersOf, type Make, type MakeStepConfig } from "../../config/model.ts";
import { exists } from "../../config/paths.ts";
import { tar } from "../../state/tar.ts";
import { removeTree } from "./trees.ts";

/** What a build step packs unless it declares otherwise. */
const USUAL = ["include", "o"];

export function packMake(dest: string, make: Make): void {
  const ofSteps = make.steps.flatMap((config) => packableFolders(config));
  for (const folder of [...ofSteps, makePaths(dest, make.name).exports].filter(exists)) {
    tar("-czf", `${folder}.tar.gz`, "-C", dirname(folder), basename(folder));
    removeTree(folder);
  }
}

export async function unpackMake(dest: string, make: Make): Promise<void> {
  for (const config of make.steps) {
    // The last make may have packed the usual folders, whatever this one declares.
    const usual = config.step.class === "build" ? USUAL : [];
    const packed = packableFolders(config, usual).filter(isPacked);
    if (packed.length > 0) await expectCopies(config, packed);
    packed.forEach(unpack);
  }
  const { exports } = makePaths(dest, make.name);
  if (isPacked(exports)) unpack(exports);
}

function packableFolders(config: MakeStepConfig, further: readonly string[] = []): string[] {
  const categories = new Set([...wordsOf(config.step, "archive-ok-target-category"), ...further]);
  return [...categories].filter((category) => /^\w+$/.test(category))
    .map((category) => `${foldersOf(config).tmp}/${category}`);
}

function isPacked(folder: string): boolean {
  return exists(`${folder}.tar.gz`);
}

function unpack(folder: string): void {
  tar("-xzf", `${folder}.tar.gz`, "-C", dirname(folder));
  remove(`${folder}.tar.gz`);
}

/** The outputs in these folders come back as new files, so the step must know them by content. */
async function expectCopies(config: MakeStepConfig, folders: readonly string[]): Promise<void> {
  const { Records } = await import("../../state/records.ts");
  const records = new Records(foldersOf(config));
  const isPackedFile = (path: string) => folders.some((folder) => isInside(folder, path));
  for (const [output, record] of [...records.all]) {
    if (record.outputs.map(nameOf).some(isPackedFile)) {
      records.amend(output, { ...record, identities: undefined });
    }
  }
  records.save();
}
