// The sources of a build: its own files, laid over those of the builds that it uses.

import type { Files } from "../base/files.ts";
import { basename, dirname } from "../base/path.ts";
import type { Warn } from "../base/problem.ts";
import { ancestors } from "../config/inherit.ts";
import { flag, scopesOf } from "../config/model.ts";

import type { InheritedConfig } from "../config/settings.ts";
import { Exclusions } from "./exclude.ts";
import { type Located, locateFiles } from "./packages.ts";
import { generatedFrom, type Template } from "./templates.ts";
import { type FileType, typeOf } from "./types.ts";

export interface Source {
  readonly path: string;
  readonly name: string;
  readonly package: string;
  /** The scopes whose settings reach it, most specific first. */
  readonly within: readonly string[];
  readonly type: FileType;
  /** Counts up from the most distant used build to this one. */
  readonly generation: number;
  /** False where `inherit::src` is off: its modules and headers can be read, but it is not linked. */
  readonly listed: boolean;
  /** What it is generated from. It is not there until that step has run. */
  readonly template?: Template;
  /** The user's file that an earlier step of a make has made it from. */
  readonly original?: string;
  /** The paths of the files that it takes the place of. */
  readonly replaces?: readonly string[];
  /** The rule that makes it. It is not there until that has run. */
  readonly rule?: string;
  /** The overlay, or the folder of a rule's outputs, that holds it. */
  readonly layer?: string;
  /** Present if it belongs to programs, and not to the library. */
  readonly owner?: Owner;
  /** The package of the dependency that it belongs to. */
  readonly external?: string;
}

export type ProgramRole = "app" | "example" | "test";

/** The declaration that gives a file to programs. */
export interface Owner {
  readonly role: ProgramRole;
  /** The folder that is declared, or that of the file that is. */
  readonly package: string;
  /** Whether the file merely lies beside a declared one. */
  readonly isCompanion?: boolean;
}

export interface FoundSources {
  readonly sources: readonly Source[];
  /** Whether a file lies among the sources, but is left out by name. */
  isExcluded(path: string): boolean;
}

/** The sources are in rising priority: of two that give one target, the later wins. */
export async function discover(
  heir: InheritedConfig,
  files: Files,
  warn: Warn,
): Promise<FoundSources> {
  const excluded = await Exclusions.of(heir.config);
  const byName = new Map<string, Source>();
  for (const [generation, build] of [...ancestors(heir), heir].entries()) {
    const located = locateFiles(build.config, files, excluded, build === heir ? warn : () => {});
    for (const source of describeFiles(heir, build, located, generation, files)) {
      byName.set(`${source.package}/${source.name}`, source);
    }
  }
  excluded.warnOfUnused(warn);
  const rank = (source: Source) => `${source.package.replaceAll("/", "__")}\0${source.name}`;
  const sources = [...byName.values()]
    .map((source) => ({ source, rank: rank(source) }))
    .sort((a, b) => a.source.generation - b.source.generation || (a.rank < b.rank ? -1 : 1))
    .map(({ source }) => source);
  return { sources, isExcluded: (path) => excluded.hasLeftOut(path) };
}

/** The sources that the files of `build` give to `heir`. A template gives what is made from it. */
export function describeFiles<T extends Located & Pick<Source, "rule">>(
  heir: InheritedConfig,
  build: InheritedConfig,
  located: readonly T[],
  generation: number,
  files: Files,
): (T & Source)[] {
  const { config } = heir;
  const present = new Set(located.map(({ path }) => path));
  const sources = located.map((file) => {
    const generated = file.rule === undefined ? generatedFrom(config, file) : undefined;
    const { path } = generated ?? file;
    const name = basename(path);
    const within = scopesOf(file.package, name);
    const isOnDisk = !generated && file.rule === undefined;
    const hasShebang = () => isOnDisk && String.fromCharCode(...files.head(path, 2)) === "#!";
    const type = typeOf(config, name, within, hasShebang);
    const listed = reaches(build, heir, within);
    // A copy of a generated source that lies beside its template gives way to the new one.
    const oldCopy = `${dirname(file.path)}/${name}`;
    const replaces = generated && present.has(oldCopy) ? [oldCopy] : undefined;
    return { ...file, ...generated, name, within, type, generation, listed, replaces };
  });
  const replaced = new Set(sources.flatMap(({ replaces }) => replaces ?? []));
  return sources.filter(({ path }) => !replaced.has(path));
}

/** Whether a source of `owner` is handed down all the way to `heir`. */
function reaches(
  owner: InheritedConfig,
  heir: InheritedConfig,
  within: readonly string[],
): boolean {
  return owner === heir || flag(heir.config, "inheritSrc", within) &&
      heir.parents.some((parent) => reaches(owner, parent, within));
}
