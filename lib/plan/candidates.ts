// The targets that more than one set of conventions offers.

import { basename, relative, stem } from "../base/path.ts";
import { type Config, declared, flag, scopesOf, suffixOf, text } from "../config/model.ts";
import type { Source } from "../sources/discover.ts";
import type { Candidate, Recipe } from "./catalog.ts";
import type { HeaderFile } from "./headers.ts";
import type { ObjectFile } from "./objects/object.ts";
import { copyStep } from "./plan.ts";
import type { Project } from "./project.ts";

/** Every package that has a listed source in or below it, and "" for the whole. */
export function listedPackages(sources: readonly Source[]): Set<string> {
  const names = new Set(sources.filter(({ listed }) => listed).map((source) => source.package));
  return new Set(["", ...[...names].flatMap((name) => scopesOf(name))]);
}

export function objectCandidate({ folders }: Project, object: ObjectFile): Candidate {
  const { output, source } = object;
  const name = relative(folders.obj, output);
  return { name, kind: "object", output, source, recipe: { object } };
}

export function headerCandidate(header: HeaderFile): Candidate {
  const { output, source } = header;
  const recipe = { steps: () => [header.step()] };
  return { name: basename(output), kind: "include", output, source, recipe };
}

/** `within` holds the scopes whose settings reach the program. */
export function programCandidate(
  project: Project,
  name: string,
  main: ObjectFile,
  within = main.source.within,
): Candidate {
  return {
    name,
    kind: "program",
    output: `${project.folders.bin}/${name}`,
    source: main.source,
    ownExeDep: declared(project.config, "exeDep", name) && true,
    recipe: {
      link: { kind: "program", main, within },
      needs: () => programsRunBy(project, { ...main.source, within }, []),
    },
  };
}

/** Installs a script, or a ready-made program or library, with the programs that it runs. */
export function copyRecipe(project: Project, source: Source, output: string): Recipe {
  const { path, type } = source;
  return {
    steps: () => [copyStep(path, output, type.kind !== "library")],
    needs() {
      const calls = type.kind === "script" ? project.scanner.facts(path, "script").needs : [];
      return programsRunBy(project, source, calls.map(({ name }) => name));
    },
  };
}

function programsRunBy({ conventions }: Project, source: Source, calls: string[]): string[] {
  const isExcluded = conventions.exclusionsOf(source);
  return [
    ...calls.filter((name) => !isExcluded("EXE", name)),
    ...conventions.declaredNeeds(source, "EXE").map(({ name }) => name),
  ];
}

/** The name of a package's static library. */
export function libraryName({ config, conventions }: Project, pkg: string): string {
  const usual = pkg.replaceAll("/", "__") || conventions.libraryOfAll;
  return `lib${declared(config, "lib", pkg)?.value || usual}${suffixOf(config, "lib")}`;
}

/** A package's static library, and after it the shared one if there is to be one. */
export function libraryCandidates(
  project: Project,
  pkg: string,
  objects: () => ObjectFile[],
): Candidate[] {
  const { config, folders } = project;
  const library = (name: string, kind: "library" | "shared library", needs: string[]) => ({
    name,
    kind: "library" as const,
    output: `${folders.lib}/${name}`,
    recipe: { link: { kind, package: pkg, objects }, needs: () => needs },
  });
  const name = libraryName(project, pkg);
  if (!flag(config, "shared")) return [library(name, "library", [])];
  const base = name.slice(0, name.length - suffixOf(config, "lib").length);
  const shared = `${base}.${Deno.build.os === "darwin" ? "dylib" : "so"}`;
  const linked = library(shared, "shared library", []);
  // A program that is linked with it will ask the loader for its soname.
  const loaded = `${folders.lib}/${sharedNames(config, shared).soname}`;
  const steps = () => [copyStep(linked.output, loaded, true)];
  return [
    library(name, "library", [shared]),
    loaded === linked.output
      ? linked
      : { ...linked, recipe: { ...linked.recipe, steps }, alsoMakes: [loaded] },
  ];
}

/** The names of a shared library with its major version, and with the whole. `name` has neither. */
export function sharedNames(config: Config, name: string): { soname: string; full: string } {
  const [, whole, major] = /^v?((\d+)(?:\.\d+)*)/.exec(text(config, "version")) ?? [];
  if (!whole) return { soname: name, full: name };
  const versioned = (version: string) =>
    name.endsWith(".dylib") ? `${stem(name)}.${version}.dylib` : `${name}.${version}`;
  return { soname: versioned(major), full: versioned(whole) };
}
