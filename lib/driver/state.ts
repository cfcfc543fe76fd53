// Opens the state of a build tree: its records, and what they say of whose its files are.

import type { Files } from "../base/files.ts";
import { dirname } from "../base/path.ts";
import { WarningBuffer } from "../base/warnings.ts";
import { baseOf, type Config, type Folders, suffixOf } from "../config/model.ts";
import { settingsPath } from "../config/settings.ts";
import { removeFcmMarkers, retiredPath } from "../state/fcm_records.ts";
import { measureJournal, statePath } from "../state/layout.ts";
import type { BuildState } from "../state/outputs.ts";
import { lookAt } from "../state/owned/claims.ts";
import { Ownership } from "../state/owned/ownership.ts";
import { unpack } from "../state/pack.ts";
import { Records } from "../state/records.ts";
import type { BuildContext } from "./context.ts";

export function openState(context: BuildContext, files: Files): BuildState {
  const { config, folders } = context;
  const records = openRecords(context);
  // A make's folders are FCM's by name, so there a file of unknown origin is no reason to stop.
  records.hasGaps ||= config.kind === "make step" ||
    records.wereMissing && tracesOfBuilds(folders).some(exists);
  const isFcmTree = tracesOfFcm(config, folders).some(exists);
  return { folders, files, records, ownership: new Ownership(folders, files, records, isFcmTree) };
}

/** The same for a build that holds the lock, with any archives unpacked. */
export function openStateToWrite(context: BuildContext, files: Files): BuildState {
  const state = openState(context, files);
  unpack(state);
  state.ownership.adopt();
  removeFcmMarkers(state, suffixOf(context.config, "flags"));
  return state;
}

/** Warns of the files that were in the way of the build's outputs. */
export function tellOfMovedFiles({ remark, cwd }: BuildContext, { ownership }: BuildState): void {
  using warnings = new WarningBuffer(remark, cwd);
  ownership.settleMovedFiles().forEach(warnings.warn);
}

function openRecords({ config, folders, options: { residence } }: BuildContext): Records {
  const path = statePath(folders, "records");
  const kept = residence?.recall<Records>(path);
  // They are kept again only once all changes to them have been saved.
  residence?.forget(path);
  if (kept && kept.journalSize === measureJournal(folders)) return kept;
  // `fcm make` does not compile again in a destination that has moved, and suites rely on that.
  return new Records(folders, {
    base: baseOf(config),
    allowsOldPaths: config.kind === "make step",
  });
}

function exists(path: string): boolean {
  return lookAt(path) !== undefined;
}

/** Files that show that a build has taken place, even if its records are lost. */
function tracesOfBuilds(folders: Folders): string[] {
  return [statePath(folders, "records"), settingsPath(folders.root), `${folders.root}/fcm_env.sh`];
}

function tracesOfFcm(config: Config, { cache }: Folders): string[] {
  if (config.kind !== "make step") {
    return [".bld", ".config", ".bld_tool"].map((name) => `${cache}/${name}`);
  }
  const context = `${dirname(dirname(cache))}/ctx.gz`;
  return [context, retiredPath(context)];
}
