// Collects the steps that some targets need, and no others.

import { basename, stem } from "../base/path.ts";
import { BldError, type Origin } from "../base/problem.ts";
import type { Source } from "../sources/discover.ts";
import { type Catalog, libraryMembers, sharedLibrary } from "./catalog.ts";
import { refuseTwoModules } from "./links/calls.ts";
import { Closure } from "./links/closure.ts";
import { orderCompilations } from "./dependencies/cycles.ts";
import type { IncludeContext } from "./dependencies/includes.ts";
import { linkerInputs } from "./links/libraries.ts";
import { type LinkContext, linkedObjects } from "./links/linkage.ts";
import type { Search } from "./dependencies/search.ts";
import type { ObjectFile } from "./object_index.ts";
import { copyStep, type Step } from "./plan.ts";
import { type Project, warnOrRefuse } from "./project.ts";
import { exclusionsStep, librarySteps } from "./links/archive_steps.ts";
import { type Compilation, compilation } from "./steps/compile.ts";
import { dataSteps } from "./steps/data.ts";
import { type LinkInputs, programSteps, sharedLibraryStep } from "./links/link_steps.ts";

export class StepCollector {
  readonly #includes: IncludeContext;
  readonly #known = new Map<ObjectFile, Compilation>();
  /** Those that are in the plan. */
  readonly #compilations = new Map<ObjectFile, Compilation>();
  /** The steps that come after the objects. */
  readonly #later: Step[] = [];
  readonly #outputs = new Map<string, readonly string[]>();
  #programsByStem?: ReadonlyMap<string, readonly string[]>;

  constructor(
    private readonly project: Project,
    private readonly catalog: Catalog,
    private readonly search: Search,
  ) {
    this.#includes = { project, search, headers: catalog.headers };
  }

  /** Adds what the target `name` needs, and returns the outputs that make it complete. */
  target(name: string): readonly string[] {
    const known = this.#outputs.get(name);
    if (known) return known;
    const { output } = this.catalog.targets.get(name)!;
    // Scripts may call each other.
    this.#outputs.set(name, [output]);
    const outputs = [...new Set([output, ...this.#make(name, output)])];
    this.#outputs.set(name, outputs);
    return outputs;
  }

  /** All the steps, each after those that it needs. */
  steps(): Step[] {
    for (const { edges, warnings } of this.#compilations.values()) {
      warnOrRefuse(this.project, warnings);
      for (const edge of edges) {
        refuseTwoModules(this.project, this.catalog.objects, edge);
        this.#compile(edge.to);
      }
    }
    const helpers = [...this.#compilations.values()].flatMap((each) => each.helpers);
    const compiles = orderCompilations(this.project, this.#compilations);
    return [...helpers, ...compiles, ...this.#later];
  }

  /** Returns the other outputs that belong to the target. */
  #make(name: string, output: string): string[] {
    const { project, catalog } = this;
    const recipe = catalog.recipes.get(name)!;
    switch (recipe.make) {
      case "object":
        this.#compile(recipe.object);
        return [];
      case "program":
        this.#link(recipe.object, name, output, recipe.within);
        return this.#called({ ...recipe.object.source, within: recipe.within }, []);
      case "archive": {
        const closure = new Closure(this.#linkContext(), recipe.objects);
        closure.addDeclaredFor(recipe.within);
        closure.complete();
        for (const object of closure.objects) this.#compile(object);
        const members = catalog.inLinkOrder([...closure.objects], recipe.objects, recipe.within);
        return this.#add(librarySteps(project, output, members, recipe.within));
      }
      case "steps":
        return [
          ...this.#add(recipe.steps()),
          ...recipe.needs().flatMap((each) => this.target(each)),
        ];
      case "clash":
        throw new BldError(recipe.problems, "build");
      case "header":
        return this.#add([recipe.header.step()]);
      case "data":
        return this.#add(dataSteps(project, recipe.package, output));
      case "library": {
        this.#add(librarySteps(project, output, this.#members(recipe.package)));
        const shared = basename(sharedLibrary(project, output));
        return [
          ...this.#add([exclusionsStep(project, catalog, recipe.package, output)]),
          ...catalog.recipes.get(shared)?.make === "shared library" ? this.target(shared) : [],
        ];
      }
      case "shared library": {
        const members = this.#members(recipe.package);
        const inputsOf = this.#linkerInputs({ file: project.config.file });
        return this.#add([sharedLibraryStep(project, output, recipe.package, members, inputsOf)]);
      }
      case "copy": {
        const { path, type } = recipe.from;
        this.#add([copyStep(path, output, type.kind !== "library")]);
        const calls = type.kind === "script" ? project.scanner.facts(path, "script").needs : [];
        return this.#called(recipe.from, calls.map((call) => call.name));
      }
    }
  }

  #add(steps: readonly Step[]): string[] {
    for (const step of steps) this.#later.push(step);
    return steps.map(({ output }) => output);
  }

  #members(pkg: string): ObjectFile[] {
    const members = libraryMembers(this.catalog, pkg);
    for (const member of members) this.#compile(member);
    return this.catalog.inLinkOrder(members, members, [pkg]);
  }

  /** How an object would be compiled. That alone does not add it to the plan. */
  #compilationOf(object: ObjectFile): Compilation {
    return this.#known.getOrInsertComputed(
      object,
      () => compilation(this.#includes, this.catalog.objects, object),
    );
  }

  #compile(object: ObjectFile): void {
    this.#compilations.set(object, this.#compilationOf(object));
  }

  /** Adds the programs and scripts that `source` runs. */
  #called(source: Source, calls: readonly string[]): string[] {
    const { conventions } = this.project;
    const isExcluded = conventions.exclusionsOf(source);
    return [
      ...calls.filter((name) => !isExcluded("EXE", name)),
      ...conventions.declaredNeeds(source, "EXE").map(({ name }) => name),
    ].flatMap((name) => this.catalog.targets.has(name) ? this.target(name) : []);
  }

  #link(main: ObjectFile, name: string, output: string, within: readonly string[]): void {
    const linkage = linkedObjects(this.#linkContext(), main, name, within);
    for (const object of [main, ...linkage.blockData, ...linkage.others]) this.#compile(object);
    this.#add(programSteps(this.project, {
      output,
      within,
      archive: this.project.conventions.linkArchive(name, this.#shortName(name), within),
      main,
      ...linkage,
      inputsOf: this.#linkerInputs({ file: main.source.path }),
    }));
  }

  #linkContext(): LinkContext {
    const { project, catalog, search } = this;
    const compilationOf = (object: ObjectFile) => this.#compilationOf(object);
    return { project, catalog, search, compilationOf, require: (target) => this.target(target)[0] };
  }

  #linkerInputs(origin: Origin): LinkInputs["inputsOf"] {
    return (info, folders) => linkerInputs(this.#linkContext(), info, folders, origin);
  }

  /** A program's name less its suffix, unless another program would then share it. */
  #shortName(name: string): string {
    this.#programsByStem ??= Map.groupBy(this.catalog.objects.byProgram.keys(), stem);
    const shared = (this.#programsByStem.get(stem(name))?.length ?? 0) > 1;
    return shared ? name : stem(name);
  }
}
