// What a step that has just run really read, and whether all of that held still meanwhile.

import { isMade, type Plan, type Step } from "../../plan/plan.ts";
import type { BuildState, Success } from "../../state/outputs.ts";
import { findAppearedHeaders } from "../../state/written_headers.ts";

export interface InputsRead extends Pick<Success, "found"> {
  /** An input that changed while the build ran. The step's results then serve this build only. */
  readonly changed?: string;
  /** Whether the plan knew all that the step read, or the tool has listed it. */
  readonly wereForeseen: boolean;
}

/** `headers` are those that the tool said it read, and `began` is when it was started. */
export function checkInputsRead(
  state: BuildState,
  plan: Plan,
  step: Step,
  headers: readonly string[] | undefined,
  began: number,
): InputsRead {
  const { files } = state;
  const appeared = findAppearedHeaders(state, step);
  const planned = new Set(step.inputs);
  const extra = [...new Set([...headers ?? [], ...appeared]).difference(planned)];
  // A header that is first seen now has no earlier stat to compare with, only its date.
  const young = extra.find((path) => files.states.mayHaveChangedSince(path, began));
  const isListed = headers !== undefined || appeared.length > 0 && !step.computedInclude;
  return {
    found: isListed ? extra.map((path) => files.mark(path)) : undefined,
    changed: young ?? findChangedInput(state, plan, [...step.inputs, ...extra]),
    wereForeseen: appeared.length === 0 && (!step.computedInclude || headers !== undefined),
  };
}

/** One of these files, other than the plan's outputs, that is no longer as the build first saw it. */
export function findChangedInput(
  { files }: BuildState,
  { steps }: Plan,
  paths: readonly string[],
): string | undefined {
  return paths.find((path) =>
    !isMade(steps, path) && !path.startsWith("/usr/include/") && files.hasChanged(path)
  );
}
