// Removes all that builds in a root have made, and what was recorded of them.

import { remove } from "../base/disk.ts";
import { Files } from "../base/files.ts";
import { settingsPath } from "../config/settings.ts";
import { stateFolder } from "../plan/plan.ts";
import { removeAll, removeIfEmpty } from "../run/cleanup.ts";
import { unpack } from "../run/pack.ts";
import type { Brief } from "./brief.ts";
import { ledgerOf } from "./workspace.ts";

export function clean(brief: Brief): void {
  const { folders } = brief;
  const ledger = ledgerOf(brief, new Files());
  unpack(ledger);
  removeAll(ledger);
  ledger.records.save();
  remove(settingsPath(folders.root));
  const state = stateFolder(folders);
  for (const name of ["steps", "snapshot", "memory", "timeline", "build.log"]) {
    remove(`${state}/${name}`);
  }
  removeIfEmpty(ledger, [folders.tmp, folders.inc, folders.lib, state]);
}
