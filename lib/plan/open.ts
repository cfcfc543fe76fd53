// The door to planning. Here, and nowhere else, the kind of configuration chooses how it is planned.

import { WarningBuffer } from "../base/warnings.ts";
import { isNative } from "../config/model.ts";
import { openExtract } from "./extract/planner.ts";
import { fcmBuildScheme } from "./fcm_build/scheme.ts";
import { fcmMakeScheme } from "./fcm_make/scheme.ts";
import { nativeScheme } from "./native/scheme.ts";
import { SourcePlanner } from "./phases.ts";
import type { Planner, PlanRequest } from "./planner.ts";
import { Scanner } from "./scanner.ts";

export async function openPlanner(given: PlanRequest): Promise<Planner> {
  const { config, files, memo } = given;
  if (config.kind === "make step" && config.step.class === "extract") {
    return openExtract(given, config.step);
  }
  using warnings = new WarningBuffer(given.warn, given.cwd);
  const request = { ...given, warn: warnings.warn };
  const scanner = new Scanner(files, memo);
  const scheme = config.kind === "make step"
    ? await fcmMakeScheme(request, config.step, scanner)
    : await (isNative(config) ? nativeScheme : fcmBuildScheme)(request);
  return new SourcePlanner(request, scheme, scanner, warnings);
}
