// A build that may have work to do: opens its state, executes the stored plan or a new one, and saves
// what it has learnt.

import { attempt, makeFolder } from "../base/disk.ts";
import { type Mark, nameOf } from "../base/mark.ts";
import { stateFolder } from "../config/model.ts";
import { changedDuringBuild } from "../run/tally.ts";
import { statePath } from "../state/layout.ts";
import type { BuildState } from "../state/outputs.ts";
import { removeAll } from "../state/owned/sweep.ts";
import { findChangedTools } from "../tools/recheck.ts";
import type { Ending, OpenBuild } from "./afresh.ts";
import type { BuildContext } from "./context.ts";
import { DirectRun, type Guide } from "./executors/direct_run.ts";
import type { BuildResult } from "./options.ts";
import { Replay } from "./replay/replay.ts";
import { readPlan } from "./replay/stored_plan.ts";
import type { BuildSummary, Changes, Snapshot } from "./snapshot.ts";
import { openStateToWrite, tellOfMovedFiles } from "./state.ts";

/** `changes` are those since the last build, if its plan may serve. */
export async function rebuild(
  context: BuildContext,
  snapshot: Snapshot,
  changes: Changes | undefined,
): Promise<BuildResult> {
  using build = new Rebuild(context, snapshot);
  return await build.run(changes);
}

/** The planner is hidden from Deno's analysis, since a stored plan does without it: see deps.ts. */
function loadAfresh(): Promise<typeof import("./afresh.ts")> {
  return import("./afresh.ts" as string);
}

class Rebuild implements OpenBuild, Disposable {
  readonly state: BuildState;
  #direct?: DirectRun;
  #summary?: BuildSummary;

  constructor(readonly context: BuildContext, private readonly snapshot: Snapshot) {
    this.state = openStateToWrite(context, snapshot.files);
  }

  async run(changes: Changes | undefined): Promise<BuildResult> {
    const { folders, options } = this.context;
    if (options.full) removeAll(this.state);
    makeFolder(stateFolder(folders));
    makeFolder(folders.tmp);
    const replayed = changes && await this.#replay(changes);
    const { result, summary } = replayed ?? await (await loadAfresh()).buildAfresh(this);
    this.#summary = summary;
    return result;
  }

  /** The journal has the records already, and the rest only saves time: a full disk loses nothing. */
  [Symbol.dispose](): void {
    this.#direct?.[Symbol.dispose]();
    tellOfMovedFiles(this.context, this.state);
    attempt(() => this.#saveState());
  }

  async runBy(guide: Guide): Promise<DirectRun> {
    this.#direct ??= await DirectRun.open(this.context, this.state, guide);
    this.#direct.guide = guide;
    return this.#direct;
  }

  isFinal(): boolean {
    return this.#direct!.runner.tally.isFinal && this.state.files.changedWhileRead.size === 0;
  }

  // It is not known which version of a tool each step got, so all that carry its mark must run again.
  distrust(changedTools: readonly Mark[]): void {
    const { warn } = this.context;
    const { files, records } = this.state;
    for (const path of files.changedWhileRead) warn(changedDuringBuild(path));
    if (changedTools.length > 0) this.#direct?.distrustTools();
    for (const tool of changedTools) {
      const name = nameOf(tool);
      const message = `${name} changed during the build, so what it made may be out of date`;
      warn({ message, notes: ["Build again."] });
      for (const [output, record] of [...records.all]) {
        if (record.inputs?.includes(tool)) records.invalidate(output);
      }
    }
  }

  /** Gives nothing if the stored plan does not hold. What was done by it until then stays done. */
  async #replay(changes: Changes): Promise<Ending | undefined> {
    const { context, state } = this;
    const { summary } = changes;
    if (state.records.wereMissing || state.records.wereDamaged) return undefined;
    const stored = readPlan(context, state.files, summary.plan);
    const replay = stored && Replay.open(context, state, stored, changes);
    if (!replay) return undefined;
    const direct = await this.runBy(replay);
    const verdict = await replay.run(direct.runner);
    this.distrust(await findChangedTools(summary.tools, context.env, state.files));
    if (verdict === "plan again") return undefined;

    summary.warnings.forEach(context.warn);
    const concluded = direct.conclude();
    const { ok, compiled, restored } = concluded;
    const skipped = ok ? summary.objects - compiled - restored : concluded.skipped;
    const result = { ...concluded, skipped, reusedPlan: true };
    const planHolds = replay.checkPlan();
    if (!planHolds || !this.isFinal()) return { result };
    state.files.states.carryOver();
    return { result, summary: { ...summary, unsettled: ok ? [] : replay.listUnsettled() } };
  }

  #saveState(): void {
    const { records, folders } = this.state;
    records.save();
    this.context.options.residence?.keep(statePath(folders, "records"), records);
    this.snapshot.save(this.context, this.#summary);
  }
}
