// `bld why`.

import { attempt } from "../base/disk.ts";
import { basename, resolve } from "../base/path.ts";
import { suggest } from "../base/spelling.ts";
import { previewOf } from "../driver/preview.ts";
import { type Plan, prerequisites, type Step } from "../plan/plan.ts";
import { pendingAsData, pendingReasons } from "../report/pending.ts";
import { count, print, printJson, visible } from "../report/style.ts";
import { usageError } from "./arguments.ts";
import type { Run } from "./command.ts";
import { planOptions } from "./common.ts";
import { configToExplain } from "./explained.ts";

export const run: Run = async (invocation) => {
  const { operands: [subject], cwd, stdout } = invocation;
  const config = await configToExplain(invocation, 1);
  const options = planOptions(invocation);
  let preview = await previewOf(config, options);
  const path = resolve(cwd, subject);
  const targets = [...preview.plan.targets.values()];
  const target = targets.find(({ name, kind, output }) =>
    output === path || name === subject && kind !== "include"
  );
  // In a make, any source can also be installed as an include file.
  const ofSource = targets.filter(({ source }) => source === path);
  const wanted = target ?? ofSource.find(({ output }) => preview.plan.steps.has(output)) ??
    ofSource.find(({ kind }) => kind !== "include") ?? ofSource[0];
  if (wanted && !preview.plan.steps.has(wanted.output)) {
    preview = await previewOf(config, { ...options, targets: [wanted.name], onEvent: undefined });
  }
  const { plan } = preview;

  const concerned = target
    ? behind(plan, plan.goals.get(target.name) ?? [target.output])
    : ahead(plan, readersOf(plan, subject, path));
  const pending = [...preview.pending.values()].filter(({ step }) => concerned.has(step.output));
  if (invocation.options.has("json")) {
    printJson(stdout, {
      subject,
      upToDate: pending.length === 0,
      steps: pending.map(pendingAsData),
    });
  } else if (pending.length > 0) print(stdout, pendingReasons(pending, plan));
  else if (target) print(stdout, `${visible(subject)} is up to date.\n`);
  else {
    const objects = [...concerned].filter((output) => plan.steps.get(output)?.kind === "compile");
    print(stdout, `All that is made from ${visible(subject)} is up to date. `);
    const most = count(objects.length, "source");
    print(stdout, `A change to it would recompile at most ${most}.\n`);
  }
  return 0;
};

/** The steps that read a file, given by its path, by that of a link to it, or by its name alone. */
function readersOf(plan: Plan, subject: string, path: string): Step[] {
  const steps = [...plan.steps.values()];
  const inputs = [...new Set(steps.flatMap((step) => step.inputs))];
  const real = (file: string) => attempt(() => Deno.realPathSync(file));
  const named = inputs.filter((input) => basename(input) === basename(path));
  const files = new Set(
    named.filter((input) => !subject.includes("/") || real(input) === real(path)),
  );
  if (files.size > 0) return steps.filter((step) => step.inputs.some((input) => files.has(input)));
  const notes = suggest(basename(subject), [...plan.targets.keys(), ...inputs.map(basename)]);
  throw usageError(`'${subject}' is neither a target nor a file that the build reads`, ...notes);
}

/** These outputs, and all that they are made from. */
function behind({ steps }: Plan, outputs: readonly string[]): Set<string> {
  const found = new Set(outputs);
  for (const output of found) {
    for (const needed of prerequisites(steps, steps.get(output)!)) found.add(needed);
  }
  return found;
}

/** The outputs of these steps, and all that is made from them. */
function ahead({ steps }: Plan, first: readonly Step[]): Set<string> {
  const found = new Set(first.map(({ output }) => output));
  for (const step of steps.values()) {
    if (prerequisites(steps, step).some((output) => found.has(output))) found.add(step.output);
  }
  return found;
}
