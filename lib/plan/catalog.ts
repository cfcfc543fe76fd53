// Everything that the sources can be built into, by the name that asks for it. Each set of
// conventions offers its candidates, and the rest of planning knows only the catalog of them.

import type { Problem } from "../base/problem.ts";
import { suffixOf } from "../config/model.ts";
import type { Source } from "../sources/discover.ts";
import { moduleFileNames } from "../tools/compilers.ts";
import type { HeaderFile } from "./headers.ts";
import { definitions, type ObjectFile } from "./objects/object.ts";
import type { Objects } from "./objects/views.ts";
import type { Step, Target } from "./plan.ts";
import { type Project, writtenPath } from "./project.ts";

/** How a target is made. Whichever of these it has are all done. */
export interface Recipe {
  /** Why it cannot be made. */
  readonly clashes?: readonly Problem[];
  /** The object to compile. */
  readonly object?: ObjectFile;
  readonly link?: LinkRequest;
  steps?(): readonly Step[];
  /** The names of other targets that complete it. Those that the catalog lacks are passed over. */
  needs?(): readonly string[];
}

/** What to make of objects. `within` holds the scopes whose settings reach the result. */
export type LinkRequest =
  | { readonly kind: "program"; readonly main: ObjectFile; readonly within: readonly string[] }
  /** A library of these objects and of all that they need. */
  | { readonly kind: "archive"; readonly roots: ObjectFile[]; readonly within: readonly string[] }
  /** A package's library. `objects` gives all that the package has for it, whatever their roles. */
  | {
    readonly kind: "library" | "shared library";
    readonly package: string;
    objects(): ObjectFile[];
  };

/** A target that conventions offer. Of two with one name, the later is taken. */
export interface Candidate
  extends Pick<Target, "name" | "kind" | "output" | "test" | "example" | "unlisted" | "ownExeDep"> {
  readonly source?: Source;
  readonly recipe: Recipe;
  /** The outputs of its recipe's other steps. */
  readonly alsoMakes?: readonly string[];
}

/** What conventions make of the sources. */
export interface Offer {
  readonly objects: Objects;
  readonly headers: ReadonlyMap<string, HeaderFile>;
  /** Every package that has a source in or below it, and "" for the whole. */
  readonly packages: ReadonlySet<string>;
  readonly candidates: readonly Candidate[];
  /** What is linked along with anything within these scopes. One declaration gives one value. */
  declaredObjects?(within: readonly string[]): DeclaredObjects[];
  /** The members of the archive for a target within these scopes, which starts from `roots`. */
  inLinkOrder?(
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

export interface Catalog extends Required<Omit<Offer, "candidates">> {
  readonly targets: ReadonlyMap<string, Target>;
  readonly recipes: ReadonlyMap<string, Recipe>;
  /** All that any target could make, each output with the names of its module files. */
  readonly possible: ReadonlyMap<string, readonly string[]>;
}

export function makeCatalog({ config }: Project, { candidates, ...offer }: Offer): Catalog {
  const targets = new Map<string, Target>();
  const recipes = new Map<string, Recipe>();
  const possible = new Map<string, readonly string[]>();
  for (const candidate of candidates) {
    const { name, output, source, recipe, alsoMakes = [] } = candidate;
    for (const path of [output, ...alsoMakes]) possible.set(path, []);
    // A source that is not listed is compiled for its modules, but cannot be asked for.
    if (source && !source.listed) continue;
    targets.set(name, describeTarget(candidate));
    recipes.set(name, recipe);
  }
  const suffix = suffixOf(config, "mod");
  for (const { output, modules } of offer.objects.all) {
    possible.set(output, modules.flatMap((unit) => moduleFileNames(unit, suffix)));
  }
  return { declaredObjects: () => [], inLinkOrder: byOutput, ...offer, targets, recipes, possible };
}

function describeTarget(candidate: Candidate): Target {
  const { name, kind, output, source, test, example, unlisted, ownExeDep, recipe } = candidate;
  const object = kind === "object" ? recipe.object : undefined;
  return {
    name,
    kind,
    output,
    source: source && writtenPath(source),
    test,
    example,
    unlisted,
    defines: object && definitions(object),
    modules: object?.modules,
    ownExeDep,
  };
}

function byOutput(members: readonly ObjectFile[]): ObjectFile[] {
  return members.toSorted((a, b) => a.output < b.output ? -1 : 1);
}

export function isInPackage(source: Source, pkg: string): boolean {
  return source.within.includes(pkg);
}
