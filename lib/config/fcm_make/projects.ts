// The projects of an extract step: where their trees lie, and what they inherit.

import { resolve } from "../../base/path.ts";
import type { Origin } from "../../base/problem.ts";
import { suggest } from "../../base/spelling.ts";
import { exists, locate } from "../paths.ts";
import { type ConfigReader, quoted, refuse } from "../reader.ts";
import { type Declared, type DeclaredMake, runs } from "./declare.ts";
import { type Extraction, makePaths, nameSpace, productsPath, type Tree } from "./model.ts";
import type { Site } from "./site.ts";

export function extractions(
  make: DeclaredMake,
  step: string,
  site: Site,
  reader: ConfigReader,
): Extraction[] {
  const { declarations } = make;
  checkSettings(make, step, reader);
  return projectsOf(make, step).flatMap((name) => {
    const listed = declarations.find(step, "ns")!;
    if (name === "" || name.split("/").includes("..")) {
      reader.error(
        listed.origin,
        `${quoted(name)} cannot name a project`,
        "Name a folder to make.",
      );
      return [];
    }
    const treeOf = (word: string, setting: Declared) =>
      reader.at(
        setting.origin,
        () => locateTree(make, step, name, word, setting, site, reader.cwd),
      );
    const diffsOf = (each: DeclaredMake) => each.declarations.find(step, "location{diff}", name);
    const own = diffsOf(make);
    const diffs = own?.words.flatMap((word) => treeOf(word, own) ?? []) ?? [];

    const givers = giversOf(make, step, name);
    // FCM extracts only what differs from the make that it uses, and bld extracts everything.
    const whole = givers.findLastIndex((each) =>
      exists(productsPath(makePaths(each.dest, each.name).cacheOf(step)))
    );
    const inherited = givers.slice(Math.max(0, whole)).map((each) => {
      const tree = (folder: string) => ({ folder, origin: { file: each.file } });
      return {
        ...tree(`${each.dest}/${step}/${name}`),
        diffs: diffsOf(each)?.words.map(tree) ?? [],
      };
    });
    // Changes can be told from the inherited tree, unless that has changes of its own.
    const hasChanges = givers.some((each) => diffsOf(each)?.words.length);
    if (givers.length > 0 && !(hasChanges && diffs.length > 0)) return { name, inherited, diffs };

    const location = declarations.find(step, "location", name) ??
      { ...listed, label: `${step}.location`, words: [] };
    if (location.words.length > 1) {
      const remedy = `Quote a path with blanks, or list further trees in ${step}.location{diff}.`;
      reader.error(location.origin, `the project ${name} has more than one location`, remedy);
    }
    return { name, base: treeOf(location.words[0] ?? "", location), inherited, diffs };
  });
}

function projectsOf({ declarations }: DeclaredMake, step: string): string[] {
  return [...new Set(declarations.find(step, "ns")?.words.map(nameSpace))];
}

/** The used makes that have extracted a project. */
function giversOf({ used }: DeclaredMake, step: string, project: string): DeclaredMake[] {
  return used.filter((each) => runs(each, step) && projectsOf(each, step).includes(project));
}

/** Refuses the settings for a project that is not extracted, or that a used make has extracted. */
function checkSettings(make: DeclaredMake, step: string, reader: ConfigReader): void {
  const projects = new Set(projectsOf(make, step));
  for (const setting of make.declarations.of(step)) {
    const { name, scope, label, origin, inherited } = setting;
    if (inherited || !/^(location|path-)/.test(name)) continue;
    const giver = giversOf(make, step, scope).at(-1);
    if (!projects.has(scope)) {
      const notes = [...suggest(scope, projects), `Add it to ${step}.ns, or remove this line.`];
      reader.error(origin, `the project ${quoted(scope)} is not in ${step}.ns`, ...notes);
    } else if (giver && name !== "location{diff}" && !agrees(giver, step, setting)) {
      const remedy = `Add a tree with ${step}.location{diff}[${scope}], or leave out use.`;
      reader.error(origin, `${label}[${scope}] is inherited, and cannot be changed`, remedy);
    }
  }
}

/** Whether a used make has the same setting, as when both include one file. */
function agrees({ declarations }: DeclaredMake, step: string, own: Declared): boolean {
  const theirs = declarations.find(step, own.name, own.scope)?.words ?? [];
  const normal = (words: readonly string[]) =>
    words.map((word) => resolve("/", word)).sort().join();
  return normal(theirs) === normal(own.words);
}

/** The folder of a location. A relative one starts at the project's primary location, if it has one. */
function locateTree(
  { declarations }: DeclaredMake,
  step: string,
  project: string,
  written: string,
  { label, type, origin }: Declared,
  site: Site,
  cwd: string,
): Tree {
  const instead = `${label}[${project}] = FOLDER`;
  const path = site.localPath(written, type, instead);
  if (path.startsWith("/")) return { folder: locate("/", path), origin };
  const declared = declarations.find(step, "location{primary}", project);
  const primary = declared?.words[0] ?? site.keyword(project);
  if (primary === undefined && path === "") {
    refuse(`the project ${project} has no location`, `Declare: ${instead}`);
  }
  const start = locate(cwd, site.localPath(primary ?? ".", declared?.type, instead));
  const where: Origin = path === "" ? declared?.origin ?? origin : origin;
  return { folder: locate(start, path), origin: where };
}
