// Follows the includes of a project that has no include path yet. Each file is scanned once.

import { basename, dirname, resolve } from "../../base/path.ts";
import type { Facts, Include, Reference } from "../../scan/facts.ts";

/** What the text of one file says. */
export interface Scanned {
  readonly facts: Facts;
  readonly hasConditions: boolean;
  /** The macros that it defines, in lower case. */
  readonly macros: readonly string[];
}

/** An include that one of the project's files answers. */
export interface Inclusion {
  /** As it is written. */
  readonly name: string;
  readonly from: string;
  readonly found: string;
  /** Whether it is found from the folder of the file that asks, with no search. */
  readonly isBeside: boolean;
  readonly isAngled: boolean;
}

/** A name that a source asks for, itself or through its headers. */
export interface Request {
  readonly name: string;
  /** Whether it does so whatever the macros are. */
  readonly isSure: boolean;
}

interface OutsideFile extends Request {
  /** Whether the pre-processor asks for it, and not a Fortran INCLUDE line. */
  readonly isDirective: boolean;
}

/** What a source comes to with all that it includes. */
export interface Reach {
  readonly headers: readonly string[];
  readonly hasConditions: boolean;
  readonly uses: readonly Request[];
  /** The included files that the project does not have. */
  readonly outside: readonly OutsideFile[];
  /** The modules that its headers define. */
  readonly modules: readonly string[];
}

export class Headers {
  readonly #byName: ReadonlyMap<string, readonly string[]>;
  readonly #inclusions = new Map<string, Inclusion | undefined>();
  /** For each header, the folders from which the names that it is asked by lead to it. */
  readonly #searched = new Map<string, Set<string>>();

  constructor(files: readonly string[]) {
    this.#byName = Map.groupBy(files, basename);
  }

  /** All that have been followed so far. */
  get inclusions(): Inclusion[] {
    return [...this.#inclusions.values()].filter((inclusion) => inclusion !== undefined);
  }

  /** From now on, no file of the project answers to these names in angle brackets. */
  leaveToSystem(names: readonly string[]): void {
    for (const [key, inclusion] of this.#inclusions) {
      if (inclusion?.isAngled && names.includes(inclusion.name)) {
        this.#inclusions.set(key, undefined);
      }
    }
  }

  /** The files that some include path would find by this name. */
  candidates(name: string): string[] {
    return this.#byName.get(basename(name))?.filter((path) => path.endsWith(`/${name}`)) ?? [];
  }

  /** For each name that is searched for and that several files have, those files. */
  findNamesakes(): string[][] {
    const searched = this.inclusions.flatMap(({ name, isBeside }) => isBeside ? [] : name);
    return [...new Set(searched)].map((name) => this.candidates(name)).filter((all) =>
      all.length > 1
    );
  }

  /** The file beside `from`, or else the nearest that has the name. */
  locate({ name, style }: Omit<Include, "line">, from: string): string | undefined {
    const inclusion = this.#inclusions.getOrInsertComputed(`${from}\0${name}`, () => {
      const beside = resolve(dirname(from), name);
      const isThere = this.#byName.get(basename(name))?.includes(beside);
      const found = isThere ? beside : nearest(this.candidates(name), from);
      if (found === undefined) return undefined;
      const isBeside = found === beside && style !== "angled";
      const inclusion = { name, from, found, isBeside, isAngled: style === "angled" };
      if (!isBeside) this.#searched.getOrInsert(found, new Set()).add(searchedFolder(inclusion));
      return inclusion;
    });
    return inclusion?.found;
  }

  /** The folders in which a compiler would have to search, for each of these headers to be found. */
  searchedFolders(headers: readonly string[]): string[] {
    return [...new Set(headers.flatMap((path) => [...this.#searched.get(path) ?? []]))];
  }

  /**
   * Gathers what `source` and its headers ask for. A header is visited again only if a sure way to
   * it turns up after a conditional one, since all that it asks for may then become sure too.
   */
  follow(source: string, own: Scanned, scan: (header: string) => Scanned): Reach {
    const visited = new Map([[source, true]]);
    const uses: Request[] = [], outside: OutsideFile[] = [], modules: string[] = [];
    let hasConditions = false;
    const waiting = [{ path: source, scanned: own, isSure: true }];
    for (const { path, scanned, isSure } of waiting) {
      const { facts, macros } = scanned;
      const ask = (reference: Reference): Request => (
        { name: reference.name, isSure: isSure && isUnconditional(reference, macros) }
      );
      hasConditions ||= scanned.hasConditions;
      uses.push(...facts.uses.map(ask));
      if (path !== source) {
        modules.push(...facts.units.flatMap(({ kind, name }) => kind === "module" ? name : []));
      }
      for (const include of facts.includes) {
        const request = ask(include);
        const found = this.locate(include, path);
        if (found === undefined) {
          outside.push({ ...request, isDirective: include.style !== "fortran" });
        } else if (!visited.has(found) || request.isSure && !visited.get(found)) {
          visited.set(found, request.isSure);
          waiting.push({ path: found, scanned: scan(found), isSure: request.isSure });
        }
      }
    }
    return { headers: [...visited.keys()].slice(1), hasConditions, uses, outside, modules };
  }
}

/** The folder that must be on the include path for this file to be found. */
export function searchedFolder({ name, found }: Pick<Inclusion, "name" | "found">): string {
  return found.endsWith(`/${name}`) ? found.slice(0, -name.length - 1) : dirname(found);
}

/** An include guard is no condition. */
function isUnconditional({ guards = [] }: Reference, macros: readonly string[]): boolean {
  return guards.every((guard) =>
    guard.startsWith("!") && macros.includes(guard.slice(1).toLowerCase())
  );
}

/** The one that shares the longest run of folders with `from`; of those, the least deep. */
function nearest(candidates: readonly string[], from: string): string | undefined {
  for (
    let folder = dirname(from);
    candidates.length > 1 && folder !== "/";
    folder = dirname(folder)
  ) {
    const inside = candidates.filter((path) => path.startsWith(`${folder}/`));
    if (inside.length > 0) return inside.toSorted((a, b) => depthOf(a) - depthOf(b))[0];
  }
  return candidates[0];
}

export function depthOf(path: string): number {
  return path.split("/").length;
}
