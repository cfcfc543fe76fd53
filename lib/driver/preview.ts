// Plans a build, and finds what it would do, without changing it. Scanning needs pre-processed
// text, so what is out of date is generated and pre-processed into memory.

import { concat, toText } from "../base/bytes.ts";
import { attempt, writeAtomically } from "../base/disk.ts";
import { dirname } from "../base/path.ts";
import { BldError, type Problem } from "../base/problem.ts";
import { quote } from "../base/shell.ts";
import type { Config } from "../config/model.ts";
import { type Plan, prerequisites, type Step } from "../plan/plan.ts";
import { Planner } from "../plan/planner.ts";
import type { Project } from "../plan/project.ts";
import { diagnose } from "../run/failure.ts";
import { runCommand } from "../run/process.ts";
import { schedule } from "../run/scheduler.ts";
import { type BuildState, commandlessResult } from "../state/outputs.ts";
import { fingerprintOf, MODULES_OF, type Reason, reasons } from "../state/staleness.ts";
import { commandLine } from "../tools/command.ts";
import { type BuildContext, createContext, jobsOf } from "./context.ts";
import { openProject, openState } from "./open.ts";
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
  /** By output, in an order in which they can run. */
  readonly pending: ReadonlyMap<string, PendingStep>;
}

export interface PreviewOptions extends BuildOptions {
  /** Whether a target that no source gives is only a warning, as when looking for the right name. */
  readonly lenient?: boolean;
}

export async function previewOf(config: Config, options: PreviewOptions = {}): Promise<Preview> {
  const context = await createContext(config, options);
  const state = openState(context, new Snapshot(context.folders).files);
  const { project } = await openProject(context, state);
  return await preview(context, state, project, options.lenient);
}

export async function preview(
  context: BuildContext,
  state: BuildState,
  project: Project,
  lenient = false,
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

  const planner = new Planner(project);
  const judged = new Set<string>();
  const isNew = ({ output }: Step) => judged.size < judged.add(output).size;
  for (const early of planner.earlyStages()) {
    await preprocessInMemory(
      context,
      state,
      early,
      (step) => isNew(step) && isPending(early, step),
    );
  }
  const plan = planner.complete(context.options.targets ?? [], lenient);
  for (const step of plan.steps.values()) if (isNew(step)) isPending(plan, step);
  return { plan, state, pending };
}

function isRunEarly({ kind }: Step): boolean {
  return kind === "generate" || kind === "preprocess";
}

async function preprocessInMemory(
  context: BuildContext,
  state: BuildState,
  plan: Plan,
  isPending: (step: Step) => boolean,
): Promise<void> {
  const { files, folders } = state;
  const { signal } = context;
  const problems: Problem[] = [];
  let scratch: string | undefined;
  // The copies that a pre-processor reads are made below a temporary folder, at their own paths.
  const standIn = (path: string) => (scratch ??= Deno.makeTempDirSync({ prefix: "bld-" })) + path;
  const copied = new Set<string>();

  async function preprocess(step: Step): Promise<boolean> {
    for (const path of step.inputs.filter((each) => plan.steps.has(each) && !copied.has(each))) {
      writeAtomically(standIn(path), files.read(path));
      copied.add(path);
    }
    const [{ cwd, parts }] = step.commands;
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
    const product: Uint8Array[] = [], printed: Uint8Array[] = [];
    const { success, code } = await runCommand(command, {
      cwd: copied.has(step.source!) ? dirname(standIn(step.source!)) : cwd,
      env: { ...context.env, ...plan.environment },
      shell: plan.shell,
      signal,
      stdout: (chunk) => void product.push(chunk),
      stderr: (chunk) => void printed.push(chunk),
    });
    if (success) files.overlay(step.output, concat(product));
    else if (!signal.aborted) {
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
