// Asks the compiler what is left of sources after pre-processing, and remembers it by content.
//
// The headers that the build will copy into `inc` are not there yet, so the compiler is given a
// temporary folder in its place. Where it gives no answer, the text is taken as it is written, with
// all its branches.

import { digestText } from "../../base/digest.ts";
import { attempt, makeFolder, makeScratchFolder, writeAtomically } from "../../base/disk.ts";
import { basename, dirname, isInside, relative, resolve } from "../../base/path.ts";
import { quote, tokens } from "../../base/shell.ts";
import type { Include, Layout } from "../../scan/facts.ts";
import { readLineMarkers } from "../../scan/line_markers.ts";
import type { Symbols } from "../../scan/symbols.ts";
import type { Source } from "../../sources/discover.ts";
import { commandLine } from "../../tools/command.ts";
import { type ExpansionRequest, runExpansions } from "../../tools/expansion.ts";
import {
  type CompiledText,
  findInputs,
  type IncludeContext,
  type SourceInputs,
} from "../dependencies/includes.ts";
import { asFileName, modeName, scanText } from "../scanner.ts";
import type { Compiler } from "../steps/compiler.ts";
import { interfaceStandIn, symbolsOfText } from "./symbols.ts";

export interface Question {
  readonly compiler: Compiler;
  /** What it reads, as far as its text tells. */
  readonly read: SourceInputs;
}

export interface Answer extends CompiledText {
  readonly symbols: Symbols;
}

export function askCompilers(
  context: IncludeContext,
  questions: readonly Question[],
): Map<Source, Answer> {
  const { memo, tools, jobs } = context.project;
  const answers = new Map<Source, Answer>();
  const open = questions.flatMap((question) => {
    const key = keyOf(context, question);
    const known = memo.recall<Answer>(key);
    if (!known) return { ...question, key };
    answers.set(question.compiler.source, known);
    return [];
  });
  if (open.length === 0) return answers;

  const scratch = makeScratchFolder(context.project.folders.tmp);
  try {
    const stages = open.map((question, i) => new Stage(context, question, `${scratch}/for-${i}`));
    const options = { shell: tools.shell, env: open[0].compiler.info.env, jobs };
    for (
      const [i, output] of runExpansions(stages.map((stage) => stage.request()), scratch, options)
        .entries()
    ) {
      const heard = output !== undefined && stages[i].answer(output);
      if (!heard) continue;
      answers.set(open[i].compiler.source, memo.keep(open[i].key, heard.answer, heard.restsOn));
    }
  } finally {
    attempt(() => Deno.removeSync(scratch, { recursive: true }));
  }
  return answers;
}

function keyOf(
  { project: { files }, headers }: IncludeContext,
  { compiler, read }: Question,
): string {
  const copied = new Map(read.steps.map(({ output, source }) => [output, source!]));
  return digestText([
    commandLine([compiler.program, compiler.keys, compiler.paths, compiler.flags]),
    modeName(compiler.mode),
    ...compiler.info.marks,
    ...read.inputs.map((path) => files.mark(copied.get(path) ?? path)),
    ...read.computedInclude ? [...headers.values()].map(({ source }) => source.path) : [],
  ].join("\0"));
}

/** The temporary folder for one question. */
class Stage {
  /** Stands in for `inc`. */
  readonly #inc: string;
  /** The tree's other headers, which only a macro could name. Searched last. */
  readonly #rest: string;
  /** Stand-ins for interface files, which cannot be generated before the units are known. */
  readonly #interfaces: string;
  readonly #cwd: string;
  /** The source as the compiler is given it. */
  #source: string;

  constructor(
    private readonly context: IncludeContext,
    private readonly question: Question,
    private readonly folder: string,
  ) {
    [this.#inc, this.#rest, this.#interfaces] = ["inc", "rest", "interfaces"].map((name) =>
      `${folder}/${name}`
    );
    // Before the first build there is no working folder.
    this.#cwd = attempt(() => Deno.statSync(question.compiler.cwd))
      ? question.compiler.cwd
      : folder;
    this.#source = question.read.path;
  }

  request(): ExpansionRequest {
    const { project, headers } = this.context;
    const { files, folders } = project;
    const {
      compiler: { program, keys, paths, flags, info, source, input, includes, compileOption },
      read,
    } = this.question;
    const put = (path: string, from: string) =>
      attempt(() => writeAtomically(path, files.read(from)));
    for (const folder of [this.#inc, this.#rest, this.#interfaces]) makeFolder(folder);

    // A source that is not on disk yet is read in the temporary folder, with what lies beside it.
    const isMoved = read.path !== source.path || source.template !== undefined;
    if (isMoved) put(this.#source = `${this.folder}/source/${basename(read.path)}`, input);
    for (const { file, shown } of read.texts.slice(1)) {
      if (isInside(folders.inc, file)) put(`${this.#inc}/${relative(folders.inc, file)}`, shown);
      else if (isMoved && dirname(file) === dirname(read.path)) {
        put(`${this.folder}/source/${basename(file)}`, shown);
      }
    }
    for (const { name } of read.unresolved) {
      const text = interfaceStandIn(project, name);
      if (text) writeAtomically(`${this.#interfaces}/${name}`, text);
    }
    for (const [name, { source }] of read.computedInclude ? headers : []) {
      put(`${this.#rest}/${name}`, source.path);
    }

    const first = read.folders.map((folder) => folder === folders.inc ? this.#inc : folder);
    const last = [
      ...this.#cwd === this.folder ? info.includeFolders : [],
      this.#interfaces,
      ...read.computedInclude ? [this.#rest, folders.inc] : [],
    ];
    // -P would drop the line markers.
    const kept = tokens(flags.text).filter((word) => word !== compileOption && word !== "-P");
    const command = [
      commandLine([program, keys]),
      includes(first),
      paths.text,
      ...kept,
      includes(last),
      `-E ${quote(this.#source)}`,
    ].join(" ");
    return { command, cwd: this.#cwd };
  }

  answer(output: string): { answer: Answer; restsOn: string[] } | undefined {
    const { project, headers } = this.context;
    const { compiler, read } = this.question;
    const { text, files: named } = readLineMarkers(output);
    const paths = named.map((name) => resolve(this.#cwd, asFileName(name)));
    // A tool that has understood the question names the source. Only flang does not, if nothing is left.
    const isEmptied = compiler.info.family.mayPrintNothing && output.trim() === "";
    if (!isEmptied && !paths.some((path) => basename(path) === basename(this.#source))) {
      return undefined;
    }

    // What is left of a comment or a backslash is plain text now, and flang writes in free form.
    const form = /^#line "/m.test(output) && { form: "free" } as const;
    const mode = compiler.mode === "c" ? "c" : { ...compiler.mode as Layout, ...form, cpp: false };
    const scanned = scanText(text, mode);
    const inFolder = (folder: string) =>
      paths.filter((path) => isInside(folder, path)).map((path) => relative(folder, path));
    const includes = (names: string[], style: Include["style"]) =>
      names.map((name) => ({ name, line: 0, style }));
    const facts = {
      ...scanned,
      includes: [...scanned.includes, ...includes(inFolder(this.#interfaces), "fortran")],
    };

    const outside = paths.filter((path) =>
      !isInside(this.folder, path) && !read.inputs.includes(path) &&
      project.files.stat(path).kind === "file"
    );
    // One in `inc`, or that a copy there could hide, is looked for by name like any other.
    const byName = outside.filter((path) =>
      dirname(path) === project.folders.inc ||
      headers.has(basename(path)) && dirname(path) !== dirname(read.path)
    );
    const computed = [
      ...includes(inFolder(this.#rest), "quoted"),
      ...includes(byName.map(basename), "angled"),
      ...includes(outside.filter((path) => dirname(path) !== project.folders.inc), "angled"),
    ];
    const { texts } = findInputs(this.context, compiler, { facts, computed });
    const restsOn = [...new Set([...outside, ...texts.map(({ shown }) => shown)])];
    const symbols = symbolsOfText(project, compiler.source, text, mode, texts);
    return { answer: { facts, computed, symbols }, restsOn };
  }
}
