// The settings that a body of code needs in order to build, with a word on each.

import { basename, isInside, relative, stem } from "../../base/path.ts";
import type { Key } from "../../config/declarations.ts";
import { type Entry, packageName } from "../../config/model.ts";
import type { Printable } from "../../config/print/canonical.ts";
import type { UnresolvedEntry } from "../../config/typed/additions.ts";
import { literalToolValue } from "../../config/typed/values.ts";
import { isCxx } from "../../sources/types.ts";
import type { Findings } from "./findings.ts";
import { searchedFolder } from "./headers.ts";
import { foldersDownTo, isCode, type ProjectLayout } from "./layout.ts";
import type { Machine } from "./machine.ts";

type Setting = readonly [key: Key, value: Entry["value"], scope?: string];

/** A flag or library that the sources seem to call for. */
export interface Choice {
  readonly key: "fflags" | "libraries";
  readonly word: string;
  /** Such as "for the directives in", to be followed by `paths`. */
  readonly reason: string;
  readonly paths: readonly string[];
}

const COMMENTS = {
  conventions: "Files are known by their path, and a program sees the library and its own folder.",
  root: "The folder to build in.",
  sources: "The library. Folders are read with their sub-folders.",
  apps: "Programs, each with the other files of its folder.",
  examples: "Programs that are not installed.",
  tests: "'bld test' runs the programs here.",
  include: "Headers are looked for here, in this order.",
  exclude: "Files and folders that are no part of the build.",
  targets:
    "Every program and the library. They go to bin and lib in the root, which is usually build.",
  outfileExt: "Remove this to have programs named without a suffix.",
  libraries: "Outside libraries, such as mpi or a name that pkg-config knows.",
  fc: "The compiler, and its flags in every profile.",
  profiles: "Choose one with --profile. The first is the default.",
};

/** `suffix` is that of the programs' names. */
export function propose(findings: Findings, machine: Machine, suffix: string): Printable {
  const { layout, roles, kept } = findings;
  const { top, root, trees } = layout;
  const entry = ([key, value, scope = ""]: Setting): UnresolvedEntry => (
    { key, scope, value, origin: { file: top } }
  );
  const unlessEmpty = (key: Key, list: readonly string[]): Setting[] =>
    list.length > 0 ? [[key, list]] : [];
  const choices = chooseExtras(findings, machine);
  const chosen = (wanted: Choice["key"]) =>
    choices.flatMap(({ key, word }) => key === wanted ? word : []);
  const apart = (["apps", "examples", "tests"] as const).flatMap((role) => roles.foldersFor(role));
  const settings: Setting[] = [
    ["conventions", "native"],
    ["root", root],
    ["name", basename(top).replace(/[^\w.+-]+/g, "_") || "main"],
    ...unlessEmpty("sources", trees.filter((tree) => !apart.includes(tree))),
    ...unlessEmpty("apps", roles.foldersFor("apps")),
    ...unlessEmpty("examples", roles.foldersFor("examples")),
    ...unlessEmpty("tests", roles.foldersFor("tests").map((path) => relative(top, path))),
    ...includePaths(findings),
    ...unlessEmpty("exclude", exclusions(findings)),
    ["targets", ["all", "library"]],
    ...programNames(findings, suffix),
    ...suffix ? [["outfileExt", suffix, "exe"] as const] : [],
    ["libraries", chosen("libraries")],
    ...tools(findings, machine, chosen("fflags")),
  ];
  if (kept.some(({ program, type }) => program && type.kind === "c")) {
    settings.push(["ldflags", "-lm"]);
  }

  const optimising = (fortran: string, c: string) =>
    settings.flatMap(([key]) =>
      /^[cf]flags$/.test(key) ? { ...entry([key, key === "fflags" ? fortran : c]), adds: true } : []
    );
  const { debug, release } = machine.vendor;
  const comments = new Map(Object.entries(COMMENTS));
  if (!settings.some(([key]) => key === "fc")) comments.set("cc", COMMENTS.fc);
  return {
    entries: settings.map(entry),
    profiles: new Map([
      ["release", optimising(release, "-O2")],
      ["debug", [entry(["root", `${root}/debug`]), ...optimising(debug, "-O0 -g")]],
    ]),
    comments,
  };
}

export function chooseExtras(findings: Findings, { vendor }: Machine): Choice[] {
  const { signs, libraries, templates, dropped } = findings;
  const unwanted = new Set(dropped.map(({ path }) => path));
  const expanded = templates.flatMap(({ rule, paths }) => /fypp:|m4:/.test(rule) ? paths : []);
  const choose = (key: Choice["key"], word = "", reason: string, all: Iterable<string>) => {
    const paths = [...new Set(all).difference(unwanted)].sort();
    return word && paths.length > 0 ? [{ key, word, reason, paths }] : [];
  };
  const needed = [...libraries.keys()].sort().flatMap((name) =>
    choose("libraries", name, "for", libraries.get(name)!.map(({ path }) => path))
  );
  return [
    ...needed,
    ...libraries.has("openmp")
      ? []
      : choose("libraries", "openmp", "for the directives in", signs.openMp),
    // A compiler pre-processes of itself only the files whose extension is in upper case.
    ...choose("fflags", vendor.preprocess, "for the directives in", signs.directives),
    // A template can make a line longer than it was written.
    ...choose("fflags", vendor.longLines, "for the lines of", [...signs.longLines, ...expanded]),
  ];
}

/** A path as `exclude` takes it. A bare name would match in every folder, and a bld.cfg cannot hold a blank. */
export function exclusionOf(top: string, path: string): string {
  return relative(top, path).replace(/^[^/]*$/, "./$&").replace(/[\s*[{]/g, "?");
}

function packageOf({ top }: ProjectLayout, path: string): string {
  return packageName(relative(top, path));
}

/**
 * The top `include` folder, others of that name that are in use, and those from which a header is asked for by a path or
 * in angle brackets. A
 * build finds any other header by its name, if there is only one. If there are two, it is for the
 * user to choose.
 */
function includePaths({ layout, roles, inclusions, clashes }: Findings): Setting[] {
  const { top, files } = layout;
  const disputed = clashes.flatMap(({ spare, kept, names }) =>
    names[0].startsWith("header ") ? [spare, kept] : []
  );
  const named = files.flatMap((path) =>
    foldersDownTo(top, path).find((folder) => basename(folder) === "include") ?? []
  );
  const isUsed = (folder: string) => inclusions.some(({ found }) => isInside(folder, found));
  const conventional = [...new Set(named)].filter((folder) =>
    folder === `${top}/include` ||
    isUsed(folder) && !disputed.some((path) => isInside(folder, path))
  );
  const searched = inclusions.filter(({ name, isBeside, isAngled, found }) =>
    !isBeside && (isAngled || name.includes("/")) && !disputed.includes(found)
  );
  // The library's path is public. A folder of tests or programs is on their path alone.
  const byArea = Map.groupBy(
    new Set([...conventional, ...searched.map(searchedFolder)]),
    (folder) => roles.areaOf(`${folder}/header`) ?? top,
  );
  return [...byArea].map((
    [area, folders],
  ) => ["include", folders, area === top ? "" : packageOf(layout, area)]);
}

/** A folder is named in place of its files, if all its code is dropped. */
function exclusions({ layout: { top, files, leftOut, trees }, dropped }: Findings): string[] {
  const unwanted = new Set(dropped.map(({ path }) => path));
  const inUse = new Set(
    files.filter((path) => isCode(path) && !unwanted.has(path))
      .flatMap((path) => foldersDownTo(top, path)),
  );
  const parts = [...unwanted].sort().map((path) =>
    foldersDownTo(top, path).find((folder) => !inUse.has(folder) && !trees.includes(folder)) ?? path
  );
  return [...new Set([...leftOut, ...parts])].map((path) => exclusionOf(top, path));
}

/** Where two main programs' files have one name, the programs go by their PROGRAM statements. */
function* programNames({ layout, kept }: Findings, suffix: string): Generator<Setting> {
  const programs = kept.filter(({ program }) => program);
  const byStem = Map.groupBy(programs, ({ path }) => stem(path));
  const taken = new Set(["", "main", ...byStem.keys()]);
  for (const { path, program } of programs) {
    const { name } = program!;
    if (byStem.get(stem(path))!.length === 1 || taken.has(name)) continue;
    taken.add(name);
    yield ["exeName", name + suffix, packageOf(layout, path).replace(/\.[^./]*$/, "")];
  }
}

function* tools(
  { kept, templates }: Findings,
  { compilers, cxx }: Machine,
  fflags: readonly string[],
): Generator<Setting> {
  const hasC = kept.some(({ type }) => type.kind === "c");
  if (!hasC || templates.length > 0 || kept.some(({ type }) => type.kind === "fortran")) {
    yield ["fc", compilers.fortran];
    yield ["fflags", literalToolValue(fflags)];
  }
  if (hasC) {
    yield ["cc", compilers.c];
    yield ["cflags", ""];
  }
  if (cxx && kept.some(({ path, type }) => isCxx({ name: path, type }))) {
    yield ["cxx", cxx];
  }
}
