// Explains a failed merge of an extract's diff trees.

import type { Problem } from "../../base/problem.ts";
import type { Step } from "../../plan/plan.ts";

const FIRST_CONFLICT = /^<{7}.*\n[^]{0,1500}?^>{7}.*/m;

/** `product` is the merged text. `diff3` marks its conflicts there, and then ends with status 1. */
export function explainMerge(step: Step, ending: string, printed: string, product = ""): Problem {
  const { path, name, package: folder } = step.original!;
  const origin = { file: path };
  if (ending !== "status 1") {
    const { label } = step.commands[0].parts[0].setBy!;
    return {
      message: `merging the changes to ${folder}/${name} failed (${ending})`,
      origin,
      notes: [printed.trim(), `Install diff3, or set ${label} to a program like it.`]
        .filter(Boolean),
    };
  }
  return {
    message: `the changes to ${folder}/${name} conflict`,
    origin,
    notes: [
      `These are the versions: ${
        step.inputs.filter((input) => input.endsWith(`/${name}`)).join(", ")
      }.`,
      FIRST_CONFLICT.exec(product)?.[0] ?? printed.trim(),
      "Make the trees agree on this file, or leave one of them out.",
    ].filter(Boolean),
  };
}
