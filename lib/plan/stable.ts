// Collects a phase's steps until they agree with the searches that found them, and checks them.

import { BldError } from "../base/problem.ts";
import type { Source } from "../sources/discover.ts";
import { Search } from "./dependencies/search.ts";
import type { Plan, Step } from "./plan.ts";
import { isSameFile, type Project } from "./project.ts";

/**
 * What a tool finds in `inc` or `lib` depends on what else is built. Say that a source includes
 * <grid.h>, which is both in the tree and on a later -I path. The search guesses that the tree's is
 * not copied into `inc`, and takes the other. If a second source then has it copied, the compiler
 * would read that copy. So we plan again, with the copy known, until no guess turns out wrong.
 */
export function planUntilStable(
  project: Project,
  earlier: readonly Step[],
  collect: (search: Search) => readonly Step[],
): Pick<Plan, "steps" | "leftovers"> {
  const certain = new Set<string>();
  while (true) {
    const search = new Search(project, certain);
    // The steps of earlier phases have been run, so they come first and stand as they were planned.
    const all = [...earlier, ...collect(search), ...earlier];
    const steps = new Map(all.map((step) => [step.output, step]));
    const mistaken = [...search.passedOver].filter((output) => steps.has(output));
    for (const output of mistaken) certain.add(output);
    if (mistaken.length > 0) continue;
    refuseOverwriting(project, steps);
    refuseSharedModules(steps);
    const leftovers = [...search.leftovers.values()].filter(({ path }) => !steps.has(path));
    return { steps, leftovers };
  }
}

function refuseOverwriting({ files, sources }: Project, steps: Plan["steps"]): void {
  const written = sources.filter(({ template, rule }) => !template && !rule);
  const byInode = Map.groupBy(written, ({ path }) => files.stat(path).inode);
  for (const [output, step] of steps) {
    const source = byInode.get(files.stat(output).inode)
      ?.find((source) => isSameFile(files, source.path, output) && !isOwnScript(source, step));
    if (!source) continue;
    throw new BldError([{
      message: `the build would overwrite this source with its output ${output}`,
      origin: { file: source.path },
      notes: ["Keep the build's output folders apart from the source folders."],
    }]);
  }
}

/** Where the root is a source folder too, the `fcm_env.sh` of the last build is found as a source. */
function isOwnScript({ type }: Source, { kind }: Step): boolean {
  return type.kind === "script" && kind === "write";
}

/** Two objects that are both built must not write one module file. */
function refuseSharedModules(steps: Plan["steps"]): void {
  const makers = new Map<string, Step>();
  for (const step of steps.values()) {
    const { units = [], home } = step.modules ?? {};
    for (const unit of units) {
      const first = makers.getOrInsert(`${home} ${unit}`, step);
      if (first === step) continue;
      const sources = [first, step].map(({ original }) => original?.path ?? "");
      throw new BldError([{
        message: `the module ${unit} is defined twice, in two files that are both needed`,
        notes: [...sources, "Rename or remove one."],
      }], "build");
    }
  }
}
