// Which targets are asked for, and whether the names in the configuration lead anywhere.

import { BldError, type Origin, type Problem } from "../base/problem.ts";
import { suggest } from "../base/spelling.ts";
import { advise, settingName } from "../config/advice.ts";
import { DECLARATIONS } from "../config/declarations.ts";
import { items, packageAt } from "../config/model.ts";
import { warnOfUnknownPackages } from "../sources/unknown_packages.ts";
import { libraryName } from "./candidates.ts";
import type { Catalog } from "./catalog.ts";
import { exeNameScopes } from "./objects/object.ts";
import type { Objects } from "./objects/views.ts";
import type { Project } from "./project.ts";
import type { TargetSurvey } from "./scheme.ts";

interface Wish {
  readonly word: string;
  /** Absent if it is given on the command line. */
  readonly origin?: Origin;
}

/**
 * The targets that the user asks for, or else those that are declared, or else the usual ones. Each
 * word of `groups` stands for several targets, and also for a target that has that name.
 */
export function chooseGoals(
  project: Project,
  catalog: Catalog,
  groups: ReadonlyMap<string, readonly string[]> = new Map(),
): Pick<TargetSurvey, "goals" | "problems"> {
  warnOfUnknownNames(project, catalog.objects);
  const problems = findMissingBlockData(project, catalog.objects);
  const goals = new Set<string>();
  for (const { word, origin } of wishesOf(project)) {
    // A configuration can name a target that is called "all". The command line cannot.
    const isTarget = catalog.targets.has(word) && (origin !== undefined || word !== "all");
    const names = isTarget
      ? [word, ...groups.get(word) ?? []]
      : word === "all"
      ? usualGoals(project, catalog)
      : groups.get(word);
    if (names) names.forEach((name) => goals.add(name));
    else problems.push({ ...unknownTarget(word, catalog.targets.keys()), origin });
  }
  return { goals: [...goals], problems };
}

function wishesOf({ config, targets }: Project): Wish[] {
  const declared = items(config, "targets");
  const asked = targets.length > 0 ? targets : ["all"];
  return asked.flatMap((word) => word === "all" && declared.length > 0 ? declared : [{ word }]);
}

export function unknownTarget(name: string, known: Iterable<string>): Problem {
  const notes = [...suggest(name, known), "'bld targets' lists the targets."];
  return { message: `no source gives the target '${name}'`, notes };
}

function usualGoals(project: Project, { targets }: Catalog): string[] {
  const { config, folders, sources } = project;
  if (sources.length === 0) {
    const opening = `Put them below ${folders.src}, or name their folders`;
    const notes = advise(config.file, { key: "sources", value: ["FOLDER"] }, opening);
    throw new BldError([{ message: "there are no sources", origin: { file: config.file }, notes }]);
  }
  const programs = [...targets.values()].filter(({ kind }) => kind === "program");
  return programs.length > 0 ? programs.map(({ name }) => name).sort() : [libraryName(project, "")];
}

function warnOfUnknownNames({ config, sources, warn }: Project, { byProgram }: Objects): void {
  const scopes = new Set(sources.flatMap((source) => source.within));
  const mains = new Set([...byProgram.values()].flatMap(({ source }) => exeNameScopes(source)));
  warnOfUnknownPackages(config, scopes, warn);
  for (const { key, scope, origin } of config.entries) {
    const warnOf = (name: string, what: string, known: Iterable<string>) => {
      const message = `${settingName(origin.file, key)} names ${what}`;
      warn({ message, origin, notes: suggest(name, known), isHarmless: true });
    };
    if (key === "exeName" && !mains.has(scope)) {
      warnOf(scope, `'${scope}', which is no source of a program`, mains);
    }
    if (key === "generate" && !sources.some(({ template }) => template?.rule === scope)) {
      warnOf(scope, `'${scope.split(":")[0]}', which is no source's extension`, []);
    }
    if (DECLARATIONS[key].scope === "program" && scope && !byProgram.has(scope)) {
      warnOf(scope, `the program '${scope}', which has no source`, byProgram.keys());
    }
  }
  for (const { word, origin } of items(config, "tests")) {
    if (scopes.has(packageAt(word)) || byProgram.has(word)) continue;
    const label = settingName(origin.file, "tests");
    const message = `${label} names '${word}', which is no package, file or program`;
    warn({ message, origin, notes: suggest(word, [...scopes, ...byProgram.keys()]) });
  }
}

/** A program would be wrong without its block data, so such a name is an error. */
function findMissingBlockData({ config }: Project, objects: Objects): Problem[] {
  return config.entries.filter(({ key }) => key === "blockData").flatMap(({ value, origin }) =>
    (value as readonly string[]).filter((word) => objects.named(word).length === 0).map((word) => ({
      message: `no source gives the block data '${word}'`,
      origin,
      notes: suggest(word, objects.all.map(({ name }) => `${name}.o`)),
    }))
  );
}
