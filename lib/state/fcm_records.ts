// What FCM has recorded of its own builds, in a root that bld then takes over.
//
// FCM trusts its records. If they stayed, it would take what bld has since compiled, with whatever
// settings, for its own. So before bld writes anything it undoes them, and FCM then builds all anew.

import { attempt, listNames, remove } from "../base/disk.ts";
import type { BuildState } from "./outputs.ts";
import { lookAt } from "./owned/claims.ts";

/** `fcm build` takes for current what is newer than the empty files that stand for its settings. */
export function removeFcmMarkers({ folders, ownership }: BuildState, suffix: string): void {
  if (!ownership.isFcmTree) return;
  for (const name of listNames(folders.flags)) {
    const path = `${folders.flags}/${name}`;
    const isMarker = name.endsWith(suffix) && lookAt(path)?.size === 0;
    if (isMarker && ownership.claimsOn(path).length === 0) remove(path);
  }
}

/** `fcm make` keeps all in one file. Under another name, that still shows whose the outputs are. */
export function retiredPath(context: string): string {
  return `${context}.before-bld`;
}

export function retireFcmContext(context: string): void {
  attempt(() => Deno.renameSync(context, retiredPath(context)));
}
