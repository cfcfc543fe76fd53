// Matches what each source needs with what gives it: another source, a template or a library.

import { isInside, relative } from "../../base/path.ts";
import { isWellKnown } from "../../tools/libraries.ts";
import { libraryProviding } from "../../tools/library_names.ts";
import { EXAMPLE } from "../install/layout.ts";
import type { ProjectLayout } from "./layout.ts";
import type { Machine } from "./machine.ts";
import { type Code, giversAmong, type Name, type Survey } from "./survey.ts";
import { type TemplateGroup, templateGroups } from "./templates.ts";

export interface Needs {
  /** The sources to build from. */
  readonly kept: readonly Code[];
  /** Those that cannot be compiled, and that the programs can do without. */
  readonly dropped: readonly Code[];
  /** The main programs that an fpm.toml passes over. */
  readonly unlisted: readonly Code[];
  /** The outside libraries that are needed and installed. */
  readonly libraries: readonly string[];
  /** What nothing gives, with the sources that need it. */
  readonly missing: ReadonlyMap<Name, readonly Code[]>;
  /** What several of the kept sources give. */
  readonly rivals: ReadonlyMap<Name, readonly Code[]>;
  readonly templates: readonly TemplateGroup[];
}

const INTRINSIC = /^module (iso_(c_binding|fortran_env)|ieee_(arithmetic|exceptions|features))$/;

export function split(name: Name): [kind: string, name: string] {
  const blank = name.indexOf(" ");
  return [name.slice(0, blank), name.slice(blank + 1)];
}

export function resolveNeeds(layout: ProjectLayout, survey: Survey, machine: Machine): Needs {
  const { top, manifest, tests } = layout;
  const unlisted = survey.codes.filter(({ program, path }) =>
    program && manifest && !manifest.programs.has(path) &&
    !manifest.searched.some((folder) => isInside(folder, path))
  );
  const codes = survey.codes.filter((code) => !unlisted.includes(code));
  const language = codes.some(({ type }) => type.kind === "fortran") ? "fortran" : "c";
  const givers = giversAmong(codes.filter(({ program }) => !program));
  const templates = templateGroups(layout);
  const elsewhere = new Set<Name>([
    ...codes.flatMap(({ program, gives }) => program ? gives : []),
    ...templates.flatMap(({ gives }) => gives),
  ]);
  const outsideNeeds = (code: Code) =>
    code.needs.filter((name) => !givers.has(name) && !elsewhere.has(name) && !INTRINSIC.test(name));
  const libraryOf = (name: Name, { type }: Code) =>
    // C includes the header of a library that it calls, unless the library is in Fortran.
    type.kind === "c" && /^procedure .*[^_]$/.test(name)
      ? undefined
      : libraryProviding(split(name)[1]);

  const missing = new Map<Name, Code[]>();
  for (const code of codes) {
    for (const name of outsideNeeds(code)) {
      const [library, [kind, bare]] = [libraryOf(name, code), split(name)];
      // Any other procedure may be the compiler's or the system's.
      const isMissing = library
        ? !machine.hasLibrary(library, language)
        : kind !== "procedure" && !manifest?.externalModules.includes(bare);
      if (isMissing) missing.getOrInsert(name, []).push(code);
    }
  }

  // A library is wanted whole, and a dependency that is still to be fetched may give what is missing.
  const isApplication = !manifest?.absent.size &&
    codes.some(({ program, path }) =>
      program && !EXAMPLE.test(relative(top, path)) && !tests.some((test) => isInside(test, path))
    );
  const dropped = isApplication ? dispensable(codes, givers, missing) : [];
  const kept = codes.filter((code) => !dropped.includes(code));
  const libraries = new Set([
    ...survey.usesOpenMp ? ["openmp"] : [],
    ...manifest?.links.filter(isWellKnown) ?? [],
    ...kept.flatMap((code) =>
      outsideNeeds(code)
        .flatMap((name) => !missing.has(name) && libraryOf(name, code) || [])
    ),
  ]);
  // LAPACK brings BLAS with it.
  if (libraries.has("lapack")) libraries.delete("blas");
  const rivals = new Map(
    [...giversAmong(kept.filter(({ program }) => !program))].filter(([, all]) => all.length > 1),
  );
  return { kept, dropped, unlisted, libraries: [...libraries].sort(), missing, rivals, templates };
}

/** The sources that depend on something missing, less those that a program cannot do without. */
function dispensable(
  codes: readonly Code[],
  givers: ReadonlyMap<Name, readonly Code[]>,
  missing: ReadonlyMap<Name, readonly Code[]>,
): Code[] {
  const broken = new Set([...missing.values()].flat());
  /** The givers of each of its needs that has none but broken ones. */
  const obstacles = (code: Code) =>
    code.needs.filter((name) => !code.gives.includes(name)).map((name) => givers.get(name) ?? [])
      .filter((all) => all.every((each) => broken.has(each))).flat();
  for (let before = 0; before < broken.size;) {
    before = broken.size;
    for (const code of codes) if (obstacles(code).length > 0) broken.add(code);
  }
  const wanted = new Set([...broken].filter(({ program }) => program));
  for (const code of wanted) for (const each of obstacles(code)) wanted.add(each);
  return codes.filter((code) => broken.has(code) && !wanted.has(code));
}
