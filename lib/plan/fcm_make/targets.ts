// The targets of a make's step, and those of them that it selects.

import { enclosing, type MakeStep, nearestSetting } from "../../config/fcm_make/model.ts";
import { suffixOf } from "../../config/model.ts";
import { NO_SYMBOLS } from "../../scan/symbols.ts";
import type { Source } from "../../sources/discover.ts";
import type { Product } from "../../sources/file_lists.ts";
import { declaredFiles, inFolder, nameSpaceOf } from "../../sources/name_spaces.ts";
import { takesKeys } from "../../sources/types.ts";
import { copyRecipe, objectCandidate, programCandidate } from "../candidates.ts";
import { type Candidate, type Catalog, makeCatalog } from "../catalog.ts";
import type { HeaderFile } from "../headers.ts";
import { settleNames } from "../objects/bare_names.ts";
import { findObjects } from "../objects/find.ts";
import { Objects } from "../objects/views.ts";
import { copyStep, type Step, textStep } from "../plan.ts";
import { duplicateWarning, type Project, writtenPath } from "../project.ts";
import type { TargetSurvey } from "../scheme.ts";
import { scanModeOf } from "../steps/compiler.ts";
import { interfaceFiles } from "../steps/interface.ts";
import { declaredObjects, refuseMissing } from "./dependencies.ts";
import { linkOrder } from "./link_order.ts";
import { listStep } from "./products.ts";
import { checkNames, isSelected, moduleTarget, renamed, type Selectable } from "./selection.ts";

type MakeTarget = Candidate & Selectable;

export function surveyStep(
  project: Project,
  step: MakeStep,
  treeHeaders: ReadonlyMap<string, HeaderFile>,
): TargetSurvey {
  const objects = step.class === "build"
    ? nameObjects(project, treeHeaders)
    : new Objects(project, [], () => NO_SYMBOLS);
  const headers = new Map([...interfaceFiles(project, objects), ...treeHeaders]);
  const offered = [
    ...headerTargets(project, step, headers, objects),
    ...step.class === "build"
      ? [...objectTargets(project, step, objects), ...fileTargets(project, step)]
      : processTargets(project, step),
  ];
  const packages = new Set(project.sources.flatMap((source) => enclosing(nameSpaceOf(source))));
  const graph = { objects, headers, declaredObjects: declaredObjects(step, objects) };
  const catalog = makeCatalog(project, {
    ...graph,
    packages,
    candidates: settleNamesakes(project, offered),
    inLinkOrder: linkOrder(project, step, graph),
  });
  return {
    catalog,
    goals: selectGoals(project, step, offered, catalog),
    problems: checkNames(step, new Set(catalog.targets.keys()), packages, project.warn),
    always: ownSteps(project, step),
  };
}

function nameObjects(project: Project, headers: ReadonlyMap<string, HeaderFile>): Objects {
  const { found, symbolsOf } = findObjects(project, headers);
  const { objects, clashes } = settleNames(project, found);
  return new Objects(project, objects, symbolsOf, clashes);
}

/** Of targets with one name the latest make's is taken. Two of that make's own are a clash. */
function settleNamesakes(project: Project, offered: readonly MakeTarget[]): Candidate[] {
  const generation = ({ source }: Candidate) => source?.generation ?? 0;
  return [...Map.groupBy(offered, ({ name }) => name)].map(([name, namesakes]) => {
    const winner = namesakes.reduce((a, b) => generation(a) > generation(b) ? a : b);
    const clashes = namesakes.flatMap(({ source }) =>
      winner.source && source
        ? duplicateWarning(project, `the target ${name}`, winner.source, source)
        : []
    );
    return clashes.length > 0 ? { ...winner, recipe: { clashes } } : winner;
  });
}

/** Of the names that are asked for, with or without "STEP/", those of other steps are passed over. */
function selectGoals(
  { targets: asked }: Project,
  step: MakeStep,
  offered: readonly MakeTarget[],
  { targets }: Catalog,
): string[] {
  const selected = offered.filter((target) =>
    asked.length > 0
      ? asked.includes(target.name) || asked.includes(`${step.name}/${target.name}`)
      : isSelected(step, target)
  );
  for (const { within } of selected.filter(({ category }) => category === "bin")) {
    const calls = nearestSetting(step, "dep.bin", within);
    const missing = calls?.words.find((word) => !targets.has(word));
    if (calls && missing) refuseMissing(step, calls, missing, within, targets.keys());
  }
  return [...new Set(selected.map(({ name }) => name))].sort();
}

/** The steps that are run whatever the targets. */
function ownSteps(project: Project, step: MakeStep): Step[] {
  const { folders, files } = project;
  const declared = listStep(folders, "sources", declaredFiles(step, files));
  if (step.class !== "preprocess") return [declared];
  const products = project.sources.flatMap((source): Product[] => {
    const path = project.conventions.preprocessedPath(source);
    return path ? [[nameSpaceOf(source), path, writtenPath(source)]] : [];
  });
  return [declared, listStep(folders, "products", products)];
}

/** Sources are pre-processed in an earlier phase, so their targets need no further step. */
function processTargets({ sources, folders }: Project, step: MakeStep): MakeTarget[] {
  return sources.filter(({ type }) => takesKeys(type)).map((source) => {
    const name = renamed(step, nameSpaceOf(source));
    return {
      name,
      task: "process",
      category: "src",
      within: source.within,
      kind: "include",
      output: `${folders.ppsrc}/${name}`,
      recipe: {},
      source,
    };
  });
}

/** A header is of use to others only with the headers and modules that it asks for. */
function headerTargets(
  project: Project,
  step: MakeStep,
  headers: ReadonlyMap<string, HeaderFile>,
  objects: Objects,
): MakeTarget[] {
  return [...headers].map(([name, header]) => {
    const { source, output, duplicates: clashes } = header;
    const needs = () => {
      const isExcluded = project.conventions.exclusionsOf(source);
      const isFortran = source.type.kind === "fortran" || source.type.flags.has("FORTRAN");
      const { includes, uses } = header.facts(
        isFortran ? scanModeOf(project, source) : "directives",
      );
      const included = includes.filter(({ style }) => style !== "angled").map(({ name }) => name)
        .filter((file) => headers.has(file) && !isExcluded("INC", file));
      const used = uses.map(({ name }) => name)
        .filter((module) => objects.byModule.has(module) && !isExcluded("USE", module));
      return [...included, ...used.map((module) => moduleTarget(step, module))];
    };
    return {
      name,
      task: header.declares ? "ext-iface" : "install",
      category: "include",
      within: source.within,
      kind: "include",
      output,
      recipe: { clashes, steps: () => [header.step()], needs },
      source,
    };
  });
}

function objectTargets(project: Project, step: MakeStep, objects: Objects): MakeTarget[] {
  const found: MakeTarget[] = [];
  const { config, folders } = project;
  for (const object of objects.all) {
    const { source, program, modules } = object;
    const compiled = { ...objectCandidate(project, object), within: source.within };
    found.push({ ...compiled, task: "compile", category: "o" });
    for (const module of modules.filter((unit) => !unit.includes("@"))) {
      const name = moduleTarget(step, module);
      found.push({ ...compiled, name, task: "compile+", category: "include", kind: "include" });
    }
    if (program === undefined) continue;
    const linked = renamed(step, program);
    const within = [linked, ...enclosing(nameSpaceOf(source))];
    found.push({
      ...programCandidate(project, linked, object, within),
      task: "link",
      category: "bin",
      within,
      ownExeDep: true,
    });
  }
  for (const [folder, members] of byFolder(objects.all, ({ source }) => source)) {
    const name = renamed(step, inFolder(folder, `libo${suffixOf(config, "lib")}`));
    const within = [name, ...enclosing(folder)];
    found.push({
      name,
      task: "archive",
      category: "lib",
      within,
      kind: "library",
      output: `${folders.lib}/${name}`,
      recipe: { link: { kind: "archive", roots: members, within } },
    });
  }
  return found;
}

/** Scripts, data files, and for each folder an empty file that stands for all the data in it. */
function fileTargets(project: Project, step: MakeStep): MakeTarget[] {
  const { config, sources, folders, files } = project;
  const scripts = sources.filter(({ type }) => type.kind === "script").map((source): MakeTarget => {
    const name = renamed(step, source.name);
    const target = { name, source, within: source.within, output: `${folders.bin}/${name}` };
    const recipe = copyRecipe(project, source, target.output);
    return { ...target, task: "install", category: "bin", kind: "script", recipe };
  });
  const installed = (
    usual: string,
    scope: string,
    make: (output: string) => Step,
    needs: string[],
  ) => {
    const name = renamed(step, usual);
    const output = `${folders.etc}/${name}`;
    const recipe = { steps: () => [make(output)], needs: () => needs };
    const within = enclosing(scope);
    return {
      name,
      output,
      within,
      task: "install",
      category: "etc",
      kind: "data",
      recipe,
    } as const;
  };
  const data = sources.filter(({ type }) => type.kind === "data").map((source) => {
    const { path } = source;
    const id = nameSpaceOf(source);
    const copy = (output: string) => copyStep(path, output, files.stat(path).executable);
    return { ...installed(id, id, copy, []), source };
  });
  const groups = [...byFolder(data, ({ source }) => source)].map(([folder, members]) =>
    installed(
      inFolder(folder, suffixOf(config, "etc")),
      folder,
      (output) => textStep(output, []),
      members.map(({ name }) => name),
    )
  );
  return [...scripts, ...data, ...groups];
}

/** The items in and below each folder. */
function byFolder<T>(items: readonly T[], sourceOf: (item: T) => Source): Map<string, T[]> {
  const folders = new Map<string, T[]>();
  for (const item of items) {
    for (const folder of enclosing(sourceOf(item).package)) {
      folders.getOrInsert(folder, []).push(item);
    }
  }
  return folders;
}
