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

/** The compile steps with their `uses`, each after the steps that it uses. */
export function orderCompilations({ config, folders, warn }: Project, all: Compilations): Step[] {
  const dropped = new Set<ModuleEdge>();
  const ordered = new Map<Compilation, Step>();
  for (const start of all.values()) {
    // No recursion: a chain of modules may be deeper than the stack.
    const stack: Frame[] = ordered.has(start) ? [] : [{ from: start, next: 0 }];
    const depthOf = new Map([[start, 0]]);
    while (stack.length > 0) {
      const frame = stack[stack.length - 1];
      const edge = frame.from.edges[frame.next++];
      if (!edge) {
        ordered.set(frame.from, { ...frame.from.step, uses: usesOf(frame.from, dropped) });
        depthOf.delete(stack.pop()!.from);
        continue;
      }
      const to = all.get(edge.to)!;
      if (dropped.has(edge) || ordered.has(to)) continue;
      const depth = depthOf.get(to);
      if (depth === undefined) {
        depthOf.set(to, stack.push({ from: to, next: 0 }) - 1);
        continue;
      }
      const cycle = stack.slice(depth);
      const weakest = cycle.reduce((a, b) => certainty(b) <= certainty(a) ? b : a);
      if (certainty(weakest) === CERTAIN) {
        const problem = describe(cycle, folders.root);
        // A script that stands in for the compiler reads no module files, and may remove the cycle.
        if (text(config, "fcCompile")) throw new BldError([problem], "build");
        warn({ message: problem.message });
      }
      dropped.add(followed(weakest));
      while (stack[stack.length - 1] !== weakest) depthOf.delete(stack.pop()!.from);
    }
  }
  return [...ordered.values()];
}

const CERTAIN = 3;

function followed({ from, next }: Frame): ModuleEdge {
  return from.edges[next - 1];
}

/** How likely a use is to be compiled: 0 if a guard seems false, 1 if unknown, 2 if all seem true. */
function certainty(frame: Frame): number {
  const chances = followed(frame).guards.map((guard) => {
    if (guard === "?") return 1;
    const negated = guard.startsWith("!");
    return guard !== "!" && frame.from.macros.has(guard.slice(Number(negated))) !== negated ? 2 : 0;
  });
  return Math.min(CERTAIN, ...chances);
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
