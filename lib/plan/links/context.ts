// What planning a link draws on.

import type { Catalog } from "../catalog.ts";
import type { Search } from "../dependencies/search.ts";
import type { ObjectFile } from "../objects/object.ts";
import type { Project } from "../project.ts";
import type { Compilation } from "../steps/compile.ts";
import type { LinkChecks } from "./checks.ts";

export interface LinkContext {
  readonly project: Project;
  readonly catalog: Catalog;
  readonly search: Search;
  readonly checks: LinkChecks;
  /** How an object would be compiled. That alone does not add it to the plan. */
  compilationOf(object: ObjectFile): Compilation;
  /** Adds a target to the plan, and returns its file. */
  require(target: string): string;
}
