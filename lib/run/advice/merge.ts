// Explains a failed merge of an extract's diff trees.

import type { Problem } from "../../base/problem.ts";
import type { Step } from "../../plan/plan.ts";

const FIRST_CONFLICT = /^<{7}.*\n[^]{0,1500}?^>{7}.*/m;

/** `product` is the merged text. `diff3` marks its conflicts there, and then ends with status 1. */
export function explainMerge(step: Step, ending: string, printed: string, product = ""): Problem {
  const { path, name, package: folder } = step.original!;
  const { label } = step.commands[0].parts[0].setBy!;
  const versions = step.inputs.filter((input) => input.endsWith(`/${name}`));
  // From the third version on, the first operand is the result of the merge before.
  const soFar = versions.includes(step.source!) ? step.source! : "the trees before it";
  const conflict = FIRST_CONFLICT.exec(product)?.[0].replace(step.source!, () => soFar);
  const notes = ending === "status 127"
    ? [printed.trim(), `Install diff3, or set ${label} to a program like it.`]
    : [
      `These are the versions: ${versions.join(", ")}.`,
      conflict ?? printed.trim(),
      "Make the trees agree on this file, or leave one of them out.",
    ];
  const message = ending === "status 1"
    ? `the changes to ${folder}/${name} conflict`
    : `merging the changes to ${folder}/${name} failed (${ending})`;
  return { message, origin: { file: path }, notes: notes.filter(Boolean) };
}
