// The sources as their compilers will see them. Most can be read as they are written. The compiler
// is asked about the few in which a conditional or a macro could change the plan.

import { digestText } from "../../base/digest.ts";
import { basename } from "../../base/path.ts";
import { flag } from "../../config/model.ts";
import type { Facts, Layout } from "../../scan/facts.ts";
import { NO_SYMBOLS, type Symbols } from "../../scan/symbols.ts";
import type { Source } from "../../sources/discover.ts";
import { type CompiledText, findInputs, type IncludeContext } from "../dependencies/includes.ts";
import { Search } from "../dependencies/search.ts";
import type { HeaderFile } from "../headers.ts";
import type { Project } from "../project.ts";
import type { FileFacts } from "../scanner.ts";
import { installedCompilerOf, scanModeOf } from "../steps/compiler.ts";
import { type Answer, askCompilers, type Question } from "./ask.ts";
import { symbolsAsWritten } from "./symbols.ts";

export class CompiledTexts {
  readonly #context: IncludeContext;
  readonly #answers: ReadonlyMap<Source, Answer>;
  readonly #symbols = new Map<Source, Symbols>();
  readonly #written = new Map<Source, FileFacts>();

  /** `headers` are the tree's, and `sources` those in Fortran or C. */
  constructor(
    project: Project,
    headers: ReadonlyMap<string, HeaderFile>,
    sources: readonly Source[],
  ) {
    // This search is only for reading: what it takes for a leftover is not removed on its word.
    this.#context = { project, headers, search: new Search(project, new Set()) };
    for (const source of sources) {
      const input = project.conventions.preprocessedPath(source) ?? source.path;
      this.#written.set(source, project.scanner.facts(input, scanModeOf(project, source)));
    }
    const units = [...this.#written.values()].flatMap((facts) => facts.units);
    const modules = new Set(units.filter(({ kind }) => kind === "module").map(({ name }) => name));
    this.#answers = askCompilers(
      this.#context,
      sources.flatMap((source) => this.#question(source, modules) ?? []),
    );
  }

  /** Its facts with every branch of every conditional. */
  written(source: Source): Facts {
    return this.#written.get(source)!;
  }

  /** What its compiler said of it, if it was asked and could answer. */
  answer(source: Source): CompiledText | undefined {
    return this.#answers.get(source);
  }

  symbols(source: Source): Symbols {
    return this.#answers.get(source)?.symbols ?? this.#symbols.getOrInsertComputed(source, () => {
      const compiler = this.#written.has(source) &&
        installedCompilerOf(this.#context.project, source);
      return compiler ? symbolsAsWritten(this.#context, compiler) : NO_SYMBOLS;
    });
  }

  /** Whether a source is a piece of another: an END with no header is then no main program. */
  isFragment(source: Source): boolean {
    const { project } = this.#context;
    const isIncluded = this.#written.values().some(({ includes }) =>
      includes.some(({ name }) => basename(name) === source.name)
    );
    const compiler = installedCompilerOf(project, source);
    if (isIncluded || !compiler) return isIncluded;
    // Or its header may lie in a file that it includes.
    return findInputs(this.#context, compiler, this.answer(source)).texts
      .some(({ name, facts, live }) => name && live && facts.units.length > 0);
  }

  #question(source: Source, modules: ReadonlySet<string>): Question | undefined {
    const { project } = this.#context;
    const facts = this.#written.get(source)!;
    const followsCalls = flag(project.config, "followCalls");
    const isC = source.type.kind === "c";
    // C has no modules, and its headers are too many to read for nothing.
    if (isC && !followsCalls && !facts.conditionalUnits && !facts.computedInclude) return undefined;
    const compiler = installedCompilerOf(project, source);
    if (!compiler?.compileOption || (compiler.mode as Layout).cpp === false && !facts.macros) {
      return undefined;
    }
    const { info, input } = compiler;
    if (!facts.macros && info.macros.size + info.forcedIncludes.length === 0) return undefined;

    const question = { compiler, read: findInputs(this.#context, compiler) };
    if (!followsCalls) return isC || isUncertain(question, modules) ? question : undefined;
    // Any conditional or macro could add a call, or take one away.
    const keys = [...info.macros].map(RegExp.escape).join("|");
    const mentionsKey = () =>
      project.scanner.ofText(
        input,
        `mentions ${digestText(keys)}`,
        (text) => new RegExp(`\\b(${keys})\\b`).test(text),
      );
    return facts.macros || info.forcedIncludes.length > 0 || mentionsKey() ? question : undefined;
  }
}

/** Whether pre-processing could change the units of a Fortran source, or which files it needs. */
function isUncertain({ compiler, read }: Question, modules: ReadonlySet<string>): boolean {
  const all = read.texts.map(({ facts }) => facts);
  const macros = new Set([
    ...[...compiler.info.macros].map((name) => name.toLowerCase()),
    ...all.flatMap((facts) => facts.macros?.defined ?? []),
  ]);
  const [own, ...included] = all;
  return read.computedInclude ||
    own.conditionalUnits === true ||
    all.some((facts) => facts.macros?.hidesStatements) ||
    own.macros !== undefined && included.some(({ units }) => units.length > 0) ||
    own.units.some(({ kind, name, parent = "" }) =>
      kind === "program" && !name || [name, ...parent.split("@")].some((each) => macros.has(each))
    ) ||
    read.uses.some(({ name, guards }) =>
      macros.has(name) || guards.length > 0 && modules.has(name)
    );
}
