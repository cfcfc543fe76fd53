// Makes the Plan, in two parts: what must be pre-processed, and then, from its results, the rest.

import { BldError } from "../base/problem.ts";
import type { OutputType } from "../config/declarations.ts";
import { suffixOf } from "../config/model.ts";
import type { Source } from "../sources/discover.ts";
import { catalogOf } from "./catalog.ts";
import { environmentSteps } from "./extras.ts";
import { Gathering } from "./gather.ts";
import { chooseGoals } from "./goals.ts";
import { type Header, treeHeaders } from "./headers.ts";
import { readingOf } from "./objects.ts";
import type { Obstacle, Plan, Step } from "./plan.ts";
import { preprocessSteps } from "./preprocess.ts";
import { isSameFile, preprocessedPath, type Project } from "./project.ts";
import { Search } from "./search.ts";

export class Planner {
  readonly #headers: ReadonlyMap<string, Header>;
  #byOutput?: ReadonlyMap<string | undefined, Source>;
  /** The steps that pre-process. They must be run before `complete` is called. */
  readonly preprocessing: Plan;

  constructor(private readonly project: Project) {
    const { config, folders, tools } = project;
    const suffix = (type: OutputType) => suffixOf(config, type);
    const headers = this.#headers = treeHeaders(project);
    this.preprocessing = {
      folders,
      suffixes: {
        mk: suffix("mk"),
        done: suffix("done"),
        idone: suffix("idone"),
        flags: suffix("flags"),
      },
      shell: tools.shell,
      environment: tools.environment,
      ...settle(project, (search) => preprocessSteps({ project, search, headers })),
      goals: new Map(),
      always: [],
      targets: new Map(),
      possible: new Map(),
    };
  }

  /** Scans the result of a pre-processing step ahead of `complete`, while others are running. */
  scanEarly({ output }: Step): void {
    const { project } = this;
    this.#byOutput ??= new Map(
      project.sources.map((each) => [preprocessedPath(project, each), each]),
    );
    const source = this.#byOutput.get(output);
    if (source) project.scanner.facts(output, readingOf(project, source));
  }

  /** The whole plan for these targets, or for the configuration's if there are none. */
  complete(asked: readonly string[], lenient = false): Plan {
    const { project, preprocessing } = this;
    const catalog = catalogOf(project, this.#headers);
    const { names, problems } = chooseGoals(project, catalog, asked);
    if (problems.length > 0 && !lenient) throw new BldError(problems);
    problems.forEach(project.warn);
    const eager = [...catalog.headers.values()].filter((each) => each.eager && each.source.listed);
    const always = [
      ...preprocessing.steps.values(),
      ...eager.map((header) => header.step()),
      ...environmentSteps(project),
    ];
    const goals = new Map<string, readonly string[]>();
    const { steps, obstacles } = settle(project, (search) => {
      const gathering = new Gathering(project, catalog, search);
      for (const name of names) goals.set(name, gathering.target(name));
      return [...always, ...gathering.steps()];
    });
    refuseSharedModules(steps);
    const possible = new Map(catalog.possible);
    for (const output of steps.keys()) possible.getOrInsert(output, []);
    return {
      ...preprocessing,
      steps,
      goals,
      always: [...new Set(always.map(({ output }) => output))],
      targets: catalog.targets,
      possible,
      obstacles,
    };
  }
}

/** What a tool finds depends on what else is built, so plan again until each guess holds. */
function settle(
  project: Project,
  gather: (search: Search) => readonly Step[],
): { steps: Map<string, Step>; obstacles: Obstacle[] } {
  const certain = new Set<string>();
  while (true) {
    const search = new Search(project, certain);
    const steps = new Map(gather(search).map((step) => [step.output, step]));
    const mistaken = [...search.passedOver].filter((output) => steps.has(output));
    for (const output of mistaken) certain.add(output);
    if (mistaken.length > 0) continue;
    refuseOverwriting(project, steps);
    return {
      steps,
      obstacles: [...search.obstacles.values()].filter(({ path }) => !steps.has(path)),
    };
  }
}

function refuseOverwriting({ files, sources }: Project, steps: Plan["steps"]): void {
  const byInode = Map.groupBy(sources, ({ path }) => files.look(path).inode);
  for (const output of steps.keys()) {
    const source = byInode.get(files.look(output).inode)
      ?.find(({ path, type }) =>
        isSameFile(files, path, output) && !isEcho(type.kind, steps.get(output))
      );
    if (!source) continue;
    throw new BldError([{
      message: `the build would overwrite this source with its output ${output}`,
      origin: { file: source.path },
      notes: ["Keep the output folders (dir::*) apart from the source folders."],
    }]);
  }
}

/** Where the root is a source folder too, the environment scripts come back as sources. */
function isEcho(kind: string, step?: Step): boolean {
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
