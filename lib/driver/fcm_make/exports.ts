// Exports the trees of an extract that lie in Subversion. Each is exported once, and then kept.

import { makeFolder, makeScratchFolder, remove } from "../../base/disk.ts";
import { basename, dirname } from "../../base/path.ts";
import { writeStore } from "../../base/store.ts";
import { EXPORT_FORMAT, exportListPath } from "../../config/fcm_make/layout.ts";
import {
  filterOfProject,
  type MakeStep,
  type NameSpaceFilter,
  type Tree,
  treesOf,
  treesOfProject,
} from "../../config/fcm_make/model.ts";
import { type MakeConfig, text } from "../../config/model.ts";
import { exists } from "../../config/paths.ts";
import { type ErrandOptions, runErrand } from "./errands.ts";
import { removeTree, walkTree } from "./trees.ts";

/** Exports the trees of a step that are not there yet. Nothing of the last extract is touched. */
export async function exportTrees(step: MakeStep, options: ErrandOptions): Promise<void> {
  for (const project of step.projects) {
    for (const tree of treesOfProject(project)) {
      if (isMissing(tree)) await exportTree(tree, filterOfProject(step, project), options);
    }
  }
}

/**
 * Runs `work` on a make, and changes nothing in its destination. The trees that are not there yet are
 * exported to a temporary folder, and `work` is given a make that reads them from that.
 */
export async function withBorrowedExports<T>(
  config: MakeConfig,
  options: ErrandOptions,
  work: (config: MakeConfig) => Promise<T>,
): Promise<T> {
  if (!config.make.steps.some(({ step }) => treesOf(step).some(isMissing))) {
    return await work(config);
  }
  const scratch = makeScratchFolder(text(config, "root"));
  using closing = new DisposableStack();
  closing.defer(() => removeTree(scratch));
  const steps = config.make.steps.map((stepConfig) => ({
    ...stepConfig,
    step: moveExports(stepConfig.step, scratch),
  }));
  for (const { step } of steps) await exportTrees(step, options);
  return await work({ ...config, make: { ...config.make, steps } });
}

function moveExports(step: MakeStep, folder: string): MakeStep {
  const move = (tree: Tree) =>
    isMissing(tree) ? { ...tree, folder: `${folder}/${basename(tree.folder)}` } : tree;
  const projects = step.projects.map((project) => ({
    ...project,
    base: project.base && move(project.base),
    diffs: project.diffs.map(move),
  }));
  return { ...step, projects };
}

function isMissing(tree: Tree): boolean {
  return tree.exported !== undefined && !(exists(tree.folder) && exists(exportListPath(tree)));
}

async function exportTree(
  tree: Tree,
  filter: NameSpaceFilter,
  options: ErrandOptions,
): Promise<void> {
  const { folder, origin } = tree;
  const { target } = tree.exported!;
  remove(exportListPath(tree));
  removeTree(folder);
  makeFolder(dirname(folder));
  // FCM takes no externals. The last "@" keeps one in the folder's path from being read as a revision.
  const flags = ["--quiet", "--non-interactive", "--ignore-externals"];
  await runErrand(["svn", "export", ...flags, "--", target, `${folder}@`], {
    doing: `exporting ${target}`,
    origin,
    remedy: "Check that the repository can be reached, and that the project's path-root is in it.",
  }, options);

  const paths: string[] = [];
  for (const [path, entry] of walkTree(folder)) {
    if (entry.isFile) paths.push(path);
    if (!entry.isSymlink || !filter.keeps(path)) continue;
    const message = `the link ${path} in ${tree.location} is not extracted`;
    options.onEvent?.({ type: "warning", problem: { message, origin } });
  }
  writeStore(exportListPath(tree), EXPORT_FORMAT, paths.sort());
}
