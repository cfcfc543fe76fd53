// Removes what a make has made in its destination. Unlike `--new`, it leaves every other file.

import { remove } from "../../base/disk.ts";
import { type Config, foldersOf, type Make } from "../../config/model.ts";
import { exists } from "../../config/paths.ts";
import { clean } from "../clean.ts";
import { createContext } from "../context.ts";
import type { BuildOptions } from "../options.ts";
import { unpackMake } from "./archives.ts";
import { Destination } from "./destination.ts";
import { MirrorRun } from "./mirror.ts";
import { pruneFolders } from "./trees.ts";

/** What a mirror has sent stays at its target. */
export async function cleanMake(config: Config, make: Make, options: BuildOptions): Promise<void> {
  const { root, cache: state } = foldersOf(config);
  if (!exists(state)) return;
  const destination = new Destination(root, make);
  using _lock = destination.lock(options.ignoreLock ?? false);
  destination.withdrawSuccess();
  await unpackMake(root, make);
  for (const step of make.steps) clean(await createContext(step, options));
  for (const mirror of make.mirrors) new MirrorRun(mirror, root, make).ownFiles.forEach(remove);
  destination.removeRecords();
  [...destination.stepFolders, state].forEach(pruneFolders);
}
