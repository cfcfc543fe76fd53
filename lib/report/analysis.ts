// Where a build's time goes: its longest chain, its slowest sources, and its costliest modules.

import { type Plan, prerequisites, type Step } from "../plan/plan.ts";

export interface Timed {
  readonly step: Step;
  readonly ms: number;
}

export interface Analysis {
  /** The time of all steps, one after another. */
  readonly workMs: number;
  /** The chain of steps that no number of jobs can shorten, first to last. */
  readonly criticalPath: readonly Timed[];
  /** The sources, slowest first. */
  readonly slowest: readonly Timed[];
  /** The modules, by the time to recompile them and all their users, direct or not. */
  readonly costliest: readonly (Timed & { readonly users: number })[];
}

export function analyse({ steps }: Plan, timeOf: (step: Step) => number): Analysis {
  const timed = [...steps.values()].map((step) => ({ step, ms: timeOf(step) }));
  const byTime = (a: Timed, b: Timed) => b.ms - a.ms;

  interface Chain {
    readonly last: Timed;
    readonly ms: number;
    readonly before?: Chain;
  }
  const longest = (chains: Iterable<Chain>) =>
    [...chains].reduce<Chain | undefined>(
      (best, each) => !best || each.ms > best.ms ? each : best,
      undefined,
    );
  const chains = new Map<string, Chain>();
  for (const last of timed) {
    const before = longest(
      prerequisites(steps, last.step).flatMap((output) => chains.get(output) ?? []),
    );
    chains.set(last.step.output, { last, ms: last.ms + (before?.ms ?? 0), before });
  }
  const criticalPath: Timed[] = [];
  for (let chain = longest(chains.values()); chain; chain = chain.before) {
    if (chain.last.ms > 0) criticalPath.push(chain.last);
  }

  const compiles = timed.filter(({ step }) => step.kind === "compile");
  const users = new Map<string, Timed[]>();
  for (const each of compiles) {
    for (const use of each.step.uses) users.getOrInsert(use.step, []).push(each);
  }
  const costliest = compiles.filter(({ step }) => step.modules).map((module) => {
    const reached = new Set([module]);
    let ms = 0;
    for (const each of reached) {
      ms += each.ms;
      for (const user of users.get(each.step.output) ?? []) reached.add(user);
    }
    return { step: module.step, ms, users: reached.size - 1 };
  });

  return {
    workMs: timed.reduce((sum, { ms }) => sum + ms, 0),
    criticalPath: criticalPath.reverse(),
    slowest: compiles.toSorted(byTime),
    costliest: costliest.sort(byTime),
  };
}
