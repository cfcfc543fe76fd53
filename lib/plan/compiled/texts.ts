// The sources as their compilers will see them. Most can be read as they are written. The compiler
// is asked about the few in which a conditional or a macro could change the plan.

import { basename } from "../../base/path.ts";
import type { Facts } from "../../scan/facts.ts";
import { NO_SYMBOLS, type Symbols } from "../../scan/symbols.ts";
import type { Source } from "../../sources/discover.ts";
import { type CompiledText, findInputs, type IncludeContext } from "../dependencies/includes.ts";
import { Search } from "../dependencies/search.ts";
import type { HeaderFile } from "../headers.ts";
import { linkPolicyOf } from "../links/policy.ts";
import { withProgress } from "../planner.ts";
import type { Project } from "../project.ts";
import type { FileFacts } from "../scanner.ts";
import { compilerOf, installedCompilerOf, scanModeOf } from "../steps/compiler.ts";
import type { Answer } from "./answers.ts";
import { askCompilers } from "./ask.ts";
import {
  isPreprocessed,
  mayChangeCFacts,
  mayChangeFortranFacts,
  mayChangeSymbols,
  type Question,
} from "./doubts.ts";
import { symbolsAsWritten } from "./symbols.ts";

export class CompiledTexts {
  readonly #context: IncludeContext;
  readonly #answers: ReadonlyMap<Source, Answer>;
  /** The sources that are asked about only if their symbols are wanted, and then all at once. */
  readonly #postponed = new Set<Source>();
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
    for (const source of withProgress(project, "scanning", sources)) {
      const input = project.conventions.preprocessedPath(source) ?? source.path;
      this.#written.set(source, project.scanner.facts(input, scanModeOf(project, source)));
    }
    const units = [...this.#written.values()].flatMap((facts) => facts.units);
    const modules = new Set(units.filter(({ kind }) => kind === "module").map(({ name }) => name));
    this.#answers = askCompilers(this.#context, this.#sortOutDoubts(sources, modules));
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
    if (this.#postponed.has(source)) this.#askPostponed();
    const answer = this.#answers.get(source);
    if (answer) return answer.symbols;
    return this.#symbols.getOrInsertComputed(source, () => this.#scanSymbols(source));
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

  #scanSymbols(source: Source): Symbols {
    const compiler = this.#written.has(source) &&
      installedCompilerOf(this.#context.project, source);
    return compiler ? symbolsAsWritten(this.#context, compiler) : NO_SYMBOLS;
  }

  /** Yields the questions that cannot wait, and notes the sources of the others. */
  *#sortOutDoubts(sources: readonly Source[], modules: ReadonlySet<string>): Generator<Question> {
    for (const source of withProgress(this.#context.project, "asking", sources)) {
      const doubt = this.#findDoubt(source, modules);
      if (doubt?.about === "facts") yield doubt.question;
      else if (doubt) this.#postponed.add(source);
    }
  }

  #askPostponed(): void {
    const { project } = this.#context;
    const questions = withProgress(project, "asking", [...this.#postponed]).map((source) => {
      const compiler = compilerOf(project, source);
      return { compiler, read: findInputs(this.#context, compiler) };
    });
    this.#postponed.clear();
    for (const [source, { symbols }] of askCompilers(this.#context, questions)) {
      this.#symbols.set(source, symbols);
    }
  }

  /**
   * What pre-processing could change in a source, with the question that would tell. Its facts are
   * needed for any plan. Its symbols are needed only to follow calls into a program.
   */
  #findDoubt(source: Source, modules: ReadonlySet<string>): Doubt | undefined {
    const { project } = this.#context;
    const facts = this.#written.get(source)!;
    const { followsCalls } = linkPolicyOf(project.config);
    const isC = source.type.kind === "c";
    const isOpenlyDoubtful = facts.conditionalUnits || facts.computedInclude;
    // C has no modules, and its headers are too many to read for nothing.
    if (isC && !followsCalls && !isOpenlyDoubtful) return undefined;
    const compiler = installedCompilerOf(project, source);
    if (!compiler || !isPreprocessed(compiler, facts)) return undefined;

    const question = { compiler, read: findInputs(this.#context, compiler) };
    if (isOpenlyDoubtful) return { question, about: "facts" };
    const mayChangeFacts = isC
      ? mayChangeCFacts(question)
      : mayChangeFortranFacts(project.scanner, question, modules);
    if (mayChangeFacts) return { question, about: "facts" };
    if (!followsCalls || !mayChangeSymbols(project.scanner, question)) return undefined;
    // In Fortran, an answer also tells which DEPENDS ON comments are switched off.
    return { question, about: isC ? "symbols" : "facts" };
  }
}

interface Doubt {
  readonly question: Question;
  readonly about: "facts" | "symbols";
}
