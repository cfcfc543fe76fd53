// The targets of a make's step, and those of them that it selects.

import { relative } from "../../base/path.ts";
import { enclosing, type MakeStep, nearestSetting } from "../../config/fcm_make/model.ts";
import { suffixOf } from "../../config/model.ts";
import { NO_SYMBOLS } from "../../scan/symbols.ts";
import type { Source } from "../../sources/discover.ts";
import { nameSpaceOf, type Product } from "../../sources/name_spaces.ts";
import { takesKeys } from "../../sources/types.ts";
import { moduleFileNames } from "../../tools/compilers.ts";
import { definitions, type Recipe, type Work } from "../catalog.ts";
import type { HeaderFile } from "../headers.ts";
import { ObjectIndex, type Objects } from "../object_index.ts";
import { findObjects } from "../objects.ts";
import { copyStep, type Step, type Target, textStep } from "../plan.ts";
import { duplicateWarning, type Project, writtenPath } from "../project.ts";
import { scanModeOf } from "../steps/compiler.ts";
import { interfaceFiles } from "../steps/interface.ts";
import { declaredObjects, refuseMissing } from "./dependencies.ts";
import { linkOrder } from "./link_order.ts";
import { productsStep } from "./products.ts";
import { checkNames, isSelected, moduleTarget, renamed, type Selectable } from "./selection.ts";

interface Candidate extends Selectable {
  readonly kind: Target["kind"];
  readonly output: string;
  readonly recipe: Recipe;
  readonly source?: Source;
}

/** Of the names that are `asked` for, with or without "STEP/", those of other steps are passed over. */
export function workOfStep(
  project: Project,
  step: MakeStep,
  treeHeaders: ReadonlyMap<string, HeaderFile>,
  asked: readonly string[],
): Work {
  const objects = step.class === "build"
    ? findObjects(project, treeHeaders)
    : new ObjectIndex(project, () => NO_SYMBOLS);
  const generated = interfaceFiles(project, [...objects.byName.values()].reverse());
  const headers = new Map([...generated, ...treeHeaders]);
  const candidates = [
    ...headerTargets(project, step, headers, objects),
    ...step.class === "build"
      ? [...objectTargets(project, step, objects), ...fileTargets(project, step)]
      : processTargets(project, step),
  ];

  const targets = new Map<string, Target>(), recipes = new Map<string, Recipe>();
  const possible = new Map<string, readonly string[]>();
  for (const [name, namesakes] of Map.groupBy(candidates, ({ name }) => name)) {
    const { kind, output, source, recipe } = namesakes.reduce((a, b) =>
      (a.source?.generation ?? 0) > (b.source?.generation ?? 0) ? a : b
    );
    const problems = namesakes.flatMap((other) =>
      source && other.source
        ? duplicateWarning(project, `the target ${name}`, source, other.source)
        : []
    );
    const object = recipe.make === "object" && kind === "object" ? recipe.object : undefined;
    const defines = object && definitions(object);
    targets.set(name, {
      name,
      kind,
      output,
      source: source && writtenPath(source),
      defines,
      modules: object?.modules,
      ownExeDep: kind === "program" || undefined,
    });
    recipes.set(name, problems.length > 0 ? { make: "clash", problems } : recipe);
    possible.getOrInsert(output, []);
    const suffix = suffixOf(project.config, "mod");
    if (object) {
      possible.set(
        output,
        object.modules.flatMap((unit) => moduleFileNames(unit, suffix)),
      );
    }
  }

  const selected = candidates.filter((each) =>
    asked.length > 0
      ? asked.includes(each.name) || asked.includes(`${step.name}/${each.name}`)
      : isSelected(step, each)
  );
  for (const { within } of selected.filter(({ category }) => category === "bin")) {
    const calls = nearestSetting(step, "dep.bin", within);
    const missing = calls?.words.find((word) => !targets.has(word));
    if (calls && missing) refuseMissing(step, calls, missing, within, targets.keys());
  }
  const declared = declaredObjects(project, step, objects);
  const packages = new Set(project.sources.flatMap((source) => enclosing(nameSpaceOf(source))));
  return {
    catalog: {
      objects,
      headers,
      packages,
      tests: [],
      targets,
      recipes,
      possible,
      declaredObjects: declared,
      inLinkOrder: linkOrder(project, step, { objects, headers, declaredObjects: declared }),
    },
    names: [...new Set(selected.map(({ name }) => name))].sort(),
    problems: checkNames(step, new Set(targets.keys()), packages, project.warn),
    always: ownSteps(project, step),
  };
}

/** The steps that are run whatever the targets. */
function ownSteps(project: Project, step: MakeStep): Step[] {
  if (step.class !== "preprocess") return [];
  const products = project.sources.flatMap((source): Product[] => {
    const path = project.conventions.preprocessedPath(source);
    return path ? [[nameSpaceOf(source), path, writtenPath(source)]] : [];
  });
  return [productsStep(project.folders, products)];
}

/** Sources are pre-processed in an early stage, so their targets need no further step. */
function processTargets({ sources, folders }: Project, step: MakeStep): Candidate[] {
  return sources.filter(({ type }) => takesKeys(type)).map((source) => {
    const name = renamed(step, nameSpaceOf(source));
    return {
      name,
      task: "process",
      category: "src",
      within: source.within,
      kind: "include",
      output: `${folders.ppsrc}/${name}`,
      recipe: { make: "steps", steps: () => [], needs: () => [] },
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
): Candidate[] {
  return [...headers].map(([name, header]) => {
    const { source, output, duplicates: problems = [] } = header;
    const needs = () => {
      const isExcluded = project.conventions.exclusionsOf(source);
      const isFortran = source.type.kind === "fortran" || source.type.flags.has("FORTRAN");
      const { includes, uses } = header.facts(
        isFortran ? scanModeOf(project, source) : "directives",
      );
      return [
        ...includes.filter((each) => each.style !== "angled" && !isExcluded("INC", each.name))
          .map((each) => each.name).filter((each) => headers.has(each)),
        ...uses.filter((each) => objects.byModule.has(each.name) && !isExcluded("USE", each.name))
          .map((each) => moduleTarget(step, each.name)),
      ];
    };
    return {
      name,
      task: header.declares ? "ext-iface" : "install",
      category: "include",
      within: source.within,
      kind: "include",
      output,
      recipe: problems.length > 0
        ? { make: "clash", problems }
        : { make: "steps", steps: () => [header.step()], needs },
      source,
    };
  });
}

function objectTargets(
  { config, folders }: Project,
  step: MakeStep,
  objects: Objects,
): Candidate[] {
  const found: Candidate[] = [];
  const all = [...objects.byName.values()];
  for (const object of all) {
    const { source, output, program, modules } = object;
    const compiled = {
      within: source.within,
      source,
      output,
      recipe: { make: "object", object } as const,
    };
    const name = relative(folders.obj, output);
    found.push({ ...compiled, name, task: "compile", category: "o", kind: "object" });
    for (const module of modules.filter((unit) => !unit.includes("@"))) {
      const name = moduleTarget(step, module);
      found.push({ ...compiled, name, task: "compile+", category: "include", kind: "include" });
    }
    if (program === undefined) continue;
    const linked = renamed(step, program);
    const within = [linked, ...enclosing(nameSpaceOf(source))];
    found.push({
      name: linked,
      task: "link",
      category: "bin",
      within,
      kind: "program",
      output: `${folders.bin}/${linked}`,
      recipe: { make: "program", object, within },
      source,
    });
  }
  for (const [folder, members] of byFolder(all, ({ source }) => source)) {
    const name = renamed(step, inFolder(folder, `libo${suffixOf(config, "lib")}`));
    const within = [name, ...enclosing(folder)];
    found.push({
      name,
      task: "archive",
      category: "lib",
      within,
      kind: "library",
      output: `${folders.lib}/${name}`,
      recipe: { make: "archive", objects: members, within },
    });
  }
  return found;
}

/** Scripts, data files, and for each folder an empty file that stands for all the data in it. */
function fileTargets({ config, sources, folders, files }: Project, step: MakeStep): Candidate[] {
  const scripts = sources.filter(({ type }) => type.kind === "script").map((source): Candidate => {
    const name = renamed(step, source.name);
    const target = { name, source, within: source.within, output: `${folders.bin}/${name}` };
    const recipe = { make: "copy", from: source } as const;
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
    const recipe = { make: "steps", steps: () => [make(output)], needs: () => needs } as const;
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
    const { path } = source, id = nameSpaceOf(source);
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

function inFolder(folder: string, name: string): string {
  return folder ? `${folder}/${name}` : name;
}
