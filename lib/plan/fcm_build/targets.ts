// The targets of `fcm build`: a library for each package, and one target for nearly every file.

import { stem } from "../../base/path.ts";
import { declared, items, scopesOf, suffixOf } from "../../config/model.ts";
import type { Source } from "../../sources/discover.ts";
import {
  copyRecipe,
  headerCandidate,
  libraryCandidates,
  listedPackages,
  objectCandidate,
  programCandidate,
} from "../candidates.ts";
import { type Candidate, isInPackage, makeCatalog } from "../catalog.ts";
import { chooseGoals } from "../goals.ts";
import type { HeaderFile } from "../headers.ts";
import { findObjects } from "../objects/find.ts";
import type { ObjectFile } from "../objects/object.ts";
import type { Objects } from "../objects/views.ts";
import { type Step, textStep } from "../plan.ts";
import { duplicateWarning, type Project } from "../project.ts";
import type { TargetSurvey } from "../scheme.ts";
import { environmentSteps } from "../steps/environment.ts";
import { interfaceFiles } from "../steps/interface.ts";
import { dataCandidates } from "./data.ts";
import { warnOfUnreadHeaders } from "./unread_headers.ts";
import { declaredTests, isAmongTests, nameObjects } from "./tests.ts";

type Headers = ReadonlyMap<string, HeaderFile>;

export function surveyBuild(project: Project, treeHeaders: Headers): TargetSurvey {
  const objects = nameObjects(project, findObjects(project, treeHeaders));
  const headers = new Map([...interfaceFiles(project, objects), ...treeHeaders]);
  const packages = listedPackages(project.sources);
  const candidates = [
    ...[...packages].reverse().flatMap((pkg) => libraries(project, pkg, objects, headers)),
    ...dataCandidates(project),
    ...readyMadeFiles(project),
    ...[...headers.values()].map(headerCandidate),
    ...objects.all.map((object) => objectCandidate(project, object)),
    ...programs(project, objects),
  ];
  const catalog = makeCatalog(project, { objects, headers, packages, candidates });
  const eager = [...headers.values()].filter(({ eager, source }) => eager && source.listed);
  return {
    catalog,
    ...chooseGoals(project, catalog),
    always: [...eager.map((header) => header.step()), ...environmentSteps(project)],
    review: (steps) => warnOfUnreadHeaders(project, steps),
  };
}

function programs(project: Project, objects: Objects): Candidate[] {
  const tests = declaredTests(project);
  return [...objects.byProgram].map(([name, main]) => {
    const isTest = tests.includes(name) || isAmongTests(tests, main.source);
    return { ...programCandidate(project, name, main), test: isTest || undefined };
  });
}

/** A static library comes with a file of exclusions, for the builds that link it. */
function libraries(project: Project, pkg: string, objects: Objects, headers: Headers): Candidate[] {
  const { config, folders } = project;
  const held = () => {
    // Tests are left out, unless this is a package of tests.
    const tests = declaredTests(project).filter((test) => !scopesOf(pkg).includes(test));
    return objects.all.filter(({ source }) =>
      isInPackage(source, pkg) && !isAmongTests(tests, source)
    );
  };
  const [library, ...shared] = libraryCandidates(project, pkg, held);
  const output = `${folders.etc}/${stem(library.output)}${suffixOf(config, "cfg")}`;
  const steps = () => [exclusionsStep(output, pkg, held(), headers)];
  return [{ ...library, alsoMakes: [output], recipe: { ...library.recipe, steps } }, ...shared];
}

/** Writes the `excl_dep` lines for all that a package's library provides. */
function exclusionsStep(output: string, pkg: string, held: ObjectFile[], headers: Headers): Step {
  const ofObjects = held.filter(({ role }) => role === "member").flatMap(({ name, modules }) => [
    `OBJ::${name}`,
    ...modules.filter((unit) => !unit.includes("@")).map((unit) => `USE::${unit}`),
  ]);
  const ofHeaders = [...headers]
    .filter(([, { source }]) => isInPackage(source, pkg))
    .flatMap(([name, { declares }]) =>
      declares ? [`INTERFACE::${name}`] : [`H::${name}`, `INC::${name}`]
    );
  const words = [...ofObjects, ...ofHeaders].filter((word) => !/[\s$%#]/.test(word));
  return textStep(output, words.sort().map((word) => `excl_dep ${word}`));
}

/** Scripts, and the programs and libraries that lie in the tree. */
function readyMadeFiles(project: Project): Candidate[] {
  const { folders, sources } = project;
  const readyMade = sources.filter(({ type: { kind } }) =>
    kind === "script" || kind === "executable" || kind === "library"
  );
  warnOfNamesakes(project, readyMade.filter(({ listed }) => listed));
  return readyMade.map((source) => {
    const { name } = source;
    const kind = source.type.kind === "library" ? "library" : "script";
    const output = `${kind === "library" ? folders.lib : folders.bin}/${name}`;
    return { name, kind, output, source, recipe: copyRecipe(project, source, output) };
  });
}

function warnOfNamesakes(project: Project, sources: readonly Source[]): void {
  const { config, warn } = project;
  // A tree that `sources` names may well have scripts of one name. That matters only for a goal.
  const goals = items(config, "targets").map(({ word }) => word);
  const matters = (name: string) => !declared(config, "sources") || goals.includes(name);
  const latest = new Map<string, Source>();
  for (const source of sources.filter(({ name }) => matters(name))) {
    const other = latest.get(source.name);
    if (other) duplicateWarning(project, `the target ${source.name}`, source, other).forEach(warn);
    latest.set(source.name, source);
  }
}
