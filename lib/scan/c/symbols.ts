// Finds the symbols that pre-processed C or C++ text defines and needs.
//
// C++ overloads and mangles its names, so there a name is only a hint: a file is needed if it defines
// any function or class that is mentioned. The linker then takes what it needs from the archive.

import { BranchState, Conditions } from "../conditions.ts";
import type { Directive } from "../directives.ts";
import { NO_SYMBOLS, type Symbols } from "../symbols.ts";
import { type Declarator, mayHoldArguments, parseDeclarators } from "./declarators.ts";
import { isWord, readTokens, type TokenReader } from "./tokens.ts";

const EXPORTED_BY_ASSEMBLY = /\.(?:globa?l|weak|comm)(?:\\t|[\s"])+([\w$]+)/g;

export function scanCSymbols(text: string, isCxx: boolean): Symbols {
  const names = new CNames(isCxx);
  names.read(text);
  return linkCNames([names], isCxx);
}

/** The symbols of a source that is made of these parts. A part's prototypes cost nothing here. */
export function linkCNames(parts: readonly CNames[], isCxx: boolean): Symbols {
  const all = (kind: "defined" | "tentative" | "suspected" | "called" | "mentioned") =>
    parts.flatMap((part) => [...part[kind]]);
  const is = (kind: "hidden" | "declared" | "weak", name: string) =>
    parts.some((part) => part[kind].has(name));
  const labelOf = (name: string) =>
    parts.find(({ labels }) => labels.has(name))?.labels.get(name) ?? name;
  const toSymbols = (names: readonly string[]) =>
    [...new Set(names)].filter((name) => !is("hidden", name)).map(labelOf);

  const defined = all("defined").filter((name) => name !== "main");
  const tentative = all("tentative");
  const used = [
    ...all("called"),
    ...all("mentioned").filter((name) => isCxx || is("declared", name)),
  ];
  const isStrong = (name: string) => !isCxx && !is("weak", name);
  return {
    ...NO_SYMBOLS,
    defines: toSymbols(defined.filter(isStrong)),
    shares: toSymbols([...tentative, ...defined.filter((name) => !isStrong(name))]),
    mayDefine: toSymbols(all("suspected")),
    needs: toSymbols(used),
    defers: toSymbols([...defined, ...tentative, ...used].filter((name) => is("weak", name))),
  };
}

/**
 * The names in a stretch of text. Those of a header can serve all the sources that include it.
 *
 * It gathers the tokens of each declaration at the level of the file, and takes it apart when it
 * ends. Between braces, which hold a body, a value or a type's members, it only notes what is
 * referred to.
 */
export class CNames implements TokenReader {
  /** What is given a body or a value. */
  readonly defined = new Set<string>();
  /** What other files may define as well: variables that have no value, and inline functions. */
  readonly tentative = new Set<string>();
  /** What may be defined: by assembly, or in C++ by what looks like a prototype. */
  readonly suspected = new Set<string>();
  /** What is static, and the names of types. */
  readonly hidden = new Set<string>();
  /** All the names that the linker will know, defined here or not. */
  readonly declared = new Set<string>();
  readonly weak = new Set<string>();
  /** The linker's names, where they are not the source's. */
  readonly labels = new Map<string, string>();
  readonly called = new Set<string>();
  readonly mentioned = new Set<string>();
  readonly #conditions = new Conditions();
  /** The open braces, less those of namespaces and of `extern "C"`. */
  readonly #depth = new BranchState(0);
  #declaration: string[] = [];
  /** The last declaration that may be the head of a K&R definition. */
  #oldStyleHead: string[] = [];
  /** The word before this token, if it may refer to something. */
  #word?: string;
  #previous = "";
  #isInLocalExtern = false;

  constructor(private readonly isCxx: boolean) {}

  read(text: string): void {
    readTokens(text, this);
  }

  /** Whether the text so far ends between two declarations, so that the rest can be read apart. */
  get isWhole(): boolean {
    return this.#depth.value === 0 && this.#declaration.length === 0;
  }

  takeComment(): void {}

  takeDirective({ keyword, operand }: Directive): void {
    this.#depth.follow(this.#conditions.follow(keyword, operand));
    if (keyword !== "pragma" || this.#conditions.branch.dead) return;
    const [, pragma, name, other] = /^(\w+)\s+([\w$]+)[\s=]*([\w$]*)/.exec(operand) ?? [];
    if (pragma === "weak") this.weak.add(name);
    if (pragma === "weak" && other) this.defined.add(name);
    if (pragma === "redefine_extname") this.labels.set(name, other);
  }

  takeToken(token: string): void {
    if (this.#conditions.branch.dead) return;
    if (this.#depth.value > 0) this.#takeInBraces(token);
    else if (token === "{") this.#openBraces();
    else if (token === ";" || token === "}") this.#endDeclaration();
    else this.#declaration.push(token);
  }

  #takeInBraces(token: string): void {
    if (token === "{") this.#depth.value++;
    else if (token === "}") this.#depth.value--;
    else if (token === "extern") this.#isInLocalExtern = true;
    this.#refer(token);
    if (token === ";") this.#isInLocalExtern = false;
  }

  /** Notes the word before `token`, now that it is known whether a list follows it. */
  #refer(token: string): void {
    if (this.#word !== undefined) {
      const names = this.#isInLocalExtern
        ? this.declared
        : token === "("
        ? this.called
        : this.mentioned;
      names.add(this.#word);
    }
    const isMember = !this.isCxx && (this.#previous === "." || this.#previous === "->");
    this.#word = isWord(token) && !isMember ? token : undefined;
    this.#previous = token;
  }

  #referToAll(tokens: readonly string[]): void {
    for (const token of [...tokens, ";"]) this.#refer(token);
  }

  #openBraces(): void {
    const head = this.#declaration.length > 0 ? this.#declaration : this.#oldStyleHead;
    const holdsDeclarations = head.includes("namespace") || head.at(-1)?.startsWith('"');
    if (holdsDeclarations) {
      this.#declaration = [];
      return;
    }
    this.#depth.value++;
    const [first] = parseDeclarators(head);
    if (!first?.isFunction) {
      this.#declaration.push("{");
      return;
    }
    this.#declare({ ...first, hasValue: true }, head);
    if (this.isCxx) this.#referToAll(head.slice(head.indexOf("(")));
    this.#declaration = [];
    this.#oldStyleHead = [];
  }

  #endDeclaration(): void {
    const tokens = this.#declaration;
    this.#declaration = [];
    if (/^_*asm_*$/.test(tokens[0] ?? "")) return this.#takeAssembly(tokens.join(" "));
    const declarators = parseDeclarators(tokens);
    for (const declarator of declarators) this.#declare(declarator, tokens);
    if (declarators[0]?.isFunction && isWord(tokens[tokens.indexOf(")") + 1])) {
      this.#oldStyleHead = tokens;
    }
    const equals = tokens.indexOf("=");
    if (equals >= 0) this.#referToValues(tokens.slice(equals), declarators);
  }

  #takeAssembly(text: string): void {
    for (const [, name] of text.matchAll(EXPORTED_BY_ASSEMBLY)) this.suspected.add(name);
  }

  #referToValues(tokens: readonly string[], declarators: readonly Declarator[]): void {
    const own = new Set(declarators.map(({ name }) => name));
    this.#referToAll(tokens.filter((token) => !own.has(token)));
  }

  /** `tokens` are those of the whole declaration. */
  #declare(declarator: Declarator, tokens: readonly string[]): void {
    const { name, qualifiers, label, isFunction, hasValue, isWeak } = declarator;
    const specifiers = tokens.slice(0, tokens.indexOf(name));
    if (specifiers.includes("static") || specifiers.includes("typedef")) {
      this.hidden.add(name);
      return;
    }
    this.declared.add(name);
    if (label) this.labels.set(name, label);
    if (isWeak) this.weak.add(name);
    // Many sources may see the body of an inline function, and which of them emit it varies.
    if (specifiers.some((word) => /^_*inline_*$/.test(word))) this.tentative.add(name);
    else if (hasValue) {
      for (const part of [name, ...qualifiers]) this.defined.add(part);
    } else if (!isFunction && !specifiers.includes("extern")) this.tentative.add(name);
    else if (this.isCxx && mayHoldArguments(tokens.slice(specifiers.length + 1))) {
      this.suspected.add(name);
    }
  }
}
