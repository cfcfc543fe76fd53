// Whether bld has been started as `fcm`, in which case it reads what that FCM would have read.

import { dirname } from "../../base/path.ts";
import { exists, realPath } from "../paths.ts";

/** The variable in which the `fcm` that `bld shim` writes gives its own path. */
export const SHIM_VARIABLE = "BLD_SHIM";

/** The path of the `fcm` that has started bld: a shim, or the executable under that name. */
export function findShim(env: (name: string) => string | undefined): string | undefined {
  const executable = env("BLD_EXECUTABLE");
  return env(SHIM_VARIABLE) ?? (executable?.endsWith("/fcm") ? executable : undefined);
}

/** The top folder of the FCM that an `fcm` is, or stands in for. Either may be a link into it. */
export function findInstallation(fcm: string): string {
  const tops = [realPath(`${fcm}.original`), realPath(fcm)].flatMap((program) =>
    program ? dirname(dirname(program)) : []
  );
  const isInstallation = (top: string) =>
    ["lib/FCM", "lib/Fcm", "etc/fcm"].some((folder) => exists(`${top}/${folder}`));
  return tops.find(isInstallation) ?? dirname(dirname(fcm));
}
