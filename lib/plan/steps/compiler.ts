// The compiler of a source, with its flags and keys, and how it will read that source.

import { extension } from "../../base/path.ts";
import { BldError } from "../../base/problem.ts";
import type { ToolKey } from "../../config/declarations.ts";
import { text } from "../../config/model.ts";
import type { Layout } from "../../scan/facts.ts";
import type { Source } from "../../sources/discover.ts";
import { isFreeForm, takesKeys } from "../../sources/types.ts";
import { commandLine, type Part } from "../../tools/command.ts";
import { UNKNOWN_COMPILER } from "../../tools/compilers.ts";
import { layoutFrom } from "../../tools/layout.ts";
import type { ToolInfo } from "../../tools/toolchain.ts";
import type { ToolRun } from "../dependencies/includes.ts";
import { preprocessedPath, type Project } from "../project.ts";

const KEYS = {
  fortran: ["fc", "fflags", "fppkeys", "fcDefine", "fcInclude", "fcOutput", "fcCompile"],
  c: ["cc", "cflags", "cppkeys", "ccDefine", "ccInclude", "ccOutput", "ccCompile"],
} as const;

export interface Compiler extends ToolRun {
  readonly tool: Part;
  /** None if the source has been pre-processed, or has no directives. */
  readonly keys: readonly Part[];
  readonly flags: Part;
  readonly includeOption: ToolKey;
  readonly outputOption: string;
  /** Blank for a script that transforms sources and is no compiler. */
  readonly compileOption: string;
}

const known = new WeakMap<Source, Compiler>();

/** It is an error if the compiler is not installed. */
export function compilerOf(project: Project, source: Source): Compiler {
  return known.getOrInsertComputed(source, () => {
    const { config, folders, tools } = project;
    const [program, flagsKey, keysKey, define, includeOption, outputKey, compileKey] =
      KEYS[source.type.kind === "c" ? "c" : "fortran"];
    const input = preprocessedPath(project, source) ?? source.path;
    const tool = tools.part(program);
    const flags = tools.part(flagsKey, source.within);
    const keys = takesKeys(source.type) && input === source.path
      ? [tools.keys(keysKey, define, source.within)]
      : [];
    const compileOption = text(config, compileKey);
    const policy = compileOption ? "always" : "never";
    const cwd = folders.tmp;
    const info = tools.info(tool, commandLine([...keys, flags]), cwd, policy, includeOption);
    const mode = modeOf(source, info);
    const outputOption = text(config, outputKey);
    return {
      source,
      input,
      mode,
      info,
      cwd,
      tool,
      keys,
      flags,
      includeOption,
      outputOption,
      compileOption,
    };
  });
}

/** The same, or undefined. A compiler may be missing as long as no goal needs it. */
export function installedCompilerOf(project: Project, source: Source): Compiler | undefined {
  try {
    return compilerOf(project, source);
  } catch (error) {
    if (!(error instanceof BldError)) throw error;
  }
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
  return layouts.getOrInsert(info ?? KEYS, new Map()).getOrInsertComputed(
    Object.values(usual).join(),
    () => layoutFrom(info ? wholeCommand(info) : [], usual, info?.family ?? UNKNOWN_COMPILER),
  );
}

/** With the flags of wrappers, less those that come from the name of the probe's own source. */
function wholeCommand({ family, addedWords, words }: ToolInfo): string[] {
  const added = family.isQuickToAsk ? addedWords.filter((word) => !word.includes("cpp")) : [];
  return [...added, ...words];
}
