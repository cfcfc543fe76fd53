// Puts changed files to the test: would planning make of them what it made of them before?

import { attempt } from "../../base/disk.ts";
import { type AnsweredQuestion, gistOf } from "../../base/memory/evidence.ts";
import type { Files } from "../../base/files.ts";
import { askCompilerAgain, isForCompiler } from "../../plan/compiled/repeat.ts";
import { workOutAnswer } from "../../plan/questions.ts";
import type { Environment } from "../../tools/environment.ts";
import type { StoredPlan } from "./stored_plan.ts";

/** Here compilers are asked one after another. For more sources a new plan is quicker. */
const MOST_COMPILER_RUNS = 8;

/** Tells whether all the evidence of a plan on these files still holds. */
export function checkEvidence(
  stored: StoredPlan,
  changed: readonly string[],
  files: Files,
  givenEnv: Environment,
): boolean {
  const { contents, paths, common: { shell, environment } } = stored.index;
  const numbers = new Set(changed.flatMap((path) => stored.numberOf(path) ?? []));
  if (numbers.size === 0) return true;
  for (const [number, digest] of contents) {
    if (numbers.has(number) && files.digest(paths[number]) !== digest) return false;
  }
  const answers = stored.answersAbout(numbers);
  const ofCompilers = answers.filter(({ question }) => isForCompiler(question));
  if (ofCompilers.length > MOST_COMPILER_RUNS) return false;

  const env = { ...givenEnv, ...environment };
  const askAgain = ({ question, paths }: AnsweredQuestion) =>
    isForCompiler(question)
      ? askCompilerAgain(question, paths[0], { files, shell, env })
      : gistOf(workOutAnswer(question, paths, files));
  for (const answer of answers) {
    const gist = attempt(() => askAgain(answer));
    if (gist !== answer.gist) return false;
  }
  return true;
}
