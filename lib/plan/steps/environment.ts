// The scripts that users source to put a build's programs on `PATH`.

import { quote } from "../../base/shell.ts";
import { type Step, textStep } from "../plan.ts";
import type { Project } from "../project.ts";

export const ENVIRONMENT_SCRIPTS = ["fcm_env.sh", "fcm_env.ksh"];

/** The scripts that put this build's programs, then those of the builds it uses, on `PATH`. */
export function environmentSteps({ folders, parents }: Project): Step[] {
  const bins = [folders, ...parents].map(({ bin }) => bin);
  return ENVIRONMENT_SCRIPTS.map((name) =>
    textStep(`${folders.root}/${name}`, [
      "# Source this file to use the build's programs and data.",
      `export PATH=${quote(bins.join(":"))}:"$PATH"`,
      `export FCM_ETCDIR=${quote(folders.etc)}`,
    ])
  );
}
