// Which modules or packages use which, as data, DOT or Mermaid.

import { basename, dirname, resolve, shorten, stem } from "../base/path.ts";
import { BldError } from "../base/problem.ts";
import { suggest } from "../base/spelling.ts";
import { packageName } from "../config/model.ts";
import type { Plan } from "../plan/plan.ts";
import { visible } from "./style.ts";

export interface Node {
  readonly id: string;
  readonly label: string;
  readonly package: string;
  readonly files: readonly string[];
  readonly modules: readonly string[];
}

export interface Graph {
  readonly nodes: readonly Node[];
  /** `from` uses `to`. */
  readonly edges: readonly { readonly from: string; readonly to: string }[];
}

/** One node for each source that is compiled. */
export function moduleGraph(plan: Plan): Graph {
  const steps = [...plan.steps.values()].filter(({ kind }) => kind === "compile");
  // Two steps of a make may each have an object of one name.
  const first = new Map(steps.toReversed().map(({ output }) => [stem(output), output]));
  const idOf = (output: string) =>
    first.get(stem(output)) === output
      ? stem(output)
      : `${shorten(plan.folders.root, dirname(output))}/${stem(output)}`;
  const nodes = steps.map(({ output, original, modules }) => ({
    id: idOf(output),
    label: modules?.units.join(", ") ?? original!.name,
    package: original!.package,
    files: [original!.path],
    modules: modules?.units ?? [],
  }));
  const edges = steps.flatMap(({ output, uses }) =>
    uses.map((use) => ({ from: idOf(output), to: idOf(use.step) }))
  );
  return { nodes, edges };
}

export function packageGraph({ nodes, edges }: Graph): Graph {
  const idOf = (pkg: string) => pkg || ".";
  const packageOf = new Map(nodes.map((node) => [node.id, idOf(node.package)]));
  const between = edges.map(({ from, to }) => ({
    from: packageOf.get(from)!,
    to: packageOf.get(to)!,
  }))
    .filter(({ from, to }) => from !== to);
  return {
    nodes: [...Map.groupBy(nodes, (node) => node.package)].map(([pkg, members]) => ({
      id: idOf(pkg),
      label: idOf(pkg),
      package: pkg,
      files: members.flatMap((node) => node.files),
      modules: members.flatMap((node) => node.modules),
    })),
    edges: [...new Map(between.map((edge) => [JSON.stringify(edge), edge])).values()],
  };
}

/** What `centre` uses and what uses it, up to `depth` uses away. */
export function around({ nodes, edges }: Graph, centre: string, depth: number, cwd: string): Graph {
  const tests: ((node: Node) => boolean)[] = [
    ({ files }) => files.includes(resolve(cwd, centre)),
    ({ files, modules }) =>
      modules.includes(centre.toLowerCase()) || files.map(basename).includes(basename(centre)),
    (node) => node.id === centre || node.package === packageName(centre),
  ];
  const start = tests.map((test) => nodes.filter(test)).find((found) => found.length > 0);
  if (!start) {
    const names = nodes.flatMap((
      node,
    ) => [node.package, ...node.modules, ...node.files.map(basename)]);
    const message = `'${centre}' is no file, module or package that the targets need`;
    throw new BldError([{ message, notes: suggest(centre, names) }]);
  }
  const spread = (here: "from" | "to", there: "from" | "to") => {
    const found = new Set(start.map(({ id }) => id));
    for (let step = 0, size = 0; step < depth && found.size > size; step++) {
      size = found.size;
      for (const edge of edges.filter((other) => found.has(other[here]))) found.add(edge[there]);
    }
    return found;
  };
  const kept = spread("from", "to").union(spread("to", "from"));
  return {
    nodes: nodes.filter(({ id }) => kept.has(id)),
    edges: edges.filter(({ from, to }) => kept.has(from) && kept.has(to)),
  };
}

export function asDot({ nodes, edges }: Graph): string {
  const text = (value: string) => `"${visible(value).replace(/["\\]/g, "\\$&")}"`;
  return [
    "digraph bld {",
    "  rankdir=LR;",
    "  node [shape=box];",
    ...nodes.map(({ id, label }) => `  ${text(id)} [label=${text(label)}];`),
    ...edges.map(({ from, to }) => `  ${text(from)} -> ${text(to)};`),
    "}\n",
  ].join("\n");
}

export function asMermaid({ nodes, edges }: Graph): string {
  const numbers = new Map(nodes.map(({ id }, i) => [id, `n${i}`]));
  const text = (value: string) =>
    value.replace(/[^\w .,/-]/gu, (char) => `#${char.codePointAt(0)};`);
  return [
    "flowchart LR",
    ...nodes.map(({ id, label }) => `  ${numbers.get(id)}["${text(label)}"]`),
    ...edges.map(({ from, to }) => `  ${numbers.get(from)} --> ${numbers.get(to)}`),
    "",
  ].join("\n");
}
