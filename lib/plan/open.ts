// The door to planning. Here, and nowhere else, the kind of configuration chooses how it is planned.

import { basename, dirname, isInside } from "../base/path.ts";
import { WarningBuffer } from "../base/warnings.ts";
import { ancestors } from "../config/inherit.ts";
import { foldersOf } from "../config/model.ts";
import { discover } from "../sources/discover.ts";
import { buildConventions } from "./conventions.ts";
import { openExtract } from "./extract/planner.ts";
import { stepConventions } from "./fcm_make/conventions.ts";
import { scopedSources } from "./fcm_make/sources.ts";
import { SourcePlanner } from "./phases.ts";
import type { Planner, PlanRequest } from "./planner.ts";
import { Scanner } from "./scanner.ts";

export async function openPlanner(request: PlanRequest): Promise<Planner> {
  const { config, folders, files, memo, tools, earlier } = request;
  if (config.kind === "make step" && config.step.class === "extract") {
    return openExtract(request, config.step);
  }
  using warnings = new WarningBuffer(request.warn);
  const { warn } = warnings;
  const scanner = new Scanner(files, memo);
  const step = config.kind === "make step" ? config.step : undefined;
  const parents = step?.used ??
    ancestors(request).reverse().map((parent) => foldersOf(parent.config));
  const [conventions, sources] = step
    ? [stepConventions(step, folders), scopedSources(step, files, scanner)]
    : [buildConventions(config, folders, parents, tools), await discover(request, files, warn)];
  const intermediate = new Set(
    sources.flatMap((each) => [each.path, conventions.preprocessedPath(each)]),
  );
  // In a make, FCM or a used make may have left a module or a header that no source gives any more.
  const names = new Set(sources.map(({ name }) => name));
  const isDropped = (path: string) =>
    step !== undefined && !names.has(basename(path)) &&
    [folders, ...parents].some(({ inc }) => inc === dirname(path));
  return new SourcePlanner({
    ...request,
    conventions,
    parents,
    sources,
    scanner,
    warn,
    flushWarnings: () => warnings.flush(),
    isLeftover: (path, claimed) =>
      isInside(folders.ppsrc, path) && earlier.made(path)
        ? !intermediate.has(path)
        : earlier.isLeftover(path, claimed) || !claimed && isDropped(path),
  });
}
