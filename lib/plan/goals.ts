// Which targets are asked for, and whether the names in the configuration lead anywhere.

import { BldError, type Origin, type Problem } from "../base/problem.ts";
import { suggest } from "../base/spelling.ts";
import { advise, settingName } from "../config/advice.ts";
import { DECLARATIONS } from "../config/declarations.ts";
import { items, packageAt } from "../config/model.ts";
import { warnOfUnknownPackages } from "../config/unknown_packages.ts";
import { type Catalog, catalogOf, libraryName, type Work } from "./catalog.ts";
import type { HeaderFile } from "./headers.ts";
import { exeNameScopes, objectNamed } from "./object_index.ts";
import type { Project } from "./project.ts";
import { environmentSteps } from "./steps/environment.ts";

export function workOfBuild(
  project: Project,
  treeHeaders: ReadonlyMap<string, HeaderFile>,
  asked: readonly string[],
): Work {
  const catalog = catalogOf(project, treeHeaders);
  const eager = [...catalog.headers.values()].filter((each) => each.eager && each.source.listed);
  return {
    catalog,
    ...chooseGoals(project, catalog, asked),
    always: [...eager.map((header) => header.step()), ...environmentSteps(project)],
  };
}

/** The names of the targets to build: those `asked` for, those declared, or the default ones. */
function chooseGoals(
  project: Project,
  catalog: Catalog,
  asked: readonly string[],
): { names: string[]; problems: Problem[] } {
  const problems = checkNames(project, catalog);
  const { targets } = catalog;
  const declared = items(project.config, "targets");
  const wanted: { word: string; origin?: Origin }[] = (asked.length > 0 ? asked : ["all"])
    .flatMap((word) => word === "all" && declared.length > 0 ? declared : [{ word }]);
  const goals = wanted.flatMap(({ word, origin }) => {
    if (targets.has(word) && (origin || word !== "all")) return [word];
    if (word === "all") return defaultGoals(project, catalog);
    problems.push({ ...unknownTarget(word, targets.keys()), origin });
    return [];
  });
  return { names: [...new Set(goals)], problems };
}

export function unknownTarget(name: string, known: Iterable<string>): Problem {
  const notes = [...suggest(name, known), "'bld targets' lists the targets."];
  return { message: `no source gives the target '${name}'`, notes };
}

function defaultGoals(project: Project, { targets }: Catalog): string[] {
  if (project.sources.length === 0) {
    throw new BldError([{
      message: "there are no sources",
      origin: { file: project.config.file },
      notes: advise(
        project.config.file,
        { key: "sources", value: ["FOLDER"] },
        `Put them below ${project.folders.src}, or name their folders`,
      ),
    }]);
  }
  const programs = [...targets.values()].filter(({ kind }) => kind === "program");
  return programs.length > 0 ? programs.map(({ name }) => name).sort() : [libraryName(project, "")];
}

/** Warns of names that match nothing, and returns those that would make a program wrong. */
function checkNames(project: Project, { objects }: Catalog): Problem[] {
  const { config, sources, warn } = project;
  const known = new Set(sources.flatMap((source) => source.within));
  const mains = new Set(
    [...objects.byProgram.values()].flatMap(({ source }) => exeNameScopes(source)),
  );
  warnOfUnknownPackages(config, known, warn);
  const problems: Problem[] = [];
  for (const { key, scope, value, origin } of config.entries) {
    const [label, type] = [settingName(origin.file, key), DECLARATIONS[key].scope];
    const unmatched = (name: string, what: string, names: Iterable<string>) =>
      warn({
        message: `${label} names '${name}', which is no ${what}`,
        origin,
        notes: suggest(name, names),
      });
    if (key === "exeName" && !mains.has(scope)) unmatched(scope, "source of a program", mains);
    if (key === "generate" && !sources.some(({ template }) => template?.rule === scope)) {
      unmatched(scope.split(":")[0], "source's extension", []);
    }
    for (const word of key === "tests" ? value as readonly string[] : []) {
      if (!known.has(packageAt(word)) && !objects.byProgram.has(word)) {
        unmatched(word, "package, file or program", [...known, ...objects.byProgram.keys()]);
      }
    }
    if (type === "program" && scope && !objects.byProgram.has(scope)) {
      const message = `${label} names the program '${scope}', which has no source`;
      warn({ message, origin, notes: suggest(scope, objects.byProgram.keys()) });
    }
    for (const word of key === "blockData" ? value as readonly string[] : []) {
      if (objectNamed(project, objects, word)) continue;
      const notes = suggest(word, [...objects.byName.keys()].map((name) => `${name}.o`));
      problems.push({ message: `no source gives the block data '${word}'`, origin, notes });
    }
  }
  return problems;
}
