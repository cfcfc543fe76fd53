/**
 * `bld` as a library: load a configuration, then scan, plan, build, or render a Makefile.
 *
 * @example
 * ```ts
 * import { build, loadConfig } from "./mod.ts";
 *
 * const result = await build(await loadConfig("examples/ocean"), { jobs: 2 });
 * if (!result.ok) throw new Error(result.problems[0].message);
 * ```
 *
 * @module
 */

import { fromByteString, fromText, toByteString } from "./lib/base/bytes.ts";
import { runBuild } from "./lib/driver/build.ts";
import type { BuildOptions, BuildResult, PlanOptions } from "./lib/driver/options.ts";
import { runMake } from "./lib/driver/fcm_make/make.ts";
import { previewOf } from "./lib/driver/preview.ts";
import type { MakeRequest } from "./lib/config/fcm_make/model.ts";
import {
  loadConfig as load,
  loadMake as loadRequested,
  type LoadOptions,
} from "./lib/config/load.ts";
import type { AnyConfig as Config, Config as TaggedConfig } from "./lib/config/model.ts";
import { renderPlan } from "./lib/makefile/render.ts";
import type { Plan } from "./lib/plan/plan.ts";
import { scanC } from "./lib/scan/c/scan.ts";
import type { Facts } from "./lib/scan/facts.ts";
import { scanFortran } from "./lib/scan/fortran/scan.ts";

export { BldError } from "./lib/base/problem.ts";
export type { Blame, Origin, Problem, Warn } from "./lib/base/problem.ts";
export * from "./lib/config/define.ts";
export type { Entry, Folders, Make } from "./lib/config/model.ts";
export type { FetchOptions } from "./lib/config/dependencies/request.ts";
export type { ToolOverrides } from "./lib/config/overrides.ts";
export type { ModuleUse, Step, StepKind, Target } from "./lib/plan/plan.ts";
export type { Part, StepCommand } from "./lib/tools/command.ts";
export type { BuildEvent, Outcome, Span } from "./lib/run/events.ts";
export type { Include, Reference, Unit, UnitKind } from "./lib/scan/facts.ts";
export type {
  BuildOptions,
  BuildResult,
  Config,
  Facts,
  LoadOptions,
  MakeRequest,
  Plan,
  PlanOptions,
};

/**
 * Reads the configuration that `where` names or holds, in any of the three syntaxes, or as an
 * `fcm-make.cfg` or `fpm.toml`. It fetches the git dependencies that are not on disk.
 * It throws a {@linkcode BldError} with all the mistakes in it.
 *
 * @example
 * ```ts
 * import { assertEquals } from "./tests/deps.ts";
 *
 * const config = await loadConfig("examples/ocean/bld.cfg");
 * assertEquals(config.entries.find(({ key }) => key === "fc")?.value, "gfortran");
 * ```
 */
export function loadConfig(where?: string, options?: LoadOptions): Promise<Config> {
  return load(where, options);
}

/**
 * Reads a make as `fcm make` would, given these options and declarations.
 *
 * @example
 * ```ts
 * import { assertEquals } from "./tests/deps.ts";
 *
 * const config = await loadMake({ declarations: ["steps = preprocess build"] });
 * assertEquals(config.make?.steps.length, 2);
 * ```
 */
export function loadMake(request: MakeRequest, options?: LoadOptions): Promise<Config> {
  return loadRequested(request, options);
}

/**
 * Finds the program units of a source, and the modules and files that it asks for.
 *
 * @example
 * ```ts
 * import { assertEquals } from "./tests/deps.ts";
 *
 * const facts = scan("module ice; use ocean; end module", "free");
 * assertEquals(facts.units[0].name, "ice");
 * assertEquals(facts.uses[0].name, "ocean");
 * ```
 */
export function scan(source: string | Uint8Array, language: "free" | "fixed" | "c"): Facts {
  const text = typeof source === "string" ? fromText(source) : toByteString(source);
  return language === "c" ? scanC(text) : scanFortran(text, { form: language });
}

/**
 * Works out every step of a build, and writes nothing into it. Where sources are pre-processed, it
 * runs the pre-processor. It throws a {@linkcode BldError} if there can be no plan.
 *
 * @example
 * ```ts
 * import { assertEquals } from "./tests/deps.ts";
 * import { loadConfig } from "./mod.ts";
 *
 * const { goals } = await plan(await loadConfig("examples/ocean"));
 * assertEquals([...goals.keys()], ["ocean.exe"]);
 * ```
 */
export async function plan(config: Config, options?: PlanOptions): Promise<Plan> {
  return (await previewOf(config as TaggedConfig, options)).plan;
}

/**
 * Brings the targets up to date. It prints nothing itself, and a failure is a result, not an error.
 *
 * @example
 * ```ts
 * import { assertEquals } from "./tests/deps.ts";
 * import { loadConfig } from "./mod.ts";
 *
 * const started: string[] = [];
 * const result = await build(await loadConfig("examples/ocean"), {
 *   full: true,
 *   signal: AbortSignal.timeout(300_000),
 *   onEvent: (event) => event.type === "start" && started.push(event.step.kind),
 * });
 * assertEquals([result.ok, started.at(-1)], [true, "link"]);
 * ```
 */
export function build(config: Config, options?: BuildOptions): Promise<BuildResult> {
  const tagged = config as TaggedConfig;
  return tagged.make ? runMake(tagged, tagged.make, options ?? {}) : runBuild(tagged, options);
}

/**
 * A plan's Makefile, with its fragments and the files that they read, by absolute path.
 * It throws a {@linkcode BldError} for a path that make cannot express.
 *
 * @example
 * ```ts
 * import { assertStringIncludes } from "./tests/deps.ts";
 * import { loadConfig, plan } from "./mod.ts";
 *
 * const planned = await plan(await loadConfig("examples/ocean"));
 * const makefile = renderMakefile(planned).get(`${planned.folders.bld}/Makefile`);
 * assertStringIncludes(new TextDecoder().decode(makefile), "all: ocean.exe");
 * ```
 */
export function renderMakefile(plan: Plan): Map<string, Uint8Array> {
  const { files } = renderPlan(plan);
  return new Map([...files].map(([path, content]) => [path, fromByteString(content)]));
}
