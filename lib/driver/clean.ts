// Removes all that builds in a root have made, and what was recorded of them.

import { remove } from "../base/disk.ts";
import { Files } from "../base/files.ts";
import { settingsPath } from "../config/settings.ts";
import { stateFolder } from "../plan/plan.ts";
import { statePaths } from "../state/layout.ts";
import { removeAll, removeIfEmpty } from "../state/owned/sweep.ts";
import type { BuildContext } from "./context.ts";
import { openStateToWrite, tellOfMovedFiles } from "./open.ts";

export function clean(context: BuildContext): void {
  const { folders } = context;
  const state = openStateToWrite(context, new Files());
  removeAll(state);
  tellOfMovedFiles(context, state);
  state.records.save();
  remove(settingsPath(folders.root));
  statePaths(folders).forEach(remove);
  removeIfEmpty(state, [folders.tmp, folders.inc, folders.lib, stateFolder(folders)]);
}
