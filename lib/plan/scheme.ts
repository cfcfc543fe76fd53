// A scheme is one way of building sources: that of `fcm build`, that of `fcm make`, or the native one.

import type { Problem } from "../base/problem.ts";
import type { Folders } from "../config/model.ts";
import type { Source } from "../sources/discover.ts";
import type { RuleJob } from "../sources/rules.ts";
import type { Catalog } from "./catalog.ts";
import type { Conventions } from "./conventions.ts";
import type { HeaderFile } from "./headers.ts";
import type { Plan, Step } from "./plan.ts";
import type { Project } from "./project.ts";

export interface Scheme {
  readonly conventions: Conventions;
  readonly sources: readonly Source[];
  /** The folders of the used builds, highest priority first. */
  readonly parents: readonly Folders[];
  /** The jobs of the rules, whose outputs are among the sources. */
  readonly jobs?: readonly RuleJob[];
  /** Whether a file lies among the sources, but is left out by name. */
  isExcluded?(path: string): boolean;
  /** Scans the sources, and tells what can be built of them and what is asked for. */
  survey(project: Project, headers: ReadonlyMap<string, HeaderFile>): TargetSurvey;
  /** Whether a file in the build's folders is known to be left from a source that has gone. */
  isDropped?(path: string): boolean;
}

export interface TargetSurvey {
  readonly catalog: Catalog;
  /** The names of the targets to build. */
  readonly goals: readonly string[];
  /** The names in the configuration that lead nowhere. */
  readonly problems: readonly Problem[];
  /** The steps to run whatever the goals. */
  readonly always: readonly Step[];
  readonly publicHeaders?: Plan["publicHeaders"];
  /** Warns of what shows only in the finished plan. */
  review?(steps: Plan["steps"]): void;
}
