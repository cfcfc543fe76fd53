// A tool's identity: the marks that change when what finally runs does.

import { digestText } from "../../base/digest.ts";
import { type Mark, markOf } from "../../base/mark.ts";
import { digestFiles } from "../../base/memo.ts";
import { basename } from "../../base/path.ts";
import { familyOf, TOOL_VARIABLE } from "../compilers.ts";
import { variableMarks } from "../environment.ts";
import { type Executables, filesBehind } from "../executables.ts";
import type { Probes } from "../probe.ts";
import type { Asked } from "./ask.ts";
import { askDriver, type Driver, NOT_ASKED } from "./driver.ts";

/** Whether a tool may be run just to ask what it is. A script might take that for a job. */
export type ProbePolicy = "always" | "unless a script" | "never";

export interface Identity {
  readonly driver: Driver;
  readonly marks: readonly Mark[];
  /** What also counts when it links. */
  readonly linkMarks: readonly Mark[];
  /** The files that decide what it compiles. */
  readonly parts: readonly string[];
}

export interface Inquiry extends Asked {
  readonly named: Executables;
  readonly policy: ProbePolicy;
  readonly language: "fortran" | "c";
  /** The mark of the whole environment, for a tool that does not say what it runs. */
  readonly environment: Mark;
}

export function identify(inquiry: Inquiry, probes: Probes): Identity {
  const { tool, cwd, env, files, named, policy } = inquiry;
  const contents = named.paths.map((path) => files.digest(path)).join();
  const steering = Object.keys(env).filter((name) => TOOL_VARIABLE.test(name));
  const variables = variableMarks(env, new Set([...steering, ...named.variables]));
  const isAsked = policy === "always" ||
    policy === "unless a script" && (!named.hasScript || named.wrapsCompiler);
  let behind: string[] | undefined;
  const settings = ({ hidden, compile }: Driver) => {
    if (!isAsked || !hidden && compile.length > 0) return named.data;
    return behind ??= [
      ...named.data,
      ...filesBehind(named, basename(hidden ?? ""), cwd, env, files),
    ];
  };

  const driver = !isAsked ? NOT_ASKED : probes.answer(
    [tool, cwd, contents, ...variables],
    () => {
      const answer = askDriver(inquiry, named, inquiry.language);
      const watched = [...answer.compileFiles, ...answer.linkFiles, ...settings(answer)];
      return { answer, watched };
    },
    // What a binary wrapper reads can only be guessed, so any build that plans asks it again.
    ({ version, hidden }) => version !== "" && !(hidden && familyOf(version).isQuickToAsk),
  );

  const { version, compile, link } = driver;
  const isSilent = isAsked && compile.length === 0 && !familyOf(version).isLinker;
  const state = digestFiles(isSilent ? settings(driver) : driver.compileFiles, files);
  const digest = digestText(JSON.stringify([contents, version, compile, state]));
  const linking = digestText(JSON.stringify([link, digestFiles(driver.linkFiles, files)]));
  return {
    driver,
    parts: [...named.paths, ...driver.compileFiles, ...settings(driver)],
    marks: [
      markOf(digest, `the tool ${tool}`),
      ...variables,
      ...isSilent ? [inquiry.environment] : [],
    ],
    linkMarks: link.length > 0 ? [markOf(linking, `the linker behind ${tool}`)] : [],
  };
}
