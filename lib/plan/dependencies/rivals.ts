// Two files may define one module. Unless FCM's order settles it, the choice is the user's to make.

import { relative, stem } from "../../base/path.ts";
import type { Origin, Problem } from "../../base/problem.ts";
import { advise } from "../../config/advice.ts";
import { homeOf } from "../../config/model.ts";
import { linkPolicyOf } from "../links/policy.ts";
import type { ObjectFile } from "../objects/object.ts";
import type { Objects } from "../objects/views.ts";
import { type Project, writtenPath } from "../project.ts";
import type { Compilation } from "../steps/compile.ts";

/** The names that people give to a copy that they have put aside. */
const PUT_ASIDE =
  /(^|[^a-z])(old|older|orig|original|bak|backup|prev|previous|copy|save|saved|unused|obsolete|deprecated|legacy|attic)([^a-z]|$)/i;

/** All the modules that these compilations need and that several files define. */
export function findRivalModules(
  project: Project,
  objects: Objects,
  compilations: readonly Compilation[],
): Problem[] {
  if (!linkPolicyOf(project.config).keepsRivals) return [];
  const needed = new Set(compilations.map(({ object }) => object));
  const problems = new Map<string, Problem>();
  function note(name: string, origin: Origin, rivals: readonly ObjectFile[]): void {
    if (rivals.length < 2) return;
    const describe = () => definedTwice(project, `the module ${name}`, origin, rivals);
    problems.getOrInsertComputed(`${name} ${rivals[0].output}`, describe);
  }

  for (const { object, edges } of compilations) {
    const view = objects.viewFrom(object.realm);
    for (const { name, origin } of edges) {
      note(name, origin, rivalsAmong(project, view.definersOf(name)));
    }
  }
  // No `use` leads to a submodule, or to a module that is compiled only as a member of a library.
  for (const object of needed) {
    const origin = { file: writtenPath(object.source) };
    for (const name of object.modules) {
      const definers = objects.viewFrom(object.realm).definersOf(name);
      if (name.includes("@")) note(name, origin, rivalsAmong(project, definers));
      note(name, origin, definers.filter((definer) => needed.has(definer)));
    }
  }
  return [...problems.values()];
}

/** The first definer, and those that neither inheritance nor equal content puts aside. */
function rivalsAmong({ files }: Project, [first, ...others]: ObjectFile[]): ObjectFile[] {
  const differs = ({ source }: ObjectFile) =>
    source.generation === first.source.generation &&
    files.digest(source.path) !== files.digest(first.source.path);
  return [first, ...others.filter(differs)];
}

/** That `what` is needed at `origin`, and that each of `definers` would give it. */
export function definedTwice(
  { config }: Project,
  what: string,
  origin: Origin,
  definers: readonly ObjectFile[],
): Problem {
  const paths = definers.map(({ source }) => writtenPath(source)).sort();
  const spare = spareCopies(paths.map((path) => relative(homeOf(config), path)));
  const remedy = { key: "exclude", value: spare } as const;
  return {
    message: `this needs ${what}, which ${definers.length} files define`,
    origin,
    notes: [...paths, ...advise(config.file, remedy, "Leave out all but one, as in")],
  };
}

export function looksPutAside(path: string): boolean {
  return PUT_ASIDE.test(path);
}

/** All but the one that looks most current: not marked as old, then with the plainest name and place. */
function spareCopies(paths: readonly string[]): string[] {
  const age = (path: string) => Number(looksPutAside(path));
  const depth = (path: string) => path.split("/").length;
  const [current] = paths.toSorted((a, b) =>
    age(a) - age(b) || stem(a).length - stem(b).length || depth(a) - depth(b)
  );
  return paths.filter((path) => path !== current);
}
