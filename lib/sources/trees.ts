// The files of one build under the native conventions: the library's, each program's own, and the
// headers of its include folders.

import type { Files } from "../base/files.ts";
import { basename, dirname, isInside, resolve } from "../base/path.ts";
import { BldError, type Warn } from "../base/problem.ts";
import { suggest } from "../base/spelling.ts";
import { settingName } from "../config/advice.ts";
import { type Config, homeOf, items, type ListItem, packageAt, scopesOf } from "../config/model.ts";
import type { ProgramRole, Source } from "./discover.ts";
import type { Exclusions } from "./exclude.ts";
import {
  declaredTrees,
  type Located,
  locateFiles,
  type SourceTree,
  treeAt,
  TreeReader,
} from "./packages.ts";

export interface OwnedFile extends Located, Pick<Source, "owner"> {
  /** Whether it is known only from an include folder, and so is never compiled. */
  readonly isHeader?: boolean;
}

export function locateOwnedFiles(
  config: Config,
  files: Files,
  excluded: Exclusions,
  warn: Warn,
): OwnedFile[] {
  const reader = new TreeReader(config, files, excluded, warn);
  const byPath = new Map<string, OwnedFile>();
  for (const file of locateFiles(config, files, excluded, warn)) byPath.set(file.path, file);

  // The more exact a declaration, the later it is taken, so that it has the last word.
  const roles = treesOfPrograms(config, files).sort((a, b) => a.path.length - b.path.length);
  for (const tree of roles) {
    const owner = { role: tree.role, package: tree.package };
    for (const file of reader.read(tree)) byPath.set(file.path, { ...file, owner });
  }
  // A program that is named as a file brings along the files beside it that belong to nothing else.
  for (const tree of roles.filter(({ path }) => files.stat(path).kind === "file")) {
    const owner = { role: tree.role, package: tree.package, isCompanion: true };
    for (const file of reader.readFolder(dirname(tree.path), tree.package)) {
      byPath.getOrInsert(file.path, { ...file, owner });
    }
  }
  for (const file of headersOnPath(config, files, reader, [...byPath.keys()])) {
    byPath.getOrInsert(file.path, { ...file, isHeader: true });
  }
  const overlays = items(config, "overlays").map(({ word }) => word);
  const testScopes = items(config, "tests").map(({ word }) => packageAt(word));
  return [...byPath.values()]
    .filter(({ path }) => !overlays.some((overlay) => isInside(overlay, path)))
    .map((file) => file.owner ? file : markIfTest(file, testScopes));
}

function treesOfPrograms(config: Config, files: Files): (SourceTree & { role: ProgramRole })[] {
  const ofRole = (key: "apps" | "examples", role: ProgramRole) =>
    declaredTrees(config, key, files).map((tree) => {
      requirePath({ word: tree.path, origin: tree.origin }, key, files);
      return { ...tree, role };
    });
  // A word of `tests` that is no path may name a package or a program.
  const tests = items(config, "tests")
    .map(({ word, origin }) => ({ word: resolve(homeOf(origin), word), origin }))
    .filter(({ word }) => files.stat(word).kind !== "missing")
    .map((item) => ({ ...treeAt(config, item, files), role: "test" as const }));
  return [...ofRole("apps", "app"), ...ofRole("examples", "example"), ...tests];
}

function markIfTest(file: OwnedFile, testScopes: readonly string[]): OwnedFile {
  const scope = scopesOf(file.package, basename(file.path)).find((name) =>
    testScopes.includes(name)
  );
  if (scope === undefined) return file;
  const isFolder = scopesOf(file.package).includes(scope);
  return { ...file, owner: { role: "test", package: isFolder ? scope : file.package } };
}

/** The files of the include folders that lie in the project. They can be replaced and installed. */
function headersOnPath(
  config: Config,
  files: Files,
  reader: TreeReader,
  known: readonly string[],
): Located[] {
  const entries = config.entries.filter(({ key }) => key === "include");
  return entries.flatMap(({ scope, value, origin }) =>
    (value as readonly string[]).flatMap((word) => {
      requirePath({ word, origin }, "include", files, "folder");
      if (!isInside(homeOf(config), word)) return [];
      const tree = treeAt(config, { word, origin }, files);
      // They belong to the package that they are declared for, which may be a dependency.
      const isElsewhere = !scopesOf(tree.package).includes(scope);
      const pkg = isElsewhere ? `${scope}/${basename(word)}` : tree.package;
      // A folder such as "." holds much besides headers, and its sources are read already.
      const holdsSources = known.some((path) => isInside(word, path));
      return holdsSources ? reader.readFolder(word, pkg) : reader.read({ ...tree, package: pkg });
    })
  );
}

/** Throws unless the path exists, and is a folder if it must be one. */
export function requirePath(
  { word: path, origin }: ListItem,
  key: "apps" | "examples" | "include" | "overlays",
  files: Files,
  wanted?: "folder",
): void {
  const { kind } = files.stat(path);
  if (kind === "folder" || kind === "file" && !wanted) return;
  const fault = kind === "file" ? "is a file, and not a folder" : "does not exist";
  const notes = kind === "file"
    ? ["Name the folder that holds it."]
    : [...suggest(basename(path), files.list(dirname(path)).keys()), "Correct it, or remove it."];
  const message = `${settingName(origin.file, key)} names ${path}, which ${fault}`;
  throw new BldError([{ message, origin, notes }]);
}
