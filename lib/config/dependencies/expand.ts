// Turns the `dependencies` of a configuration into ordinary entries: each becomes a package with
// sources, macros and flags of its own.

import type { Origin } from "../../base/problem.ts";
import { tokens } from "../../base/shell.ts";
import type { Key } from "../declarations.ts";
import { type FpmCompiler, identifyCompiler } from "../fpm/compilers.ts";
import { listFiles } from "../fpm/package.ts";
import {
  type BuildConfig,
  declared,
  type Entry,
  inForce,
  isNative,
  packageName,
  text,
} from "../model.ts";
import type { ToolOverrides } from "../overrides.ts";
import type { ConfigReader } from "../reader.ts";
import { isManifest } from "../syntax.ts";
import { literalToolValue } from "../typed/values.ts";
import type { FetchSettings } from "./places.ts";
import type { DependencyRequest } from "./request.ts";
import { type ResolvedDependency, Resolver } from "./resolve.ts";

/** The package that holds them all. */
const PARENT = "dependencies";

type FlagsKey = "fflags" | "cflags" | "cxxflags";

export function addDependencies(
  config: BuildConfig,
  options: FetchSettings & { readonly overrides?: ToolOverrides },
  reader: ConfigReader,
): BuildConfig {
  const fc = options.overrides?.fc ?? String(declared(config, "fc")?.value ?? "gfortran");
  const compiler = identifyCompiler(fc, options.env);
  const dependencies = new Resolver(config, compiler, options, reader).resolve();
  // Under fpm, one package that asks for the pre-processor turns it on for all. Many rely on that.
  const preprocesses = dependencies.some(({ request, package: own }) =>
    request.macros?.length || own.flag("preprocess.cpp")
  );

  const entries = [...config.entries];
  const origin = { file: config.file };
  // Otherwise the dependencies' sources would be read in place of the usual folder.
  if (!declared(config, "searchSrc") && !declared(config, "sources")) {
    entries.push({ key: "searchSrc", scope: "", value: true, origin });
  }
  for (const dependency of dependencies) {
    const sources = sourceEntries(dependency, isNative(config));
    entries.push(...dependency.package.sharedEntries(), ...sources);
    if (sources.length > 0) {
      entries.push(...flagEntries(dependency, config, compiler, preprocesses));
    }
  }

  let whole: BuildConfig = { ...config, entries };
  if (preprocesses && isManifest(config.file)) {
    whole = withFlag(whole, "fflags", compiler.preprocess, origin);
  }
  for (const { package: own } of dependencies) {
    for (const { word, origin } of own.items("build.link")) {
      whole = withFlag(whole, "ldflags", `-l${word}`, origin);
    }
    if (isNative(config)) continue;
    // FCM's conventions know of no include folders but those among the flags.
    for (const { word, origin } of own.includeFolders()) {
      whole = withFlag(whole, "fflags", `-I${word}`, origin);
      whole = withFlag(whole, "cflags", `-I${word}`, origin);
    }
  }
  return whole;
}

/** `config` with the flag at the end of each value of `key`. */
function withFlag(
  config: BuildConfig,
  key: FlagsKey | "ldflags",
  flag: string,
  origin: Origin,
): BuildConfig {
  const blank: Entry[] = declared(config, key) ? [] : [{ key, scope: "", value: "", origin }];
  const entries = [...blank, ...config.entries].map((entry) =>
    entry.key === key ? { ...entry, value: appendFlags(String(entry.value), [flag]) } : entry
  );
  return { ...config, entries };
}

/** A flag that is there already is not repeated, unless its place matters, as a library's does. */
function appendFlags(value: string, flags: readonly string[]): string {
  const present = tokens(value);
  const added = flags.filter((flag) => /^-[lD]/.test(flag) || !present.includes(flag));
  return `${value} ${literalToolValue(added)}`.trim();
}

function packageFor({ name }: DependencyRequest): string {
  return packageName(`${PARENT}/${name}`);
}

function entryFor(request: DependencyRequest, key: Key, value: Entry["value"]): Entry {
  return { key, scope: packageFor(request), value, origin: request.origin };
}

/** There are none if the dependency has no files of its own. */
function sourceEntries(dependency: ResolvedDependency, isNative: boolean): Entry[] {
  const { request, package: own, usesTop } = dependency;
  const folder = own.sourceFolder()?.word;
  const files = folder ? listFiles(folder) : [];
  const includes = own.includeFolders().map(({ word }) => word);
  const entries: Entry[] = [];
  if (files.length > 0) {
    entries.push(entryFor(request, "sources", [folder!]));
    entries.push(...own.passedOverEntries(files, packageFor(request)));
  } else if (includes.flatMap(listFiles).length > 0) {
    // A package is known by its files, so one that has only headers is given those.
    entries.push(entryFor(request, "sources", includes));
    entries.push(entryFor(request, "srcType", "CPP::INCLUDE"));
  }
  if (entries.length === 0 || !isNative) return entries;

  entries.push(entryFor(request, "external", true));
  if (usesTop) entries.push(entryFor(request, "usesProject", true));
  if (includes.length > 0) entries.push(entryFor(request, "include", includes));
  return entries;
}

function flagEntries(
  { request, package: own }: ResolvedDependency,
  config: BuildConfig,
  compiler: FpmCompiler,
  preprocesses: boolean,
): Entry[] {
  const within = [packageFor(request), PARENT];

  /** It gets the flags of the build, such as -O2, unless flags are declared for it by name. */
  function flagsEntry(key: FlagsKey, ownFlags: readonly string[]): Entry {
    const around = inForce(config, key, within)?.value ?? sharedFlags(config, key, compiler);
    return entryFor(request, key, appendFlags(String(around), ownFlags));
  }

  const macros = own.macros(request.macros).map((macro) => `-D${macro}`);
  const preprocess = preprocesses ? [compiler.preprocess] : [];
  const entries = [
    flagsEntry("fflags", [...preprocess, ...own.dialectFlags(compiler), ...macros]),
    flagsEntry("cflags", macros),
  ];
  if (declared(config, "cxxflags")) entries.push(flagsEntry("cxxflags", macros));

  const flowsIn = (key: Key) => declared(config, key) && !inForce(config, key, within);
  if (flowsIn("fppkeys")) entries.push(entryFor(request, "fppkeys", ""));
  if (flowsIn("cppkeys")) entries.push(entryFor(request, "cppkeys", ""));
  if (flowsIn("pp")) entries.push(entryFor(request, "pp", false));
  return entries;
}

/**
 * The flags of the whole build, less those that belong to its own sources: their dialect, and their
 * macros. An `fpm.toml` declares its macros apart, and one among its flags is meant for all.
 */
function sharedFlags(config: BuildConfig, key: FlagsKey, compiler: FpmCompiler): string {
  const dialect = Object.values(compiler.dialect ?? {});
  const flags = tokens(text(config, key)).filter((flag) => !dialect.includes(flag));
  if (isManifest(config.file)) return flags.join(" ");
  const isMacro = (flag: string, before = "") => /^['"]?-[DU]/.test(flag) || /^-[DU]$/.test(before);
  return flags.filter((flag, i) => !isMacro(flag, flags[i - 1])).join(" ");
}
