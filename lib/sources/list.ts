// The sources of a configuration under either conventions, for the commands that plan nothing.

import { Files } from "../base/files.ts";
import type { Warn } from "../base/problem.ts";
import { isNative } from "../config/model.ts";
import type { InheritedConfig } from "../config/settings.ts";
import { discover, type Source } from "./discover.ts";
import { layOutSources } from "./layers.ts";
import { readRules } from "./rules.ts";

export async function listSources(build: InheritedConfig, warn: Warn): Promise<readonly Source[]> {
  const files = new Files();
  const found = isNative(build.config)
    ? await layOutSources(build, readRules(build.config, files), files, warn)
    : await discover(build, files, warn);
  return found.sources;
}
