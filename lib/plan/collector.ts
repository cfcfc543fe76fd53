// Collects the steps that some targets need, and no others.

import { BldError, type Problem } from "../base/problem.ts";
import type { Catalog } from "./catalog.ts";
import { orderCompilations } from "./dependencies/cycles.ts";
import type { IncludeContext } from "./dependencies/includes.ts";
import { findRivalModules } from "./dependencies/rivals.ts";
import type { Search } from "./dependencies/search.ts";
import type { LinkChecks } from "./links/checks.ts";
import type { LinkContext } from "./links/context.ts";
import { planLink } from "./links/plan_link.ts";
import type { ObjectFile } from "./objects/object.ts";
import type { Step } from "./plan.ts";
import { type Project, warnOrRefuse } from "./project.ts";
import { type Compilation, planCompilation } from "./steps/compile.ts";

export class StepCollector {
  readonly #includes: IncludeContext;
  readonly #linking: LinkContext;
  /** Every compilation that has been worked out, whether or not it is needed. */
  readonly #known = new Map<ObjectFile, Compilation>();
  /** Those that are in the plan. */
  readonly #needed = new Map<ObjectFile, Compilation>();
  /** The steps that come after the objects. */
  readonly #later: Step[] = [];
  /** The choices between files that links leave to the user. They are all told at once. */
  readonly #clashes: Problem[] = [];
  readonly #outputs = new Map<string, readonly string[]>();

  constructor(
    private readonly project: Project,
    private readonly catalog: Catalog,
    search: Search,
    checks: LinkChecks,
  ) {
    this.#includes = { project, search, headers: catalog.headers };
    this.#linking = {
      project,
      catalog,
      search,
      checks,
      compilationOf: (object) => this.#compilationOf(object),
      require: (name) => this.addTarget(name)[0],
    };
  }

  /** Adds what the target `name` needs, and returns the outputs that make it complete. */
  addTarget(name: string): readonly string[] {
    const known = this.#outputs.get(name);
    if (known) return known;
    const { output } = this.catalog.targets.get(name)!;
    // Scripts may call each other, so a target counts as added before its needs are.
    this.#outputs.set(name, [output]);
    const outputs = [...new Set([output, ...this.#followRecipe(name, output)])];
    this.#outputs.set(name, outputs);
    return outputs;
  }

  /** Adds the modules that the objects use, and returns all steps, each after those that it needs. */
  finish(): Step[] {
    // The map grows while it is walked.
    for (const { edges } of this.#needed.values()) {
      for (const edge of edges) this.#addObject(edge.to);
    }
    const compilations = [...this.#needed.values()];
    warnOrRefuse(this.project, compilations.flatMap(({ warnings }) => warnings));
    refuseClashes([
      ...findRivalModules(this.project, this.catalog.objects, compilations),
      ...this.#clashes,
    ]);
    return [
      ...compilations.flatMap(({ helpers }) => helpers),
      ...orderCompilations(this.project, this.#needed),
      ...this.#later,
    ];
  }

  /** Returns the other outputs that belong to the target. */
  #followRecipe(name: string, output: string): string[] {
    const { clashes = [], object, link, steps, needs } = this.catalog.recipes.get(name)!;
    if (clashes.length > 0) throw new BldError(clashes, "build");
    if (object) this.#addObject(object);
    if (link) {
      const planned = planLink(this.#linking, link, name, output);
      for (const member of planned.objects) this.#addObject(member);
      this.#later.push(...planned.steps);
      this.#clashes.push(...planned.clashes);
    }
    const own = steps?.() ?? [];
    for (const step of own) this.#later.push(step);
    const others = (needs?.() ?? []).filter((other) => this.catalog.targets.has(other));
    return [...own.map((step) => step.output), ...others.flatMap((other) => this.addTarget(other))];
  }

  #addObject(object: ObjectFile): void {
    this.#needed.set(object, this.#compilationOf(object));
  }

  #compilationOf(object: ObjectFile): Compilation {
    return this.#known.getOrInsertComputed(
      object,
      () => planCompilation(this.#includes, this.catalog.objects, object),
    );
  }
}

/** Several modules and links may come upon the same files, which the notes list. Those are named once. */
function refuseClashes(clashes: readonly Problem[]): void {
  const named = new Set<string>();
  const distinct: Problem[] = [];
  for (const clash of clashes) {
    const files = (clash.notes ?? []).filter((note) => note.startsWith("/"));
    if (files.length > 0 && files.every((file) => named.has(file))) continue;
    for (const file of files) named.add(file);
    distinct.push(clash);
  }
  if (distinct.length > 0) throw new BldError(distinct, "build");
}
