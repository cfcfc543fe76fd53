// Turns each step of a make into a Config of its own.

import { resolve } from "../../base/path.ts";
import { toEntry } from "../cfg/labels.ts";
import type { OutputType } from "../declarations.ts";
import { type Entry, type Folders, foldersOf, type MakeStepConfig } from "../model.ts";
import { exists, locate } from "../paths.ts";
import { type ConfigReader, refuse } from "../reader.ts";
import { type DeclaredMake, runs } from "./declare.ts";
import {
  makePaths,
  type MakeStep,
  nearestSetting,
  productsPath,
  type SourceLayer,
  wordsOf,
} from "./model.ts";
import { extractions } from "./projects.ts";
import { OWN_PROPERTIES } from "./properties.ts";
import type { Site } from "./site.ts";

/** Where each of a Config's folders lies in the step's. Commands run in that folder itself. */
const FOLDERS = {
  tmp: "",
  obj: "o",
  inc: "include",
  bin: "bin",
  lib: "lib",
  etc: "etc",
  ppsrc: "src",
};

/** The property that gives each suffix. */
const SUFFIXES: Partial<Record<OutputType, string>> = {
  obj: "file-ext.o",
  mod: "file-ext.f90-mod",
  exe: "file-ext.bin",
  interface: "file-ext.f90-interface",
  lib: "file-ext.a",
  etc: "file-ext.etc",
};

export function stepConfigs(
  make: DeclaredMake,
  site: Site,
  reader: ConfigReader,
): MakeStepConfig[] {
  const { declarations, file } = make;
  const { names, origin = { file } } = declarations.steps;
  const { lock, log, asParsed, onSuccess } = makePaths(make.dest, make.name);
  const ownPaths = [lock, log.link, asParsed.link, onSuccess.link]
    .concat(names.map((name) => `${make.dest}/${name}`));
  return names.flatMap((name) => {
    const kind = declarations.classes.get(name)!;
    if (kind === "mirror") return reader.at(origin, () => refuseMirror(make, name)) ?? [];
    const settings = declarations.of(name);
    const bare = { name, class: kind, settings, layers: [], projects: [], used: [], ownPaths };
    const step: MakeStep = kind === "extract"
      ? { ...bare, projects: extractions(make, name, site, reader) }
      : { ...bare, layers: sourceLayers(make, bare, site, reader), used: usedFolders(make, bare) };
    const suffixes = Object.entries(kind === "build" ? SUFFIXES : {}).map((
      [scope, property],
    ): Entry => ({ key: "outfileExt", scope, value: wordsOf(step, property)[0] ?? "", origin }));
    return {
      kind: "make step" as const,
      file,
      entries: [...places(make, name), ...suffixes, ...ownEntries(step, reader)],
      step,
    };
  });
}

function ownEntries(step: MakeStep, reader: ConfigReader): Entry[] {
  return Object.entries(OWN_PROPERTIES).flatMap(([property, label]) => {
    const setting = nearestSetting(step, property);
    if (!setting?.words.length) return [];
    const { words, origin } = setting;
    return reader.at(origin, () => toEntry({ label, value: words.join(" "), origin }, reader)) ??
      [];
  });
}

/** Results are copied from the used makes, so `no-inherit-target-category` can only stop that. */
function usedFolders({ used }: DeclaredMake, step: MakeStep): Folders[] {
  const category = step.class === "build" ? "o" : "src";
  if (wordsOf(step, "no-inherit-target-category").includes(category)) return [];
  return used.filter((each) => runs(each, step.name)).reverse()
    .map((each) => foldersOf({ file: each.file, entries: places(each, step.name) }));
}

/** The entries that say where a step keeps its files. */
function places({ file, dest, name }: DeclaredMake, step: string): Entry[] {
  const origin = { file };
  const folders = Object.entries({ ...FOLDERS, cache: makePaths(dest, name).cacheOf(step) });
  return [
    { key: "root", scope: "", value: dest, origin },
    ...folders.map(([scope, path]): Entry => (
      { key: "dir", scope, value: resolve(`${dest}/${step}`, path), origin }
    )),
  ];
}

function refuseMirror({ declarations }: DeclaredMake, mirror: string): never {
  const later = declarations.find(mirror, "config-file.steps")?.words ?? [];
  const local = declarations.steps.names.filter((name) =>
    declarations.classes.get(name) !== "mirror"
  );
  refuse(
    `the step ${mirror} would copy this make to another place, which bld does not do`,
    `Run bld where the build is wanted, and declare: steps = ${
      [...new Set([...local, ...later])].join(" ")
    }`,
  );
}

/** Where a step's sources come from: the used makes, its own `source`, and the steps before it. */
function sourceLayers(
  make: DeclaredMake,
  step: MakeStep,
  site: Site,
  reader: ConfigReader,
): SourceLayer[] {
  const skipped = wordsOf(step, "no-step-source");
  return [...make.used, make].flatMap((each): SourceLayer[] => {
    const { dest, declarations } = each;
    const { names } = declarations.steps;
    const inherited = each !== make;
    if (!runs(each, step.name)) return [];
    const declared = declarations.of(step.name).filter(({ name }) => name === "source")
      .flatMap(({ scope: prefix, words, label, origin }) =>
        words.flatMap((word) =>
          reader.at(origin, () => {
            const path = locate(dest, site.localPath(word, "fs", `${label} = FOLDER`));
            return { path, prefix, inherited, origin };
          }) ?? []
        )
      );
    const made = names.slice(0, names.indexOf(step.name)).flatMap((earlier) => {
      const kind = declarations.classes.get(earlier);
      // A step that this make runs too hands over all its files, the inherited ones included.
      const isRedone = inherited && runs(make, earlier);
      if (kind !== "extract" && kind !== "preprocess" || skipped.includes(earlier) || isRedone) {
        return [];
      }
      const list = productsPath(makePaths(dest, each.name).cacheOf(earlier));
      const folder = `${dest}/${earlier}${kind === "preprocess" ? "/src" : ""}`;
      const isList = !inherited || exists(list);
      return { path: isList ? list : folder, isList, prefix: "", inherited };
    });
    return [...declared, ...made];
  });
}
