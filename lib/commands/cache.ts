// `bld cache`.

import { resolve } from "../base/path.ts";
import { text } from "../config/model.ts";
import { count, print, visible } from "../report/style.ts";
import { Cache, parseSize } from "../state/cache.ts";
import { usageError } from "./arguments.ts";
import type { Run } from "./command.ts";
import { loadBuildConfig } from "./common.ts";

export const run: Run = async (invocation) => {
  const { options, cwd, env, stdout } = invocation;
  const folder = options.get("cache-dir") || env.BLD_CACHE_DIR ||
    text(await loadBuildConfig(invocation), "cacheDir");
  if (!folder) {
    throw usageError(
      "no cache is set",
      "Give --cache-dir, BLD_CACHE_DIR or the configuration's cache_dir.",
    );
  }
  const cache = new Cache(resolve(cwd, folder), Infinity);
  const limit = options.get("prune");
  const { entries, bytes } = limit === undefined ? cache.usage() : cache.prune(parseSize(limit));
  const size = `${(bytes / 2 ** 20).toFixed(1)} MiB`;
  print(stdout, `${visible(cache.folder)} holds ${count(entries, "result")}, ${size}\n`);
  return 0;
};
