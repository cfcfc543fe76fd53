// How one step of `fcm make` builds its sources.

import { basename, dirname } from "../../base/path.ts";
import type { MakeStep } from "../../config/fcm_make/model.ts";
import type { PlanRequest } from "../planner.ts";
import type { Scanner } from "../scanner.ts";
import type { Scheme } from "../scheme.ts";
import { stepConventions } from "./conventions.ts";
import { scopedSources } from "./sources.ts";
import { surveyStep } from "./targets.ts";

export async function fcmMakeScheme(
  { files, folders }: PlanRequest,
  step: MakeStep,
  scanner: Scanner,
): Promise<Scheme> {
  const sources = await scopedSources(step, files, scanner);
  const names = new Set(sources.map(({ name }) => name));
  const includeFolders = [folders, ...step.used].map(({ inc }) => inc);
  return {
    conventions: stepConventions(step, folders),
    sources,
    parents: step.used,
    survey: (project, headers) => surveyStep(project, step, headers),
    // FCM, or a used make, may have left a module or a header that no source gives any more.
    isDropped: (path) => includeFolders.includes(dirname(path)) && !names.has(basename(path)),
  };
}
