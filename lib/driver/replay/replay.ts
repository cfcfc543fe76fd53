// Builds by the last plan, without a planner, and judges only the steps that a change reaches.
//
// The snapshot tells which files have changed. The plan still holds if each of them has only changed
// its content, and gives the same answers to all that planning asked of it. Files that steps make are
// put to the same test as soon as they are made. At the first doubt the build goes on by planning afresh.

import { attempt, listNames } from "../../base/disk.ts";
import { type AnsweredQuestion, gistOf } from "../../base/evidence.ts";
import type { FileStamp } from "../../base/files.ts";
import { markOf, nameOf } from "../../base/mark.ts";
import { basename } from "../../base/path.ts";
import type { Folders } from "../../config/model.ts";
import { askCompilerAgain, isForCompiler } from "../../plan/compiled/repeat.ts";
import { outputsOf, type Step, workingFolder } from "../../plan/plan.ts";
import { workOutAnswer } from "../../plan/questions.ts";
import type { Runner, Selection, Verdict } from "../../run/runner.ts";
import type { BuildState } from "../../state/outputs.ts";
import { removeLeftovers } from "../../state/owned/leftovers.ts";
import { clearOutdatedInterfaces } from "../../state/owned/side_files.ts";
import { GENERATED_INTERFACE, MODULE_FILE } from "../../tools/compilers.ts";
import type { BuildContext } from "../context.ts";
import type { Guide } from "../executors/on_disk.ts";
import type { Changes } from "../snapshot.ts";
import type { StoredPlan } from "./plan_file.ts";

/** Here compilers are asked one after another. For more sources a new plan is quicker. */
const MOST_COMPILER_RUNS = 8;

export class Replay implements Guide {
  readonly parents: readonly Folders[];
  /** The places of the steps that must be judged, whatever their prerequisites turn out to do. */
  readonly #seeds = new Set<number>();
  /** The numbers of the paths that have changed, or whose steps have had work to do. */
  readonly #changedPaths = new Set<number>();
  /** The places of the steps that a change may reach, in order. */
  readonly #reached: number[] = [];
  /** The outputs that have been made anew, and not yet been put to the test. */
  readonly #untested = new Set<string>();
  readonly #warnings: string;
  #isContradicted = false;

  /** Undefined if the plan may not hold after these changes. */
  static open(
    context: BuildContext,
    state: BuildState,
    stored: StoredPlan,
    changes: Changes,
  ): Replay | undefined {
    const replay = new Replay(context, state, stored, changes);
    return replay.#followChanges() ? replay : undefined;
  }

  private constructor(
    private readonly context: BuildContext,
    private readonly state: BuildState,
    private readonly stored: StoredPlan,
    private readonly changes: Changes,
  ) {
    this.parents = stored.index.parents;
    this.#warnings = JSON.stringify(changes.summary.warnings);
  }

  /** Whether sources may be made again, and so whether the plan could still turn out not to hold. */
  get remakesSources(): boolean {
    const { steps, lastRound } = this.stored.index;
    return this.#reached.some((place) => steps[place][0] < lastRound);
  }

  /** Runs the steps that the changes reach, round by round as they were planned. */
  async run(runner: Runner): Promise<Verdict> {
    const { steps, lastRound } = this.stored.index;
    const rounds = Map.groupBy(this.#reached, (place) => steps[place][0]);
    this.#clearWorkingFolders();
    for (const [round, places] of [...rounds].sort(([a], [b]) => a - b)) {
      const plan = this.stored.planFor(round < lastRound ? "sources" : "targets", this.context.cwd);
      const verdict = await runner.run(plan, this.#select(places));
      if (verdict !== "done") return verdict;
      if (!this.checkPlan()) return "plan again";
    }
    return "done";
  }

  /** Tells whether the plan holds, given all that has been made so far. */
  checkPlan(): boolean {
    const { files } = this.state;
    const made = [...this.#untested];
    this.#untested.clear();
    this.#isContradicted ||= !this.#giveSameAnswers(made) ||
      this.stored.index.writtenHeaders.some((path) => files.hasChanged(path));
    return !this.#isContradicted;
  }

  contradicts({ kind }: Step): boolean {
    // Within a round, only the choice of objects depends on what has been made.
    return (kind === "link" || kind === "archive") && !this.checkPlan();
  }

  noteFinished(step: Step): void {
    const number = this.stored.numberOf(step.output)!;
    if (this.#changedPaths.has(number)) outputsOf(step).forEach((path) => this.#untested.add(path));
  }

  hasToolChanged(): boolean {
    const parts = this.changes.summary.tools.tools.flatMap((tool) => tool.parts);
    return parts.some((path) => this.state.files.hasChanged(path));
  }

  /** The outputs of the steps that the next build must judge, if this one does not get to its end. */
  listUnsettled(): string[] {
    const suspects = this.#reached.filter((place) => this.#isSuspect(place));
    const outputs = suspects.map((place) => this.stored.outputAt(place));
    return [...new Set([...outputs, ...this.state.records.changedSteps])];
  }

  /** Finds the steps that the changes reach, and tells whether the plan holds so far. */
  #followChanges(): boolean {
    const { changed, summary } = this.changes;
    const edited: FileStamp[] = [];
    for (const saved of changed) {
      const maker = this.#findMaker(saved[0]);
      if (maker !== undefined) this.#addSeed(maker);
      else if (this.state.files.isSameKindOfFile(saved)) edited.push(saved);
      else return false;
    }
    for (const output of summary.unsettled) {
      const place = this.stored.placeOf(output);
      if (place !== undefined) this.#addSeed(place);
    }
    const areAllKnown = this.#seedReaders(edited);
    if (!areAllKnown || !this.#giveSameAnswers(edited.map(([path]) => path))) return false;
    this.#spread();
    return !this.#remakesUnplannedHeader();
  }

  /** Notes who reads these files, and tells whether each is known to the plan or to a record. */
  #seedReaders(edited: readonly FileStamp[]): boolean {
    const { stored } = this;
    for (const number of this.#numbersOf(edited.map(([path]) => path))) {
      this.#changedPaths.add(number);
    }
    // No plan names the headers that a compiler came upon by itself, but their readers' records do.
    const oldMarks = new Set(edited.map(([path, , digest]) => markOf(digest ?? "", path)));
    const foundPaths = new Set<string>();
    for (const [output, { found = [] }] of this.state.records.all) {
      for (const mark of found) {
        const place = oldMarks.has(mark) ? stored.placeOf(output) : undefined;
        if (place === undefined) continue;
        this.#addSeed(place);
        foundPaths.add(nameOf(mark));
      }
    }
    return edited.every(([path]) => stored.numberOf(path) !== undefined || foundPaths.has(path));
  }

  /** Whether a step may make such a header again. Nothing would keep its reader waiting for that. */
  #remakesUnplannedHeader(): boolean {
    const { stored, state: { records } } = this;
    const steps = this.#reached.map((place) => stored.stepAt(place));
    const headers = new Set(steps.filter(({ tempOutput }) => !tempOutput).flatMap(outputsOf));
    if (headers.size === 0) return false;
    const found = new Set(records.all.values().flatMap((record) => record.found ?? []));
    return found.values().some((mark) => headers.has(nameOf(mark)));
  }

  /** The place of the step whose output or module file this is. */
  #findMaker(path: string): number | undefined {
    if (this.stored.numberOf(path) !== undefined) return this.stored.placeOf(path);
    const places = this.state.ownership.claimsOn(path).map(({ step }) => this.stored.placeOf(step));
    return places.find((place) => place !== undefined);
  }

  #addSeed(place: number): void {
    this.#seeds.add(place);
    this.#noteWork(place);
  }

  #noteWork(place: number): void {
    for (const output of this.stored.index.steps[place][1]) this.#changedPaths.add(output);
  }

  /** Each step comes after those that it needs, so one pass finds all that follow the changes. */
  #spread(): void {
    const { steps } = this.stored.index;
    const doubtful = new Set(this.#changedPaths);
    for (let place = 0; place < steps.length; place++) {
      if (!this.#seeds.has(place) && !this.#readsAny(place, doubtful)) continue;
      this.#reached.push(place);
      for (const output of steps[place][1]) doubtful.add(output);
    }
  }

  /** Whether a step reads one of these paths, or the module files of a step that makes one. */
  #readsAny(place: number, numbers: ReadonlySet<number>): boolean {
    const { steps } = this.stored.index;
    const [, , inputs, uses] = steps[place];
    return inputs.some((input) => numbers.has(input)) ||
      uses.some((use) => numbers.has(steps[use >> 1][1][0]));
  }

  #isSuspect(place: number): boolean {
    return this.#seeds.has(place) || this.#readsAny(place, this.#changedPaths);
  }

  #select(places: readonly number[]): Selection {
    const { stored } = this;
    return {
      steps: new Map(places.map((place) => [stored.outputAt(place), stored.stepAt(place)])),
      isSuspect: ({ output }) => this.#isSuspect(stored.placeOf(output)!),
      noteWork: ({ output }) => this.#noteWork(stored.placeOf(output)!),
    };
  }

  /** Whether planning would make of these files, as they are now, what it made of them before. */
  #giveSameAnswers(paths: readonly string[]): boolean {
    if (paths.length === 0) return true;
    const { files } = this.state;
    const { index } = this.stored;
    // A warning that is to be repeated may name a line.
    if (paths.some((path) => this.#warnings.includes(basename(path)))) return false;
    const numbers = this.#numbersOf(paths);
    for (const [number, digest] of index.contents) {
      if (numbers.has(number) && files.digest(index.paths[number]) !== digest) return false;
    }
    const answers = this.stored.answersAbout(numbers);
    const ofCompilers = answers.filter(({ question }) => isForCompiler(question));
    if (ofCompilers.length > MOST_COMPILER_RUNS) return false;
    return answers.every((answer) => attempt(() => this.#askAgain(answer)) === answer.gist);
  }

  /** The gist of the answer as it is now. */
  #askAgain({ question, paths }: AnsweredQuestion): string | undefined {
    const { files } = this.state;
    if (!isForCompiler(question)) return gistOf(workOutAnswer(question, paths, files));
    const { shell, environment } = this.stored.index.common;
    const env = { ...this.context.env, ...environment };
    return askCompilerAgain(question, paths[0], { files, shell, env });
  }

  #numbersOf(paths: readonly string[]): Set<number> {
    return new Set(paths.flatMap((path) => this.stored.numberOf(path) ?? []));
  }

  /** Stray module files and generated interfaces are rare, and dealing with them takes the whole plan. */
  #clearWorkingFolders(): void {
    const { state, stored } = this;
    const steps = this.#reached.map((place) => stored.stepAt(place));
    const working = new Set(steps.map((step) => workingFolder(state.folders, step)));
    const folders = new Set(steps.flatMap(({ sideFiles }) => sideFiles?.folders ?? []));
    const holdsStrays = (folder: string) =>
      [...listNames(folder)].some((name) =>
        GENERATED_INTERFACE.test(name) || working.has(folder) && MODULE_FILE.test(name)
      );
    if (![...folders].some(holdsStrays)) return;
    const plan = stored.planFor("targets", this.context.cwd);
    removeLeftovers(state, plan);
    clearOutdatedInterfaces(state, plan);
  }
}
