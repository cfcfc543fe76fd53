// The context of one build: its configuration, inherited and expanded, its options and environment.

import { resolve } from "../base/path.ts";
import type { Problem, Warn } from "../base/problem.ts";
import { loadUsedBuilds } from "../config/load.ts";
import { type Config, declared, type Folders, foldersOf, text } from "../config/model.ts";
import type { InheritedConfig } from "../config/settings.ts";
import type { BuildEvent } from "../run/events.ts";
import type { Environment } from "../tools/environment.ts";
import { expandTools } from "../tools/expand.ts";
import { withoutMakeOptions } from "../tools/outer_make.ts";
import type { BuildOptions } from "./options.ts";

const MAX_DEFAULT_JOBS = 8;

export interface BuildContext extends InheritedConfig {
  readonly options: BuildOptions;
  readonly folders: Folders;
  readonly cwd: string;
  readonly env: Environment;
  readonly cacheDir?: string;
  readonly signal: AbortSignal;
  /** The warnings so far, each once. */
  readonly warnings: ReadonlyMap<string, Problem>;
  readonly warn: Warn;
  /** Warns of this run alone, so that a build with nothing to do does not repeat it. */
  readonly remark: Warn;
  emit(event: BuildEvent): void;
}

export async function createContext(given: Config, options: BuildOptions): Promise<BuildContext> {
  const emit = options.onEvent ?? (() => {});
  const warnings = new Map<string, Problem>();
  const remark: Warn = (problem) => emit({ type: "warning", problem });
  const warn: Warn = (problem) => {
    const key = JSON.stringify(problem);
    if (warnings.has(key)) return;
    warnings.set(key, problem);
    remark(problem);
  };
  const env = withoutMakeOptions(options.env ?? Deno.env.toObject());
  const inherited = await loadUsedBuilds(given);
  const cwd = options.cwd ?? Deno.cwd();
  let config = expandTools(inherited.config, env);
  if (declared(config, "libraries")) {
    // Hidden from Deno's analysis: see deps.ts.
    const { withLibraries } = await import(
      "../tools/libraries.ts" as string
    ) as typeof import("../tools/libraries.ts");
    config = withLibraries(config, env, cwd, warn);
  }
  const cacheDir = options.cacheDir ?? env.BLD_CACHE_DIR ?? text(config, "cacheDir");
  return {
    config,
    parents: inherited.parents,
    options,
    folders: foldersOf(config),
    cwd,
    env,
    cacheDir: cacheDir ? resolve(cwd, cacheDir) : undefined,
    signal: options.signal ?? new AbortController().signal,
    warnings,
    warn,
    remark,
    emit,
  };
}

/** How many commands to run at once. `shared` is the limit of an outer make, if there is one. */
export function jobsOf({ options, config, env }: BuildContext, shared?: number): number {
  if (options.jobs) return options.jobs;
  // A script that stands in for the compiler is seldom written to run beside itself.
  if (!text(config, "fcCompile")) return 1;
  if (options.launcher && Number(env.SLURM_NTASKS) > 0) return Number(env.SLURM_NTASKS);
  // Login nodes are shared.
  return shared ?? Math.min(MAX_DEFAULT_JOBS, navigator.hardwareConcurrency);
}
