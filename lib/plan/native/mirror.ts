// The mirror: copies of a source and its headers, laid out as in the tree, with each replaced header
// changed for its replacement. All sources share one mirror, so a header is copied once.

import { dirname, isInside, relative } from "../../base/path.ts";
import { type Folders, homeOf, stateFolder } from "../../config/model.ts";
import type { IncludeContext, SourceInputs, ToolRun } from "../dependencies/source_inputs.ts";
import { copyStep } from "../plan.ts";
import type { Project } from "../project.ts";
import { headerTreeOf } from "./header_tree.ts";

export function mirrorFolder(folders: Folders): string {
  return `${stateFolder(folders)}/mirror`;
}

/** `searched` holds the folders that give the source a file, in order, and `names` all it includes. */
export function readFromMirror(
  { project, search }: IncludeContext,
  { input }: ToolRun,
  read: SourceInputs,
  searched: readonly string[],
  names: readonly string[],
): SourceInputs {
  const tree = headerTreeOf(project);
  const placed = new Set(read.steps.map(({ output }) => output));
  // An outside header is copied only if it has a namesake in the tree, which must not outrank it.
  const copied = read.texts.filter(({ file }) =>
    file === input || tree.hasNamesake(file) && !placed.has(file)
  );
  const moves = new Map(copied.map(({ file }) => [file, mirrored(project, file)]));
  const moved = (path: string) => moves.get(path) ?? path;
  const holdsCopy = (folder: string) => moves.keys().some((file) => isInside(folder, file));
  const mirrors = searched.filter(holdsCopy).map((folder) => mirrored(project, folder));

  // This search finds nothing, but it has the copies of files that have gone removed in time.
  const reached = new Set([...mirrors, ...moves.values().map(dirname)]);
  for (const name of names) search.find([name], reached, { claimed: false });
  return {
    ...read,
    path: moved(input),
    folders: [...new Set([...mirrors, dirname(input), ...read.folders])],
    inputs: read.inputs.map(moved),
    steps: [...read.steps, ...copied.map(({ file, shown }) => copyStep(shown, moved(file)))],
    texts: read.texts.map((text) => ({ ...text, file: moved(text.file) })),
  };
}

function mirrored({ config, folders }: Project, path: string): string {
  const home = homeOf(config);
  const place = isInside(home, path) ? `tree/${relative(home, path)}` : `outside${path}`;
  return `${mirrorFolder(folders)}/${place}`.replace(/\/\.$/, "");
}
