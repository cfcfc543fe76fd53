// The steps that merge a file which several diff trees have changed.

import { digestText } from "../../base/digest.ts";
import { basename, dirname } from "../../base/path.ts";
import { joinWords, quote } from "../../base/shell.ts";
import { type MakeStep, nearestSetting, wordsOf } from "../../config/fcm_make/model.ts";
import { type Folders, stateFolder } from "../../config/model.ts";
import { type Step, step } from "../plan.ts";
import type { Versions } from "./trees.ts";

/**
 * `diff3` joins two versions, so each further one is merged into the result so far. The last step
 * gives the whole file. There is none if the file has at most one changed version.
 */
export function mergeSteps(file: Versions, extract: MakeStep, folders: Folders): Step[] {
  const { nameSpace, base, changed: [first, ...others] } = file;
  const name = basename(nameSpace);
  const tool = {
    text: joinWords([...wordsOf(extract, "diff3"), ...wordsOf(extract, "diff3.flags")]),
    setBy: {
      label: `${extract.name}.prop{diff3}`,
      origin: nearestSetting(extract, "diff3")?.origin,
    },
  };
  const steps: Step[] = [];
  for (const [index, version] of others.entries()) {
    const soFar = steps.at(-1)?.output ?? first;
    const operands = [soFar, base ?? "/dev/null", version].map((path) => ({ text: quote(path) }));
    steps.push(step({
      kind: "merge",
      output: `${stateFolder(folders)}/merged/${digestText(nameSpace)}-${index + 1}-${name}`,
      source: soFar,
      original: { path: version, name, package: dirname(nameSpace) },
      commands: [{ cwd: folders.tmp, parts: [tool, ...operands] }],
      inputs: [...new Set([soFar, ...file.changed.slice(0, index + 2), base ?? []].flat())],
    }));
  }
  return steps;
}
