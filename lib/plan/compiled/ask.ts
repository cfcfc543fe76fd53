// Asks compilers what is left of sources after pre-processing, and remembers it by content. Where
// one gives no answer, the text is taken as it is written, with all its branches.

import { digestText } from "../../base/digest.ts";
import type { Source } from "../../sources/discover.ts";
import { commandLine } from "../../tools/command.ts";
import { runExpansions } from "../../tools/expansion.ts";
import type { IncludeContext } from "../dependencies/includes.ts";
import { withProgress } from "../planner.ts";
import { type Answer, AnswerReader } from "./answers.ts";
import type { Question } from "./doubts.ts";
import { Stage } from "./stage.ts";

export function askCompilers(
  context: IncludeContext,
  questions: readonly Question[],
): Map<Source, Answer> {
  const { memo } = context.project;
  const headerPaths = digestText(
    [...context.headers.values()].map(({ source }) => source.path).join("\0"),
  );
  const keys = new Map(
    questions.map((question) => [question, keyOf(context, question, headerPaths)]),
  );
  const answers = new Map<Source, Answer>();
  const open: Question[] = [];
  for (const [question, key] of keys) {
    const known = memo.recall<Answer>(key);
    if (known) answers.set(question.compiler.source, known);
    else open.push(question);
  }
  if (open.length === 0) return answers;

  using stage = new Stage(context);
  const reader = new AnswerReader(context, stage);
  for (const { question, cwd, output } of expand(context, stage, open)) {
    const heard = reader.read(question, cwd, output);
    if (!heard) continue;
    answers.set(question.compiler.source, heard.answer);
    memo.keep(keys.get(question)!, heard.answer, heard.restsOn);
  }
  return answers;
}

/** Runs the compilers, and yields what those that succeeded have printed. */
function* expand(
  { project }: IncludeContext,
  stage: Stage,
  questions: readonly Question[],
): Generator<{ question: Question; cwd: string; output: string }> {
  const { tools: { shell }, jobs } = project;
  const { env } = questions[0].compiler.info;
  const requests = questions.map((question) => stage.prepare(question));
  const results = runExpansions(requests, { shell, env, jobs, scratch: stage.folder })
    .map((output, i) => ({ question: questions[i], cwd: requests[i].cwd, output }));
  for (const { output, ...asked } of withProgress(project, "asking", results, requests.length)) {
    if (output !== undefined) yield { ...asked, output };
  }
}

/** All that is known to bear on an answer before the compiler is asked. */
function keyOf(
  { project: { files } }: IncludeContext,
  { compiler, read }: Question,
  headerPaths: string,
): string {
  const originals = new Map(read.steps.map(({ output, source }) => [output, source!]));
  return digestText([
    commandLine([compiler.program, compiler.keys, compiler.paths, compiler.flags]),
    JSON.stringify(compiler.mode),
    ...compiler.info.marks,
    ...read.inputs.map((path) => files.mark(originals.get(path) ?? path)),
    read.computedInclude ? headerPaths : "",
  ].join("\0"));
}
