// A build that may have work to do: opens its state, executes the stored plan or a new one, and saves
// what it has learnt.

import { attempt, makeFolder } from "../base/disk.ts";
import { type Mark, nameOf } from "../base/mark.ts";
import { suffixOf } from "../config/model.ts";
import { settingsPath, writeSettings } from "../config/settings.ts";
import { type Plan, stateFolder } from "../plan/plan.ts";
import { changedDuringBuild } from "../run/failure.ts";
import { statePath } from "../state/layout.ts";
import type { BuildState } from "../state/outputs.ts";
import { removeAll } from "../state/owned/sweep.ts";
import { pack } from "../state/pack.ts";
import { escapeExpansion } from "../tools/expand.ts";
import { findChangedTools } from "../tools/recheck.ts";
import type { BuildContext } from "./context.ts";
import { keepingDatabases } from "./database.ts";
import { guideBy, OnDisk } from "./executors/on_disk.ts";
import { planAndExecute } from "./loop.ts";
import { openPlanning, openStateToWrite, type Planning, tellOfMovedFiles } from "./open.ts";
import { type BuildResult, NO_WORK } from "./options.ts";
import { writePlan } from "./replay/plan_file.ts";
import { Replay } from "./replay/replay.ts";
import { readPlan } from "./replay/stored_plan.ts";
import type { BuildSummary, Changes, Snapshot } from "./snapshot.ts";

/** `changes` are those since the last build, if its plan may serve. */
export async function rebuild(
  context: BuildContext,
  snapshot: Snapshot,
  changes: Changes | undefined,
): Promise<BuildResult> {
  using build = new Rebuild(context, snapshot);
  return await build.run(changes);
}

class Rebuild implements Disposable {
  readonly #state: BuildState;
  #onDisk?: OnDisk;
  #planning?: Planning;
  /** Set only if the next build may take this one's word for the steps that it has settled. */
  #summary?: BuildSummary;

  constructor(private readonly context: BuildContext, private readonly snapshot: Snapshot) {
    this.#state = openStateToWrite(context, snapshot.files);
  }

  async run(changes: Changes | undefined): Promise<BuildResult> {
    const { folders, options } = this.context;
    if (options.full) removeAll(this.#state);
    makeFolder(stateFolder(folders));
    makeFolder(folders.tmp);
    const replayed = changes && await this.#replay(changes);
    return replayed ?? await this.#planAfresh();
  }

  /** The journal has the records already, and the rest only saves time: a full disk loses nothing. */
  [Symbol.dispose](): void {
    this.#onDisk?.[Symbol.dispose]();
    attempt(() => this.#planning?.saveMemo());
    tellOfMovedFiles(this.context, this.#state);
    attempt(() => this.#saveState());
  }

  /** Gives no result if the stored plan does not hold. What was done by it until then stays done. */
  async #replay(changes: Changes): Promise<BuildResult | undefined> {
    const { context } = this;
    const { summary } = changes;
    const state = this.#state;
    const stored = state.records.wereMissing ? undefined : readPlan(context, summary.plan);
    const replay = stored && Replay.open(context, state, stored, changes);
    if (!replay) return undefined;
    const onDisk = this.#onDisk = await OnDisk.open(context, state, replay);
    const verdict = await replay.run(onDisk.runner);
    const changedTools = findChangedTools(summary.tools, context.env, state.files);
    this.#distrust(changedTools);
    if (verdict === "plan again") return undefined;

    summary.warnings.forEach(context.warn);
    const { ok, compiled, restored, ...result } = onDisk.conclude();
    const planHolds = replay.checkPlan();
    if (planHolds && this.#isFinal()) {
      this.snapshot.carryOver();
      this.#summary = { ...summary, unsettled: ok ? [] : replay.listUnsettled() };
    }
    const skipped = ok ? summary.objects - compiled - restored : result.skipped;
    return { ...result, ok, compiled, restored, skipped, reusedPlan: true };
  }

  async #planAfresh(): Promise<BuildResult> {
    const { context } = this;
    const { config, options: { stage = "make", executor, archive } } = context;
    const planning = this.#planning = await openPlanning(context, this.#state);
    if (stage === "setup") return { ...NO_WORK, ok: true };
    const usesMake = executor === "make" && stage === "make";
    const { result, plan } = usesMake
      ? await this.#executeThroughMake(planning)
      : await this.#executeOnDisk(planning);
    this.#distrust(planning.tools.findChanged());
    if (!result.ok || stage !== "make") return result;

    writeSettings({ config: escapeExpansion(config), parents: context.parents });
    if (archive) pack(this.#state, suffixOf(config, "tar"));
    else if (plan && this.#isFinal()) this.#summary = this.#summarise(result, plan, planning);
    return result;
  }

  async #executeOnDisk(planning: Planning): Promise<{ result: BuildResult; plan?: Plan }> {
    const { context } = this;
    const guide = guideBy(planning);
    const onDisk = this.#onDisk ??= await OnDisk.open(context, this.#state, guide);
    onDisk.guide = guide;
    const lastPhase = context.options.stage === "preprocess" ? "sources" : "targets";
    const executor = keepingDatabases(onDisk, context.config, this.#state.files);
    const plan = await planAndExecute(planning.planner, executor, lastPhase);
    return { result: onDisk.conclude(), plan };
  }

  /** It gives no plan to keep, since make may be run by hand at any time. */
  async #executeThroughMake(planning: Planning): Promise<{ result: BuildResult; plan?: Plan }> {
    const { context } = this;
    const { makeCommand, ThroughMake } = await import("./executors/through_make.ts");
    using executor = new ThroughMake(
      context,
      this.#state,
      planning,
      makeCommand(context, planning),
    );
    await planAndExecute(
      planning.planner,
      keepingDatabases(executor, context.config, this.#state.files),
    );
    return { result: executor.conclude() };
  }

  /** Whether the steps that have been done will stay up to date, unless something changes. */
  #isFinal(): boolean {
    return this.#onDisk!.runner.tally.isFinal && this.#state.files.changedWhileRead.size === 0;
  }

  /** Tells of what changed under the build. It is not known which version of a tool each step got. */
  #distrust(changedTools: readonly Mark[]): void {
    const { warn } = this.context;
    const { files, records } = this.#state;
    for (const path of files.changedWhileRead) warn(changedDuringBuild(path));
    if (changedTools.length > 0) this.#onDisk?.distrustTools();
    for (const tool of changedTools) {
      const message = `${
        nameOf(tool)
      } changed during the build, so what it made may be out of date`;
      warn({ message, notes: ["Build again."] });
      for (const [output, record] of [...records.all]) {
        if (record.inputs?.includes(tool)) records.invalidate(output);
      }
    }
  }

  #summarise(result: BuildResult, plan: Plan, { planner, tools }: Planning): BuildSummary {
    const { files, folders } = this.#state;
    // The builds that use this one need its settings, so the next build must see if they are lost.
    const settings = settingsPath(folders.root);
    files.refresh(settings);
    files.digest(settings);
    return {
      tools: tools.summary(),
      objects: result.compiled + result.restored + result.skipped,
      warnings: [...this.context.warnings.values()],
      plan: attempt(() => writePlan(plan, planner)),
      unsettled: [],
    };
  }

  #saveState(): void {
    const { records, files, folders } = this.#state;
    records.save();
    this.context.options.residence?.keep(statePath(folders, "records"), records);
    // The snapshot notes that there is no journal. If a later build is killed after changing some
    // outputs, the journal that it leaves makes this snapshot out of date.
    files.refresh(statePath(folders, "journal"));
    if (this.#summary) files.stat(statePath(folders, "journal"));
    this.snapshot.save(this.context, this.#summary);
  }
}
