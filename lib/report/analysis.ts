// Where a build's time goes: its longest chain, its slowest sources, and its costliest modules.

import type { Plan, Step } from "../plan/plan.ts";

export interface Timed {
  readonly step: Step;
  readonly ms: number;
}

export interface Analysis {
  /** The time of all steps, one after another. */
  readonly workMs: number;
  /** The chain of steps that no number of jobs can shorten, each with the time that it adds. */
  readonly criticalPath: readonly Timed[];
  /** The sources, slowest first. */
  readonly slowest: readonly Timed[];
  /** The modules, by the time to recompile them and all their users, direct or not. */
  readonly costliest: readonly (Timed & { readonly users: number })[];
}

/** `moduleTimeOf` gives the time to a step's module files, if its users may start then. */
export function analyse(
  { steps }: Plan,
  timeOf: (step: Step) => number,
  moduleTimeOf: (step: Step) => number | undefined = () => undefined,
): Analysis {
  const timed = [...steps.values()].map((step) => ({ step, ms: timeOf(step) }));
  const byTime = (a: Timed, b: Timed) => b.ms - a.ms;

  /** A step, the time from its start to the chain's end, and what it waited for. */
  interface Chain {
    readonly last: Timed;
    readonly ms: number;
    readonly before?: Chain;
  }
  const longest = (chains: Iterable<Chain | undefined>) =>
    [...chains].reduce<Chain | undefined>(
      (best, chain) => chain && (!best || chain.ms > best.ms) ? chain : best,
      undefined,
    );
  const toEnd = new Map<string, Chain>(), toModules = new Map<string, Chain>();
  for (const { step, ms } of timed) {
    const before = longest([
      ...step.inputs.map((path) => toEnd.get(path)),
      ...step.uses.map((use) => toModules.get(use.step)),
    ]);
    const chainOf = (own: number) => ({
      last: { step, ms: own },
      ms: own + (before?.ms ?? 0),
      before,
    });
    toEnd.set(step.output, chainOf(ms));
    toModules.set(step.output, chainOf(Math.min(ms, moduleTimeOf(step) ?? ms)));
  }
  const criticalPath: Timed[] = [];
  for (let chain = longest(toEnd.values()); chain; chain = chain.before) {
    if (chain.last.ms > 0) criticalPath.push(chain.last);
  }

  const compiles = timed.filter(({ step }) => step.kind === "compile");
  const users = new Map<string, Timed[]>();
  for (const compile of compiles) {
    for (const use of compile.step.uses) users.getOrInsert(use.step, []).push(compile);
  }
  const costliest = compiles.filter(({ step }) => step.modules).map((module) => {
    const reached = new Set([module]);
    let ms = 0;
    for (const compile of reached) {
      ms += compile.ms;
      for (const user of users.get(compile.step.output) ?? []) reached.add(user);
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
