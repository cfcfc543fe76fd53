// Writes the stored plan. It is laid out so that a build reads no more of it than a change reaches.
//
// The first line is an index: how the steps depend on files and on each other, and the evidence that
// the plan rests on. The second holds what only advice on a failure needs. Then each step has a line.
// The includes that were not found come last, each once, since many steps may meet the same ones.
// The file has no seal of its own: the snapshot, which only this same code reads, holds its digest.

import { writeAtomically } from "../../base/disk.ts";
import type { Files } from "../../base/files.ts";
import type { Folders } from "../../config/model.ts";
import { outputsOf, type Plan, type Step, workingFolder } from "../../plan/plan.ts";
import { statePath } from "../../state/layout.ts";
import { writtenHeaders } from "../../state/written_headers.ts";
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

/** A step without what the index says of it. What it lacks is given by its place among the last lines. */
export interface StoredStep extends Omit<Step, "inputs" | "uses" | "unresolved"> {
  readonly unresolved: readonly number[];
}

export type Catalogue = Pick<Plan, "goals" | "always" | "targets" | "possible" | "background">;

/** Stores a plan that has been carried out, and returns its digest. */
export function writePlan(plan: Plan, planner: RecordingPlanner, files: Files): string {
  const { steps, goals, always, targets, possible, background, ...common } = plan;
  const catalogue = [[...goals], always, [...targets], [...possible], background];
  const index = indexPlan(plan, planner, { ...common, leftovers: [] });
  function* listLines(): Generator<string> {
    yield `${JSON.stringify(index)}\n`;
    yield `${JSON.stringify(catalogue)}\n`;
    const unresolved = new Map<string, number>();
    for (const step of steps.values()) yield `${JSON.stringify(toStored(step, unresolved))}\n`;
    for (const line of unresolved.keys()) yield `${line}\n`;
  }
  const path = statePath(plan.folders, "plan");
  writeAtomically(path, listLines());
  files.refreshOutput(path);
  return files.digest(path);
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

/** Line numbers are left out, since the plan outlasts edits that move them. */
function toStored(step: Step, places: Map<string, number>): StoredStep {
  const { inputs: _inputs, uses: _uses, original, unresolved, ...rest } = step;
  const lines = unresolved.map((missing) =>
    JSON.stringify({ ...missing, origin: { file: missing.origin.file } })
  );
  return {
    ...rest,
    original: original && { path: original.path, name: original.name, package: original.package },
    unresolved: lines.map((line) => places.getOrInsert(line, places.size)),
  };
}
