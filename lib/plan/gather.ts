// Gathers the steps that some targets need, and no others.

import { basename, dirname, stem } from "../base/path.ts";
import { suggest } from "../base/nearest.ts";
import { items, packageName, scopes } from "../config/model.ts";
import type { Source } from "../sources/discover.ts";
import { type Catalog, membersOf } from "./catalog.ts";
import { type Compilation, compilation } from "./compile.ts";
import { orderCompilations } from "./cycles.ts";
import { declaredNeeds, exclusionsOf } from "./exclusions.ts";
import { dataSteps, exclusionsStep } from "./extras.ts";
import type { Includes } from "./includes.ts";
import { librarySteps, programSteps } from "./link.ts";
import { type ObjectFile, objectNamed } from "./objects.ts";
import { copyStep, type Step } from "./plan.ts";
import type { Project } from "./project.ts";
import { OFFERED, type Search } from "./search.ts";
import type { Setup } from "./toolbox.ts";

export class Gathering {
  readonly #includes: Includes;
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
    for (const { edges } of this.#compilations.values()) {
      for (const { to } of edges) this.#compile(to);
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
        this.#link(recipe.object, name, output);
        return this.#called(recipe.object.source, []);
      case "header":
        return this.#add([recipe.header.step()]);
      case "data":
        return this.#add(dataSteps(project, recipe.package, output));
      case "library": {
        const members = membersOf(catalog, recipe.package);
        for (const member of members) this.#compile(member);
        this.#add(librarySteps(project, output, members));
        return this.#add([exclusionsStep(project, catalog, recipe.package, output)]);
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

  #compile(object: ObjectFile): Compilation {
    return this.#compilations.getOrInsertComputed(
      object,
      () => compilation(this.#includes, this.catalog.objects, object),
    );
  }

  /** Adds the programs and scripts that `source` runs. */
  #called(source: Source, calls: readonly string[]): string[] {
    const { config } = this.project;
    const isExcluded = exclusionsOf(config, source);
    return [
      ...calls.filter((name) => !isExcluded("EXE", name)),
      ...declaredNeeds(config, source, "EXE").map(({ name }) => name),
    ].flatMap((name) => this.catalog.targets.has(name) ? this.target(name) : []);
  }

  #link(main: ObjectFile, name: string, output: string): void {
    const { project, catalog } = this;
    const { config } = project;
    const scopeOf = (key: "exeDep" | "blockData") => scopes(config, key).has(name) ? name : "";
    const blockData = items(config, "blockData", [scopeOf("blockData")])
      .flatMap(({ word }) => objectNamed(project, catalog.objects, word) ?? []);
    const linked = new Set([main, ...blockData]);
    const direct = [...linked];
    const libraries = new Set<string>();

    const need = (word: string): boolean => {
      const object = objectNamed(project, catalog.objects, word);
      const isLibrary = catalog.targets.get(word)?.kind === "library";
      if (isLibrary) libraries.add(this.target(word)[0]);
      else if (object) linked.add(object);
      return isLibrary || object !== undefined;
    };
    for (const { value, origin } of scopes(config, "exeDep").get(scopeOf("exeDep")) ?? []) {
      const words = value as readonly string[];
      for (const word of words.length > 0 ? words : [""]) {
        const pkg = packageName(word);
        const isPackage = catalog.packages.has(pkg);
        if (!isPackage && need(word)) continue;
        // The last part of a package's name may be a file's.
        const members = membersOf(catalog, pkg);
        for (const each of members) linked.add(each);
        if (!isPackage && members.length === 0) {
          const notes = suggest(word, [...catalog.packages, ...catalog.targets.keys()]);
          project.warn({ message: `exe_dep names '${word}', which has no source`, origin, notes });
        }
      }
    }
    for (const object of linked) {
      const { edges, needs } = this.#compile(object);
      for (const { to } of edges) linked.add(to);
      for (const word of needs) need(word);
      for (const module of object.modules) {
        for (const each of catalog.objects.submodules.get(module) ?? []) linked.add(each);
      }
    }
    this.#add(programSteps(project, {
      output,
      shortName: this.#shortName(name),
      main,
      blockData: direct.slice(1),
      others: [...linked].slice(direct.length),
      libraries: [...libraries],
      inputsOf: (setup, folders) => this.#linkerInputs(setup, folders, main),
    }));
  }

  /** A program's name less its suffix, unless another program would then share it. */
  #shortName(name: string): string {
    this.#programsByStem ??= Map.groupBy(this.catalog.objects.byProgram.keys(), stem);
    const shared = (this.#programsByStem.get(stem(name))?.length ?? 0) > 1;
    return shared ? name : stem(name);
  }

  /** The files that a linker's flags name. Those that this build can make are made first. */
  #linkerInputs(setup: Setup, folders: readonly string[], main: ObjectFile): string[] {
    const { catalog, search } = this;
    const asker = { origin: { file: main.source.path }, claimed: true };
    const named = setup.paths.flatMap((path) => {
      const target = catalog.targets.get(basename(path));
      if (target?.output === path) return this.target(target.name)[0];
      const found = search.find([basename(path)], [dirname(path)], asker);
      return typeof found === "string" ? found : [];
    });
    const searched = setup.libraries.flatMap((word) => {
      const names = word.startsWith(":")
        ? [word.slice(1)]
        : [".so", ".dylib", ".a"].map((suffix) => `lib${word}${suffix}`);
      // Whether the static or the shared one is taken depends on too much, so both count.
      const find = (name: string, wanted: boolean) => {
        const target = catalog.targets.get(name);
        const offer = target && { folder: dirname(target.output), step: target.output, wanted };
        const found = search.find([name], folders, asker, offer);
        return found === OFFERED ? [this.target(name)[0]] : found ? [found] : [];
      };
      // A package that happens to share a name with an outside library does not stand in for it.
      const found = names.flatMap((name) => find(name, catalog.recipes.get(name)?.make === "copy"));
      const settled = found.length > 0 && !found.some((path) => this.#isSuperseded(path));
      return settled ? found : names.flatMap((name) => find(name, true));
    });
    return [...named, ...searched];
  }

  /** Whether `library` is a used build's, made from sources that this one has and may override. */
  #isSuperseded(library: string): boolean {
    const { parents, sources } = this.project;
    return parents.some(({ lib }) => lib === dirname(library)) &&
      this.catalog.targets.has(basename(library)) && sources.every(({ listed }) => listed);
  }
}
