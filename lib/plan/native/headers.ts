// The native way with headers: they are read where they lie, along one ordered path.
//
// Each include is looked up in the tree as it should be, with its overlays and generated files. The
// tool is then told of the folders that lead it to the same files. That is not always possible,
// since a tool looks beside the including file first, and would find a replaced header there. Only
// then is the source read from a mirror, which holds copies of the files as they should be.

import { dirname, relative } from "../../base/path.ts";
import type { Problem } from "../../base/problem.ts";
import { advise } from "../../config/advice.ts";
import { homeOf } from "../../config/model.ts";
import {
  claimOn,
  fileInInc,
  fileInPlace,
  HeaderGraph,
  type IncludeRequest,
  type Lookup,
  notFound,
  searchedFolders,
  sharedGraph,
} from "../dependencies/header_graph.ts";
import { walkIncludes } from "../dependencies/include_walk.ts";
import type {
  CompiledText,
  IncludeContext,
  SourceInputs,
  SourceReference,
  ToolRun,
} from "../dependencies/source_inputs.ts";
import { type Project, writtenPath } from "../project.ts";
import { type HeaderTree, headerTreeOf } from "./header_tree.ts";
import { readFromMirror } from "./mirror.ts";

interface PlacedLookup extends Lookup {
  /** The folder from which the name leads to the file. */
  readonly folder?: string;
  /** Whether that folder is on no search path, so that it must be added for this file. */
  readonly isOffPath?: boolean;
  /** Whether the search went past all folders that the configuration and the flags name. */
  readonly wentPastPath?: boolean;
}

type Lookups = ReadonlyMap<PlacedLookup, SourceReference>;

export function findInputsInPlace(
  context: IncludeContext,
  run: ToolRun,
  compiled?: CompiledText,
): SourceInputs {
  const { project } = context;
  const { source, input, info } = run;
  const tree = headerTreeOf(project);
  const declared = tree.includePath(source);
  const own = ownSearchPath(project, tree, run, declared);
  const searchPath = [...info.earlyFolders, ...own, ...info.includeFolders];
  const home = dirname(input);
  const standing = [source.package, source.owner, source.external];
  const graph = sharedGraph(context, run, [searchPath, home, standing], () => {
    return new HeaderGraph(home, (request) => lookUp(context, run, searchPath, request));
  });
  const { read, lookups } = walkIncludes(context, run, graph, input, compiled);

  // Folders that the user did not name are left out unless they give a file. A new overlay or rule
  // then changes the commands of only those sources that read from it.
  const used = new Set(lookups.keys().map(({ folder }) => folder));
  const isNeeded = (folder: string) =>
    used.has(folder) || declared.includes(folder) || read.computedInclude;
  const offPath = lookups.keys().filter(({ isOffPath }) => isOffPath).map(({ folder }) => folder!);
  const lateFolders = [...new Set(offPath)];
  const inPlace = {
    ...read,
    folders: own.filter(isNeeded),
    lateFolders,
    warnings: [...read.warnings, ...findAmbiguities(project, lookups, lateFolders)],
  };
  if (!lookups.keys().some(({ isReplaced }) => isReplaced)) return inPlace;
  const inOrder = [...searchPath, home, ...lateFolders].filter((folder) => used.has(folder));
  const names = [...lookups.values()].map(({ name }) => name);
  return readFromMirror(context, run, inPlace, [...new Set(inOrder)], names);
}

/** The folders that come before those of the user's flags. */
function ownSearchPath(
  { folders }: Project,
  tree: HeaderTree,
  { source, input }: ToolRun,
  declared: readonly string[],
): string[] {
  // A source that is generated, pre-processed or laid over another keeps that file's neighbours.
  const origins = [writtenPath(source), ...source.replaces ?? []].map(dirname);
  const withGenerated = (folder: string) => [...tree.generatedFor(folder), folder];
  const near = origins.flatMap(withGenerated).filter((folder) => folder !== dirname(input));
  return [...new Set([folders.inc, ...tree.layers, ...near, ...declared.flatMap(withGenerated)])];
}

function lookUp(
  context: IncludeContext,
  run: ToolRun,
  searchPath: readonly string[],
  request: IncludeRequest,
): PlacedLookup {
  const { project, search, headers } = context;
  const { source, input } = run;
  const { style, name, beside } = request;
  const tree = headerTreeOf(project);
  const asker = claimOn(context, run, request);
  const { claimed } = asker;
  const found = (folder: string, path: string): PlacedLookup => {
    const replacement = tree.replacementOf(path, source);
    const file = { ...fileInPlace(context, run, replacement?.path ?? path), file: path };
    return { files: [file], folder, isReplaced: replacement !== undefined };
  };

  const searched = searchedFolders(request, searchPath);
  for (const folder of searched) {
    const path = search.find([name], [folder], asker);
    if (typeof path !== "string") continue;
    const isOnPath = searchPath.includes(folder) || folder === beside && style !== "angled";
    return { ...found(folder, path), wentPastPath: !isOnPath };
  }
  if (claimed) return notFound(request, dirname(input), { searched, claimed });

  // C names its compiler's own headers in angle brackets, and those are on no path that we know.
  const isForTree = style !== "angled" || source.type.kind !== "c";
  const namesakes = isForTree ? tree.endingWith(name, source) : [];
  if (namesakes.length === 1) {
    const [{ path }] = namesakes;
    return { ...found(path.slice(0, -name.length - 1), path), isOffPath: true, wentPastPath: true };
  }
  const generated = namesakes.length === 0 && headers.get(name);
  if (generated) return { files: [fileInInc(generated, run, true)], folder: project.folders.inc };
  const paths = namesakes.map(({ source }) => writtenPath(source));
  const missing = { searched, claimed, namesakes: paths.length > 0 ? paths : undefined };
  return { ...notFound(request, dirname(input), missing), wentPastPath: true };
}

/**
 * A choice between two headers is the user's to make. It arises where several files of the tree have
 * a name that is on no path, and where a folder that is added for one header would also give the
 * tool another.
 */
function findAmbiguities(
  { config, files }: Project,
  lookups: Lookups,
  lateFolders: readonly string[],
): Problem[] {
  const problems: Problem[] = [];
  for (const [lookup, { name, origin, guards }] of lookups) {
    if (!lookup.wentPastPath) continue;
    const namesakes = lookup.missing?.namesakes ?? [];
    const giver = lateFolders.find((folder) => files.has(folder, name));
    const expected = lookup.files[0]?.file;
    const isDiverted = giver !== undefined &&
      (!expected || files.digest(`${giver}/${name}`) !== files.digest(expected));
    if (!isDiverted && (namesakes.length === 0 || guards.length > 0)) continue;
    const rivals = namesakes.length > 0
      ? namesakes
      : [`${giver}/${name}`, expected ?? "the compiler's own"];
    const folder = relative(homeOf(config), rivals[0].slice(0, -name.length - 1));
    const opening = "Name the folders to search, in order, as in";
    problems.push({
      message: `${name} could be any of ${rivals.length} files`,
      origin,
      notes: [...rivals, ...advise(config.file, { key: "include", value: [folder] }, opening)],
      kind: "duplicate",
    });
  }
  return problems;
}
