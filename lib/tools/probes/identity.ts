// A tool's identity: the marks that change when what finally runs does.

import { digestText } from "../../base/digest.ts";
import { attempt } from "../../base/disk.ts";
import { type Mark, markOf } from "../../base/mark.ts";
import { digestFiles } from "../../base/memo.ts";
import { familyOf, settingsFiles, TOOL_VARIABLE, UNKNOWN_COMPILER } from "../compilers.ts";
import { variableMarks } from "../environment.ts";
import type { Probes } from "../probe.ts";
import { askDriver, type AskedTool, type Driver, NOT_ASKED } from "./driver.ts";
import { ask, digestReply } from "./question.ts";

export interface Identity {
  readonly driver: Driver;
  /** The first is that of the tool itself. */
  readonly marks: readonly Mark[];
  /** What also counts when it links. */
  readonly linkMarks: readonly Mark[];
  /** The files that decide what it does, as far as they are known. */
  readonly parts: readonly string[];
  /** Whether it does not say what it runs, so that any variable may steer it. */
  readonly isOpaque: boolean;
}

/** `probes` is absent for a tool that must not be run just to ask what it is. */
export function identify(tool: AskedTool, probes?: Probes): Identity {
  const { call, env, files, named } = tool;
  const contents = named.paths.map((path) => files.digest(path)).join();
  const variables = variableMarks(env, Object.keys(env).filter((name) => TOOL_VARIABLE.test(name)));
  const settings = probes ? named.paths.flatMap(settingsBeside) : [];

  const driver = !probes || mustNotAsk(tool, contents, probes) ? NOT_ASKED : probes.answer(
    [call.tool, call.cwd, contents, ...variables],
    () => {
      const answer = askDriver(tool);
      return { answer, watched: [...answer.compileFiles, ...answer.linkFiles, ...settings] };
    },
    // What a wrapper reads cannot be known, so it is asked on every build.
    ({ check }) => !check || check.isPlain || digestReply(ask(check.question, env)) === check.reply,
  );

  const { version, compile, link, compileFiles, linkFiles } = driver;
  const isLinker = familyOf(version).isLinker && !named.hasScript;
  const isOpaque = probes ? compile.length === 0 && !isLinker : named.hasScript;
  const state = digestFiles(isOpaque ? settings : compileFiles, files);
  const digest = digestText(JSON.stringify([contents, version, compile, state]));
  const linking = digestText(JSON.stringify([link, digestFiles(linkFiles, files)]));
  return {
    driver,
    marks: [markOf(digest, `the tool ${call.tool}`), ...variables],
    linkMarks: link.length > 0 ? [markOf(linking, `the linker behind ${call.tool}`)] : [],
    parts: [...named.paths, ...compileFiles, ...linkFiles, ...settings],
    isOpaque,
  };
}

/**
 * Whether the tool is a script that does not answer as a compiler or linker would. It may have taken
 * the question for a job, so it is troubled no further until it or the environment changes.
 */
function mustNotAsk(tool: AskedTool, contents: string, probes: Probes): boolean {
  const { call, env, language } = tool;
  return tool.mayBeAnyScript && probes.answer(["banner", call.tool, call.cwd, contents], () => {
    const { version } = ask({ ...call, language, version: true }, env);
    return { answer: familyOf(version) === UNKNOWN_COMPILER, watched: [] };
  });
}

/** A compiler may look for its settings beside the link by which it is run, or beside itself. */
function settingsBeside(path: string): string[] {
  const real = attempt(() => Deno.realPathSync(path)) ?? path;
  return [...new Set([path, real])].flatMap(settingsFiles);
}
