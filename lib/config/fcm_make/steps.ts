// Turns each step of a make into a Config of its own.

import { relocate, resolve } from "../../base/path.ts";
import type { Origin } from "../../base/problem.ts";
import { toEntry } from "../cfg/labels.ts";
import { DECLARATIONS } from "../declarations.ts";
import { type Entry, type Folders, foldersOf, type MakeStepConfig } from "../model.ts";
import { locate } from "../paths.ts";
import type { ConfigReader } from "../reader.ts";
import { type DeclaredMake, runs } from "./declare.ts";
import type { Locations } from "./locations/locations.ts";
import { makePaths } from "./layout.ts";
import { type MakeStep, type Mirror, nearestSetting, type SourceLayer, wordsOf } from "./model.ts";
import { readProjects } from "./projects.ts";
import { COUNTERPARTS, PROPERTIES } from "./properties.ts";
import { fileListOf, findFileList } from "./used.ts";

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

export function stepConfigs(
  make: DeclaredMake,
  mirrors: readonly Mirror[],
  reader: ConfigReader,
  locations: Locations,
): MakeStepConfig[] {
  const { declarations, file } = make;
  const { names, origin = { file } } = declarations.steps;
  const { lock, log, asParsed, onSuccess } = makePaths(make.dest, make.name);
  const ownPaths = [
    ...[lock, log.link, asParsed.link, onSuccess.link],
    ...names.map((name) => `${make.dest}/${name}`),
    ...mirrors.flatMap(mirroredPaths),
  ];
  return names.flatMap((name) => {
    const kind = declarations.classes.get(name)!;
    if (kind === "mirror") return [];
    const settings = declarations.of(name);
    const bare = { name, class: kind, settings, layers: [], projects: [], used: [], ownPaths };
    const step: MakeStep = kind === "extract"
      ? { ...bare, projects: readProjects(make, name, reader, locations) }
      : {
        ...bare,
        layers: sourceLayers(make, bare, reader, locations),
        used: usedFolders(make, bare),
      };
    return {
      kind: "make step" as const,
      file,
      entries: [...places(make, name), ...toEntries(step, origin, reader)],
      step,
    };
  });
}

/** What a mirror writes on this machine, outside its own folder. */
function mirroredPaths({ target, extracts, makeName, writesConfig }: Mirror): string[] {
  if (target.host !== undefined) return [];
  const config = `fcm-make${makeName}.cfg`;
  const names = [...extracts, ...writesConfig ? [config] : [], `${config}.orig`];
  return names.map((name) => `${target.path}/${name}`);
}

/** A step's global properties, as the settings of a build that they stand for. */
function toEntries(step: MakeStep, usualOrigin: Origin, reader: ConfigReader): Entry[] {
  return [...COUNTERPARTS].flatMap(([property, { key, scope }]): Entry | Entry[] => {
    if (!PROPERTIES[step.class].get(property)?.global) return [];
    const words = wordsOf(step, property);
    const origin = nearestSetting(step, property)?.origin ?? usualOrigin;
    // A suffix may well be empty. Any other empty property is one that is not set.
    if (scope) return { key, scope, value: words[0] ?? "", origin };
    if (words.length === 0) return [];
    const line = { label: DECLARATIONS[key].label, value: words.join(" "), origin };
    return reader.at(origin, () => toEntry(line, reader)) ?? [];
  });
}

/** Results are copied from the used makes, so `no-inherit-target-category` can only stop that. */
function usedFolders({ used }: DeclaredMake, step: MakeStep): Folders[] {
  const category = step.class === "build" ? "o" : "src";
  if (wordsOf(step, "no-inherit-target-category").includes(category)) return [];
  return used.filter((owner) => runs(owner, step.name)).reverse()
    .map((owner) => foldersOf({ file: owner.file, entries: places(owner, step.name) }));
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

/** Where a step's sources come from: the used makes, its own `source`, and the steps before it. */
function sourceLayers(
  make: DeclaredMake,
  step: MakeStep,
  reader: ConfigReader,
  locations: Locations,
): SourceLayer[] {
  const makes = [...make.used, make];
  const skipped = wordsOf(step, "no-step-source");
  return makes.filter((owner) => runs(owner, step.name)).flatMap((owner) => {
    const inherited = owner !== make;
    const { classes, steps: { names } } = owner.declarations;
    // A make that runs a step again hands over all of its files, the inherited ones included.
    const isRedone = (earlier: string) =>
      makes.some((later) => later.used.includes(owner) && runs(later, earlier));
    const givers = names.slice(0, names.indexOf(step.name))
      .filter((earlier) => ["extract", "preprocess"].includes(classes.get(earlier)!))
      .filter((earlier) => !skipped.includes(earlier) && !isRedone(earlier));
    const products = givers.map((earlier) => {
      const list = (inherited ? findFileList : fileListOf)(owner, earlier, "products");
      const folder = `${owner.dest}/${earlier}${classes.get(earlier) === "extract" ? "" : "/src"}`;
      return { from: list ?? folder, prefix: "", inherited };
    });
    // A used make gives the files that it had, whatever has been added to their folders since.
    const frozen = inherited && findFileList(owner, step.name, "sources");
    const declared = frozen
      ? [{ from: frozen, prefix: "" }]
      : declaredSources(owner, step.name, reader, locations);
    return [...declared.map((layer) => ({ ...layer, inherited })), ...products];
  });
}

function declaredSources(
  { declarations, dest, madeIn }: DeclaredMake,
  step: string,
  reader: ConfigReader,
  locations: Locations,
): Omit<SourceLayer, "inherited">[] {
  const settings = declarations.of(step).filter(({ name }) => name === "source");
  return settings.flatMap(({ scope: prefix, words, label, origin }) =>
    words.flatMap((word) => {
      const path = reader.at(origin, () => locations.parsePath(word, label, "fs"));
      if (path === undefined) return [];
      const from = locate(dest, path.startsWith("/") ? relocate(path, madeIn, dest) : path);
      return { from, prefix, origin };
    })
  );
}
