// Reads the `fpm.toml` of the package that is to be built, and says the same in ordinary entries.

import { relative } from "../../base/path.ts";
import type { Origin } from "../../base/problem.ts";
import type { Key } from "../declarations.ts";
import { requestEntries } from "../dependencies/request.ts";
import { type Entry, packageAt } from "../model.ts";
import type { ToolOverrides } from "../overrides.ts";
import { exists, locate } from "../paths.ts";
import type { ConfigReader } from "../reader.ts";
import { type FpmCompiler, identifyCompiler } from "./compilers.ts";
import { chooseSections, type FeatureChoice, isForPlatform, profileNames } from "./features.ts";
import { readVariables, toolEntries } from "./flags.ts";
import { type FpmManifest, readManifest } from "./manifest.ts";
import { FpmPackage, listFiles } from "./package.ts";
import { findPrograms, programEntries } from "./programs.ts";

export interface ManifestOptions extends FeatureChoice {
  readonly env: Readonly<Record<string, string>>;
  readonly overrides?: ToolOverrides;
  readonly buildDir?: string;
  readonly isConverted?: boolean;
}

/** The keys that have no effect, each with what the user should know. */
const NOT_HONOURED: readonly (readonly [key: RegExp, note: string])[] = [
  [/^library\.build-script$/, "fpm does not run it either. The sources are compiled as they are."],
  [/^build\.module-naming$/, "The names of modules are not checked. 'fpm build' checks them."],
  [/^preprocess\.cpp\.directories$/, "As under fpm, all of the package is pre-processed."],
  [/^preprocess\.(?!cpp$)[^.]+$/, "fpm runs only cpp too. After 'bld init', see 'generate'."],
  [/^install\.test$/, "Tests are not installed. Name one with 'bld install -t'."],
  [/^(platform|preprocessor|requires)$/, "Remove it from the feature."],
];

export function readPackage(file: string, options: ManifestOptions, reader: ConfigReader): Entry[] {
  const { env, overrides = {} } = options;
  const origin = { file };
  const manifest = readManifest(file, origin, reader);
  const variables = readVariables(env, overrides, reader.cwd);
  const fc = overrides.fc ?? variables.fc ?? "gfortran";
  const compiler = identifyCompiler(fc, env);
  const own = new FpmPackage(manifest, chooseSections(manifest, options, compiler, origin, reader));
  reader.throwErrors();
  for (const name of profileNames(manifest)) reader.profiles.add(name);
  warnOfUnhonoured(own, reader);
  if (options.isConverted) warnOfOtherPlatforms(manifest, compiler, reader);

  const roles = findPrograms(own, reader);
  const hasPrograms = roles.some(({ named, searched }) => named.length + searched.length > 0);
  const hasLibrary = own.last("library") || own.sourceFolder() || own.includeFolders().length > 0;
  if (!hasPrograms && !hasLibrary) {
    const remedy = "Put its sources in src, app, example or test; or name their folders.";
    reader.error(origin, "the package has neither a library nor a program", remedy);
  }
  const root = rootFor(own, options, reader.cwd);
  return [
    entry("conventions", "native", origin),
    entry("root", root, origin),
    // Under fpm, a test finds the applications in `../app` from its own folder.
    { key: "dir", scope: "bin", value: `${root}/app`, origin },
    entry("name", manifest.name, origin),
    ...manifest.version ? [entry("version", manifest.version, origin)] : [],
    entry("targets", ["library", "apps", "examples"], origin),
    // fpm runs one test at a time, and packages have tests that read what earlier ones wrote.
    entry("parallelTests", false, origin),
    ...libraryEntries(own),
    ...roles.flatMap((role) => programEntries(own, role)),
    ...installEntries(own),
    ...toolEntries(own, roles.flatMap(({ named }) => named), compiler, { ...variables, fc }),
    ...own.sharedEntries(),
    ...own.dependencies().flatMap(requestEntries),
  ];
}

function entry(key: Key, value: Entry["value"], origin: Origin): Entry {
  return { key, scope: "", value, origin };
}

/** Each profile has a root of its own, beside the folders that fpm builds in. */
function rootFor(own: FpmPackage, options: ManifestOptions, cwd: string): string {
  const { profile, buildDir, env } = options;
  const folder = buildDir
    ? locate(cwd, buildDir)
    : locate(own.folder, env.FPM_BUILD_DIR || "build");
  const isDefault = !profile || profile === "default";
  return `${folder}/bld${isDefault ? "" : `-${profile.replace(/[^\w.+-]/g, "_")}`}`;
}

function warnOfUnhonoured(own: FpmPackage, reader: ConfigReader): void {
  for (const { key, value, origin } of own.settings) {
    const note = NOT_HONOURED.find(([pattern]) => pattern.test(key))?.[1];
    if (note && value !== false) reader.warn(origin, `${key} has no effect`, note);
  }
}

function warnOfOtherPlatforms(
  manifest: FpmManifest,
  compiler: FpmCompiler,
  reader: ConfigReader,
): void {
  for (const [name, variants] of manifest.features) {
    const others = variants.filter((variant) => !isForPlatform(variant, compiler));
    if (others.length === 0) continue;
    const platforms = others.map(({ conditions }) => conditions.join(".")).join(", ");
    const message = `what the feature '${name}' says for ${platforms} is not carried over`;
    reader.warn(others[0].origin, message, "Add a profile for it, if you need it.");
  }
}

function libraryEntries(own: FpmPackage): Entry[] {
  const entries = own.includeFolders().map(({ word, origin }) => entry("include", [word], origin));
  const shared = own.items("library.type").find(({ word }) => word === "shared");
  if (shared) entries.push(entry("shared", true, shared.origin));
  const library = own.sourceFolder();
  if (!library) return [...entries, entry("searchSrc", false, { file: own.manifest.file })];

  const { word: folder, origin } = library;
  const build = `${own.folder}/build`;
  if (folder === own.folder && exists(build)) entries.push(entry("exclude", ["build/"], origin));
  return [
    ...entries,
    entry("sources", [folder], origin),
    ...own.passedOverEntries(listFiles(folder), packageAt(relative(own.folder, folder))),
  ];
}

function installEntries(own: FpmPackage): Entry[] {
  const origin = own.last("install.library")?.origin ?? { file: own.manifest.file };
  const groups = own.flag("install.library") ? ["apps", "library"] : ["apps"];
  const folders = own.items("install.module-dir");
  return [
    entry("installTargets", groups, origin),
    ...folders.map(({ word, origin }) => entry("installModuleDir", word, origin)),
  ];
}
