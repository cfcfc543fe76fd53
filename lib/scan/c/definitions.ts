// Picks the definitions of global functions out of a stream of C or C++ tokens.

import { type BranchChange, BranchState } from "../conditions.ts";
import { isWord } from "./tokens.ts";

/** An open bracket. Declarations are looked for only in `namespace` and `linkage` blocks. */
interface Bracket {
  readonly kind: "parentheses" | "braces" | "namespace" | "linkage";
  /** Whether a function defined here goes by its bare name. */
  readonly global: boolean;
  readonly parent?: Bracket;
}

/** What has been seen of the declaration in hand. */
interface Declaration {
  /** The line where it starts. */
  line?: number;
  /** The last name that parentheses followed. */
  name?: string;
  /** Whether that name belongs to a class or a namespace. */
  qualified?: boolean;
  /** Whether no later name can replace it: initialisers or a trailing return type have begun. */
  nameIsFinal?: boolean;
  static?: boolean;
  externC?: boolean;
  namespace?: boolean;
  initialised?: boolean;
}

const FILE: Bracket = { kind: "linkage", global: true };
/** After these, parentheses group a declarator, as in `int (*handler(void))(int)`. */
const BEFORE_DECLARATOR = /^(?:void|char|short|int|long|float|double|signed|unsigned|\*)$/;
const NOT_A_NAME =
  /^(?:__attribute(?:__)?|__declspec|(?:__)?asm(?:__)?|alignas|decltype|noexcept|throw|requires)$/;
const BEFORE_BODY = /^(?:\)|\]|const|noexcept|try)$/;

export class Definitions {
  readonly #bracket = new BranchState(FILE);
  readonly #found: (name: string, line: number) => void;
  #declaration: Declaration = {};
  /** The last declaration that may be the head of a K&R definition. */
  #oldStyle: Declaration = {};
  /** Whether the last parentheses held nothing but names and commas. */
  #bareNames = false;
  #previous = "";
  #beforePrevious = "";

  constructor(found: (name: string, line: number) => void) {
    this.#found = found;
  }

  follow(move: BranchChange | undefined): void {
    this.#bracket.follow(move);
  }

  take(token: string, line: number): void {
    const { kind } = this.#bracket.value;
    if (kind === "braces") {
      if (token === "{") this.#open("braces");
      else if (token === "}") this.#close();
    } else if (kind === "parentheses") {
      if (token === "(") this.#open("parentheses");
      else if (token === ")") this.#close();
      this.#bareNames &&= isWord(token) !== isWord(this.#previous) && /^[\w$,)]/.test(token);
    } else if (token === ")") {
      return; // The end of a grouped declarator must not hide the name inside it.
    } else this.#declare(token, line);
    this.#beforePrevious = this.#previous;
    this.#previous = token;
  }

  #declare(token: string, line: number): void {
    const declaration = this.#declaration;
    declaration.line ??= line;
    if (this.#previous === ")" && this.#bareNames && isWord(token)) {
      this.#oldStyle = { ...declaration };
    }
    switch (token) {
      case "(":
        return this.#openParentheses();
      case "{":
        return this.#openBraces();
      case "}":
        return this.#close();
      case ";":
        this.#declaration = {};
        break;
      case "static":
      case "namespace":
        declaration[token] = true;
        break;
      case '"C"':
        declaration.externC = true;
        break;
      case "=":
      case "operator":
        declaration.initialised = true;
        break;
      case ":":
      case "->":
        declaration.nameIsFinal = this.#previous === ")" || this.#previous === "noexcept";
    }
  }

  #openParentheses(): void {
    const name = this.#previous;
    if (BEFORE_DECLARATOR.test(name)) return;
    this.#bareNames = isWord(name) && !NOT_A_NAME.test(name) && !this.#declaration.nameIsFinal;
    if (this.#bareNames) {
      this.#declaration.name = name;
      this.#declaration.qualified = this.#beforePrevious === "::" || this.#beforePrevious === "~";
    }
    this.#open("parentheses");
  }

  #openBraces(): void {
    const oldStyle = this.#previous === ";";
    const head = oldStyle ? this.#oldStyle : this.#declaration;
    const global = head.externC ?? this.#bracket.value.global;
    if (head.namespace) this.#open("namespace");
    else if (this.#previous.startsWith('"')) this.#open("linkage", global);
    else {
      const isBody = oldStyle || head.nameIsFinal || BEFORE_BODY.test(this.#previous);
      const hidden = !global || head.static || head.qualified || head.initialised;
      if (head.name && isBody && !hidden) this.#found(head.name, head.line!);
      this.#open("braces");
    }
    this.#declaration = {};
    this.#oldStyle = {};
  }

  #open(kind: Bracket["kind"], global = false): void {
    this.#bracket.value = { kind, global, parent: this.#bracket.value };
  }

  #close(): void {
    this.#bracket.value = this.#bracket.value.parent ?? FILE;
  }
}
