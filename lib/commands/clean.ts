// `bld clean`: removes what builds have made, in the root of each profile.

import { shorten } from "../base/path.ts";
import { loadConfig } from "../config/load.ts";
import { type Config, text } from "../config/model.ts";
import { exists } from "../config/paths.ts";
import { print, visible } from "../report/style.ts";
import { cleanUp } from "./build_modes.ts";
import type { Invocation, Run } from "./command.ts";
import { loadBuildOrMake, planOptions } from "./common.ts";
import { loadOptions } from "./locate.ts";
import { unlessMakeRefrains } from "./products.ts";

export const run: Run = unlessMakeRefrains(async (invocation) => {
  const { options, cwd, stdout } = invocation;
  const configs = await loadEachProfile(invocation);
  const byRoot = new Map(configs.map((config) => [text(config, "root"), config]));
  // One root may lie inside another, which can be left empty only if the inner one goes first.
  const roots = [...byRoot.keys()].filter(exists).sort().reverse();
  for (const root of roots) {
    const ignoreLock = options.has("ignore-lock");
    await cleanUp(byRoot.get(root)!, { ...planOptions(invocation), ignoreLock });
    print(stdout, `Cleaned ${visible(shorten(cwd, root))}\n`);
  }
  if (roots.length === 0) print(stdout, "Nothing has been built.\n");
  return 0;
});

async function loadEachProfile(invocation: Invocation): Promise<Config[]> {
  const config = await loadBuildOrMake(invocation, 0, { withDependencies: false });
  if (invocation.options.has("profile")) return [config];
  const options = { ...loadOptions(invocation, invocation.operands[0]), withDependencies: false };
  const others = config.profiles?.slice(1) ?? [];
  return [
    config,
    ...await Promise.all(others.map((profile) => loadConfig(config.file, { ...options, profile }))),
  ];
}
