// The targets of the native conventions: programs, libraries and objects, and groups of them.

import { isInside, relative } from "../../base/path.ts";
import { advise } from "../../config/advice.ts";
import { homeOf, items, scopes, scopesOf } from "../../config/model.ts";
import type { ProgramRole, Source } from "../../sources/discover.ts";
import {
  headerCandidate,
  libraryCandidates,
  libraryName,
  listedPackages,
  objectCandidate,
  programCandidate,
} from "../candidates.ts";
import { type Candidate, isInPackage, makeCatalog } from "../catalog.ts";
import { chooseGoals } from "../goals.ts";
import { findObjects } from "../objects/find.ts";
import { exeNameScopes, type ObjectFile } from "../objects/object.ts";
import type { Objects } from "../objects/views.ts";
import { type ExportedHeader, type Step, textStep } from "../plan.ts";
import { type Project, writtenPath } from "../project.ts";
import type { TargetSurvey } from "../scheme.ts";
import { interfaceFiles } from "../steps/interface.ts";
import { nameObjects } from "./objects.ts";

export function surveyNative(project: Project): TargetSurvey {
  const objects = nameObjects(project, findObjects(project, new Map()));
  const headers = interfaceFiles(project, objects);
  const ofLibraries = objects.all.map(({ source }) => source).filter(({ owner }) => !owner);
  const libraries = [...listedPackages(ofLibraries)].reverse()
    .flatMap((pkg) => libraryCandidates(project, pkg, () => libraryObjects(objects, pkg)));
  const candidates = [
    ...libraries,
    ...[...headers.values()].map(headerCandidate),
    ...objects.all.map((object) => objectCandidate(project, object)),
    ...programs(project, objects),
  ];
  const packages = listedPackages(project.sources);
  const catalog = makeCatalog(project, { objects, headers, packages, candidates });
  return {
    catalog,
    ...chooseGoals(project, catalog, groupsOfTargets(project, objects)),
    always: ignoreStep(project),
    publicHeaders: findPublicHeaders(project),
  };
}

/** A dependency has a library of its own, and is not counted into that of a package around it. */
function libraryObjects({ all }: Objects, pkg: string): ObjectFile[] {
  const isOwn = ({ external }: Source) => !external || scopesOf(pkg).includes(external);
  return all.filter(({ source }) => !source.owner && isInPackage(source, pkg) && isOwn(source));
}

function programs(project: Project, objects: Objects): Candidate[] {
  const mains = objects.all.filter(({ program }) => program !== undefined);
  return [...Map.groupBy(mains, ({ program }) => program!)].map(([name, [main, ...others]]) => {
    const role = roleOf(project, main);
    const candidate = {
      ...programCandidate(project, name, main),
      test: role === "test" || undefined,
      example: role === "example" || undefined,
      unlisted: role === undefined || undefined,
    };
    if (others.length === 0) return candidate;
    const scope = exeNameScopes(main.source)[0];
    const clash = {
      message: `${others.length + 1} programs are named ${name}`,
      notes: [
        ...[main, ...others].map(({ source }) => writtenPath(source)),
        ...advise(project.config.file, { key: "exeName", scope, value: "NAME" }, "Rename one"),
      ],
    };
    return { ...candidate, recipe: { clashes: [clash] } };
  });
}

/** A program among the library's sources is an app, unless the apps are declared. */
function roleOf({ config }: Project, { source, program }: ObjectFile): ProgramRole | undefined {
  if (items(config, "tests").some(({ word }) => word === program)) return "test";
  return source.owner?.role ?? (scopes(config, "apps").size > 0 ? undefined : "app");
}

function groupsOfTargets(project: Project, objects: Objects): Map<string, string[]> {
  const withRole = (role: ProgramRole) =>
    [...objects.byProgram].filter(([, main]) => roleOf(project, main) === role)
      .map(([name]) => name);
  const hasLibrary = libraryObjects(objects, "").some(({ role }) => role !== "program");
  return new Map([
    ["apps", withRole("app")],
    ["examples", withRole("example")],
    ["tests", withRole("test")],
    ["library", hasLibrary ? [libraryName(project, "")] : []],
  ]);
}

/** Has git ignore the root, unless the project lies in it or the user has such a file there. */
function ignoreStep({ config, folders, files, earlier }: Project): Step[] {
  const path = `${folders.root}/.gitignore`;
  const isUsers = !earlier.made(path) && files.stat(path).kind !== "missing";
  return isUsers || isInside(folders.root, config.file) ? [] : [textStep(path, ["*"])];
}

/** The headers in the project's include folders, each by its way from the first that holds it. */
function findPublicHeaders({ config, sources }: Project): ExportedHeader[] {
  const headers = sources.filter(({ type, owner, external }) =>
    type.kind === "include" && !owner && !external
  );
  const scopes = new Set([
    "",
    ...sources.filter(({ owner, external }) => !owner && !external).flatMap(({ within }) => within),
  ]);
  const folders = items(config, "include", [...scopes]).map(({ word }) => word)
    .filter((folder) => isInside(homeOf(config), folder));
  const byPlace = new Map<string, ExportedHeader>();
  const placed = new Set<Source>();
  for (const folder of folders) {
    for (const source of headers.filter((header) => !placed.has(header))) {
      const place = placeIn(folder, source);
      if (place === undefined) continue;
      byPlace.getOrInsert(place, { path: source.path, place });
      placed.add(source);
    }
  }
  return [...byPlace.values()];
}

/** The name by which a header is included through `folder`, if it is. */
function placeIn(
  folder: string,
  { path, name, template, replaces = [] }: Source,
): string | undefined {
  const besideTemplate = template ? [template.path.replace(/[^/]+$/, () => name)] : [];
  const inside = [...replaces, ...besideTemplate, path].find((place) => isInside(folder, place));
  return inside && relative(folder, inside);
}
