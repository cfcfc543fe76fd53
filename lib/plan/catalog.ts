// Everything that the sources can be built into, by the name that asks for it.

import { basename, stem } from "../base/path.ts";
import type { Problem } from "../base/problem.ts";
import { declared, flag, items, packageAt, scopesOf, suffixOf, text } from "../config/model.ts";
import type { Source } from "../sources/discover.ts";
import { moduleFileNames } from "../tools/compilers.ts";
import type { HeaderFile } from "./headers.ts";
import type { ObjectFile, Objects } from "./object_index.ts";
import { findObjects } from "./objects.ts";
import type { Step, Target } from "./plan.ts";
import { duplicateWarning, type Project, writtenPath } from "./project.ts";
import { interfaceFiles } from "./steps/interface.ts";

/** How a target is made. */
export type Recipe =
  | { readonly make: "object"; readonly object: ObjectFile }
  | { readonly make: "program"; readonly object: ObjectFile; readonly within: readonly string[] }
  /** A library of these objects and of all that they need. */
  | { readonly make: "archive"; readonly objects: ObjectFile[]; readonly within: readonly string[] }
  /** These steps, and the targets that it needs. */
  | { readonly make: "steps"; steps(): Step[]; needs(): string[] }
  | { readonly make: "clash"; readonly problems: readonly Problem[] }
  | { readonly make: "library" | "shared library" | "data"; readonly package: string }
  | { readonly make: "header"; readonly header: HeaderFile }
  | { readonly make: "copy"; readonly from: Source };

export interface Catalog {
  readonly objects: Objects;
  readonly headers: ReadonlyMap<string, HeaderFile>;
  /** Every package that has a source in or below it, and "" for the whole. */
  readonly packages: ReadonlySet<string>;
  /** The packages, files and programs that are declared as tests. */
  readonly tests: readonly string[];
  readonly targets: ReadonlyMap<string, Target>;
  readonly recipes: ReadonlyMap<string, Recipe>;
  readonly possible: ReadonlyMap<string, readonly string[]>;
  /** What is linked along with anything within these scopes. One declaration gives one value. */
  declaredObjects(within: readonly string[]): DeclaredObjects[];
  /** The members of the archive for a target within these scopes, which starts from `roots`. */
  inLinkOrder(
    members: readonly ObjectFile[],
    roots: readonly ObjectFile[],
    within: readonly string[],
  ): ObjectFile[];
}

export interface DeclaredObjects {
  readonly objects: readonly ObjectFile[];
  /** Whether they are named on the link line. */
  readonly direct: boolean;
}

/** What can be built, and what is asked for. */
export interface Work {
  readonly catalog: Catalog;
  /** The goals. */
  readonly names: readonly string[];
  /** The names in the configuration that lead nowhere. */
  readonly problems: readonly Problem[];
  /** The steps to run whatever the goals. */
  readonly always: readonly Step[];
}

export function catalogOf(project: Project, treeHeaders: ReadonlyMap<string, HeaderFile>): Catalog {
  const { config, folders } = project;
  const objects = findObjects(project, treeHeaders);
  const generated = interfaceFiles(project, [...objects.byName.values()].reverse());
  const headers = new Map([...generated, ...treeHeaders]);
  const listed = project.sources.filter((source) => source.listed);
  const packages = new Set([
    "",
    ...[...new Set(listed.map((source) => source.package))].flatMap((name) => scopesOf(name)),
  ]);
  const tests = items(config, "tests").map(({ word }) => packageAt(word));
  const targets = new Map<string, Target>();
  const recipes = new Map<string, Recipe>();
  const possible = new Map<string, readonly string[]>();

  function add(kind: Target["kind"], output: string, recipe: Recipe, source?: Source): void {
    const name = basename(output);
    possible.getOrInsert(output, []);
    if (source && !source.listed) return;
    const defines = recipe.make === "object" ? definitions(recipe.object) : undefined;
    const ownExeDep = declared(config, "exeDep", name) && true;
    const test = kind === "program" && (tests.includes(name) || isInAny(source!, tests)) ||
      undefined;
    targets.set(name, {
      name,
      kind,
      output,
      source: source && writtenPath(source),
      test,
      defines,
      modules: recipe.make === "object" ? recipe.object.modules : undefined,
      ownExeDep,
    });
    recipes.set(name, recipe);
  }

  for (const name of [...packages].reverse()) {
    const output = `${folders.lib}/${libraryName(project, name)}`;
    add("library", output, { make: "library", package: name });
    possible.set(libraryConfig(project, output), []);
    if (flag(config, "shared")) {
      add("library", sharedLibrary(project, output), { make: "shared library", package: name });
    }
  }
  for (const source of project.sources) {
    const { kind } = source.type;
    if (kind === "data" && source.listed) {
      const name = source.package.replaceAll("/", "__") + suffixOf(config, "etc");
      add("data", `${folders.etc}/${name}`, { make: "data", package: source.package });
      possible.set(`${folders.etc}/${source.name}`, []);
    } else if (kind === "script" || kind === "executable" || kind === "library") {
      const other = recipes.get(source.name);
      // Any tree has scripts of one name, which matters only if they are asked for.
      if (
        other?.make === "copy" &&
        (!declared(config, "sources") ||
          items(config, "targets").some(({ word }) => word === source.name))
      ) {
        duplicateWarning(project, `the target ${source.name}`, source, other.from).forEach(
          project.warn,
        );
      }
      const output = `${kind === "library" ? folders.lib : folders.bin}/${source.name}`;
      add(kind === "library" ? kind : "script", output, { make: "copy", from: source }, source);
    }
  }
  for (const header of headers.values()) {
    add("include", header.output, { make: "header", header }, header.source);
  }
  const suffix = suffixOf(config, "mod");
  for (const object of objects.byName.values()) {
    possible.set(object.output, object.modules.flatMap((unit) => moduleFileNames(unit, suffix)));
    add("object", object.output, { make: "object", object }, object.source);
  }
  for (const [name, object] of objects.byProgram) {
    add("program", `${folders.bin}/${name}`, {
      make: "program",
      object,
      within: object.source.within,
    }, object.source);
  }
  return {
    objects,
    headers,
    packages,
    tests,
    targets,
    recipes,
    possible,
    declaredObjects: () => [],
    inLinkOrder: (members) => members.toSorted((a, b) => a.output < b.output ? -1 : 1),
  };
}

export function definitions({ facts }: ObjectFile): string[] {
  return [...facts.units.map(({ name }) => name), ...facts.symbols];
}

export function libraryName({ config }: Project, pkg: string): string {
  const usual = pkg.replaceAll("/", "__") || text(config, "name") || "fcm_default";
  return `lib${declared(config, "lib", pkg)?.value || usual}${suffixOf(config, "lib")}`;
}

/** The shared library that goes with a static one. */
export function sharedLibrary({ config }: Project, archive: string): string {
  const base = archive.slice(0, archive.length - suffixOf(config, "lib").length);
  return `${base}.${Deno.build.os === "darwin" ? "dylib" : "so"}`;
}

/** The file of exclusions that goes with a library, for the builds that link it. */
export function libraryConfig({ config, folders }: Project, library: string): string {
  return `${folders.etc}/${stem(library)}${suffixOf(config, "cfg")}`;
}

export function isInPackage(source: Source, pkg: string): boolean {
  return source.within.includes(pkg);
}

function isInAny(source: Source, packages: readonly string[]): boolean {
  return packages.some((pkg) => isInPackage(source, pkg));
}

/** The objects of a package's library. Tests are left out, unless it is a package of tests. */
export function libraryMembers(catalog: Catalog, pkg: string): ObjectFile[] {
  const tests = catalog.tests.filter((each) => !scopesOf(pkg).includes(each));
  return membersOf(catalog, pkg).filter(({ source }) => !isInAny(source, tests));
}

/** The objects of a package and its sub-packages, less programs and block data. */
export function membersOf({ objects }: Catalog, pkg: string): ObjectFile[] {
  return [...objects.byName.values()].filter(({ member, source }) =>
    member && isInPackage(source, pkg)
  );
}
