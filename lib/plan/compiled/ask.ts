// Asks compilers what is left of sources after pre-processing, and remembers it by content. Where
// one gives no answer, the text is taken as it is written, with all its branches.

import { digestText } from "../../base/digest.ts";
import type { Files } from "../../base/files.ts";
import type { Source } from "../../sources/discover.ts";
import { isCxx } from "../../sources/types.ts";
import { commandLine } from "../../tools/command.ts";
import { runExpansions } from "../../tools/expansion.ts";
import type { IncludeContext } from "../dependencies/includes.ts";
import { withProgress } from "../planner.ts";
import { type Answer, AnswerReader, describeIncludes } from "./answers.ts";
import type { Question } from "./doubts.ts";
import { repeatAsQuestion } from "./repeat.ts";
import { openCommand, Stage } from "./stage.ts";

export function askCompilers(
  context: IncludeContext,
  questions: readonly Question[],
): Map<Source, Answer> {
  const { memo, files } = context.project;
  const headers = [...context.headers.values()].map(({ source }) => source.path);
  const headerPaths = digestText(headers.join("\0"));
  const answers = new Map<Source, Answer>();
  const openKeys = new Map<Question, string>();
  for (const question of questions) {
    const { source, input } = question.compiler;
    const key = overlook(files, input, () => keyOf(context, question, headerPaths));
    const known = overlook(files, input, () => memo.recall<Answer>(key));
    if (known) answers.set(source, known);
    else openKeys.set(question, key);
  }
  if (openKeys.size > 0) {
    using stage = new Stage(context);
    const reader = new AnswerReader(context, stage);
    for (const { question, cwd, output } of expand(context, stage, [...openKeys.keys()])) {
      const heard = reader.read(question, cwd, output);
      if (!heard) continue;
      const { source, input } = question.compiler;
      answers.set(source, heard.answer);
      overlook(files, input, () => memo.keep(openKeys.get(question)!, heard.answer, heard.restsOn));
    }
  }
  for (const question of questions) {
    noteEvidence(context, question, answers.get(question.compiler.source));
  }
  return answers;
}

/** Does `work`, and does not let what it does with the file at `path` count as evidence for the plan. */
function overlook<T>(files: Files, path: string, work: () => T): T {
  const outer = files.setObserver(undefined);
  files.setObserver((seen, digest) => {
    if (seen !== path) outer?.(seen, digest);
  });
  try {
    return work();
  } finally {
    files.setObserver(outer);
  }
}

/** The plan rests on a question about the source that can be put again, or else on all its content. */
function noteEvidence(
  { project }: IncludeContext,
  { compiler, read }: Question,
  answer?: Answer,
): void {
  const { source, input, mode, cwd, info } = compiler;
  const hasIncludes = answer?.facts.includes.length !== 0;
  // The texts that only the answer leads to would be missing from the question.
  if (!answer?.gist || info.family.preprocessToFile || hasIncludes && read.computedInclude) {
    project.files.digest(input);
    return;
  }
  const question = repeatAsQuestion({
    command: openCommand(compiler, read.folders, read.lateFolders),
    cwd,
    language: typeof mode === "object" ? mode : isCxx(source) ? "c++" : "c",
    ...describeIncludes(project, hasIncludes ? read.texts : []),
  });
  project.memo.evidence.noteAnswer({ question, paths: [input], gist: answer.gist });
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
