// The steps of an extract: each project's tree, with the changes of its diff trees, copied file by file.

import { toByteString, toText } from "../../base/bytes.ts";
import { attempt } from "../../base/disk.ts";
import type { Files } from "../../base/files.ts";
import { markOf } from "../../base/mark.ts";
import { resolve } from "../../base/path.ts";
import { BldError } from "../../base/problem.ts";
import {
  type Extraction,
  type MakeStep,
  NameSpaceFilter,
  nearestSetting,
  type Tree,
  wordsOf,
} from "../../config/fcm_make/model.ts";
import { filesBelow, type Product } from "../../sources/name_spaces.ts";
import { copyStep, type Step, step } from "../plan.ts";
import { isSameFile, type Project } from "../project.ts";
import { productsStep } from "./products.ts";

/** The files of a tree, by their paths in the project. */
type Listing = ReadonlyMap<string, string>;

export function extractSteps(project: Project, extract: MakeStep): Step[] {
  const { files, folders, warn } = project;
  const steps: Step[] = [], products: Product[] = [];
  for (const extraction of extract.projects) {
    const [base, ...diffs] = listingsOf(project, extract, extraction);
    for (const name of new Set([base, ...diffs].flatMap((listing) => [...listing.keys()]))) {
      const id = `${extraction.name}/${name}`;
      const output = `${folders.tmp}/${id}`;
      const before = base.get(name);
      const changed = changedVersions(files, before, diffs.flatMap((each) => each.get(name) ?? []));
      if (before && diffs.some((each) => !each.has(name))) {
        const message = "this change is lost, since another diff tree deletes the file";
        for (const file of changed) warn({ message, origin: { file } });
        continue;
      }
      const source = changed[0] ?? before;
      if (isSameFile(files, source, output)) throw extractsOntoItself(extraction, source);
      const made = changed.length < 2 ? copyStep(source, output) : step({
        kind: "write",
        output,
        content: merge(extract, id, before, changed),
        inputs: [...before ? [before] : [], ...changed],
      });
      const mode = (Deno.statSync(source).mode ?? 0o666) & 0o777;
      steps.push({ ...made, mode, marks: [markOf(mode.toString(8), "the mode")] });
      products.push([id, output, changed.length < 2 ? source : output]);
    }
  }
  return [...steps, productsStep(folders, products)];
}

/** The base tree, then each tree that is compared with it. */
function listingsOf(
  { files, warn }: Project,
  extract: MakeStep,
  extraction: Extraction,
): Listing[] {
  const { name, base, inherited, diffs } = extraction;
  const words = (setting: string) => wordsOf(extract, setting, [name]);
  const filter = new NameSpaceFilter(words("path-excl"), words("path-incl"));
  const rootOf = ({ folder }: Tree) => resolve(folder, `./${words("path-root").join(" ")}`);
  const exists = ({ folder }: Tree) => files.stat(folder).kind === "folder";
  const list = (tree: Tree) => {
    if (!exists(tree)) {
      const message = `${tree.folder}, a location of the project ${name}, is not a folder`;
      const notes = [`A relative location starts at ${extract.name}.location{primary}[${name}].`];
      throw new BldError([{ message, origin: tree.origin, notes }]);
    }
    return filesBelow(rootOf(tree), files, { filter, skipped: extract.ownPaths });
  };

  // FCM leaves only what differs from the make before, so its deletions are read from its diff trees.
  const handedDown = new Map<string, string>();
  for (const layer of inherited) {
    for (const tree of handedDown.size > 0 ? layer.diffs.filter(exists) : []) {
      const kept = list(tree);
      const original = filesBelow(inherited[0].folder, files);
      for (const file of original.keys()) if (!kept.has(file)) handedDown.delete(file);
    }
    for (const [file, path] of filesBelow(layer.folder, files)) handedDown.set(file, path);
  }
  const listings = [...base ? [list(base)] : [], ...inherited.length > 0 ? [handedDown] : []];
  if (listings[0].size === 0) {
    const origin = nearestSetting(extract, "path-root", [name])?.origin ?? base?.origin;
    warn({ message: `the project ${name} has no files to extract`, origin });
  }
  return [...listings, ...diffs.map(list)];
}

/** Those of `versions` that differ from the base's and from one another. */
function changedVersions(files: Files, base: string | undefined, versions: string[]): string[] {
  if (versions.length === 0) return versions;
  const contentOf = (path: string) => files.digest(path) + files.stat(path).executable;
  const distinct = new Map(versions.map((path) => [contentOf(path), path]));
  if (base) distinct.delete(contentOf(base));
  return [...distinct.values()];
}

/** The text with the changes of all `versions`, one byte to a character. */
function merge(
  extract: MakeStep,
  id: string,
  base: string | undefined,
  versions: string[],
): string {
  const [program = "", ...args] = [
    ...wordsOf(extract, "diff3"),
    ...wordsOf(extract, "diff3.flags"),
  ];
  const merged = Deno.makeTempFileSync({ prefix: "bld-" });
  using closing = new DisposableStack();
  closing.defer(() => Deno.removeSync(merged));
  Deno.writeFileSync(merged, Deno.readFileSync(versions[0]));
  for (const [i, version] of versions.slice(1).entries()) {
    const command = new Deno.Command(program, {
      args: [...args, merged, base ?? "/dev/null", version],
    });
    const result = attempt(() => command.outputSync());
    if (result?.success) {
      Deno.writeFileSync(merged, result.stdout);
      continue;
    }
    const conflict = result && /^<{7}.*\n[^]{0,1500}?^>{7}.*/m.exec(toText(result.stdout))?.[0];
    throw new BldError([{
      message: result?.code === 1
        ? `the changes to ${id} conflict`
        : `${program} could not merge the changes to ${id}`,
      origin: { file: version },
      notes: [
        `It is also changed in ${versions.slice(0, i + 1).join(" and ")}.`,
        conflict?.replace(merged, versions[0]) ?? (result ? toText(result.stderr).trim() : ""),
        result
          ? "Make the trees agree on this file, or leave one of them out."
          : `Install ${program}, or set ${extract.name}.prop{diff3} to another program.`,
      ].filter(Boolean),
    }], "build");
  }
  return toByteString(Deno.readFileSync(merged));
}

function extractsOntoItself({ name, base }: Extraction, source: string): BldError {
  return new BldError([{
    message: `the project ${name} would be extracted onto itself, at ${source}`,
    origin: base?.origin,
    notes: ["Choose another destination with -C."],
  }]);
}
