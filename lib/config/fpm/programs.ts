// The programs of a package: those that its manifest lists, and the folders that fpm searches.

import { dirname, isInside, relative, stem } from "../../base/path.ts";
import type { Origin } from "../../base/problem.ts";
import { type ListItem, packageAt } from "../model.ts";
import { exists, locate } from "../paths.ts";
import type { ConfigReader } from "../reader.ts";
import type { ListedProgram } from "./manifest.ts";
import type { FpmPackage } from "./package.ts";

/** For each table: its usual folder, its switch, and what `main.f90` adds to the package's name. */
const ROLES = {
  executable: { usual: "app", automatic: "build.auto-executables", suffix: "" },
  example: { usual: "example", automatic: "build.auto-examples", suffix: "-demo" },
  test: { usual: "test", automatic: "build.auto-tests", suffix: "-test" },
} as const;

export interface NamedProgram {
  readonly name: string;
  readonly source: string;
  /** The scope of its source's settings. */
  readonly scope: string;
  readonly links: readonly string[];
  readonly origin: Origin;
}

export interface Programs {
  /** In the manifest's order. */
  readonly named: readonly NamedProgram[];
  /** The folders in which every main program counts. */
  readonly searched: readonly ListItem[];
}

export function findPrograms(
  own: FpmPackage,
  table: ListedProgram["table"],
  reader: ConfigReader,
): Programs {
  const { usual, automatic, suffix } = ROLES[table];
  const origin = { file: own.manifest.file };
  const listed = own.programs.filter((program) => program.table === table);
  if (listed.length === 0 && exists(`${own.folder}/${usual}/main.f90`)) {
    listed.push({ table, name: own.manifest.name + suffix, main: "main.f90", links: [], origin });
  }
  const named = listed.map(({ name, folder = usual, main, links, origin }) => {
    const source = locate(locate(own.folder, folder), main);
    if (!exists(source)) {
      const message = `the ${table} '${name}' has no source: ${source} does not exist`;
      reader.error(origin, message, "Correct its 'source-dir' or its 'main'.");
    }
    const scope = packageAt(relative(own.folder, `${dirname(source)}/${stem(source)}`));
    return { name, source, scope, links, origin };
  });
  if (!own.flag(automatic, true)) return { named, searched: [] };

  // fpm also searches beside each listed program, in a folder that is not there for other files.
  const usualFolder = `${own.folder}/${usual}`;
  const library = own.sourceFolder()?.word ?? own.folder;
  const usualFolders = Object.values(ROLES).map((role) => `${own.folder}/${role.usual}`);
  const isApart = (folder: string) =>
    ![library, ...usualFolders].some((other) => isInside(folder, other)) &&
    !isInside(usualFolder, folder) && (library === own.folder || !isInside(library, folder));
  const beside = named.map(({ source, origin }) => ({ word: dirname(source), origin }))
    .filter(({ word }) => isApart(word));
  const searched = [{ word: usualFolder, origin }, ...beside].filter(({ word }) => exists(word));
  return { named, searched: [...new Map(searched.map((item) => [item.word, item])).values()] };
}
