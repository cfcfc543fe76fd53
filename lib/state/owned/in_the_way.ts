// Files that lie where a step is about to write, and that no record explains.

import { attempt, listNames } from "../../base/disk.ts";
import { isInside } from "../../base/path.ts";
import { BldError } from "../../base/problem.ts";
import { moduleHome, type Plan, type Step, workingFolder } from "../../plan/plan.ts";
import { type BuildState, lastingFiles } from "../outputs.ts";
import { lookAt } from "./claims.ts";

const MOST_NAMED = 10;

/** A command that was run by hand, or outlived a killed build, leaves these where compilers look first. */
export function clearStrayModules({ folders, ownership }: BuildState, plan: Plan): void {
  const real = (folder: string) => attempt(() => Deno.realPathSync(folder));
  const listings = new Map<string, Set<string>>();
  for (const step of plan.steps.values()) {
    if (!step.modules) continue;
    const cwd = workingFolder(folders, step);
    const present = listings.getOrInsertComputed(cwd, listNames);
    const strays = step.modules.names.filter((name) => present.has(name));
    if (strays.length === 0 || real(cwd) === real(moduleHome(folders, step))) continue;
    ownership.clear(step, strays.map((name) => `${cwd}/${name}`));
  }
}

/**
 * Throws for the files that have the name of an output, where it is certain that no build made them.
 * That is not so outside the root, since folders there outlive the records.
 */
export function refuseForeignFiles(state: BuildState, steps: Iterable<Step>): void {
  const { folders, records, ownership } = state;
  if (records.hasGaps || ownership.isFcmTree) return;
  const isForeign = (path: string) =>
    lookAt(path)?.isFile && isInside(folders.root, path) && ownership.claimsOn(path).length === 0;
  const foreign = [...steps]
    .filter(({ output }) => !records.get(output)?.outputs.length)
    .flatMap((step) => lastingFiles(folders, step).filter(isForeign));
  if (foreign.length === 0) return;
  const [first, ...others] = new Set(foreign);
  const more = others.length > MOST_NAMED ? [`  and ${others.length - MOST_NAMED} more`] : [];
  throw new BldError([{
    message: "the build would overwrite this file, which bld did not make",
    origin: { file: first },
    notes: [
      ...others.length > 0 ? ["The same holds for:"] : [],
      ...others.slice(0, MOST_NAMED).map((path) => `  ${path}`),
      ...more,
      "Move or delete what is in the way, or give the build a root of its own.",
    ],
  }], "build");
}
