// Turns what a compiler printed for `-E` into the facts and symbols of a source.

import { basename, dirname, isInside, relative, resolve } from "../../base/path.ts";
import { suffixOf } from "../../config/model.ts";
import { ExpansionScanner } from "../../scan/c/expansions.ts";
import type { Include, Layout } from "../../scan/facts.ts";
import { joinPassages, splitExpansion } from "../../scan/line_markers.ts";
import type { Symbols } from "../../scan/symbols.ts";
import { isCxx } from "../../sources/types.ts";
import {
  type CompiledText,
  findInputs,
  type IncludeContext,
  type ReadText,
} from "../dependencies/includes.ts";
import type { Project } from "../project.ts";
import { asFileName, detach, scanText } from "../scanner.ts";
import type { Compiler } from "../steps/compiler.ts";
import { listOriginals, type Question } from "./doubts.ts";
import { gistOfExpansion, layoutOfOutput, type Repeat, scanIncludingFiles } from "./repeat.ts";
import type { Stage } from "./stage.ts";

export interface Answer extends CompiledText {
  readonly symbols: Symbols;
  /** Its `gistOfExpansion`, if the compiler read every file in its own place. */
  readonly gist?: string;
}

export interface Heard {
  readonly answer: Answer;
  /** The files that went into it, beyond those that the question was known to be about. */
  readonly restsOn: readonly string[];
}

interface Scanned extends Pick<Answer, "facts" | "symbols"> {
  /** At least the texts that only the answer leads to. */
  readonly texts: readonly ReadText[];
}

export class AnswerReader {
  readonly #c = new ExpansionScanner(false);
  readonly #cxx = new ExpansionScanner(true);

  constructor(private readonly context: IncludeContext, private readonly stage: Stage) {}

  /** `cwd` is where the compiler ran. Undefined if it did not understand the question. */
  read(question: Question, cwd: string, output: string): Heard | undefined {
    const { compiler } = question;
    const { passages, files } = splitExpansion(output);
    const paths = files.map((name) => resolve(cwd, asFileName(name)));
    // A tool that has understood names the source. Only flang does not, if nothing is left of it.
    const namesSource = paths.some((path) => basename(path) === basename(question.read.path));
    const isEmptied = compiler.info.family.mayPrintNothing && output.trim() === "";
    if (!namesSource && !isEmptied) return undefined;

    const unforeseen = this.#unforeseenAmong(paths, question);
    const computed = this.#computedIncludes(paths, unforeseen, question);
    const scanned = typeof compiler.mode === "string"
      ? this.#scanC(compiler, passages, computed)
      : this.#scanFortran(
        compiler,
        layoutOfOutput(compiler.mode, output),
        joinPassages(passages),
        paths,
        computed,
      );
    const { facts, symbols, texts } = scanned;
    const read = new Set([...unforeseen, ...texts.map(({ shown }) => shown)]);
    const restsOn = read.difference(new Set(listOriginals(question)));
    const isStaged = paths.some((path) => isInside(this.stage.folder, path));
    const gist = isStaged ? undefined : gistOfExpansion(paths, facts, symbols);
    return detach({ answer: { facts, computed, symbols, gist }, restsOn: [...restsOn] });
  }

  #scanC(compiler: Compiler, passages: readonly string[], computed: readonly Include[]): Scanned {
    const scanner = isCxx(compiler.source) ? this.#cxx : this.#c;
    const { facts, symbols } = scanner.scan(passages);
    if (computed.length === 0) return { facts, symbols, texts: [] };
    return { facts, symbols, texts: findInputs(this.context, compiler, { facts, computed }).texts };
  }

  #scanFortran(
    compiler: Compiler,
    layout: Layout,
    text: string,
    paths: readonly string[],
    computed: readonly Include[],
  ): Scanned {
    const left = scanText(text, layout);
    const interfaces = asIncludes(namesIn(this.stage.interfaces, paths), "fortran");
    const facts = { ...left, includes: [...left.includes, ...interfaces] };
    const { texts } = findInputs(this.context, compiler, { facts, computed });
    const { project } = this.context;
    const symbols = scanIncludingFiles(
      text,
      layout,
      describeIncludes(project, texts),
      project.files,
    );
    return { facts, symbols, texts };
  }

  /** The files that the compiler read in their own places, and that no scan had led to. */
  #unforeseenAmong(paths: readonly string[], { read }: Question): string[] {
    const { files } = this.context.project;
    const foreseen = new Set(read.inputs);
    return paths.filter((path) =>
      !foreseen.has(path) && !isInside(this.stage.folder, path) && files.stat(path).kind === "file"
    );
  }

  /** The includes that macros must have named, as if they were written out. */
  #computedIncludes(
    paths: readonly string[],
    unforeseen: readonly string[],
    { read }: Question,
  ): Include[] {
    const { headers, project: { folders } } = this.context;
    const isInInc = (path: string) => dirname(path) === folders.inc;
    // One in `inc`, or that a copy there could hide, is looked for by name like any other.
    const soughtByName = unforeseen.filter((path) =>
      isInInc(path) || headers.has(basename(path)) && dirname(path) !== dirname(read.path)
    );
    return [
      ...asIncludes(namesIn(this.stage.allHeaders, paths), "quoted"),
      ...asIncludes(soughtByName.map(basename), "angled"),
      ...asIncludes(unforeseen.filter((path) => !isInInc(path)), "angled"),
    ];
  }
}

/** What `scanIncludingFiles` needs for a source that reads these texts. */
export function describeIncludes(
  { config }: Project,
  texts: readonly ReadText[],
): Pick<Repeat, "included" | "interfaceSuffix"> {
  const included = texts.filter(({ name }) => name).map(({ name, shown }) =>
    [name, shown] as const
  );
  return { included, interfaceSuffix: suffixOf(config, "interface") };
}

function namesIn(folder: string, paths: readonly string[]): string[] {
  return paths.filter((path) => isInside(folder, path)).map((path) => relative(folder, path));
}

function asIncludes(names: readonly string[], style: Include["style"]): Include[] {
  return names.map((name) => ({ name, line: 0, style }));
}
