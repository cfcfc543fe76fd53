// An `fcm-make.cfg` once it is read: a make, its steps, and the ways to ask a step for a setting.

import type { Origin, Problem } from "../../base/problem.ts";
import type { Folder } from "../declarations.ts";
import { ScopedSettings } from "../scoped.ts";
import { type Builder, PROPERTIES } from "./properties.ts";

/** What `fcm make` takes on its command line. */
export interface MakeRequest {
  /** `-f`: the files to read, in order. By default `fcm-make.cfg`, if there is one. */
  readonly files?: readonly string[];
  /** `-F`: further folders in which to look for them, and for included files. */
  readonly searchPath?: readonly string[];
  /** `-C`: the destination, in place of the configuration's. */
  readonly directory?: string;
  /** `-n`: the name of the make, in place of the configuration's. */
  readonly name?: string;
  /** Declarations to read after the files. */
  readonly declarations?: readonly string[];
}

/** One declaration of a step, for one name-space. A later one replaces it whole. */
export interface StepSetting {
  /** A property such as "fc.flags", or another declaration such as "ns-excl" or "target{task}". */
  readonly name: string;
  /** A source's path, a folder, a target or a project; "" for the root. */
  readonly scope: string;
  readonly words: readonly string[];
  /** How it was declared, such as "build.prop{fc.flags}". */
  readonly label: string;
  readonly origin: Origin;
  /** Whether it comes from a used make. */
  readonly inherited?: boolean;
}

/** A place from which a step takes sources. Of two with one name-space, the later layer's wins. */
export interface SourceLayer {
  /** A file, a folder, or the list of the files that an earlier step made. */
  readonly path: string;
  readonly isList?: boolean;
  /** What the name-spaces of its files begin with. */
  readonly prefix: string;
  /** Whether it belongs to a used make. */
  readonly inherited: boolean;
  /** Where it is declared, if it has to exist. */
  readonly origin?: Origin;
}

/** A folder that a declaration names. */
export interface Tree {
  readonly folder: string;
  readonly origin: Origin;
}

/** A project to extract. */
export interface Extraction {
  readonly name: string;
  /** The tree that `diffs` are compared with. Absent if that is the inherited one. */
  readonly base?: Tree;
  /** What the used makes extracted, each laid over those before it, and the diffs that it took. */
  readonly inherited: readonly (Tree & { readonly diffs: readonly Tree[] })[];
  readonly diffs: readonly Tree[];
}

/** What the configuration of a make's step holds besides its entries. */
export interface MakeStep {
  readonly name: string;
  readonly class: Builder | "extract";
  readonly settings: readonly StepSetting[];
  readonly layers: readonly SourceLayer[];
  readonly projects: readonly Extraction[];
  /** The folders of the same step in the used makes, highest priority first. */
  readonly used: readonly Readonly<Record<Folder | "root", string>>[];
  /** What the make writes in its destination. That is never a source, even in a tree of them. */
  readonly ownPaths: readonly string[];
}

const stores = new WeakMap<MakeStep, ScopedSettings<StepSetting>>();

function storeOf(step: MakeStep): ScopedSettings<StepSetting> {
  return stores.getOrInsertComputed(
    step,
    () => new ScopedSettings(step.settings, ({ name }) => name),
  );
}

/** The setting of the first name-space that has one. `within` runs from the nearest to the root. */
export function nearestSetting(
  step: MakeStep,
  name: string,
  within: readonly string[] = [""],
): StepSetting | undefined {
  return storeOf(step).nearest(name, within);
}

/** The words in force, or those of the property's default. */
export function wordsOf(
  step: MakeStep,
  name: string,
  within?: readonly string[],
): readonly string[] {
  return nearestSetting(step, name, within)?.words ??
    PROPERTIES[step.class].get(name)?.default ?? [];
}

/** A name-space in normal form: a relative path, and "" for the root. */
export function nameSpace(written: string): string {
  return written.split("/").filter((part) => part !== "" && part !== ".").join("/");
}

/** A name-space, then each that holds it, up to the root. */
export function enclosing(name: string): string[] {
  const names: string[] = [];
  for (let at = name; at; at = at.slice(0, Math.max(0, at.lastIndexOf("/")))) names.push(at);
  return [...names, ""];
}

/** Which name-spaces to keep. */
export class NameSpaceFilter {
  readonly #kept = new Map<string, boolean>();
  readonly #onTheWay: ReadonlySet<string>;

  constructor(excluded: readonly string[], included: readonly string[]) {
    for (const name of excluded) this.#kept.set(nameSpace(name), false);
    for (const name of included) this.#kept.set(nameSpace(name), true);
    this.#onTheWay = new Set(included.map(nameSpace).flatMap(enclosing));
  }

  /** The nearest name-space that is listed decides, and inclusion wins a tie. */
  keeps(name: string): boolean {
    return this.#kept.get(enclosing(name).find((at) => this.#kept.has(at)) ?? "") ?? true;
  }

  /** Whether anything in a folder can be kept. */
  enters(folder: string): boolean {
    return this.#onTheWay.has(folder) || this.keeps(folder);
  }
}

/** The files that a make leaves in its destination. `name` is that of `--name`. */
export function makePaths(dest: string, name: string) {
  const state = `${dest}/.fcm-make${name}`;
  const linked = (file: string, ending: string) => ({
    file: `${state}/${file}`,
    link: `${dest}/fcm-make${name}${ending}`,
  });
  return {
    state,
    lock: `${dest}/fcm-make${name}.lock`,
    log: linked("log", ".log"),
    asParsed: linked("config-as-parsed.cfg", "-as-parsed.cfg"),
    onSuccess: linked("config-on-success.cfg", "-on-success.cfg"),
    /** The `cache` folder of a step's configuration. */
    cacheOf: (step: string) => `${state}/steps/${step}`,
  };
}

/** Where a step with this `cache` folder lists the files that it hands to later steps. */
export function productsPath(cache: string): string {
  return `${cache}/bld/products`;
}

export function noSteps(file: string): Problem {
  const notes = ["List them, as in: steps = extract build"];
  return { message: "the make has no steps", origin: { file }, notes };
}
