// What the choice of conventions asks of the rest of a configuration.

import { BldError, type Problem } from "../base/problem.ts";
import { advise, settingName } from "./advice.ts";
import { type Declaration, DECLARATIONS } from "./declarations.ts";
import { type Config, declared, flag, isNative } from "./model.ts";
import { exists } from "./paths.ts";
import { settingsPath } from "./settings.ts";

/** The files by which other tools know their build folders. */
const FOREIGN_BUILDS = {
  "CMakeCache.txt": "CMake",
  "meson-private": "Meson",
  "config.status": "configure",
  "cache.toml": "fpm",
};

/** The root of a typed configuration in `folder` that declares none. */
export function usualRoot(config: Config, folder: string): string {
  return isNative(config) ? `${folder}/build` : folder;
}

/** A native build has a root of its own. Throws if another tool builds there. */
export function refuseForeignRoot(config: Config): void {
  const { value: root, origin } = declared(config, "root")!;
  const found = Object.entries(FOREIGN_BUILDS).find(([name]) => exists(`${root}/${name}`));
  // fpm leaves the folders of a build alone, so it may come to one that is there already.
  if (!found || found[1] === "fpm" && exists(settingsPath(String(root)))) return;
  const remedy = { key: "root", value: "build-bld" } as const;
  throw new BldError([{
    message: `${root} holds a build by ${found[1]}, which is left alone`,
    origin,
    notes: advise(config.file, remedy, "Remove that build, or choose another root"),
  }]);
}

/** Throws for the settings that FCM's conventions would not honour. */
export function refuseNativeSettings({ entries, file }: Config): void {
  const remedy = advise(file, { key: "conventions", value: "native" });
  const problems = entries.filter(({ key }) => (DECLARATIONS[key] as Declaration).nativeOnly)
    .map(({ key, scope, origin }): Problem => ({
      message: `${settingName(origin.file, key, scope)} needs the native conventions`,
      origin,
      notes: remedy,
    }));
  if (problems.length > 0) throw new BldError(problems);
}

/** Throws for the settings that the native conventions would not honour. */
export function refuseFcmSettings(config: Config): void {
  if (flag(config, "followCalls")) return;
  const { origin } = declared(config, "followCalls")!;
  const label = settingName(origin.file, "followCalls");
  const message = `${label} cannot be turned off under the native conventions`;
  const notes = [
    `Remove it. To link more than is called, use ${settingName(origin.file, "exeDep")}.`,
  ];
  throw new BldError([{ message, origin, notes }]);
}
