// Walks the header graph from one source, and gathers all that its tool will read and ask for.

import { dirname } from "../../base/path.ts";
import { type Include, isSwitchedOff, type Reference } from "../../scan/facts.ts";
import type { Step, Unresolved } from "../plan.ts";

import { fileInInc, type HeaderGraph, type IncludedFile, type Lookup } from "./header_graph.ts";
import type {
  CompiledText,
  IncludeContext,
  ReadText,
  SourceInputs,
  SourceReference,
  ToolRun,
} from "./source_inputs.ts";

/** The place that first leads to a file, and whether the compiler is thought to get there. */
interface Mention extends SourceReference {
  readonly live: boolean;
}

export interface Walked<L> {
  /** It tells the tool of no folders yet. */
  readonly read: SourceInputs;
  /** What came of each include, with the first place that has it. */
  readonly lookups: ReadonlyMap<L, SourceReference>;
}

/**
 * The tool is given the source at `path`. If the compiler has said what is left of it, that answer
 * is walked first and alone says which modules are used. The text as written is walked too, since
 * headers in branches that are not taken are inputs all the same, as they are under FCM.
 */
export function walkIncludes<L extends Lookup>(
  context: IncludeContext,
  run: ToolRun,
  graph: HeaderGraph<L>,
  path: string,
  compiled?: CompiledText,
): Walked<L> {
  const { scanner, conventions } = context.project;
  const { source, input, mode, info, cwd } = run;
  const walk = new IncludeWalk(context, run, graph, path);
  if (compiled) {
    walk.addSource(compiled.facts, { live: true, hasLines: false });
    walk.follow();
    for (const { name, style } of compiled.computed) walk.include(style, name, graph.home, false);
  }
  walk.addSource(scanner.facts(input, mode), { live: !compiled, hasLines: true });
  for (const name of info.forcedIncludes) walk.include("quoted", name, cwd, !compiled);
  for (const { name } of conventions.declaredNeeds(source, "H", "INC", "INTERFACE")) {
    walk.includeDeclared(name);
  }
  walk.follow();
  // C's libraries have macros for thousands of headers, and its compiler can be asked instead.
  if (mode !== "c") walk.guessComputedIncludes(!compiled);
  return { read: walk.result(), lookups: walk.lookups };
}

class IncludeWalk<L extends Lookup> {
  readonly lookups = new Map<L, Mention>();
  readonly #inputs: Set<string>;
  readonly #texts: ReadText[] = [];
  /** The texts that are the source itself, and whether their facts know their lines. */
  readonly #own = new Map<ReadText, boolean>();
  /** How many of the texts have had their includes followed. */
  #followed = 0;
  readonly #steps: Step[] = [];
  readonly #declared: string[] = [];
  readonly #warnings: SourceInputs["warnings"][] = [];

  constructor(
    private readonly context: IncludeContext,
    private readonly run: ToolRun,
    private readonly graph: HeaderGraph<L>,
    private readonly path: string,
  ) {
    this.#inputs = new Set([path]);
  }

  addSource(facts: ReadText["facts"], how: { live: boolean; hasLines: boolean }): void {
    const { live, hasLines } = how;
    const text = { name: "", file: this.path, shown: this.run.input, facts, guards: [], live };
    this.#texts.push(text);
    this.#own.set(text, hasLines);
  }

  /** Takes an include that stands in no text. */
  include(style: Include["style"], name: string, beside: string, live: boolean): void {
    const mention = this.#fromOutside(name, live);
    this.#take(this.graph.lookUp({ style, name, beside, origin: mention.origin }), mention);
  }

  /** A declared header of the tree is put in place, even if a search would find another. */
  includeDeclared(name: string): void {
    const header = this.context.headers.get(name);
    if (!header) return this.include("quoted", name, dirname(this.run.source.path), true);
    this.#warnings.push(header.duplicates ?? []);
    this.#read(fileInInc(header, this.run, true), this.#fromOutside(name, true));
  }

  /** Follows the includes of the texts so far, and of those that they lead to, breadth first. */
  follow(): void {
    while (this.#followed < this.#texts.length) {
      const text = this.#texts[this.#followed++];
      const edges = this.#own.has(text) ? this.graph.edgesOf(text) : this.graph.edgesOfHeader(text);
      for (const { include, lookup } of edges) {
        if (!this.lookups.has(lookup)) this.#take(lookup, this.#mention(text, include));
      }
    }
  }

  /** Where a macro names an include, takes each file that is named in the value of a macro. */
  guessComputedIncludes(live: boolean): void {
    if (!this.#texts.some(({ facts }) => facts.computedInclude)) return;
    const { scanner } = this.context.project;
    const tryNames = (names: readonly string[]) => {
      for (const name of names) {
        const mention = { ...this.#fromOutside(name, live), guards: ["?"] };
        const request = { ...mention, style: "quoted", beside: this.graph.home } as const;
        const lookup = this.graph.lookUp(request);
        if (!lookup.missing) this.#take(lookup, mention);
      }
      this.follow();
    };
    tryNames(this.run.info.words.flatMap((word) => FILE_IN_KEY.exec(word)?.[1] ?? []));
    // The list grows while it is walked.
    for (const { shown, facts } of this.#texts) {
      if (facts.macros || this.run.mode === "directives") {
        tryNames(scanner.ask("filesInMacros", [shown]));
      }
    }
  }

  result(): SourceInputs {
    const { files } = this.context.project;
    const { input, info } = this.run;
    const computedInclude = this.#texts.some(({ facts, live }) => live && facts.computedInclude);
    const inputs = new Set(this.#inputs);
    for (const path of info.paths) if (files.stat(path).kind === "file") inputs.add(path);
    if (computedInclude) {
      // Any new file on the search path could be the one that the computed name finds.
      for (const folder of [dirname(input), ...info.includeFolders]) inputs.add(folder);
    }
    return {
      path: this.path,
      folders: [],
      lateFolders: [],
      inputs: [...inputs],
      steps: this.#steps,
      texts: this.#texts,
      ...this.#usedModules(),
      ...this.#neededObjects(),
      unresolved: this.#unresolved(),
      computedInclude,
      warnings: this.#warnings.flat(),
    };
  }

  #take(lookup: L, mention: Mention): void {
    this.lookups.getOrInsert(lookup, mention);
    if (lookup.warnings) this.#warnings.push(lookup.warnings);
    for (const file of lookup.files) this.#read(file, mention);
  }

  #read({ file, shown, facts, step, declares }: IncludedFile, mention: Mention): void {
    if (this.#inputs.has(file)) return;
    this.#inputs.add(file);
    if (step) this.#steps.push(step);
    if (declares) this.#declared.push(declares);
    const { name, guards, live } = mention;
    if (facts) this.#texts.push({ name, file, shown, facts, guards, live });
  }

  #mention(text: ReadText, { name, line, guards }: Reference): Mention {
    return {
      name,
      origin: { file: text.shown, line: this.#own.get(text) === false ? undefined : line },
      guards: guards ? [...new Set([...text.guards, ...guards])] : text.guards,
      live: text.live,
    };
  }

  #fromOutside(name: string, live: boolean): Mention {
    return { name, origin: { file: this.run.source.path }, guards: [], live };
  }

  #mentionsOf(kind: "uses" | "needs"): Mention[] {
    return this.#texts.filter(({ facts }) => facts[kind].length > 0)
      .flatMap((text) => text.facts[kind].map((reference) => this.#mention(text, reference)));
  }

  #usedModules(): Pick<SourceInputs, "uses" | "deadUses"> {
    const { source, mode } = this.run;
    const isExcluded = this.context.project.conventions.exclusionsOf(source);
    const isCompiled = ({ live, guards }: Mention) =>
      live && !(typeof mode === "object" && isSwitchedOff(guards, mode));
    const all = this.#mentionsOf("uses");
    const compiled = all.filter(isCompiled);
    const written = all.filter((use) => !isCompiled(use));
    // The compiler's answer has no line numbers, but the text as it is written has.
    const located = (use: Mention) =>
      use.origin.line ? use : written.find(({ name }) => name === use.name) ?? use;
    const used = new Set(compiled.map(({ name }) => name));
    return {
      uses: compiled.map((use) => ({ ...use, origin: located(use).origin })),
      deadUses: written.map(({ name }) => name)
        .filter((name) => !used.has(name) && !isExcluded("USE", name)),
    };
  }

  #neededObjects(): Pick<SourceInputs, "needs" | "guessedNeeds"> {
    const isExcluded = this.context.project.conventions.exclusionsOf(this.run.source);
    const needs: string[] = [];
    const guessedNeeds = [...this.#declared];
    for (const { name, live, guards } of this.#mentionsOf("needs")) {
      if (isExcluded("OBJ", name)) continue;
      if (live || guards.length === 0) needs.push(name);
      else guessedNeeds.push(name);
    }
    return { needs, guessedNeeds };
  }

  /** One for each name, at a place with a line number if there is one. */
  #unresolved(): Unresolved[] {
    const byName = new Map<string, Unresolved>();
    for (const [{ missing }, { name, origin }] of this.lookups) {
      if (!missing || byName.get(name)?.origin.line) continue;
      const written = origin.line ? origin : this.#placeAsWritten(name) ?? origin;
      byName.set(name, { kind: "include", name, origin: written, ...missing });
    }
    return [...byName.values()];
  }

  #placeAsWritten(name: string): SourceReference["origin"] | undefined {
    for (const text of this.#texts) {
      const include = this.#own.get(text) !== false &&
        text.facts.includes.find((include) => include.name === name);
      if (include) return { file: text.shown, line: include.line };
    }
  }
}

const FILE_IN_KEY = /^(?:-D)?\w+=["<]?([\w./+-]+\.[A-Za-z]\w*)[">]?$/;
