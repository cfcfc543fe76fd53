// Plans a build of sources in three phases: generating, pre-processing, and the targets.

import { BldError } from "../base/problem.ts";
import type { Folders } from "../config/model.ts";
import type { Source } from "../sources/discover.ts";
import { type Catalog, definitions } from "./catalog.ts";
import { StepCollector } from "./collector.ts";
import { Search } from "./dependencies/search.ts";
import { workOfStep } from "./fcm_make/catalog.ts";
import { workOfBuild } from "./goals.ts";
import { type HeaderFile, treeHeaders } from "./headers.ts";
import type { Background, Leftover, Plan, Step } from "./plan.ts";
import { emptyPlan, type Planner } from "./planner.ts";
import { isSameFile, type Project } from "./project.ts";
import { scanModeOf } from "./steps/compiler.ts";
import { generateSteps } from "./steps/generate.ts";
import { preprocessSteps } from "./steps/preprocess.ts";

export class SourcePlanner implements Planner {
  readonly sources: readonly Source[];
  readonly parents: readonly Folders[];
  #headers: ReadonlyMap<string, HeaderFile> = new Map();
  #byOutput?: ReadonlyMap<string | undefined, Source>;
  #phase = 0;
  #early: Plan;

  constructor(private readonly project: Project) {
    this.sources = project.sources;
    this.parents = project.parents;
    const { runsInPlace } = project.conventions;
    this.#early = {
      ...emptyPlan(project),
      phase: "sources",
      runsInPlace,
      background: backgroundOf(project),
    };
  }

  get phase(): Plan["phase"] {
    return this.#phase === 2 ? "targets" : "sources";
  }

  advance(): void {
    this.#phase++;
  }

  contradicts(): boolean {
    return false;
  }

  plan(): Plan {
    const { project } = this;
    if (this.#phase === 2) return this.#complete(project.targets, project.lenient);
    const generating = generateSteps(project);
    if (this.#phase === 0) return { ...this.#early, ...planUntilStable(project, () => generating) };
    const headers = this.#headers = treeHeaders(project);
    const collect = (
      search: Search,
    ) => [...generating, ...preprocessSteps({ project, search, headers })];
    this.#early = { ...this.#early, ...planUntilStable(project, collect) };
    project.flushWarnings();
    return this.#early;
  }

  /** Scans the result of a pre-processing step ahead of `complete`, while others are running. */
  readAhead({ output }: Step): void {
    const { project } = this;
    if (!project.conventions.compilesPreprocessed) return;
    this.#byOutput ??= new Map(
      project.sources.map((each) => [project.conventions.preprocessedPath(each), each]),
    );
    const source = this.#byOutput.get(output);
    if (source) project.scanner.facts(output, scanModeOf(project, source));
  }

  /** The whole plan for these targets, or for the configuration's if there are none. */
  #complete(asked: readonly string[], lenient = false): Plan {
    const { project } = this;
    using _flush = { [Symbol.dispose]: project.flushWarnings };
    const step = project.config.kind === "make step" && project.config.step;
    const { catalog, names, problems, ...work } = step
      ? workOfStep(project, step, this.#headers, asked)
      : workOfBuild(project, this.#headers, asked);
    if (problems.length > 0 && !lenient) throw new BldError(problems);
    problems.forEach(project.warn);
    const always = [...this.#early.steps.values(), ...work.always];
    const goals = new Map<string, readonly string[]>();
    const { steps, leftovers } = planUntilStable(project, (search) => {
      const collector = new StepCollector(project, catalog, search);
      for (const name of names) goals.set(name, collector.target(name));
      return [...always, ...collector.steps()];
    });
    refuseSharedModules(steps);
    const possible = new Map(catalog.possible);
    for (const output of steps.keys()) possible.getOrInsert(output, []);
    return {
      ...this.#early,
      phase: "targets",
      steps,
      goals,
      always: [...new Set(always.map(({ output }) => output))],
      targets: catalog.targets,
      possible,
      leftovers,
      background: backgroundOf(project, catalog),
    };
  }
}

/**
 * What a tool finds in `inc` or `lib` depends on what else is built. Say that a source includes
 * <grid.h>, which is both in the tree and on a later -I path. The search guesses that the tree's is
 * not copied into `inc`, and takes the other. If a second source then has it copied, the compiler
 * would read that copy. So we plan again, with the copy known, until no guess turns out wrong.
 */
function planUntilStable(
  project: Project,
  collect: (search: Search) => readonly Step[],
): { steps: Map<string, Step>; leftovers: Leftover[] } {
  const certain = new Set<string>();
  while (true) {
    const search = new Search(project, certain);
    const steps = new Map(collect(search).map((step) => [step.output, step]));
    const mistaken = [...search.passedOver].filter((output) => steps.has(output));
    for (const output of mistaken) certain.add(output);
    if (mistaken.length > 0) continue;
    refuseOverwriting(project, steps);
    return {
      steps,
      leftovers: [...search.leftovers.values()].filter(({ path }) => !steps.has(path)),
    };
  }
}

function backgroundOf(project: Project, catalog?: Catalog): Background {
  const { sources } = project;
  const objects = [...catalog?.objects.byName.values() ?? []];
  return {
    ...emptyPlan(project).background,
    untyped: sources.filter(({ type }) => type.kind === "data").map(({ path }) => path),
    leftOut: objects.filter(({ source }) => !source.listed)
      .map((object) => ({ path: object.source.path, defines: definitions(object) })),
    sources: sources.filter(({ type }) => type.kind === "fortran" || type.kind === "c").map((
      { path },
    ) => path),
  };
}

function refuseOverwriting({ files, sources }: Project, steps: Plan["steps"]): void {
  const byInode = Map.groupBy(
    sources.filter(({ template }) => !template),
    ({ path }) => files.stat(path).inode,
  );
  for (const output of steps.keys()) {
    const source = byInode.get(files.stat(output).inode)
      ?.find(({ path, type }) =>
        isSameFile(files, path, output) && !isOwnScript(type.kind, steps.get(output))
      );
    if (!source) continue;
    throw new BldError([{
      message: `the build would overwrite this source with its output ${output}`,
      origin: { file: source.path },
      notes: ["Keep the build's output folders apart from the source folders."],
    }]);
  }
}

/** Where the root is a source folder too, the `fcm_env.sh` of the last build is found as a source. */
function isOwnScript(kind: string, step?: Step): boolean {
  return kind === "script" && step?.kind === "write";
}

/** Two objects that are both built must not write one module file. */
function refuseSharedModules(steps: Plan["steps"]): void {
  const makers = new Map<string, Step>();
  for (const step of steps.values()) {
    for (const unit of step.modules?.units ?? []) {
      const first = makers.getOrInsert(unit, step);
      if (first === step) continue;
      throw new BldError([{
        message: `the module ${unit} is defined twice, in two files that are both needed`,
        notes: [first, step].map(({ original }) => original?.path ?? "").concat(
          "Rename or remove one.",
        ),
      }], "build");
    }
  }
}
