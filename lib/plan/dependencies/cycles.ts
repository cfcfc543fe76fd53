// Orders objects by the modules that they use. A cycle is broken at a use that may not be compiled.

import { shorten } from "../../base/path.ts";
import { BldError, type Problem } from "../../base/problem.ts";
import { text } from "../../config/model.ts";
import type { ObjectFile } from "../objects/object.ts";
import type { ModuleUse, Step } from "../plan.ts";
import type { Project } from "../project.ts";
import type { Compilation } from "../steps/compile.ts";
import type { ModuleEdge } from "./modules.ts";

type Compilations = ReadonlyMap<ObjectFile, Compilation>;

interface Frame {
  readonly from: Compilation;
  /** How many of its edges have been followed. */
  next: number;
}

/** How likely it is that a use is compiled. */
const Certainty = { unlikely: 0, unknown: 1, likely: 2, certain: 3 } as const;

/** The compile steps with their `uses`, each after the steps that it uses. */
export function orderCompilations(project: Project, all: Compilations): Step[] {
  const order = new CompileOrder(project, all);
  for (const compilation of all.values()) order.add(compilation);
  return [...order.steps.values()];
}

// This is a depth-first walk with a stack of its own, since a chain of modules may be deeper than the
// language's. A compilation is placed once all that it uses are. An edge that leads back into the stack
// closes a cycle. The least certain edge of that cycle is then dropped, and the walk goes on from there.
class CompileOrder {
  readonly steps = new Map<Compilation, Step>();
  readonly #dropped = new Set<ModuleEdge>();
  readonly #stack: Frame[] = [];
  /** The place in the stack of each compilation that is on it. */
  readonly #depths = new Map<Compilation, number>();

  constructor(private readonly project: Project, private readonly all: Compilations) {}

  add(start: Compilation): void {
    if (!this.steps.has(start)) this.#push(start);
    while (this.#stack.length > 0) {
      const frame = this.#stack.at(-1)!;
      const edge = frame.from.edges[frame.next];
      frame.next++;
      if (edge) this.#follow(edge);
      else this.#place(this.#pop());
    }
  }

  #follow(edge: ModuleEdge): void {
    const used = this.all.get(edge.to)!;
    if (this.#dropped.has(edge) || this.steps.has(used)) return;
    const depth = this.#depths.get(used);
    if (depth === undefined) this.#push(used);
    else this.#breakCycle(this.#stack.slice(depth));
  }

  #breakCycle(cycle: readonly Frame[]): void {
    const { config, folders, warn } = this.project;
    const weakest = cycle.reduce((a, b) => certainty(b) <= certainty(a) ? b : a);
    if (certainty(weakest) === Certainty.certain) {
      const problem = describe(cycle, folders.root);
      // A script that stands in for the compiler reads no module files, and may remove the cycle.
      if (text(config, "fcCompile")) throw new BldError([problem], "build");
      warn({ message: problem.message });
    }
    this.#dropped.add(followed(weakest));
    while (this.#stack.at(-1) !== weakest) this.#pop();
  }

  #place(compilation: Compilation): void {
    const uses = usesOf(compilation, this.#dropped);
    this.steps.set(compilation, { ...compilation.step, uses });
  }

  #push(from: Compilation): void {
    this.#depths.set(from, this.#stack.length);
    this.#stack.push({ from, next: 0 });
  }

  #pop(): Compilation {
    const { from } = this.#stack.pop()!;
    this.#depths.delete(from);
    return from;
  }
}

function followed({ from, next }: Frame): ModuleEdge {
  return from.edges[next - 1];
}

/** A use is as certain as the least certain of its guards. */
function certainty(frame: Frame): number {
  const { macros } = frame.from;
  const chances = followed(frame).guards.map((guard) => {
    if (guard === "?") return Certainty.unknown;
    if (guard === "!") return Certainty.unlikely;
    const seemsTrue = guard.startsWith("!") ? !macros.has(guard.slice(1)) : macros.has(guard);
    return seemsTrue ? Certainty.likely : Certainty.unlikely;
  });
  return Math.min(Certainty.certain, ...chances);
}

function usesOf({ edges }: Compilation, dropped: ReadonlySet<ModuleEdge>): ModuleUse[] {
  const uses = new Map<string, ModuleUse>();
  for (const edge of edges) {
    const step = edge.to.output;
    if (!dropped.has(edge) && !uses.get(step)?.extends) {
      uses.set(step, { step, extends: edge.extends });
    }
  }
  return [...uses.values()];
}

function describe(cycle: readonly Frame[], root: string): Problem {
  const edges = cycle.map(followed);
  const chain = cycle.map(({ from: { object } }, i) => {
    const { origin, name } = edges[i];
    const source = object.input === object.source.path ? "" : ` (from ${object.source.path})`;
    return `${shorten(root, origin.file)}:${origin.line}${source} uses ${name}`;
  });
  const names = [edges[edges.length - 1], ...edges].map(({ name }) => name);
  return {
    message: `modules use each other in a cycle: ${names.join(" -> ")}`,
    notes: [...chain, "Move what they share into a module of its own."],
  };
}
