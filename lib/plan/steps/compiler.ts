// The compiler of a source, with its flags and keys, and how it will read that source.

import { extension } from "../../base/path.ts";
import { BldError } from "../../base/problem.ts";
import { text } from "../../config/model.ts";
import type { Layout } from "../../scan/facts.ts";
import type { Source } from "../../sources/discover.ts";
import { isFreeForm, takesKeys } from "../../sources/types.ts";
import { commandLine, type Part } from "../../tools/command.ts";
import { type ModuleRule, UNKNOWN_COMPILER } from "../../tools/compilers.ts";
import { layoutFrom } from "../../tools/layout.ts";
import type { ToolInfo } from "../../tools/toolchain.ts";
import type { ToolSettings } from "../conventions.ts";
import type { ToolRun } from "../dependencies/includes.ts";
import type { Project } from "../project.ts";

export interface Compiler extends ToolRun, ToolSettings {}

const NO_KEYS: Part = { text: "" };
const known = new WeakMap<Source, Compiler>();

/** It is an error if the compiler is not installed. */
export function compilerOf(project: Project, source: Source): Compiler {
  return known.getOrInsertComputed(source, () => identifyCompiler(project, source));
}

function identifyCompiler({ conventions, folders, tools }: Project, source: Source): Compiler {
  const settings = conventions.tool("compile", source);
  const { program, paths, flags, compileOption, includeOption } = settings;
  const cwd = folders.tmp;
  const role = compileOption ? "compiler" : "other";
  const infoWith = (keys: Part) =>
    tools.info(program, commandLine([keys, paths, flags]), cwd, role, includeOption);

  // The compiler gets the keys only if it is the one to pre-process the source.
  const input = conventions.preprocessedPath(source) ?? source.path;
  const isPreprocessed = takesKeys(source.type) ||
    conventions.keysFollowFlags && (modeOf(source, infoWith(NO_KEYS)) as Layout).cpp !== false;
  const keys = isPreprocessed && input === source.path ? settings.keys : NO_KEYS;
  const info = infoWith(keys);
  return { ...settings, keys, source, input, mode: modeOf(source, info), info, cwd };
}

/** The same, or undefined. A compiler may be missing as long as no goal needs it. */
export function installedCompilerOf(project: Project, source: Source): Compiler | undefined {
  try {
    return compilerOf(project, source);
  } catch (error) {
    if (!(error instanceof BldError)) throw error;
  }
}

/** When the users of a module are compiled again. */
export function moduleRuleOf({ config }: Project, { family }: ToolInfo): ModuleRule {
  const declared = text(config, "moduleRule");
  return declared === "auto" ? family.rule : declared as ModuleRule;
}

export function scanModeOf(project: Project, source: Source): "c" | Layout {
  if (source.type.kind === "c") return "c";
  return installedCompilerOf(project, source)?.mode as Layout ?? modeOf(source);
}

const layouts = new WeakMap<object, Map<string, Layout>>();

function modeOf({ name, type }: Source, info?: ToolInfo): "c" | Layout {
  if (type.kind === "c") return "c";
  const usual = {
    extension: extension(name),
    isFree: isFreeForm(type),
    hasDirectives: takesKeys(type),
  };
  return layouts.getOrInsert(info ?? layouts, new Map()).getOrInsertComputed(
    Object.values(usual).join(),
    () => layoutFrom(info ? wholeCommand(info) : [], usual, info?.family ?? UNKNOWN_COMPILER),
  );
}

/** With the flags of wrappers, less those that come from the name of the probe's own source. */
function wholeCommand({ family, addedWords, words }: ToolInfo): string[] {
  const added = family.showsItsFlags ? addedWords.filter((word) => !word.includes("cpp")) : [];
  return [...added, ...words];
}
