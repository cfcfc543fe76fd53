// Builds by the last plan, without a planner, and judges only the steps that a change reaches.
//
// The snapshot tells which files have changed. The plan still holds if each of them has only changed
// its content, and gives the same answers to all that planning asked of it. Files that steps make are
// put to the same test as soon as they are made. At the first doubt the build goes on by planning afresh.

import { listNames } from "../../base/disk.ts";
import type { FileStamp } from "../../base/file_states.ts";
import { type Mark, markOf, nameOf } from "../../base/mark.ts";
import { basename } from "../../base/path.ts";
import type { Folders } from "../../config/model.ts";
import { outputsOf, type Step } from "../../plan/plan.ts";
import type { Runner, Verdict } from "../../run/runner.ts";
import type { BuildState } from "../../state/outputs.ts";
import { clearStrayModules } from "../../state/owned/in_the_way.ts";
import { clearOutdatedInterfaces } from "../../state/owned/side_files.ts";
import { GENERATED_INTERFACE, MODULE_FILE } from "../../tools/compilers.ts";
import type { BuildContext } from "../context.ts";
import type { Guide } from "../executors/direct_run.ts";
import type { Changes } from "../snapshot.ts";
import { checkEvidence } from "./answers.ts";
import type { StoredPlan } from "./stored_plan.ts";
import { ChangeReach } from "./reach.ts";

/** About what it costs to read, schedule and judge a step that turns out to be up to date. */
const JUDGING_MS = 0.25;

export class Replay implements Guide {
  readonly parents: readonly Folders[];
  readonly #reach: ChangeReach;
  /** The outputs that have been made anew, and not yet been put to the test. */
  readonly #untested = new Set<string>();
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
    this.#reach = new ChangeReach(stored.index.steps);
  }

  /** Whether sources may be made again, and so whether the plan could still turn out not to hold. */
  get remakesSources(): boolean {
    const { steps, lastRound } = this.stored.index;
    return this.#reach.list().some((place) => steps[place].round < lastRound);
  }

  // The steps run round by round, as they were planned. An edit low in the tree reaches nearly all of
  // them, yet mostly leaves the module files as they were. So if the first steps of a round take less
  // time than judging the rest would, they run by themselves, and we then look again at what is reached.
  async run(runner: Runner): Promise<Verdict> {
    this.#clearWorkingFolders();
    for (let round = 0; round <= this.stored.index.lastRound; round++) {
      let places = this.#listReachedIn(round);
      const first = this.#reach.firstAmong(places);
      if (this.#estimate(first) < (places.length - first.length) * JUDGING_MS) {
        const verdict = await this.#runSteps(runner, round, first);
        if (verdict !== "done") return verdict;
        places = this.#listReachedIn(round);
      }
      const verdict = await this.#runSteps(runner, round, places);
      if (verdict !== "done") return verdict;
    }
    return "done";
  }

  /** Tells whether the plan holds, given all that has been made so far. */
  checkPlan(): boolean {
    const { files } = this.state;
    const made = [...this.#untested];
    this.#untested.clear();
    this.#isContradicted ||= !this.#checkFiles(made) ||
      this.stored.index.writtenHeaders.some((path) => files.hasChanged(path));
    return !this.#isContradicted;
  }

  contradicts({ kind }: Step): boolean {
    // Within a round, only the choice of objects depends on what has been made.
    return (kind === "link" || kind === "archive") && !this.checkPlan();
  }

  noteFinished(step: Step): void {
    if (!this.#reach.hasChanged(this.stored.numberOf(step.output)!)) return;
    for (const path of outputsOf(step)) this.#untested.add(path);
  }

  hasToolChanged(): boolean {
    const parts = this.changes.summary.tools.tools.flatMap((tool) => tool.parts);
    return parts.some((path) => this.state.files.hasChanged(path));
  }

  /** The outputs of the steps that the next build must judge, if this one does not get to its end. */
  listUnsettled(): string[] {
    const suspects = this.#reach.list().filter((place) => this.#reach.isSuspect(place));
    const outputs = suspects.map((place) => this.stored.outputAt(place));
    return [...new Set([...outputs, ...this.state.records.changedSteps])];
  }

  #listReachedIn(round: number): number[] {
    return this.#reach.list().filter((place) => this.stored.index.steps[place].round === round);
  }

  #estimate(places: readonly number[]): number {
    const records = places.map((place) => this.state.records.get(this.stored.outputAt(place)));
    return records.reduce((sum, record) => sum + (record?.ms ?? 0), 0);
  }

  async #runSteps(runner: Runner, round: number, places: readonly number[]): Promise<Verdict> {
    const { stored, state: { records } } = this;
    if (places.length === 0) return "done";
    const phase = round < stored.index.lastRound ? "sources" : "targets";
    const exportsAt = (place: number) => records.get(stored.outputAt(place))?.exports?.join();
    const exportsBefore = places.map(exportsAt);
    const verdict = await runner.run(stored.planFor(phase, this.context.cwd), {
      steps: new Map(places.map((place) => [stored.outputAt(place), stored.stepAt(place)])),
      isSuspect: ({ output }) => this.#reach.isSuspect(stored.placeOf(output)!),
      noteWork: ({ output }) => this.#reach.noteWork(stored.placeOf(output)!),
    });
    if (verdict !== "done") return verdict;
    for (const [i, place] of places.entries()) {
      this.#reach.settle(place, exportsAt(place) === exportsBefore[i]);
    }
    return this.checkPlan() ? "done" : "plan again";
  }

  /** Finds the steps that the changes reach, and tells whether the plan holds so far. */
  #followChanges(): boolean {
    const { changed, summary } = this.changes;
    const edited: FileStamp[] = [];
    for (const saved of changed) {
      const maker = this.#findMaker(saved[0]);
      if (maker !== undefined) this.#reach.addSeed(maker);
      else if (this.state.files.states.isSameKindOfFile(saved)) edited.push(saved);
      else return false;
    }
    for (const output of summary.unsettled) {
      const place = this.stored.placeOf(output);
      if (place !== undefined) this.#reach.addSeed(place);
    }
    const readers = this.#indexUnplannedReads();
    for (const [path, , digest = ""] of edited) {
      const number = this.stored.numberOf(path);
      const unplanned = readers.get(markOf(digest, path));
      // Someone else than the plan and its steps has looked at it, and only a whole build knows why.
      if (number === undefined && !unplanned) return false;
      if (number !== undefined) this.#reach.noteEdit(number);
      unplanned?.forEach((place) => this.#reach.addSeed(place));
    }
    if (this.#remakesAny(readers.keys())) return false;
    return this.#checkFiles(edited.map(([path]) => path));
  }

  /** No plan names the headers that a compiler came upon by itself, but their readers' records do. */
  #indexUnplannedReads(): Map<Mark, number[]> {
    const readers = new Map<Mark, number[]>();
    for (const [output, { found }] of this.state.records.all) {
      const place = found?.length ? this.stored.placeOf(output) : undefined;
      if (place === undefined) continue;
      for (const mark of found!) readers.getOrInsert(mark, []).push(place);
    }
    return readers;
  }

  /** Whether a step may make one of those headers again. Nothing would keep its reader waiting. */
  #remakesAny(headers: Iterable<Mark>): boolean {
    const makers = [...headers].flatMap((mark) => this.stored.placeOf(nameOf(mark)) ?? []);
    return makers.length > 0 && !new Set(makers).isDisjointFrom(new Set(this.#reach.list()));
  }

  /** The place of the step whose output or module file this is. */
  #findMaker(path: string): number | undefined {
    if (this.stored.numberOf(path) !== undefined) return this.stored.placeOf(path);
    const places = this.state.ownership.claimsOn(path).map(({ step }) => this.stored.placeOf(step));
    return places.find((place) => place !== undefined);
  }

  /** Tells whether the plan and its warnings hold for these files as they are now. */
  #checkFiles(paths: readonly string[]): boolean {
    // A warning that is to be repeated may name a line.
    const warnings = JSON.stringify(this.changes.summary.warnings);
    if (paths.some((path) => warnings.includes(basename(path)))) return false;
    return checkEvidence(this.stored, paths, this.state.files, this.context.env);
  }

  /** Stray module files and generated interfaces are rare, and dealing with them takes the whole plan. */
  #clearWorkingFolders(): void {
    const { state, stored } = this;
    const holdsStrays = ([folder, isWorking]: readonly [string, boolean]) =>
      listNames(folder).values().some((name) =>
        GENERATED_INTERFACE.test(name) || isWorking && MODULE_FILE.test(name)
      );
    if (!stored.index.compileFolders.some(holdsStrays)) return;
    const plan = stored.planFor("targets", this.context.cwd);
    clearStrayModules(state, plan);
    clearOutdatedInterfaces(state, plan);
  }
}
