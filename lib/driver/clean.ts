// Removes all that builds in a root have made, and what was recorded of them.

import { remove } from "../base/disk.ts";
import { Files } from "../base/files.ts";
import { isInside } from "../base/path.ts";
import { isNative, stateFolder } from "../config/model.ts";
import { settingsPath } from "../config/settings.ts";
import { statePaths } from "../state/layout.ts";
import { removeAll, removeIfEmpty } from "../state/owned/sweep.ts";
import type { BuildContext } from "./context.ts";
import { pruneFolders } from "./fcm_make/trees.ts";
import { openStateToWrite, tellOfMovedFiles } from "./state.ts";

export function clean(context: BuildContext): void {
  const { config, folders } = context;
  const state = openStateToWrite(context, new Files());
  removeAll(state);
  tellOfMovedFiles(context, state);
  state.records.save();
  remove(settingsPath(folders.root));
  statePaths(folders).forEach(remove);
  removeIfEmpty(state, [folders.tmp, folders.inc, folders.lib, stateFolder(folders)]);
  // A native root that is apart from the project holds nothing but the build's folders.
  if (isNative(config) && !isInside(folders.root, config.file)) pruneFolders(folders.root);
}
