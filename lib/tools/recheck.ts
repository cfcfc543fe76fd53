// Tells whether the tools of a build are still what they were, without planning.
//
// A plain compiler can change only with its files, which the snapshot watches, or with the
// environment. Anything else may read whatever it likes, so it is asked again every time.

import type { Files } from "../base/files.ts";
import type { Mark } from "../base/mark.ts";
import {
  digestSurroundings,
  type Environment,
  type Reliance,
  relianceDigest,
} from "./environment.ts";
import type { DriverCheck } from "./probes/driver.ts";
import { askInBackground, digestReply } from "./probes/question.ts";

/** What is kept of a build's tools. It is plain data. */
export interface ToolSummary {
  readonly tools: readonly UsedTool[];
  /** The variables that the build adds to the environment of its commands. */
  readonly exported: Environment;
  /** The digest of the host and the environment in which the tools were last asked. */
  readonly surroundings: string;
  /** What else of the machine the steps rely on, and its digest. */
  readonly reliance: Reliance;
  readonly relianceDigest: string;
}

export interface UsedTool {
  /** The mark that its steps carry. */
  readonly mark: Mark;
  readonly parts: readonly string[];
  readonly check?: DriverCheck;
}

/**
 * The summary if the tools would do as they did, and otherwise undefined. It is a new one if they
 * do so in other surroundings. The tools are started at once, so that they answer while the caller
 * checks the files.
 */
export async function confirmTools(
  summary: ToolSummary,
  env: Environment,
): Promise<ToolSummary | undefined> {
  if (relianceDigest(summary.reliance, env) !== summary.relianceDigest) return undefined;
  const surroundings = digestSurroundings(env);
  const hasMoved = surroundings !== summary.surroundings;
  const checks = distinctChecks(summary).filter(({ isPlain }) => hasMoved || !isPlain);
  const failed = await findFailedChecks(checks, summary, env);
  if (failed.length > 0) return undefined;
  return hasMoved ? { ...summary, surroundings } : summary;
}

/** The marks of the tools that have changed since this build first looked at them. */
export async function findChangedTools(
  summary: ToolSummary,
  env: Environment,
  files: Files,
): Promise<Mark[]> {
  const ofWrappers = distinctChecks(summary).filter(({ isPlain }) => !isPlain);
  const failed = await findFailedChecks(ofWrappers, summary, env);
  const changed = summary.tools.filter(({ check, parts }) =>
    failed.some(({ reply }) => reply === check?.reply) ||
    parts.some((path) => files.hasChanged(path))
  );
  return [...new Set(changed.map(({ mark }) => mark))];
}

/** Asks all the tools at once, and returns the checks to which they answer otherwise than before. */
async function findFailedChecks(
  checks: readonly DriverCheck[],
  { exported }: ToolSummary,
  env: Environment,
): Promise<DriverCheck[]> {
  const replies = await Promise.all(
    checks.map(({ question }) => askInBackground(question, { ...env, ...exported })),
  );
  return checks.filter(({ reply }, i) => digestReply(replies[i]) !== reply);
}

/** One tool may serve as both compiler and linker. */
function distinctChecks({ tools }: ToolSummary): DriverCheck[] {
  const checks = tools.flatMap(({ check }) => check ?? []);
  return [...new Map(checks.map((check) => [JSON.stringify(check), check])).values()];
}
