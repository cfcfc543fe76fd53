// What `bld run`, `bld test` and `bld install` share: finding targets, and building only those.

import type { LoadOptions } from "../config/load.ts";
import type { Config } from "../config/model.ts";
import { loadPlanning, runBuild } from "../driver/build.ts";
import type { PlanOptions } from "../driver/options.ts";
import { recallTargets } from "../driver/replay/targets.ts";
import type { Residence } from "../driver/residence.ts";
import type { Plan, Target } from "../plan/plan.ts";
import type { Caller } from "../report/caller.ts";
import { outerMakeMode } from "../tools/outer_make.ts";
import { wholeNumber } from "./arguments.ts";
import { showBuild } from "./build.ts";
import type { Invocation, Run } from "./command.ts";
import { loadBuildConfig, surroundings } from "./common.ts";

/** The configuration of a command whose operands are something else. */
export function configFromOption(invocation: Invocation, more?: LoadOptions): Promise<Config> {
  const file = invocation.options.get("config");
  return loadBuildConfig({ ...invocation, operands: file === undefined ? [] : [file] }, 0, more);
}

/** All that could be built. No target is planned, so a fault in one does not hide the others. */
export async function allTargets(
  caller: Caller,
  config: Config,
  residence?: Residence,
): Promise<Target[]> {
  const options = surroundings(caller);
  const targets = await recallTargets(config, { ...options, residence }) ??
    await planTargets(config, options);
  return [...targets.values()].sort((a, b) => a.name < b.name ? -1 : 1);
}

async function planTargets(config: Config, options: PlanOptions): Promise<Plan["targets"]> {
  const { previewOf } = await loadPlanning();
  const { plan } = await previewOf(config, { ...options, targets: [""], lenient: true });
  return plan.targets;
}

/** Builds the targets, and returns an exit status. It prints nothing to a piped standard output. */
export async function buildOnly(
  config: Config,
  invocation: Invocation,
  products: readonly Target[],
  signal: AbortSignal,
  residence?: Residence,
): Promise<number> {
  const targets = products.map(({ name }) => name);
  const jobs = wholeNumber(invocation, "jobs", 1);
  const status = await showBuild(
    invocation,
    (onEvent) =>
      runBuild(config, { ...surroundings(invocation), targets, jobs, signal, residence, onEvent }),
    invocation.options.has("verbose") ? 2 : Number(invocation.stdout.terminal !== undefined),
  );
  return signal.aborted ? signal.reason : status;
}

export function isWatching({ options }: Invocation): boolean {
  return options.has("watch") && !options.has("list");
}

/** Builds what `choose` picks and hands it to `use`, and does both again after each change. */
export async function watchProducts(
  invocation: Invocation,
  reading: LoadOptions,
  choose: (config: Config, residence: Residence) => Promise<Target[]>,
  use: (config: Config, products: readonly Target[], stop: AbortSignal) => Promise<number>,
): Promise<number> {
  const { watch } = await import("./watch.ts");
  const signal = invocation.catchInterruption();
  return await watch(invocation, signal, {
    read: (asked) => configFromOption(asked, reading),
    async build(config, { residence }) {
      const products = await choose(config, residence).catch(async (error) => {
        // Only a build leaves the snapshot by which the mending of the fault will be noticed.
        await runBuild(config, { ...surroundings(invocation), stage: "scan", signal, residence });
        throw error;
      });
      const failed = await buildOnly(config, invocation, products, signal, residence);
      return failed || ((stop) => use(config, products, stop));
    },
  });
}

/** `run`, but doing nothing when an outer make was told to build nothing, as by `make -n`. */
export function unlessMakeRefrains(run: Run): Run {
  return async (invocation) => {
    const mode = outerMakeMode(invocation.env.MAKEFLAGS ?? "");
    return mode ? Number(mode === "question") : await run(invocation);
  };
}
