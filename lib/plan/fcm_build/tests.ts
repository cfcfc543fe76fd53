// Tests among FCM's bare names. They stay out of libraries, and so must their stand-ins: a test's
// own version of a module or procedure does not take the name from the model's.

import { items, packageAt } from "../../config/model.ts";
import type { Source } from "../../sources/discover.ts";
import { isInPackage } from "../catalog.ts";
import { areAlternatives, settleNames } from "../objects/bare_names.ts";
import type { FoundObjects } from "../objects/find.ts";
import { libraryRealm, type ObjectFile, realmApart } from "../objects/object.ts";
import { recompiledFor, standInPath } from "../objects/stand_ins.ts";
import { Objects } from "../objects/views.ts";
import type { Project } from "../project.ts";

/** The packages, files and programs that are declared as tests. */
export function declaredTests({ config }: Project): string[] {
  return items(config, "tests").map(({ word }) => packageAt(word));
}

export function isAmongTests(tests: readonly string[], source: Source): boolean {
  return tests.some((test) => isInPackage(source, test));
}

/**
 * Gives the objects their names. If the tests have stand-ins, they get a realm of their own. Each
 * realm still sees the other, as everything does under FCM, but prefers its own.
 */
export function nameObjects(project: Project, { found, symbolsOf }: FoundObjects): Objects {
  const tests = declaredTests(project);
  const isTest = ({ source }: ObjectFile) => isAmongTests(tests, source);
  const model = found.filter((object) => !isTest(object) && !object.program);
  const isStandIn = (object: ObjectFile) =>
    isTest(object) && !object.program && model.some((other) => standsInFor(project, object, other));
  const standIns = new Set(found.filter(isStandIn));
  const ordinary = settleNames(project, found.filter((object) => !standIns.has(object))).objects;
  if (standIns.size === 0) return new Objects(project, ordinary, symbolsOf);

  const ofModel = libraryRealm(project.folders, [[""], ["tests"]]);
  const ofTests = realmApart(project.folders, "tests", [["tests"], [""]]);
  const all = [
    ...ordinary.map((object) => ({ ...object, realm: isTest(object) ? ofTests : ofModel })),
    ...settleNames(project, [...standIns]).objects.map((object) => ({
      ...object,
      realm: ofTests,
      output: standInPath(project, ofTests, object.output),
    })),
  ];
  const copies = recompiledFor(project, new Objects(project, all, symbolsOf), ofTests);
  return new Objects(project, [...all, ...copies], symbolsOf);
}

function standsInFor(project: Project, test: ObjectFile, other: ObjectFile): boolean {
  if (test.name === other.name) return areAlternatives(project, test, other);
  return test.modules.some((module) => other.modules.includes(module));
}
