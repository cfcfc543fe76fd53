// An `fcm-make.cfg` once it is read: a make, its steps, and the ways to ask a step for a setting.

import type { Origin, Problem } from "../../base/problem.ts";
import type { Folder } from "../declarations.ts";
import { ScopedSettings } from "../scoped.ts";
import { type Builder, PROPERTIES, type StepClass } from "./properties.ts";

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
  /** `-N`: asks Subversion again for what the last make in the destination has learnt from it. */
  readonly fresh?: boolean;
}

/** One declaration of a step, for one name-space. A later one replaces it whole. */
export interface StepSetting {
  /** A property such as "fc.flags", or another declaration such as "ns-excl" or "target{task}". */
  readonly name: string;
  /** A source's path, a folder, a target or a project; "" for the root. */
  readonly scope: string;
  /** The value as it is written, with its quotes. */
  readonly value: string;
  readonly words: readonly string[];
  /** How it was declared, such as "build.prop{fc.flags}". */
  readonly label: string;
  readonly origin: Origin;
  /** Whether it comes from a used make. */
  readonly inherited?: boolean;
  /** Whether it is the default of the step's class. */
  readonly isDefault?: boolean;
}

/** Where a make has listed some files of a step. A folder may also hold what earlier makes left. */
export interface FileList {
  readonly file: string;
  readonly isByFcm: boolean;
  /** The make's destination, and what that was when the list was written. */
  readonly dest: string;
  readonly madeIn: string;
  readonly step: string;
  /** What the step hands to later steps, or what its `source` declarations gave. */
  readonly of: "products" | "sources";
}

/** A place from which a step takes sources. Of two with one name-space, the later layer's wins. */
export interface SourceLayer {
  /** A list, or the path of a file or folder. */
  readonly from: FileList | string;
  /** What the name-spaces of the files at a path begin with. */
  readonly prefix: string;
  /** Whether it belongs to a used make. */
  readonly inherited: boolean;
  /** Where it is declared, if it has to exist. */
  readonly origin?: Origin;
}

/** A tree that a declaration names. */
export interface Tree {
  /** Its folder, or its URL at a numbered revision. */
  readonly location: string;
  /** Where its files are read. */
  readonly folder: string;
  readonly origin: Origin;
  /** For a tree in Subversion: what `svn` exports into `folder`, and the revision of its last change. */
  readonly exported?: { readonly target: string; readonly changed: number };
}

/** A project to extract. */
export interface Extraction {
  readonly name: string;
  /** What its relative locations start from. */
  readonly primary?: string;
  /** The location of its base tree. */
  readonly location: string;
  /** The tree that `diffs` are compared with. Absent if the inherited files will do for that. */
  readonly base?: Tree;
  /** What the used makes extracted: lists or folders, each laid over those before it. */
  readonly inherited: readonly (FileList | string)[];
  readonly diffs: readonly Tree[];
}

/** The trees that a step reads. */
export function treesOf({ projects }: MakeStep): Tree[] {
  return projects.flatMap(treesOfProject);
}

export function treesOfProject({ base, diffs }: Extraction): readonly Tree[] {
  return base ? [base, ...diffs] : diffs;
}

/** Which paths of a project's trees are extracted. */
export function filterOfProject(step: MakeStep, { name }: Extraction): NameSpaceFilter {
  return new NameSpaceFilter(
    wordsOf(step, "path-excl", [name]),
    wordsOf(step, "path-incl", [name]),
  );
}

/** A folder on this machine, or on a host. There, a relative one starts at the home folder. */
export interface MirrorTarget {
  readonly host?: string;
  readonly path: string;
}

export function spellTarget({ host, path }: MirrorTarget): string {
  return host === undefined ? path : `${host}:${path}`;
}

/** A step that sends the extracts elsewhere, with the configuration of a second make. */
export interface Mirror {
  readonly name: string;
  /** Where its target is declared. */
  readonly origin: Origin;
  /** The steps that it sends, which are all that come before it. */
  readonly extracts: readonly string[];
  readonly target: MirrorTarget;
  /** Where the used makes were mirrored to, if the second make can build on those. */
  readonly usedTargets: readonly MirrorTarget[];
  /** The commands, with their flags. */
  readonly ssh: readonly string[];
  readonly rsync: readonly string[];
  /** The name of the second make, whether it gets a configuration, and its steps. */
  readonly makeName: string;
  readonly writesConfig: boolean;
  readonly steps: readonly MirroredStep[];
}

/** A step of a mirror's second make. */
export interface MirroredStep {
  readonly name: string;
  readonly class: Builder;
  /** The declared defaults of its class. */
  readonly defaults: readonly StepSetting[];
  readonly settings: readonly StepSetting[];
}

/** What `svn` has said of numbered revisions, by question. */
export type SvnAnswers = readonly (readonly [question: string, answer: unknown])[];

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

/** A step of any class, as far as its settings go. */
interface Settled {
  readonly class: StepClass;
  readonly settings: readonly StepSetting[];
}

const stores = new WeakMap<readonly StepSetting[], ScopedSettings<StepSetting>>();

/** The setting of the first name-space that has one. `within` runs from the nearest to the root. */
export function nearestSetting(
  { settings }: Settled,
  name: string,
  within: readonly string[] = [""],
): StepSetting | undefined {
  const open = () => new ScopedSettings(settings, (setting) => setting.name);
  return stores.getOrInsertComputed(settings, open).nearest(name, within);
}

/** The words in force, or those of the property's default. */
export function wordsOf(
  step: Settled,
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

export function noSteps(file: string): Problem {
  const notes = ["List them, as in: steps = extract build"];
  return { message: "the make has no steps", origin: { file }, notes };
}
