// Who sees what under the native conventions.
//
// The library and its dependencies see each other's files only downwards. A folder of apps, examples
// or tests that holds a main program is a realm, with all that lies below it and has no program of
// its own. What remains of a role, such as a folder of helpers, is shared by that role's programs.

import { flag, scopesOf } from "../../config/model.ts";
import type { Source } from "../../sources/discover.ts";
import { libraryRealm, type ObjectFile, type Realm, realmApart } from "../objects/object.ts";
import type { Project } from "../project.ts";

const LIBRARY = "";
const DEPENDENCIES = "all-dependencies";

/** The objects, each in its realm. */
export function placeInRealms(project: Project, objects: readonly ObjectFile[]): ObjectFile[] {
  const { config, folders } = project;
  const mains = objects.filter(({ program, source }) => program !== undefined && source.owner);
  const programFolders = new Set(mains.map(({ source }) => source.package));

  /** The realms that hold a program's file, from its own to the one that its role shares. */
  function enclosingRealms({ package: pkg, owner }: Source): string[] {
    const within = scopesOf(pkg);
    const declared = within.slice(0, within.indexOf(owner!.package) + 1);
    const own = declared.filter((folder) => programFolders.has(folder));
    return [...own.map(realmName), `all-${owner!.role}s`];
  }

  const owned = objects.filter(({ source }) => source.owner);
  const byRealm = Map.groupBy(owned, ({ source }) => enclosingRealms(source)[0]);
  const hasModules = (name: string) => byRealm.get(name)?.some(({ modules }) => modules.length > 0);
  const programRealms = new Map<string, Realm>();
  for (const [name, members] of byRealm) {
    const around = [...new Set(members.flatMap(({ source }) => enclosingRealms(source)))];
    const below = [...byRealm.keys()].filter((other) => other.startsWith(`${name}/`));
    const sees = [...around.map((realm) => [realm]), [LIBRARY, DEPENDENCIES], below];
    const apart = realmApart(folders, name, sees);
    // Programs that have no modules of their own in sight need no working folder of their own.
    const isApart = [...around, ...below].some(hasModules);
    programRealms.set(name, isApart ? apart : { ...apart, cwd: folders.tmp });
  }

  const library = libraryRealm(folders, [[LIBRARY, DEPENDENCIES]]);
  const dependencies = { ...libraryRealm(folders, [[DEPENDENCIES]]), name: DEPENDENCIES };
  function realmOf(source: Source): Realm {
    if (source.owner) return programRealms.get(enclosingRealms(source)[0])!;
    return source.external && !flag(config, "usesProject", source.within) ? dependencies : library;
  }
  return objects.map((object) => ({ ...object, realm: realmOf(object.source) }));
}

function realmName(folder: string): string {
  return folder || "top";
}
