// Matches what each source needs with what gives it: another source, a template or a library.

import { dirname } from "../../base/path.ts";
import { isCxx } from "../../sources/types.ts";
import { libraryProviding } from "../../tools/library_names.ts";
import { type Code, giversAmong, type Name, split } from "./code.ts";
import type { Machine } from "./machine.ts";
import { LIBRARY, type Roles } from "./roles.ts";
import type { TemplateGroup } from "./templates.ts";

export interface Needs {
  /** The sources to build from. */
  readonly kept: readonly Code[];
  /** Those that cannot be compiled, and that the programs can do without. */
  readonly dropped: readonly Code[];
  /** The outside libraries that are installed, each with the sources that need it. */
  readonly libraries: ReadonlyMap<string, readonly Code[]>;
  /** What nothing gives, with the sources that need it. */
  readonly missing: ReadonlyMap<Name, readonly Code[]>;
  /** The rough sources on which these findings rest. */
  readonly doubts: readonly Code[];
}

/** The sources from which `code` could take `name`. */
type Givers = (code: Code, name: Name) => readonly Code[];

const INTRINSIC = /^module (iso_(c_binding|fortran_env)|ieee_(arithmetic|exceptions|features))$/;

export function resolveNeeds(
  codes: readonly Code[],
  roles: Roles,
  templates: readonly TemplateGroup[],
  machine: Machine,
): Needs {
  const language = codes.some(({ type }) => type.kind === "fortran") ? "fortran" : "c";
  const allGivers = giversAmong(codes.filter(({ program }) => !program));
  const givers = nearestGivers(allGivers, roles, codes);
  const elsewhere = new Set<Name>([
    ...codes.flatMap(({ program, gives }) => program ? gives : []),
    ...templates.flatMap(({ gives }) => gives),
  ]);

  const missing = new Map<Name, Code[]>();
  const users = new Map<string, Set<Code>>();
  for (const code of codes) {
    for (const name of code.needs) {
      if (allGivers.has(name) || elsewhere.has(name) || INTRINSIC.test(name)) continue;
      const library = findLibrary(name, code);
      if (library && machine.hasLibrary(library, language)) {
        users.getOrInsert(library, new Set()).add(code);
      } else if (library || !name.startsWith("procedure ")) {
        // Any other procedure may be the compiler's or the system's.
        missing.getOrInsert(name, []).push(code);
      }
    }
  }

  // A library is wanted whole.
  const isApplication = codes.some(({ program, path }) =>
    program && (roles.roleOf(path) ?? "apps") === "apps"
  );
  const broken = isApplication ? findBroken(codes, givers, [...missing.values()].flat()) : [];
  const dropped = new Set(findDispensable(broken, givers, missing));
  const libraries = new Map<string, Code[]>();
  const direct = [...missing.values()].flat().filter(isRoughFortran);
  for (const [name, all] of users) {
    const remaining = [...all.difference(dropped)];
    const sure = remaining.filter((code) => !isRoughFortran(code));
    if (sure.length > 0) libraries.set(name, sure);
    else direct.push(...remaining);
  }

  // What is broken only through others is looked at after them.
  const doubts = direct.length > 0 ? direct : broken.filter(isRoughFortran);
  // LAPACK brings BLAS with it.
  if (libraries.has("lapack")) libraries.delete("blas");
  const kept = codes.filter((code) => !dropped.has(code));
  return { kept, dropped: [...dropped], libraries, missing, doubts };
}

/** A program's own files hide those of the library, and those hide the files of other programs. */
function nearestGivers(
  all: ReadonlyMap<Name, readonly Code[]>,
  roles: Roles,
  codes: readonly Code[],
): Givers {
  const realms = new Map(codes.map((code) => [code, roles.realmOf(code.path)]));
  return (code, name) => {
    const givers = all.get(name) ?? [];
    if (givers.length < 2) return givers;
    const byRealm = Map.groupBy(givers, (giver) => realms.get(giver));
    return byRealm.get(realms.get(code)) ?? byRealm.get(LIBRARY) ?? givers;
  };
}

/** Of C, only the headers that are sure to be read are counted as needs. */
function isRoughFortran({ isRough, type }: Code): boolean {
  return isRough && type.kind === "fortran";
}

function findLibrary(name: Name, { type }: Code): string | undefined {
  // C includes the header of a library that it calls, unless the library is in Fortran.
  const isCallFromC = type.kind === "c" && /^procedure .*[^_]$/.test(name);
  return isCallFromC ? undefined : libraryProviding(split(name)[1]);
}

/** These sources, and all that need something that only such sources give. */
function findBroken(codes: readonly Code[], givers: Givers, first: readonly Code[]): Code[] {
  const broken = new Set(first);
  for (let before = 0; before < broken.size;) {
    before = broken.size;
    for (const code of codes) {
      if (!broken.has(code) && findObstacles(code, givers, broken).length > 0) broken.add(code);
    }
  }
  return [...broken];
}

/** The givers of each of its needs that has none but broken ones. */
function findObstacles(code: Code, givers: Givers, broken: ReadonlySet<Code>): Code[] {
  return code.needs.flatMap((name) => {
    const all = givers(code, name);
    return !all.includes(code) && all.every((giver) => broken.has(giver)) ? all : [];
  });
}

/**
 * The broken sources that no program needs. What a program lacks must be supplied in any case, so
 * a source that lacks nothing else will then be sound, and stays.
 */
function findDispensable(
  broken: readonly Code[],
  givers: Givers,
  missing: Needs["missing"],
): Code[] {
  const all = new Set(broken);
  // C++ names its methods in ways that a scan cannot match, so it may need any file beside it.
  const programs = broken.filter(({ program }) => program);
  const folders = new Set(
    programs.flatMap(({ path, type }) => isCxx({ name: path, type }) ? dirname(path) : []),
  );
  const wanted = new Set([...programs, ...broken.filter(({ path }) => folders.has(dirname(path)))]);
  for (const code of wanted) {
    for (const obstacle of findObstacles(code, givers, all)) wanted.add(obstacle);
  }
  const forsaken = [...missing.values()].filter((users) => !users.some((it) => wanted.has(it)));
  const hopeless = findBroken(broken, givers, forsaken.flat());
  return hopeless.filter((code) => all.has(code) && !wanted.has(code));
}
