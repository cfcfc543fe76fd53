// The configuration for a command that explains a build.
//
// Many a model's configuration can be read only by the model's own script, which sets the variables
// in it. But a build leaves its settings in its root, and there those can stand in.

import { attempt } from "../base/disk.ts";
import { dirname, resolve, shorten } from "../base/path.ts";
import { BldError, type Problem } from "../base/problem.ts";
import { WarningBuffer } from "../base/warnings.ts";
import { UNDEFINED_VARIABLE } from "../config/cfg/variables.ts";
import { ancestors } from "../config/inherit.ts";
import { configIn, loadConfig } from "../config/load.ts";
import { type Config, text } from "../config/model.ts";
import { realPath } from "../config/paths.ts";
import { type InheritedConfig, readSettings } from "../config/settings.ts";
import { print, visible } from "../report/style.ts";
import type { Invocation } from "./command.ts";
import { loadBuildOrMake, warnTo } from "./common.ts";
import { loadOptions } from "./locate.ts";

/** The configuration that the operand at `position` names, or the settings of the build there. */
export async function configToExplain(invocation: Invocation, position = 0): Promise<Config> {
  const { operands, cwd, stderr } = invocation;
  const path = resolve(cwd, operands[position] ?? ".");
  const isFolder = attempt(() => Deno.statSync(path).isDirectory);
  const root = isFolder ? path : dirname(path);
  const stored = readSettings(root);
  const isOfThatBuild = stored && (isFolder || realPath(stored.config.file) === realPath(path));
  if (!isOfThatBuild) return await loadBuildOrMake(invocation, position);

  const held: Problem[] = [];
  const options = { ...loadOptions(invocation, operands[position]), warn: held.push.bind(held) };
  const config = await loadConfig(operands[position], options).catch((error) => {
    // A mistake in a configuration that needs no script is the user's to hear of.
    const isMistake = !needsVariables(held) && configIn(root) !== undefined;
    if (isMistake || !(error instanceof BldError)) throw error;
  });
  // One that was found above the root may be for another build.
  const isAbove = isFolder && configIn(root) === undefined;
  const isForRoot = config && (!isAbove || realPath(text(config, "root")) === realPath(root));
  if (isForRoot && !needsVariables(held)) {
    using warnings = new WarningBuffer(warnTo(invocation), cwd);
    held.forEach(warnings.warn);
    return config;
  }
  print(stderr, `Using the settings of the last build in ${visible(shorten(cwd, root))}\n`);
  return asConfig(stored);
}

/** Settings hold what was inherited, and the flags of the libraries. Neither may be added twice. */
function asConfig(stored: InheritedConfig): Config {
  const inherited = new Set(
    ancestors(stored).flatMap(({ config }) => config.entries).map((entry) => JSON.stringify(entry)),
  );
  const entries = stored.config.entries
    .filter((entry) => entry.key !== "libraries" && !inherited.has(JSON.stringify(entry)));
  return { file: stored.config.file, entries };
}

function needsVariables(warnings: readonly Problem[]): boolean {
  return warnings.some(({ kind }) => kind === UNDEFINED_VARIABLE);
}
