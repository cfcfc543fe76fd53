// How `fcm build` builds sources. A typed configuration is built so too, unless it says otherwise.

import { refuseNativeSettings } from "../../config/conventions.ts";
import { usedFolders } from "../../config/inherit.ts";
import { text } from "../../config/model.ts";
import { discover } from "../../sources/discover.ts";
import { declaredConventions } from "../steps/declared_tools.ts";
import type { PlanRequest } from "../planner.ts";
import type { Scheme } from "../scheme.ts";
import { surveyBuild } from "./targets.ts";

export async function fcmBuildScheme(request: PlanRequest): Promise<Scheme> {
  const { config, folders, files, warn } = request;
  refuseNativeSettings(config);
  const parents = usedFolders(request);
  return {
    conventions: {
      ...declaredConventions(request),
      shapes: {
        compile: ["program", "output", "keys", "includes", "flags", "compileOption", "source"],
        preprocess: ["program", "flags", "keys", "includes", "source"],
      },
      includable: ["include"],
      libraryOfAll: text(config, "name") || "fcm_default",
      linkArchive: (_program, shortName) => ({
        path: `${folders.lib}/lib__fcm__${shortName}.a`,
        searched: [folders, ...parents].map(({ lib }) => lib),
      }),
    },
    ...await discover(request, files, warn),
    parents,
    survey: surveyBuild,
  };
}
