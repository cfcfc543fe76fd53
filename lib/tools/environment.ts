// The environment: what commands are given, and which of its variables a build depends on.

import { digestText } from "../base/digest.ts";
import { attempt } from "../base/disk.ts";
import { type Mark, markOf } from "../base/mark.ts";
import { type ToolKey, TOOLS } from "../config/declarations.ts";
import { type Config, foldersOf, text } from "../config/model.ts";
import { HEADER_PATHS, TOOL_VARIABLE } from "./compilers.ts";

export type Environment = Readonly<Record<string, string>>;

/** Under these names a value would steer make, or compiler wrappers, so FCM does not export them. */
const NOT_EXPORTED = /^(MAKE|SHELL$|[CF]PP(FLAGS|_\w+)?$)/;

/** The name of a tool as a variable, such as "FC_INCLUDE". */
export function variableName(key: ToolKey): string {
  return TOOLS[key].label.slice("tool::".length).toUpperCase();
}

/** `FCM_ROOTDIR` and its like. */
export function folderVariables(config: Config): Record<string, string> {
  const folders = Object.entries(foldersOf(config));
  return Object.fromEntries(folders.map(([name, path]) => [`FCM_${name.toUpperCase()}DIR`, path]));
}

/** What each command finds in its environment: the folders and the global tool values. */
export function exportedVariables(config: Config): Record<string, string> {
  // `fcm make` exports none.
  if (config.step) return {};
  const tools = (Object.keys(TOOLS) as ToolKey[])
    .map((key) => [variableName(key), text(config, key)])
    .filter(([name]) => !NOT_EXPORTED.test(name));
  return { ...folderVariables(config), ...Object.fromEntries(tools) };
}

/** The variables that decide which tools run, and where they look, as one text. */
export function toolSettings(env: Environment): string {
  const paths = ["PATH", "LIBRARY_PATH", ...HEADER_PATHS];
  const names = Object.keys(env).filter((name) => paths.includes(name) || TOOL_VARIABLE.test(name));
  return variableMarks(env, names).join();
}

/** A mark for each of these variables that is set. Values may be secret, so only digests are kept. */
export function variableMarks(env: Environment, names: Iterable<string>): Mark[] {
  return [...names].filter((name) => Object.hasOwn(env, name)).sort()
    .map((name) => markOf(digestText(env[name]), `$${name}`));
}

/** The name of the mark that steps tuned to the processor carry. */
export const PROCESSOR = "the processor";

/** A digest of this machine's kind of processor. */
export function processor(): string {
  let first: string | undefined;
  try {
    first = attempt(() => Deno.readTextFileSync("/proc/cpuinfo"))?.split("\n\n")[0];
  } catch (error) {
    if (!(error instanceof Deno.errors.NotCapable)) throw error;
  }
  const kind = first?.match(
    /^(model|cpu family|flags|Features|CPU (part|implementer)|cpu\s+:).*/gm,
  );
  return digestText(kind?.join() ?? Deno.hostname());
}
