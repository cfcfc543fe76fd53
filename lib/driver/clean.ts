// Removes all that builds in a root have made, and what was recorded of them.

import { remove } from "../base/disk.ts";
import { Files } from "../base/files.ts";
import { settingsPath } from "../config/settings.ts";
import { stateFolder } from "../plan/plan.ts";
import { unpack } from "../state/pack.ts";
import { removeAll, removeIfEmpty } from "../state/sweep.ts";
import type { BuildContext } from "./context.ts";
import { openState } from "./open.ts";

export function clean(context: BuildContext): void {
  const { folders } = context;
  const state = openState(context, new Files());
  unpack(state);
  removeAll(state);
  state.records.save();
  remove(settingsPath(folders.root));
  const own = stateFolder(folders);
  for (const name of ["steps", "snapshot", "memory", "timeline", "build.log"]) {
    remove(`${own}/${name}`);
  }
  removeIfEmpty(state, [folders.tmp, folders.inc, folders.lib, own]);
}
