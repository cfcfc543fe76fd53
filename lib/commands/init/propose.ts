// The settings that a body of code needs in order to build, with a word on each.

import { basename, extension, isInside, relative, stem } from "../../base/path.ts";
import { type Key, OUTPUT_SUFFIXES } from "../../config/declarations.ts";
import { type Entry, packageName } from "../../config/model.ts";
import type { Printable } from "../../config/print/canonical.ts";
import type { UnresolvedEntry } from "../../config/typed/additions.ts";
import { literalToolValue } from "../../config/typed/values.ts";
import { isFreeForm } from "../../sources/types.ts";
import { isWellKnown } from "../../tools/libraries.ts";
import { FURTHER_TYPES, type ProjectLayout, typeByName } from "./layout.ts";
import type { Machine } from "./machine.ts";
import type { Needs } from "./needs.ts";
import type { Code, Survey } from "./survey.ts";

type Setting = readonly [key: Key, value: Entry["value"], scope?: string];

const COMMENTS = {
  root: "Programs go to bin, and libraries to lib, in this folder.",
  sources: "These are read with their sub-folders.",
  exclude: "Files and folders that are no part of the build.",
  tests: "'bld test' runs the programs here.",
  targets: "Every program, and a library of the rest.",
  followCalls: "Link into each program just what it uses or calls.",
  libraries: "Outside libraries, such as mpi or a name that pkg-config knows.",
  fc: "The compiler, and its flags in every profile.",
  profiles: "Choose one with --profile. The first is the default.",
};

export function propose(
  layout: ProjectLayout,
  survey: Survey,
  needs: Needs,
  machine: Machine,
): Printable {
  const { top, root, manifest, trees, tests } = layout;
  const { kept, libraries } = needs;
  const entry = ([key, value, scope = ""]: Setting): UnresolvedEntry => (
    { key, scope, value, origin: { file: top } }
  );
  const unlessEmpty = (key: Key, list: readonly string[]): Setting[] =>
    list.length > 0 ? [[key, list]] : [];
  const name = (manifest?.name ?? basename(top)).replace(/[^\w.+-]+/g, "_") || "main";
  const settings: Setting[] = [
    ["root", root],
    ["name", name],
    ...manifest?.version ? [["version", manifest.version] as const] : [],
    ["sources", trees],
    ...unlessEmpty("exclude", exclusions(layout, needs)),
    ...unlessEmpty("tests", tests.map((path) => packageOf(layout, path))),
    ...fileTypes(layout, survey),
    ...library(layout, needs, name),
    ...programNames(layout, kept),
    ["followCalls", true],
    ["libraries", libraries],
    ...tools(layout, survey, needs, machine),
  ];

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

function packageOf({ top }: ProjectLayout, path: string): string {
  return packageName(relative(top, path).replace(/^(\.\.\/)+/, ""));
}

function exclusions({ top, leftOut }: ProjectLayout, { dropped, unlisted }: Needs): string[] {
  const patterns = [...leftOut, ...[...unlisted, ...dropped].map(({ path }) => path)].map(
    (path) => {
      if (typeByName(path).kind === "object") return `*.${extension(path)}`;
      // A bare name would match in every folder. A bld.cfg cannot hold a blank.
      return relative(top, path).replace(/^[^/]*$/, "./$&").replace(/\s/g, "?");
    },
  );
  return [...new Set(patterns)];
}

function* fileTypes(layout: ProjectLayout, { codes, included }: Survey): Generator<Setting> {
  const extensions = new Map<string, string>();
  for (const { path } of codes) {
    const flags = FURTHER_TYPES.get(extension(path));
    if (flags) extensions.set(extension(path), flags);
  }
  for (const path of included) {
    const { kind } = typeByName(path);
    if (kind === "data" && extension(path)) extensions.set(extension(path), "CPP::INCLUDE");
    else if (kind !== "include") yield ["srcType", "CPP::INCLUDE", packageOf(layout, path)];
  }
  for (const [suffix, flags] of extensions) yield ["infileExt", flags, suffix];
}

function* library(
  layout: ProjectLayout,
  { kept, templates }: Needs,
  name: string,
): Generator<Setting> {
  const hasMembers = templates.length > 0 ||
    kept.some(({ program, path }) =>
      !program && !layout.tests.some((test) => isInside(test, path))
    );
  if (hasMembers) yield ["targets", ["all", `lib${name}${OUTPUT_SUFFIXES.lib}`]];
}

/** Names the programs as fpm does; or, where two files have one name, by their PROGRAM statements. */
function* programNames(layout: ProjectLayout, codes: readonly Code[]): Generator<Setting> {
  const programs = codes.filter(({ program }) => program);
  const byStem = Map.groupBy(programs, ({ path }) => stem(path));
  const taken = new Set(byStem.keys());
  for (const { path, program } of programs) {
    const isShared = byStem.get(stem(path))!.length > 1;
    const name = layout.manifest?.programs.get(path)?.name ??
      (isShared && program!.name !== "main" && program!.name);
    if (!name || taken.has(name)) continue;
    taken.add(name);
    const scope = packageOf(layout, path).replace(/\.[^./]*$/, "");
    yield ["exeName", name + OUTPUT_SUFFIXES.exe, scope];
  }
}

function* tools(
  { manifest }: ProjectLayout,
  { includeFolders }: Survey,
  { kept, templates }: Needs,
  { compilers, vendor }: Machine,
): Generator<Setting> {
  const [fortran, c] = ["fortran", "c"].map((kind) =>
    kept.filter(({ type }) => type.kind === kind)
  );
  const common = [
    ...manifest?.macros.map((macro) => `-D${macro}`) ?? [],
    ...[...includeFolders].map((folder) => `-I${folder}`),
  ];
  if (fortran.length + templates.length > 0 || c.length === 0) {
    // A compiler pre-processes of itself only the files whose extension is in upper case.
    const hasDirectives = manifest?.preprocesses ||
      fortran.some(({ type, text }) =>
        !type.flags.has("FPP") && /^#[ \t]*(if|include|define)/m.test(text)
      );
    // A macro or a template can make a line longer than it was written.
    const hasLongLines = templates.some(({ rule }) => /fypp:|m4:/.test(rule)) ||
      fortran.some(({ type, text }) =>
        isFreeForm(type) && /^[^!\r\n]{132} *[^!\s]|__FILE__/m.test(text)
      );
    const flags = [
      ...hasDirectives ? [vendor.preprocess] : [],
      ...hasLongLines && vendor.longLines ? [vendor.longLines] : [],
    ];
    yield ["fc", compilers.fortran];
    yield ["fflags", literalToolValue([...flags, ...common])];
  }
  if (c.length > 0) yield* [["cc", compilers.c], ["cflags", literalToolValue(common)]] as const;
  const links = new Set([
    ...manifest?.links.filter((name) => !isWellKnown(name)) ?? [],
    ...c.some(({ program }) => program) ? ["m"] : [],
  ]);
  if (links.size > 0) yield ["ldflags", literalToolValue([...links].map((name) => `-l${name}`))];
}
