// Pre-processor conditionals: which branch a line stands in, and what is known to hold there.

/** An `#if` with its `#elif`s and `#else`. */
export interface Conditional {
  /** The directive that opens each branch. */
  readonly directives: readonly string[];
}

/** One branch of a conditional, inside the branches around it. */
export interface Branch {
  readonly parent?: Branch;
  readonly conditional: Conditional;
  readonly index: number;
  readonly depth: number;
  /** What holds here, as in `Reference.guards`. */
  readonly guards: readonly string[];
  /** Whether no setting of the macros leads here, as under `#if 0`. */
  readonly dead: boolean;
}

/** What a directive does to the innermost conditional. */
export type BranchChange = "open" | "switch" | "close";

/** The text outside every conditional. */
export const TOP_LEVEL: Branch = {
  conditional: { directives: [] },
  index: 0,
  depth: 0,
  guards: [],
  dead: false,
};

/** Further guards are summed up as "?", or deep nesting would give facts of quadratic size. */
const MOST_GUARDS = 16;

const MOVES = new Map<string, BranchChange>([
  ["if", "open"],
  ["ifdef", "open"],
  ["ifndef", "open"],
  ["elif", "switch"],
  ["elifdef", "switch"],
  ["elifndef", "switch"],
  ["else", "switch"],
  ["endif", "close"],
]);

/** The guards that follow from a fact, or undefined if it is impossible. */
type Consequences = readonly string[] | undefined;

interface Open {
  readonly conditional: { directives: string[] };
  readonly outer: Branch;
  /** What holds in the current branch. */
  taken: Consequences;
  /** What holds if no branch so far is taken. */
  untaken: Consequences;
}

export function branchChangeOf(keyword: string): BranchChange | undefined {
  return MOVES.get(keyword);
}

/** Follows the conditionals of a text, one directive at a time. */
export class Conditions {
  branch = TOP_LEVEL;
  readonly #open: Open[] = [];

  /** Takes in a directive. A stray `#else` or `#endif` is no move. */
  follow(keyword: string, operand: string): BranchChange | undefined {
    const move = branchChangeOf(keyword);
    if (move === "open") {
      const conditional = { directives: [] };
      this.#open.push({ conditional, outer: this.branch, taken: [], untaken: [] });
    }
    const open = this.#open.at(-1);
    if (!move || !open) return undefined;
    if (move === "close") {
      this.branch = this.#open.pop()!.outer;
      return move;
    }
    const [holds, fails] = consequencesOf(keyword, operand);
    open.conditional.directives.push(keyword === "else" ? "#else" : `#${keyword} ${operand}`);
    open.taken = both(open.untaken, holds);
    open.untaken = both(open.untaken, fails);
    this.branch = this.under(open.outer);
    return move;
  }

  /** The current branch as it would be if its conditional stood in `parent`. */
  under(parent: Branch): Branch {
    const { conditional, taken } = this.#open.at(-1)!;
    return {
      parent,
      conditional,
      index: conditional.directives.length - 1,
      depth: parent.depth + 1,
      guards: both(parent.guards, taken ?? ["?"])!,
      dead: parent.dead || !taken,
    };
  }

  /** Whether one of the innermost conditional's branches so far must be taken. */
  get exhausted(): boolean {
    return !this.#open.at(-1)?.untaken;
  }
}

/**
 * A state that every branch of a conditional starts from afresh. The first branch to change it
 * decides what follows the `#endif`, so a bracket opened once in each branch counts once.
 */
export class BranchState<T> {
  readonly #saved: { readonly before: T; after: T }[] = [];

  constructor(public value: T) {}

  follow(move: BranchChange | undefined): void {
    if (move === "open") this.#saved.push({ before: this.value, after: this.value });
    else if (move) {
      const saved = this.#saved.at(-1)!;
      if (saved.after === saved.before) saved.after = this.value;
      this.value = move === "switch" ? saved.before : this.#saved.pop()!.after;
    }
  }
}

/** What follows if a directive's test holds, and if it fails. */
function consequencesOf(keyword: string, operand: string): [Consequences, Consequences] {
  if (keyword === "else") return [[], undefined];
  if (keyword.endsWith("def")) {
    const macro = /^\w+/.exec(operand)?.[0] ?? "?";
    return keyword.endsWith("ndef") ? [[negate(macro)], [macro]] : [[macro], [negate(macro)]];
  }
  const test = operand.split("//", 1)[0].replace(/[ \t]+/g, "");
  if (test === "0" || test === "(0)") return [undefined, []];
  if (test === "1" || test === "(1)") return [[], undefined];
  const all = test.split("&&");
  const any = test.split("||");
  // Splitting is sound only if no parentheses group the terms and the operators are not mixed.
  const flat = !/[(?]/.test(test.replace(/defined\(\w+\)/g, ""));
  if (all.length > 1) return [flat && any.length === 1 ? all.map(guardOf) : ["?"], ["?"]];
  if (any.length > 1) return [["?"], flat ? any.map(guardOf).map(negate) : ["?"]];
  const guard = guardOf(/^\(.*\)$/.test(test) ? test.slice(1, -1) : test);
  return [[guard], [negate(guard)]];
}

function guardOf(term: string): string {
  const match = /^(!?)defined(?:\((\w+)\)|(\w+))$/.exec(term);
  return match ? match[1] + (match[2] ?? match[3]) : "?";
}

function negate(guard: string): string {
  if (guard === "?") return guard;
  return guard.startsWith("!") ? guard.slice(1) : `!${guard}`;
}

function both(first: Consequences, second: Consequences): Consequences {
  if (!first || !second) return undefined;
  let guards = first;
  for (const exact of second) {
    const guard = guards.length < MOST_GUARDS || guards.includes(exact) ? exact : "?";
    if (!guards.includes(guard)) guards = [...guards, guard];
  }
  return guards;
}
