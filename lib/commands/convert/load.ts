// Reads a configuration in order to write it anew: without any profile, and under each of them.

import { BldError } from "../../base/problem.ts";
import { loadConfig } from "../../config/load.ts";
import type { Config } from "../../config/model.ts";
import { isManifest } from "../../config/syntax.ts";
import type { Invocation } from "../command.ts";
import { loadBuildConfig, warnTo } from "../common.ts";
import { loadOptions } from "../locate.ts";

export interface Conversion {
  readonly common: Config;
  /** By profile. There are none if the command line has chosen a profile or features. */
  readonly variants: ReadonlyMap<string, Config>;
}

export async function loadForConversion(invocation: Invocation): Promise<Conversion> {
  const { options, operands: [named] } = invocation;
  const asked = await loadBuildConfig(invocation, 0, {
    withDependencies: false,
    isConverted: true,
  });
  const variants = new Map<string, Config>();
  if (!asked.profiles || options.has("profile") || options.has("features")) {
    return { common: asked, variants };
  }

  const loading = { ...loadOptions(invocation, named), withDependencies: false };
  for (const profile of asked.profiles) {
    try {
      variants.set(profile, await loadConfig(asked.file, { ...loading, profile }));
    } catch (error) {
      // Each feature of a manifest is a profile, and one may work only together with another.
      if (!(error instanceof BldError) || !isManifest(asked.file)) throw error;
      const [{ message, origin }] = error.problems;
      warnTo(invocation)({ message: `'${profile}' is left out: ${message}`, origin });
    }
  }
  return { common: await loadConfig(asked.file, { ...loading, profile: "" }), variants };
}
