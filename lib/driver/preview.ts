// Plans a build, and finds what it would do, without changing it. Scanning needs pre-processed
// text, so what is out of date is generated and pre-processed into memory.

import { concat, fromByteString, fromText, toByteString, toText } from "../base/bytes.ts";
import { attempt, makeFolder, makeScratchFolder, writeAtomically } from "../base/disk.ts";
import { dirname } from "../base/path.ts";
import { BldError, type Problem } from "../base/problem.ts";
import { quote } from "../base/shell.ts";
import type { Config } from "../config/model.ts";
import { mergePlans } from "../plan/fcm_make/merge.ts";
import { type Plan, prerequisites, type Step } from "../plan/plan.ts";
import type { Planner } from "../plan/planner.ts";
import { diagnose } from "../run/failure.ts";
import { runCommand } from "../run/process.ts";
import { schedule } from "../run/scheduler.ts";
import type { Source } from "../sources/discover.ts";
import { nameSpaceOf } from "../sources/name_spaces.ts";
import { type BuildState, commandlessResult } from "../state/outputs.ts";
import type { Times } from "../state/records.ts";
import { fingerprintOf, MODULES_OF, type Reason, reasons } from "../state/staleness.ts";
import { commandLine, type Part } from "../tools/command.ts";
import { type BuildContext, createContext, jobsOf } from "./context.ts";
import { openPlanning, openState } from "./open.ts";
import type { BuildOptions } from "./options.ts";
import { Snapshot } from "./snapshot.ts";

/** A step that is not known to be up to date. */
export interface PendingStep {
  readonly step: Step;
  /** Why it will run. If there is no reason yet, it runs only if one of `after` changes. */
  readonly reasons: readonly Reason[];
  /** The pending steps whose results it reads, by output. */
  readonly after: readonly string[];
}

export interface Preview {
  readonly plan: Plan;
  readonly state: BuildState;
  readonly sources: readonly Source[];
  /** By output, in an order in which they can run. */
  readonly pending: ReadonlyMap<string, PendingStep>;
  /** How long a step took when it last ran, in milliseconds. */
  timesOf(step: Step): Times;
}

export interface PreviewOptions extends BuildOptions {
  /** Whether a target that no source gives is only a warning, as when looking for the right name. */
  readonly lenient?: boolean;
}

export async function previewOf(config: Config, options: PreviewOptions = {}): Promise<Preview> {
  if (!config.make) return await previewAfter([], config, options);
  const steps = new Map<string, Preview>();
  for (const each of config.make.steps) {
    steps.set(each.step.name, await previewAfter([...steps.values()], each, options));
  }
  const previews = [...steps.values()];
  const sources = previews.flatMap((each) => each.sources);
  const plans = new Map([...steps].map(([name, { plan }]) => [name, plan]));
  return {
    plan: mergePlans(config, plans, options.targets ?? []),
    state: previews[previews.length - 1].state,
    sources: [...new Map(sources.map((each) => [nameSpaceOf(each), each])).values()],
    pending: new Map(previews.flatMap(({ pending }) => [...pending])),
    timesOf: (step) => previews.map((each) => each.timesOf(step)).find(({ ms }) => ms) ?? {},
  };
}

/** A step of a make sees the files of the `earlier` ones as they would be after them. */
async function previewAfter(
  earlier: readonly Preview[],
  config: Config,
  options: PreviewOptions,
): Promise<Preview> {
  const context = await createContext(config, options);
  const state = openState(context, new Snapshot(context.folders).files);
  for (const { pending, state: { files } } of earlier) {
    for (const { step } of pending.values()) {
      if (step.commands.length > 0 && !isRunEarly(step)) continue;
      state.files.overlay(step.output, files.read(step.output));
    }
  }
  const { planner } = await openPlanning(context, state, options.lenient);
  return await preview(context, state, planner);
}

export async function preview(
  context: BuildContext,
  state: BuildState,
  planner: Planner,
): Promise<Preview> {
  const { files, records } = state;
  const pending = new Map<string, PendingStep>();
  /** The pending steps whose results are not known. */
  const unknown = new Set<string>();

  function isPending(plan: Plan, step: Step): boolean {
    const after = [...new Set(prerequisites(plan.steps, step))].filter((each) => unknown.has(each));
    const record = context.options.full ? undefined : records.get(step.output);
    const found = [...reasons(step, fingerprintOf(step, files, records), files, record)]
      .filter(({ cause, subject }) =>
        cause !== "changed" || !unknown.has(subject.replace(MODULES_OF, ""))
      );
    if (found.length + after.length === 0) return false;
    pending.set(step.output, { step, reasons: found, after });
    const result = commandlessResult(state, step);
    if (result) files.overlay(step.output, result.files[0].bytes);
    else if (!isRunEarly(step)) unknown.add(step.output);
    return true;
  }

  const judged = new Set<string>();
  const isNew = ({ output }: Step) => judged.size < judged.add(output).size;
  let plan = planner.plan();
  while (plan.phase === "sources") {
    const early = plan;
    await preprocessInMemory(
      context,
      state,
      early,
      (step) => isNew(step) && isPending(early, step),
    );
    planner.advance();
    plan = planner.plan();
  }
  for (const step of plan.steps.values()) if (isNew(step)) isPending(plan, step);
  return {
    plan,
    state,
    sources: planner.sources,
    pending,
    timesOf: ({ output }) => records.get(output) ?? {},
  };
}

function isRunEarly({ kind }: Step): boolean {
  return kind === "merge" || kind === "generate" || kind === "preprocess";
}

async function preprocessInMemory(
  context: BuildContext,
  { files, folders }: BuildState,
  plan: Plan,
  isPending: (step: Step) => boolean,
): Promise<void> {
  const { signal } = context;
  const problems: Problem[] = [];
  let scratch: string | undefined;
  // The copies that a pre-processor reads are made below a temporary folder, at their own paths.
  const standIn = (path: string) => (scratch ??= makeScratchFolder(folders.tmp)) + path;
  const copied = new Set<string>();

  function copy(paths: readonly string[]): void {
    for (const path of paths.filter((each) => !copied.has(each))) {
      writeAtomically(standIn(path), files.read(path));
      copied.add(path);
    }
  }

  /** The command as it is, run in a copy of its folder with all that it reads. */
  function inCopiedTree({ inputs, source, commands: [{ cwd, parts }] }: Step): [string, string] {
    copy(inputs.filter((each) => files.stat(each).kind === "file"));
    makeFolder(standIn(cwd));
    const moved = (part: Part) =>
      part.text === quote(source!) ? { text: quote(standIn(source!)) } : part;
    return [commandLine(parts.map(moved)), standIn(cwd)];
  }

  /** The command with a copy of `inc` first on its path. */
  function withCopiedHeaders(
    { inputs, source, commands: [{ cwd, parts }] }: Step,
  ): [string, string] {
    copy(inputs.filter((each) => plan.steps.has(each)));
    const own = plan.leftovers.length === 0;
    const command = commandLine(parts.flatMap((part) => {
      if (!part.local) return [part];
      const [option] = part.text.split(quote(folders.inc));
      const redirected = { text: option + quote(standIn(folders.inc)) };
      return [
        redirected,
        own ? part : { text: part.text.replace(option + quote(folders.inc), "") },
      ];
    }));
    return [command, copied.has(source!) ? dirname(standIn(source!)) : cwd];
  }

  async function preprocess(step: Step): Promise<boolean> {
    const [{ parts }] = step.commands;
    const [command, cwd] = (plan.runsInPlace ? inCopiedTree : withCopiedHeaders)(step);
    const product: Uint8Array[] = [], printed: Uint8Array[] = [];
    const { success, code } = await runCommand(command, {
      cwd,
      env: { ...context.env, ...plan.environment },
      shell: plan.shell,
      signal,
      stdout: (chunk) => void product.push(chunk),
      stderr: (chunk) => void printed.push(chunk),
    });
    if (success) {
      const text = toByteString(concat(product));
      files.overlay(
        step.output,
        fromByteString(scratch ? text.replaceAll(fromText(scratch), "") : text),
      );
    } else if (!signal.aborted) {
      const failure = { step, command: commandLine(parts), ending: `status ${code}` };
      problems.push(...diagnose(plan, { ...failure, printed: toText(concat(printed)) }));
    }
    return success;
  }

  try {
    await schedule(plan.steps, {
      jobs: jobsOf(context),
      keepGoing: false,
      signal,
      estimate: () => 0,
      prepare: (step) => isPending(step) && isRunEarly(step) ? () => preprocess(step) : undefined,
    });
  } finally {
    if (scratch) attempt(() => Deno.removeSync(scratch!, { recursive: true }));
  }
  if (problems.length > 0 || signal.aborted) throw new BldError(problems, "build");
}
