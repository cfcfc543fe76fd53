// Asks compilers what is left of sources after pre-processing, and remembers it by content. Where
// one gives no answer, the text is taken as it is written, with all its branches.

import { digestText } from "../../base/digest.ts";
import type { Files } from "../../base/files.ts";
import type { Source } from "../../sources/discover.ts";
import { isCxx } from "../../sources/types.ts";
import { commandLine } from "../../tools/command.ts";
import { batchSize, runExpansions } from "../../tools/expansion.ts";
import type { IncludeContext } from "../dependencies/includes.ts";
import { type Answer, AnswerReader, describeIncludes, type Heard } from "./answers.ts";
import { listOriginals, type Question } from "./doubts.ts";
import { repeatAsQuestion } from "./repeat.ts";
import { openCommand, Stage } from "./stage.ts";

/**
 * A question holds all that its source includes, which may be thousands of files. So the questions are
 * best given lazily: only those of one batch are kept at a time.
 */
export function askCompilers(
  context: IncludeContext,
  questions: Iterable<Question>,
): Map<Source, Answer> {
  using asker = new Asker(context);
  for (const question of questions) asker.add(question);
  asker.runBatch();
  return asker.answers;
}

class Asker {
  readonly answers = new Map<Source, Answer>();
  /** The questions of the next batch, each with the key for its answer. */
  readonly #open = new Map<Question, string>();
  readonly #headerPaths: string;
  #stage?: Stage;
  #reader?: AnswerReader;
  #wasInterrupted = false;

  constructor(private readonly context: IncludeContext) {
    const paths = [...context.headers.values()].map(({ source }) => source.path);
    this.#headerPaths = digestText(paths.join("\0"));
  }

  [Symbol.dispose](): void {
    this.#stage?.[Symbol.dispose]();
  }

  add(question: Question): void {
    const { memo, files, jobs } = this.context.project;
    const { input } = question.compiler;
    const key = overlook(files, input, () => this.#keyOf(question));
    const known = overlook(files, input, () => memo.recall<Answer>(key));
    if (known) return this.#settle(question, known);
    this.#open.set(question, key);
    if (this.#open.size === batchSize(jobs)) this.runBatch();
  }

  runBatch(): void {
    const { memo, files } = this.context.project;
    const heard = this.#expand([...this.#open.keys()]);
    // An answer is filed under the contents that its files had before the compiler read them.
    const read = new Set(heard.keys().flatMap(listOriginals));
    const changed = new Set(read.values().filter((path) => files.hasChanged(path)));
    for (const [question, key] of this.#open) {
      const { answer, restsOn } = heard.get(question) ?? {};
      const isSound = answer && !listOriginals(question).some((path) => changed.has(path));
      if (isSound) memo.keep(key, answer, restsOn);
      this.#settle(question, answer);
    }
    this.#open.clear();
  }

  /** Runs the compilers, and reads what those that succeeded have printed. */
  #expand(questions: readonly Question[]): Map<Question, Heard> {
    const heard = new Map<Question, Heard>();
    if (questions.length === 0 || this.#wasInterrupted) return heard;
    const { tools: { shell }, jobs } = this.context.project;
    const stage = this.#stage ??= new Stage(this.context);
    const reader = this.#reader ??= new AnswerReader(this.context, stage);
    const requests = questions.map((question) => stage.prepare(question));
    const { env } = questions[0].compiler.info;
    let done = 0;
    for (const output of runExpansions(requests, { shell, env, jobs, scratch: stage.folder })) {
      const result = output === undefined
        ? undefined
        : reader.read(questions[done], requests[done].cwd, output);
      if (result) heard.set(questions[done], result);
      done++;
    }
    this.#wasInterrupted = done < questions.length;
    return heard;
  }

  #settle(question: Question, answer: Answer | undefined): void {
    if (answer) this.answers.set(question.compiler.source, answer);
    noteEvidence(this.context, question, answer);
  }

  /** All that is known to bear on an answer before the compiler is asked. */
  #keyOf(question: Question): string {
    const { files } = this.context.project;
    const { program, keys, paths, flags, mode, info } = question.compiler;
    return digestText([
      commandLine([program, keys, paths, flags]),
      JSON.stringify(mode),
      ...info.marks,
      ...listOriginals(question).map((path) => files.mark(path)),
      question.read.computedInclude ? this.#headerPaths : "",
    ].join("\0"));
  }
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
