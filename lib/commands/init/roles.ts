// Tells the folders of tests, examples and programs from the library, which they all see.

import { basename, dirname, isInside, relative } from "../../base/path.ts";
import { looksPutAside } from "../../plan/dependencies/rivals.ts";
import { type Code, giversAmong, type Name } from "./code.ts";
import { foldersDownTo } from "./layout.ts";

/** The key that names such folders. */
export type Role = "tests" | "examples" | "apps";

/** The realm that every other sees. */
export const LIBRARY = "";

const BY_NAME: readonly (readonly [Role, RegExp])[] = [
  ["tests", /^(unit[-_]?)?test(s|ing|[-_]?suite)?$|^tests?[-_]|[-_]tests?$/i],
  ["examples", /^(example|demo)s?$/i],
  ["apps", /^apps?$/i],
];

export class Roles {
  readonly #folders = new Map<string, Role>();
  readonly #withPrograms: ReadonlySet<string>;
  readonly #givers: ReadonlyMap<Name, readonly Code[]>;

  /**
   * `ranked` has all the sources, with those that look most like the project's own first.
   * `namesakes` has the headers that one name could lead to.
   */
  constructor(
    private readonly top: string,
    private readonly ranked: readonly Code[],
    private readonly namesakes: readonly (readonly string[])[],
  ) {
    const programs = ranked.filter(({ program }) => program);
    this.#withPrograms = new Set(programs.map(({ path }) => dirname(path)));
    this.#givers = giversAmong(ranked.filter(({ program }) => !program));
    this.#assignByName();
    this.#separateRivalPrograms();
  }

  foldersFor(role: Role): string[] {
    return [...this.#folders].flatMap(([folder, its]) => its === role ? folder : []).sort();
  }

  /** Undefined for the library. */
  roleOf(path: string): Role | undefined {
    return this.#folders.get(this.areaOf(path) ?? "");
  }

  /** A name for the files that are seen together, among which nothing may be defined twice. */
  realmOf(path: string): string {
    const area = this.areaOf(path);
    if (area === undefined) return LIBRARY;
    const own = foldersDownTo(dirname(area), path).findLast((it) => this.#withPrograms.has(it));
    return own ?? this.#folders.get(area)!;
  }

  /** The folder that gives a file its role; undefined for the library. */
  areaOf(path: string): string | undefined {
    return foldersDownTo(this.top, path).findLast((folder) => this.#folders.has(folder));
  }

  /** A folder keeps the role that its name suggests, unless other code uses one of its modules. */
  #assignByName(): void {
    for (const { path } of this.ranked) {
      for (const folder of foldersDownTo(this.top, path)) {
        const [role] = BY_NAME.find(([, name]) => name.test(basename(folder))) ?? [];
        if (!role) continue;
        this.#folders.set(folder, role);
        break;
      }
    }
    // Helpers with no program to help are a part of the library, whatever their folder is called.
    const served = new Set(
      [...this.#folders].flatMap(([area, role]) => this.#holdsProgram(area) ? role : []),
    );
    for (const [area, role] of this.#folders) if (!served.has(role)) this.#folders.delete(area);
    // What returns to the library may itself use the modules of another such folder.
    for (let before = Infinity; this.#folders.size < before;) {
      before = this.#folders.size;
      for (const code of this.ranked) this.#bringIntoSight(code);
    }
  }

  /**
   * Returns to the library each folder that has a module which `code` uses and cannot see. For a
   * procedure that is done only if the folder has no program: a library may call back into one.
   */
  #bringIntoSight({ path, needs }: Code): void {
    const inSight = [undefined, this.roleOf(path)];
    for (const name of needs) {
      const givers = this.#givers.get(name) ?? [];
      if (givers.length === 0 || givers.some((it) => inSight.includes(this.roleOf(it.path)))) {
        continue;
      }
      const area = this.areaOf(givers[0].path)!;
      if (name.startsWith("module ") || !this.#holdsProgram(area)) this.#folders.delete(area);
    }
  }

  #holdsProgram(area: string): boolean {
    return this.#withPrograms.values().some((folder) => isInside(area, folder));
  }

  /**
   * A folder with a program often has its own version of a procedure or header, which is no clash once the
   * folder is out of the library. The folder with the more likely version stays.
   */
  #separateRivalPrograms(): void {
    const folders = new Set(this.ranked.map(({ path }) => dirname(path)));
    for (const folder of [...folders.intersection(this.#withPrograms)].reverse()) {
      const library = this.ranked.filter(({ path }) => !this.areaOf(path));
      const inside = library.filter(({ path }) => isInside(folder, path));
      const outside = library.filter(({ path }) => !isInside(folder, path));
      const givenOutside = new Set(outside.flatMap(({ program, gives }) => program ? [] : gives));
      const given = new Set(inside.flatMap(({ program, gives }) => program ? [] : gives));
      const onlyHere = given.difference(givenOutside);
      const isNeeded = outside.some(({ path, needs }) =>
        needs.some((name) => onlyHere.has(name)) && !looksPutAside(relative(this.top, path))
      );
      const isOutranked = (name: Name) =>
        !isInside(folder, this.#givers.get(name)!.find(({ path }) => !this.areaOf(path))!.path);
      const hasRival = given.values().some(isOutranked) || this.#hasRivalHeader(folder);
      if (!hasRival || isNeeded) continue;
      for (const [inner, role] of this.#folders) {
        if (role === "apps" && isInside(folder, inner)) this.#folders.delete(inner);
      }
      this.#folders.set(folder, "apps");
    }
  }

  #hasRivalHeader(folder: string): boolean {
    return this.namesakes.some((all) => {
      const inLibrary = all.filter((path) => !this.areaOf(path));
      const own = inLibrary.filter((path) => isInside(folder, path));
      return own.length > 0 && own.length < inLibrary.length;
    });
  }
}
