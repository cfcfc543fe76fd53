// Plans a build, and finds what it would do, without changing it. Scanning needs pre-processed
// text, so what is out of date is pre-processed into memory.

import { concat, toText } from "../base/bytes.ts";
import { attempt, writeWhole } from "../base/disk.ts";
import { dirname } from "../base/path.ts";
import { BldError, type Problem } from "../base/problem.ts";
import { quote } from "../base/shell.ts";
import type { Config } from "../config/model.ts";
import { commandLine, type Plan, prerequisites, type Step } from "../plan/plan.ts";
import { Planner } from "../plan/planner.ts";
import type { Project } from "../plan/project.ts";
import { explain } from "../run/explain.ts";
import { type Ledger, ownResult } from "../run/outputs.ts";
import { runCommand } from "../run/process.ts";
import { schedule } from "../run/scheduler.ts";
import { fingerprint, MODULES_OF, type Reason, reasons } from "../run/staleness.ts";
import { type Brief, briefOf, jobsOf } from "./brief.ts";
import type { BuildOptions } from "./options.ts";
import { Snapshot } from "./snapshot.ts";
import { ledgerOf, openProject } from "./workspace.ts";

/** A step that is not known to be up to date. */
export interface Pending {
  readonly step: Step;
  /** Why it will run. If there is no reason yet, it runs only if one of `after` changes. */
  readonly reasons: readonly Reason[];
  /** The pending steps whose results it reads, by output. */
  readonly after: readonly string[];
}

export interface Preview {
  readonly plan: Plan;
  readonly ledger: Ledger;
  /** By output, in an order in which they can run. */
  readonly pending: ReadonlyMap<string, Pending>;
}

export interface PreviewOptions extends BuildOptions {
  /** Whether a target that no source gives is only a warning, as when looking for the right name. */
  readonly lenient?: boolean;
}

export async function previewOf(config: Config, options: PreviewOptions = {}): Promise<Preview> {
  const brief = await briefOf(config, options);
  const ledger = ledgerOf(brief, new Snapshot(brief.folders).files);
  return await preview(brief, ledger, openProject(brief, ledger).project, options.lenient);
}

export async function preview(
  brief: Brief,
  ledger: Ledger,
  project: Project,
  lenient = false,
): Promise<Preview> {
  const { files, records } = ledger;
  const pending = new Map<string, Pending>();
  /** The pending steps whose results are not known. */
  const unknown = new Set<string>();

  function judge(plan: Plan, step: Step): boolean {
    const after = [...new Set(prerequisites(plan.steps, step))].filter((each) => unknown.has(each));
    const record = brief.options.full ? undefined : records.get(step.output);
    const found = [...reasons(step, fingerprint(step, files, records), files, record)]
      .filter(({ cause, subject }) =>
        cause !== "changed" || !unknown.has(subject.replace(MODULES_OF, ""))
      );
    if (found.length + after.length === 0) return false;
    pending.set(step.output, { step, reasons: found, after });
    const result = ownResult(ledger, step);
    if (result) files.pretend(step.output, result.files[0].bytes);
    else if (step.kind !== "preprocess") unknown.add(step.output);
    return true;
  }

  const planner = new Planner(project);
  const first = planner.preprocessing;
  await preprocessInMemory(brief, ledger, first, (step) => judge(first, step));
  const plan = planner.complete(brief.options.targets ?? [], lenient);
  for (const step of plan.steps.values()) if (!first.steps.has(step.output)) judge(plan, step);
  return { plan, ledger, pending };
}

async function preprocessInMemory(
  brief: Brief,
  ledger: Ledger,
  plan: Plan,
  isPending: (step: Step) => boolean,
): Promise<void> {
  const { files, folders } = ledger;
  const { signal } = brief;
  const problems: Problem[] = [];
  let scratch: string | undefined;
  // The copies that a pre-processor reads are made below a temporary folder, at their own paths.
  const standIn = (path: string) => (scratch ??= Deno.makeTempDirSync({ prefix: "bld-" })) + path;
  const copied = new Set<string>();

  async function preprocess(step: Step): Promise<boolean> {
    for (const path of step.inputs.filter((each) => plan.steps.has(each) && !copied.has(each))) {
      writeWhole(standIn(path), files.read(path));
      copied.add(path);
    }
    const [{ cwd, parts }] = step.commands;
    const own = plan.obstacles.length === 0;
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
      env: { ...brief.env, ...plan.environment },
      shell: plan.shell,
      signal,
      stdout: (chunk) => void product.push(chunk),
      stderr: (chunk) => void printed.push(chunk),
    });
    if (success) files.pretend(step.output, concat(product));
    else if (!signal.aborted) {
      const failure = { step, command: commandLine(parts), ending: `status ${code}` };
      problems.push(...explain(plan, { ...failure, printed: toText(concat(printed)) }));
    }
    return success;
  }

  try {
    await schedule(plan.steps, {
      jobs: jobsOf(brief),
      keepGoing: false,
      signal,
      estimate: () => 0,
      prepare: (step) =>
        isPending(step) && step.kind === "preprocess" ? () => preprocess(step) : undefined,
    });
  } finally {
    if (scratch) attempt(() => Deno.removeSync(scratch!, { recursive: true }));
  }
  if (problems.length > 0 || signal.aborted) throw new BldError(problems, "build");
}
