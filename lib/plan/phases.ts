// Plans a build of sources in phases: generating, pre-processing, and the targets. Where a rule runs
// a program of this build, further phases pre-process and build that program first.

import { isInside } from "../base/path.ts";
import { BldError } from "../base/problem.ts";
import type { WarningBuffer } from "../base/warnings.ts";
import type { Folders } from "../config/model.ts";
import type { Source } from "../sources/discover.ts";
import type { RuleJob } from "../sources/rules.ts";
import type { Catalog } from "./catalog.ts";
import { StepCollector } from "./collector.ts";
import { treeHeaders } from "./headers.ts";
import { LinkChecks } from "./links/checks.ts";
import { programsOfRound, projectBefore, splitIntoRounds } from "./native/rounds.ts";
import { definitions } from "./objects/object.ts";
import type { Background, Plan, Step } from "./plan.ts";
import { emptyPlan, type Planner, type PlanRequest } from "./planner.ts";
import type { Project } from "./project.ts";

import type { Scanner } from "./scanner.ts";
import type { Scheme } from "./scheme.ts";
import { planUntilStable } from "./stable.ts";
import { scanModeOf } from "./steps/compiler.ts";
import { generateSteps } from "./steps/generate.ts";
import { preprocessSteps } from "./steps/preprocess.ts";
import { ruleStep } from "./steps/rule.ts";

/** Plans one phase, on top of the steps of those before it. */
type Phase = (earlier: readonly Step[]) => Plan;

export class SourcePlanner implements Planner {
  readonly sources: readonly Source[];
  readonly parents: readonly Folders[];
  readonly #project: Project;
  readonly #checks: LinkChecks;
  /** The sources by the paths of their pre-processed forms. */
  readonly #preprocessed = new Map<string, Source>();
  /** The current phase, and those that follow it. */
  readonly #phases: Phase[];
  #earlier: readonly Step[] = [];
  #latest?: Plan;

  constructor(
    request: PlanRequest,
    private readonly scheme: Scheme,
    scanner: Scanner,
    private readonly warnings: WarningBuffer,
  ) {
    const { conventions, sources, parents } = scheme;
    this.sources = sources;
    this.parents = parents;
    for (const source of sources) {
      const path = conventions.preprocessedPath(source);
      if (path) this.#preprocessed.set(path, source);
    }
    const isLeftover = leftoverTest(request, scheme, this.#preprocessed);
    const { isExcluded = () => false } = scheme;
    this.#project = { ...request, conventions, sources, parents, scanner, isLeftover, isExcluded };
    this.#checks = new LinkChecks(this.#project);
    const [first, ...later] = splitIntoRounds(scheme.jobs ?? []);
    this.#phases = [
      () => this.#planGenerating(first),
      ...later.flatMap((jobs, i) => this.#phasesOfRound(jobs, later.slice(i).flat())),
      (earlier) => this.#planPreprocessing(this.#project, earlier),
      (earlier) => this.#planTargets(earlier),
    ];
  }

  get phase(): Plan["phase"] {
    return this.#phases.length > 1 ? "sources" : "targets";
  }

  plan(): Plan {
    try {
      this.#latest = this.#phases[0](this.#earlier);
      return this.#latest;
    } finally {
      this.warnings.flush();
    }
  }

  advance(): void {
    const { steps } = this.#latest ?? this.plan();
    this.#earlier = [...steps.values()];
    this.#latest = undefined;
    this.#phases.shift();
  }

  readAhead({ output }: Step): void {
    const project = this.#project;
    const source = this.#preprocessed.get(output);
    if (!source || !project.conventions.compilesPreprocessed) return;
    project.scanner.facts(output, scanModeOf(project, source));
  }

  contradicts(step: Step): boolean {
    return this.#checks.check(step) === "contradicted";
  }

  #planGenerating(jobs: readonly RuleJob[]): Plan {
    const project = this.#project;
    const steps = [...generateSteps(project), ...jobs.map((job) => ruleStep(project, job))];
    return { ...sourcesPlan(project), ...planUntilStable(project, [], () => steps) };
  }

  /** `pending` holds the jobs of this round and of all later ones. */
  #phasesOfRound(jobs: readonly RuleJob[], pending: readonly RuleJob[]): Phase[] {
    // The sources can be read only once the rounds before have run.
    let project: Project | undefined;
    const projectNow = () => project ??= projectBefore(this.#project, pending);
    return [
      (earlier) => this.#planPreprocessing(projectNow(), earlier),
      (earlier) => this.#planRound(projectNow(), jobs, earlier),
    ];
  }

  #planRound(project: Project, jobs: readonly RuleJob[], earlier: readonly Step[]): Plan {
    const { catalog } = this.scheme.survey(project, treeHeaders(project));
    const programs = programsOfRound(jobs, catalog);
    const planned = planUntilStable(project, earlier, (search) => {
      const collector = new StepCollector(project, catalog, search, this.#checks);
      for (const name of programs) collector.addTarget(name);
      return [...collector.finish(), ...jobs.map((job) => ruleStep(project, job))];
    });
    const background = describeBackground(project, catalog);
    return { ...sourcesPlan(project), ...planned, targets: catalog.targets, background };
  }

  #planPreprocessing(project: Project, earlier: readonly Step[]): Plan {
    const headers = treeHeaders(project);
    const planned = planUntilStable(
      project,
      earlier,
      (search) => preprocessSteps({ project, search, headers }),
    );
    return { ...sourcesPlan(project), ...planned };
  }

  #planTargets(earlier: readonly Step[]): Plan {
    const project = this.#project;
    const survey = this.scheme.survey(project, treeHeaders(project));
    const { catalog, problems } = survey;
    if (problems.length > 0 && !project.lenient) throw new BldError(problems);
    problems.forEach(project.warn);

    const always = [...earlier, ...survey.always];
    const goals = new Map<string, readonly string[]>();
    const { steps, leftovers } = planUntilStable(project, earlier, (search) => {
      const collector = new StepCollector(project, catalog, search, this.#checks);
      for (const name of survey.goals) goals.set(name, collector.addTarget(name));
      return [...survey.always, ...collector.finish()];
    });
    survey.review?.(steps);
    const possible = new Map(catalog.possible);
    for (const output of steps.keys()) possible.getOrInsert(output, []);
    return {
      ...sourcesPlan(project),
      phase: "targets",
      steps,
      goals,
      always: [...new Set(always.map(({ output }) => output))],
      targets: catalog.targets,
      possible,
      leftovers,
      publicHeaders: survey.publicHeaders,
      background: describeBackground(project, catalog),
    };
  }
}

/** A plan that makes sources, and has no steps yet. */
function sourcesPlan(project: Project): Plan {
  const { runsInPlace } = project.conventions;
  const background = describeBackground(project);
  return { ...emptyPlan(project), phase: "sources", runsInPlace, background };
}

function describeBackground(project: Project, catalog?: Catalog): Background {
  const pathsOf = (...kinds: string[]) =>
    project.sources.filter(({ type }) => kinds.includes(type.kind)).map(({ path }) => path);
  const unlisted = catalog?.objects.all.filter(({ source }) => !source.listed) ?? [];
  return {
    ...emptyPlan(project).background,
    untyped: pathsOf("data"),
    headers: pathsOf("include"),
    leftOut: unlisted.map((object) => ({ path: object.source.path, defines: definitions(object) })),
    sources: pathsOf("fortran", "c"),
  };
}

/** What an earlier build has generated or pre-processed is left over once it is no source's. */
function leftoverTest(
  { folders, earlier }: PlanRequest,
  { sources, isDropped }: Scheme,
  preprocessed: ReadonlyMap<string, Source>,
): Project["isLeftover"] {
  const current = new Set([...sources.map(({ path }) => path), ...preprocessed.keys()]);
  return (path, claimed) => {
    if (isInside(folders.ppsrc, path) && earlier.made(path)) return !current.has(path);
    return earlier.isLeftover(path, claimed) || !claimed && isDropped?.(path) === true;
  };
}
