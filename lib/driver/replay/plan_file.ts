// The stored plan. It is laid out so that a build reads no more of it than a change reaches.
//
// The first line is an index: how the steps depend on files and on each other, and the evidence that
// the plan rests on. The second holds what only advice on a failure needs. Then each step has a line.
// The file has no seal of its own: the snapshot, which only this same code reads, holds its digest.

import { digestBytes } from "../../base/digest.ts";
import { attempt, writeAtomically } from "../../base/disk.ts";
import type { AnsweredQuestion } from "../../base/evidence.ts";
import type { Folders } from "../../config/model.ts";
import {
  knowFurtherOutputs,
  outputsOf,
  type Plan,
  type Step,
  workingFolder,
} from "../../plan/plan.ts";
import { statePath } from "../../state/layout.ts";
import { writtenHeaders } from "../../state/written_headers.ts";
import type { BuildContext } from "../context.ts";
import type { RecordingPlanner } from "./recorder.ts";

/** Files are named by their place in `paths`, and steps by theirs in the plan. */
export interface PlanIndex {
  readonly paths: readonly string[];
  readonly steps: readonly IndexedStep[];
  /** The phase of each round is "sources", but for the last. */
  readonly lastRound: number;
  /** The files whose whole content planning used, with their digests. */
  readonly contents: readonly (readonly [path: number, digest: string])[];
  readonly questions: readonly string[];
  readonly answers: readonly (readonly [question: number, gist: string, paths: number[]])[];
  /** The files in `inc` that steps read and none makes. A model's own tools may rewrite them. */
  readonly writtenHeaders: readonly string[];
  /** The folders in which compiles leave files, and whether each is a working folder. */
  readonly compileFolders: readonly (readonly [folder: string, isWorking: boolean])[];
  readonly parents: readonly Folders[];
  readonly common: Omit<Plan, "steps" | keyof Catalogue>;
}

export interface IndexedStep {
  readonly round: number;
  readonly outputs: readonly number[];
  readonly inputs: readonly number[];
  /** Twice the place of each step whose modules it uses, plus one if it extends them. */
  readonly uses: readonly number[];
}

type Catalogue = Pick<Plan, "goals" | "always" | "targets" | "possible" | "background">;

const NEWLINE = 10;

/** Stores a plan that has been carried out, and returns its digest. */
export function writePlan(plan: Plan, planner: RecordingPlanner): string {
  const { steps, goals, always, targets, possible, background, ...common } = plan;
  const catalogue = [[...goals], always, [...targets], [...possible], background];
  const index = indexPlan(plan, planner, { ...common, leftovers: [] });
  const lines = [index, catalogue, ...steps.values().map(withoutEdges)];
  const bytes = new TextEncoder().encode(lines.map((line) => `${JSON.stringify(line)}\n`).join(""));
  writeAtomically(statePath(plan.folders, "plan"), bytes);
  return digestBytes(bytes);
}

function indexPlan(plan: Plan, planner: RecordingPlanner, common: PlanIndex["common"]): PlanIndex {
  const paths = new Map<string, number>();
  const questions = new Map<string, number>();
  const toPath = (path: string) => paths.getOrInsert(path, paths.size);
  const places = new Map(plan.steps.keys().map((output, place) => [output, place]));
  const steps: IndexedStep[] = [];
  const written = new Set<string>();
  const compileFolders = new Map<string, boolean>();
  // A step belongs to no earlier round than those that it needs, even if it was first planned there.
  const roundByPath = new Map<number, number>();
  for (const step of plan.steps.values()) {
    const inputs = step.inputs.map(toPath);
    let round = planner.rounds.get(step.output)!;
    for (const input of inputs) round = Math.max(round, roundByPath.get(input) ?? 0);
    for (const use of step.uses) round = Math.max(round, roundByPath.get(toPath(use.step)) ?? 0);
    const outputs = outputsOf(step).map(toPath);
    for (const output of outputs) roundByPath.set(output, round);
    const uses = step.uses.map((use) => 2 * places.get(use.step)! + Number(use.extends));
    steps.push({ round, outputs, inputs, uses });
    for (const folder of step.sideFiles?.folders ?? []) {
      const isWorking = compileFolders.get(folder) || folder === workingFolder(plan.folders, step);
      compileFolders.set(folder, isWorking);
    }
    for (const path of writtenHeaders(plan, step)) written.add(path);
  }
  const { evidence, parents, lastRound } = planner;
  const contents = [...evidence.contents].map(([path, digest]) => [toPath(path), digest] as const);
  const answers = [...evidence.answers].map(({ question, gist, paths }) =>
    [questions.getOrInsert(question, questions.size), gist, paths.map(toPath)] as const
  );
  return {
    paths: [...paths.keys()],
    steps,
    lastRound,
    contents,
    questions: [...questions.keys()],
    answers,
    writtenHeaders: [...written],
    compileFolders: [...compileFolders],
    parents,
    common,
  };
}

/** A step as it is stored. Lines are left out, since the plan outlasts edits that move them. */
function withoutEdges({ inputs: _inputs, uses: _uses, original, unresolved, ...rest }: Step) {
  return {
    ...rest,
    original: original && { path: original.path, name: original.name, package: original.package },
    unresolved: unresolved.map((missing) => ({
      ...missing,
      origin: { file: missing.origin.file },
    })),
  };
}

/** Undefined unless the file is there, and has this digest. */
export function readPlan(
  { folders, options: { residence } }: Pick<BuildContext, "folders" | "options">,
  digest: string | undefined,
): StoredPlan | undefined {
  const path = statePath(folders, "plan");
  const kept = residence?.recall<StoredPlan>(path);
  if (kept && kept.digest === digest) return kept;
  const bytes = attempt(() => Deno.readFileSync(path));
  if (!bytes || digestBytes(bytes) !== digest) return undefined;
  const stored = new StoredPlan(bytes, digest);
  residence?.keep(path, stored);
  return stored;
}

export class StoredPlan {
  readonly index: PlanIndex;
  readonly steps: Plan["steps"];
  readonly #pathNumbers: ReadonlyMap<string, number>;
  /** By the number of a path, the place of the step that makes it. */
  readonly #makers = new Map<number, number>();
  readonly #lineStarts: number[] = [];
  readonly #readSteps: Step[] = [];
  #catalogue?: Catalogue;

  constructor(private readonly bytes: Uint8Array, readonly digest: string) {
    for (let at = 0; at < bytes.length; at = bytes.indexOf(NEWLINE, at) + 1) {
      this.#lineStarts.push(at);
    }
    this.index = this.#readLine(0);
    const numbers = new Map<string, number>();
    this.index.paths.forEach((path, number) => numbers.set(path, number));
    this.#pathNumbers = numbers;
    const withFurtherOutputs: Step[] = [];
    this.index.steps.forEach(({ outputs }, place) => {
      for (const output of outputs) this.#makers.set(output, place);
      if (outputs.length > 1) withFurtherOutputs.push(this.stepAt(place));
    });
    this.steps = new LazySteps(this);
    knowFurtherOutputs(this.steps, withFurtherOutputs);
  }

  numberOf(path: string): number | undefined {
    return this.#pathNumbers.get(path);
  }

  /** The place of the step that makes a file. */
  placeOf(path: string): number | undefined {
    return this.#makers.get(this.numberOf(path) ?? -1);
  }

  outputAt(place: number): string {
    return this.index.paths[this.index.steps[place].outputs[0]];
  }

  stepAt(place: number): Step {
    const { inputs, uses } = this.index.steps[place];
    return this.#readSteps[place] ??= {
      ...this.#readLine<Step>(2 + place),
      inputs: inputs.map((input) => this.index.paths[input]),
      uses: uses.map((use) => ({ step: this.outputAt(use >> 1), extends: use % 2 === 1 })),
    };
  }

  /** The questions that were asked about any of these files. */
  answersAbout(numbers: ReadonlySet<number>): AnsweredQuestion[] {
    const { answers, questions, paths } = this.index;
    return answers.filter((answer) => answer[2].some((number) => numbers.has(number)))
      .map(([question, gist, about]) => ({
        question: questions[question],
        gist,
        paths: about.map((number) => paths[number]),
      }));
  }

  /** The whole plan, as it is given for a phase to someone who stands in `cwd`. */
  planFor(phase: Plan["phase"], cwd: string): Plan {
    const catalogue = () => this.#catalogue ??= this.#readCatalogue();
    return {
      ...this.index.common,
      phase,
      steps: this.steps,
      get goals() {
        return catalogue().goals;
      },
      get always() {
        return catalogue().always;
      },
      get targets() {
        return catalogue().targets;
      },
      get possible() {
        return catalogue().possible;
      },
      get background() {
        return { ...catalogue().background, cwd };
      },
    };
  }

  #readCatalogue(): Catalogue {
    type Entries = [never, never][];
    const [goals, always, targets, possible, background] = this.#readLine<
      [Entries, Plan["always"], Entries, Entries, Plan["background"]]
    >(1);
    const maps = { goals: new Map(goals), targets: new Map(targets), possible: new Map(possible) };
    return { ...maps, always, background };
  }

  #readLine<T>(number: number): T {
    const line = this.bytes.subarray(this.#lineStarts[number], this.#lineStarts[number + 1]);
    return JSON.parse(DECODER.decode(line));
  }
}

const DECODER = new TextDecoder();

/** The steps by output. Each is read when it is asked for, and all only if they are gone through. */
class LazySteps implements ReadonlyMap<string, Step> {
  #all?: ReadonlyMap<string, Step>;

  constructor(private readonly stored: StoredPlan) {}

  get size(): number {
    return this.stored.index.steps.length;
  }

  has(output: string): boolean {
    const place = this.stored.placeOf(output);
    return place !== undefined && this.stored.outputAt(place) === output;
  }

  get(output: string): Step | undefined {
    return this.has(output) ? this.stored.stepAt(this.stored.placeOf(output)!) : undefined;
  }

  keys() {
    return this.#readAll().keys();
  }

  values() {
    return this.#readAll().values();
  }

  entries() {
    return this.#readAll().entries();
  }

  [Symbol.iterator]() {
    return this.entries();
  }

  forEach(visit: (step: Step, output: string, steps: Plan["steps"]) => void): void {
    this.#readAll().forEach(visit);
  }

  #readAll(): ReadonlyMap<string, Step> {
    const { stored } = this;
    return this.#all ??= new Map(
      stored.index.steps.map((_, place) => [stored.outputAt(place), stored.stepAt(place)]),
    );
  }
}
