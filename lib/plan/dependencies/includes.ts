// Follows a source's includes, however deep, to all that a tool will read and all that asks for.

import { findInputsInPlace } from "../native/headers.ts";
import type { Step } from "../plan.ts";
import { writtenPath } from "../project.ts";
import { findCopiedInputs } from "./copied_headers.ts";
import type { CompiledText, IncludeContext, SourceInputs, ToolRun } from "./source_inputs.ts";

export type * from "./source_inputs.ts";

const FINDERS = { "copied": findCopiedInputs, "in place": findInputsInPlace };

/** `compiled` is what the compiler has said of the source, if it was asked. */
export function findInputs(
  context: IncludeContext,
  run: ToolRun,
  compiled?: CompiledText,
): SourceInputs {
  return FINDERS[context.project.conventions.headers](context, run, compiled);
}

/** The fields of a step that follow from what it reads and the tool that reads it. */
export function inputFields(run: ToolRun, read: SourceInputs) {
  const { family, marks, keepsPaths, sideEffects } = run.info;
  const reach = keepsPaths || read.computedInclude ? "here" : "anywhere";
  const { name, package: pkg } = run.source;
  return {
    source: read.path,
    original: { path: writtenPath(run.source), name, package: pkg },
    marks,
    computedInclude: read.computedInclude,
    reportsHeaders: family.reportsHeaders,
    cacheable: family.cacheable && !sideEffects ? reach : undefined,
  } satisfies Partial<Step>;
}
