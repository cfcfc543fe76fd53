// A tool's identity: the marks that change when what finally runs does.

import { digestText } from "../../base/digest.ts";
import { attempt } from "../../base/disk.ts";
import { type Mark, markOf } from "../../base/mark.ts";
import { digestFiles } from "../../base/memory/memo.ts";
import { findBroughtIn } from "../brought_in.ts";
import { familyOf, settingsFiles, TOOL_VARIABLE, UNKNOWN_COMPILER } from "../compilers.ts";
import { variableMarks } from "../environment.ts";
import { askDriver, type AskedTool, type Driver, NOT_ASKED } from "./driver.ts";
import type { Probes } from "./memory.ts";
import { ask, digestReply } from "./question.ts";

/**
 * What a tool is run for, which decides whether it may be asked what it is. A script might take the
 * question for a job. So a compiler is always asked, a script that links or pre-processes only as
 * long as it answers like a compiler, and any other tool never.
 */
export type ToolRole = "compiler" | "linker" | "preprocessor" | "other";

export interface Identity {
  readonly driver: Driver;
  /** The first is that of the tool itself. */
  readonly marks: readonly Mark[];
  /** What also counts when it links. */
  readonly linkMarks: readonly Mark[];
  /** The files that decide what it does, as far as they are known. */
  readonly parts: readonly string[];
  /** Whether it does not say all that it does, so that any variable may steer it. */
  readonly isOpaque: boolean;
}

export function identify(tool: AskedTool, role: ToolRole, probes: Probes): Identity {
  const { call, env, files, named } = tool;
  const contents = named.paths.map((path) => files.digest(path)).join();
  const variables = variableMarks(env, Object.keys(env).filter((name) => TOOL_VARIABLE.test(name)));
  const key = [call.tool, call.cwd, contents, ...variables];
  const isAsked = role === "compiler" ||
    role !== "other" && (!named.hasScript || answersLikeCompiler(tool, key, probes));
  const settings = isAsked ? named.paths.flatMap(settingsBeside) : [];
  const driver = isAsked ? recallDriver(tool, key, settings, probes) : NOT_ASKED;

  const { version, compile, link, compileFiles, linkFiles } = driver;
  const isSilent = isAsked && compile.length === 0 && !familyOf(version).isLinker;
  // A script around a pre-processor may filter its output, which no answer shows.
  const isOpaqueScript = named.hasScript && (compile.length === 0 || role === "preprocessor");
  const read = [
    ...isSilent ? settings : compileFiles,
    ...isOpaqueScript ? findBroughtIn(named.paths, { files }) : [],
  ];
  const digest = digestText(JSON.stringify([contents, version, compile, digestFiles(read, files)]));
  const linking = digestText(JSON.stringify([link, digestFiles(linkFiles, files)]));
  return {
    driver,
    marks: [markOf(digest, `the tool ${call.tool}`), ...variables],
    linkMarks: link.length > 0 ? [markOf(linking, `the linker behind ${call.tool}`)] : [],
    parts: [...new Set([...named.paths, ...read, ...linkFiles, ...settings])],
    isOpaque: isSilent || isOpaqueScript,
  };
}

/** A script that does not is troubled no further, until it or the environment changes. */
function answersLikeCompiler(tool: AskedTool, key: readonly string[], probes: Probes): boolean {
  const { call, env, language } = tool;
  return probes.answer(["banner", ...key], () => {
    const { version } = ask({ ...call, language, version: true }, env);
    return { answer: familyOf(version) !== UNKNOWN_COMPILER, watched: [] };
  });
}

/** What a wrapper reads cannot be known, so its answer is recalled only if it gives it again. */
function recallDriver(
  tool: AskedTool,
  key: readonly string[],
  settings: readonly string[],
  probes: Probes,
): Driver {
  const askAfresh = () => {
    const answer = askDriver(tool);
    return { answer, watched: [...answer.compileFiles, ...answer.linkFiles, ...settings] };
  };
  const holds = ({ check }: Driver) =>
    !check || check.isPlain || digestReply(ask(check.question, tool.env)) === check.reply;
  return probes.answer(key, askAfresh, holds);
}

/** A compiler may look for its settings beside the link by which it is run, or beside itself. */
function settingsBeside(path: string): string[] {
  const real = attempt(() => Deno.realPathSync(path)) ?? path;
  return [...new Set([path, real])].flatMap(settingsFiles);
}
