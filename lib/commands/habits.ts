// How `bld run`, `bld test` and `bld install` behave where nothing is said. A package of fpm's gets
// what it would get from fpm, since its programs and its users' scripts rely on that.

import type { Config } from "../config/model.ts";
import { isManifest } from "../config/syntax.ts";

export interface Habits {
  /** Whether programs start in the project's top folder, rather than where the user stands. */
  readonly runsFromTop: boolean;
  /** Whether `run` without a name runs every application, however many or few there are. */
  readonly runsAll: boolean;
  /** Whether `test` builds the applications too, for the tests to run. */
  readonly testsNeedApplications: boolean;
  /** Whether a project without tests has passed them. */
  readonly mayLackTests: boolean;
  /** How long a test may take; 0 for no limit. */
  readonly testSeconds: number;
  readonly prefix: string;
}

const OWN: Habits = {
  runsFromTop: false,
  runsAll: false,
  testsNeedApplications: false,
  mayLackTests: false,
  testSeconds: 300,
  prefix: "/usr/local",
};

const OF_FPM: Habits = {
  runsFromTop: true,
  runsAll: true,
  testsNeedApplications: true,
  mayLackTests: true,
  testSeconds: 0,
  prefix: "~/.local",
};

export function habitsOf({ file }: Config): Habits {
  return isManifest(file) ? OF_FPM : OWN;
}
