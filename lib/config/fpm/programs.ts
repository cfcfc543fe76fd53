// The programs of a package: those that its manifest lists, and the folders that fpm searches.

import { dirname, isInside, relative, stem } from "../../base/path.ts";
import type { Origin } from "../../base/problem.ts";
import { type Entry, type ListItem, packageAt } from "../model.ts";
import { exists, isFolder, locate } from "../paths.ts";
import type { ConfigReader } from "../reader.ts";
import type { ListedProgram } from "./manifest.ts";
import { type FpmPackage, listFiles } from "./package.ts";

/** `suffix` is what the usual folder's `main.f90` adds to the package's name. */
const ROLES = [
  { table: "executable", key: "apps", usual: "app", suffix: "" },
  { table: "example", key: "examples", usual: "example", suffix: "-demo" },
  { table: "test", key: "tests", usual: "test", suffix: "-test" },
] as const;

type Role = typeof ROLES[number];

const FORTRAN = /\.f(90)?$/i;

export interface NamedProgram {
  readonly name: string;
  readonly source: string;
  /** The scope of its source's settings. */
  readonly scope: string;
  readonly links: readonly string[];
  readonly origin: Origin;
}

export interface RolePrograms {
  readonly key: Role["key"];
  /** In the manifest's order. */
  readonly named: readonly NamedProgram[];
  /** The folders and files in which every main program counts. */
  readonly searched: readonly ListItem[];
}

/**
 * The applications, the examples and the tests. fpm keeps the three in folders of their own, so two
 * may have one name. Here the later then has its table's name appended, as in `demo.example`.
 */
export function findPrograms(own: FpmPackage, reader: ConfigReader): RolePrograms[] {
  const listedSources = own.programs.map((program) => sourceOf(own, program));
  const taken = new Set<string>();
  const roles: RolePrograms[] = [];
  for (const role of ROLES) {
    const listed = listPrograms(own, role, reader);
    const searched = own.flag(`build.auto-${role.table}s`, true) ? search(own, role, listed) : [];
    const named = listed.map((program) =>
      taken.has(program.name) ? { ...program, name: `${program.name}.${role.table}` } : program
    );
    roles.push({ key: role.key, named, searched });

    for (const { name } of listed) taken.add(name);
    for (const { word } of searched) {
      const files = isFolder(word) ? listFiles(word).map((way) => `${word}/${way}`) : [word];
      const unlisted = files.filter((file) => FORTRAN.test(file) && !listedSources.includes(file));
      for (const file of unlisted) taken.add(stem(file));
    }
  }
  return roles;
}

function sourceOf(own: FpmPackage, { table, folder, main }: ListedProgram): string {
  const { usual } = ROLES.find((role) => role.table === table)!;
  return locate(locate(own.folder, folder ?? usual), main);
}

function listPrograms(own: FpmPackage, role: Role, reader: ConfigReader): NamedProgram[] {
  const { table, usual, suffix } = role;
  const listed = own.programs.filter((program) => program.table === table);
  if (listed.length === 0 && exists(`${own.folder}/${usual}/main.f90`)) {
    const { name, file } = own.manifest;
    listed.push({ table, name: name + suffix, main: "main.f90", links: [], origin: { file } });
  }
  return listed.map((program) => {
    const { name, links, origin } = program;
    const source = sourceOf(own, program);
    if (!exists(source)) {
      const message = `the ${table} '${name}' has no source: ${source} does not exist`;
      reader.error(origin, message, "Correct its 'source-dir' or its 'main'.");
    }
    const scope = packageAt(relative(own.folder, `${dirname(source)}/${stem(source)}`));
    return { name, source, scope, links, origin };
  });
}

/** fpm searches the usual folder with all that is below it, and just beside each listed program. */
function search(own: FpmPackage, role: Role, listed: readonly NamedProgram[]): ListItem[] {
  const usual = `${own.folder}/${role.usual}`;
  const library = own.sourceFolder()?.word;
  const ofOthers = ROLES.map((other) => `${own.folder}/${other.usual}`);
  const isApart = (folder: string) =>
    !isInside(usual, folder) && !ofOthers.includes(folder) && folder !== own.folder &&
    !(library && library !== own.folder && isInside(library, folder));
  const origins = new Map(listed.map(({ source, origin }) => [dirname(source), origin]));
  const beside = [...origins].filter(([folder]) => isApart(folder)).flatMap(([folder, origin]) => {
    const sources = listFiles(folder).filter((way) => FORTRAN.test(way));
    const direct = sources.filter((way) => !way.includes("/")).map((name) => `${folder}/${name}`);
    return (direct.length === sources.length ? [folder] : direct).map((word) => ({ word, origin }));
  });
  return exists(usual) ? [{ word: usual, origin: { file: own.manifest.file } }, ...beside] : beside;
}

export function programEntries(own: FpmPackage, { key, named, searched }: RolePrograms): Entry[] {
  const wayTo = (path: string) => relative(own.folder, path);
  // A test is listed even in a folder that is searched, to give it its turn.
  const listed = named.map(({ source, origin }) => ({ word: source, origin })).filter((file) =>
    key === "tests" || !searched.some(({ word }) => isInside(word, file.word))
  );
  const entries: Entry[] = [...listed, ...searched].map(({ word, origin }) => {
    return { key, scope: "", value: [key === "tests" ? wayTo(word) : word], origin };
  });
  // Unless the applications are declared, a main program among the library's sources is one.
  if (key === "apps" && entries.length === 0) {
    entries.push({ key, scope: "", value: [], origin: { file: own.manifest.file } });
  }
  for (const { name, source, scope, origin } of named) {
    if (name !== stem(source)) entries.push({ key: "exeName", scope, value: name, origin });
  }
  // A folder is read with all that is below it, and a file only with the files beside it.
  const paths = [...listed, ...searched].map(({ word }) => word);
  const folders = paths.filter(isFolder);
  for (
    const folder of new Set(paths.map((path) => folders.includes(path) ? path : dirname(path)))
  ) {
    const ways = listFiles(folder).filter((way) => folders.includes(folder) || !way.includes("/"));
    entries.push(...own.passedOverEntries(ways, packageAt(wayTo(folder))));
  }
  return entries;
}
