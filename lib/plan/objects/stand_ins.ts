// A program's own module may stand in for one of the library's. Whatever uses that module must then
// be compiled a second time for this program, or the program would hold both.

import { relative } from "../../base/path.ts";
import type { Project } from "../project.ts";
import { globalNames, type ObjectFile, type Realm } from "./object.ts";
import type { Objects } from "./views.ts";

/** Where an object goes that only `realm` has, if the library's namesake is at `usual`. */
export function standInPath({ folders }: Project, realm: Realm, usual: string): string {
  return `${folders.obj}/__${realm.name.replaceAll("/", "__")}/${relative(folders.obj, usual)}`;
}

/** Copies, in `realm`, of the farther objects that depend on a module that it hides. */
export function recompiledFor(project: Project, objects: Objects, realm: Realm): ObjectFile[] {
  const view = objects.viewFrom(realm);
  const isFarther = (object: ObjectFile) => object.realm.name !== realm.name && view.sees(object);
  const own = objects.all.filter((object) => object.realm.name === realm.name);
  const hidden = new Set(
    own.flatMap(({ modules }) => modules)
      .filter((module) => objects.byModule.get(module)!.some(isFarther)),
  );
  if (hidden.size === 0) return [];

  // An object that has a stand-in here is not linked, so it needs no copy.
  const ownNames = new Set(own.flatMap(globalNames));
  const isTaken = (object: ObjectFile) =>
    !globalNames(object).some((name) => ownNames.has(name)) &&
    object.modules.every((module) => view.definersOf(module).includes(object));
  const candidates = objects.all.filter((object) =>
    isFarther(object) && object.program === undefined && isTaken(object)
  );
  // The modules of each user that is found differ too, so the set grows while it is walked.
  const users = new Set<ObjectFile>();
  for (const module of hidden) {
    for (const user of candidates.filter((object) => reads(object, module))) {
      users.add(user);
      for (const changed of user.modules) hidden.add(changed);
    }
  }
  return [...users].map((user) => ({
    ...user,
    realm,
    output: standInPath(project, realm, user.output),
    role: "none",
  }));
}

function reads({ facts }: ObjectFile, module: string): boolean {
  return facts.uses.some(({ name }) => name === module) ||
    facts.units.some(({ parent }) => parent === module);
}
