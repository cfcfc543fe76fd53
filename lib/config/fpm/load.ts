// Reads the `fpm.toml` of the package that is to be built, and says the same in ordinary entries.

import { dirname, relative } from "../../base/path.ts";
import type { Origin } from "../../base/problem.ts";
import { tokens } from "../../base/shell.ts";
import type { Key } from "../declarations.ts";
import { requestEntries } from "../dependencies/request.ts";
import { type Entry, type ListItem, packageAt } from "../model.ts";
import { anchorPaths, anchorProgram, type ToolOverrides } from "../overrides.ts";
import { locate } from "../paths.ts";
import type { ConfigReader } from "../reader.ts";
import { literalToolValue } from "../typed/values.ts";
import { type FpmCompiler, identifyCompiler } from "./compilers.ts";
import { chooseSections, type FeatureChoice, profileNames } from "./features.ts";
import { PROGRAM_TABLES, readManifest } from "./manifest.ts";
import { FpmPackage } from "./package.ts";
import { findPrograms, type Programs } from "./programs.ts";

export interface ManifestOptions extends FeatureChoice {
  readonly env: Readonly<Record<string, string>>;
  readonly overrides?: ToolOverrides;
  readonly buildDir?: string;
}

/** The variable that stands in for each option of the command line. */
const VARIABLES = {
  fc: "FPM_FC",
  cc: "FPM_CC",
  ar: "FPM_AR",
  fflags: "FPM_FFLAGS",
  cflags: "FPM_CFLAGS",
  ldflags: "FPM_LDFLAGS",
} as const satisfies Record<keyof ToolOverrides, string>;

/** The keys that have no effect, each with what the user can do. */
const NOT_HONOURED: readonly (readonly [key: RegExp, note: string])[] = [
  [/^library\.build-script$/, "fpm does not run it either. Its sources are compiled as they are."],
  [/^build\.module-naming$/, "The names of modules are not checked. 'fpm build' checks them."],
  [/^preprocess\.cpp\.directories$/, "As under fpm, all of the package is pre-processed."],
  [/^preprocess\.(?!cpp$)[^.]+$/, "fpm runs only cpp too. After 'bld init', see 'generate'."],
  [/^install\.test$/, "Tests are not installed. Name one with 'bld install -t'."],
  [/^(platform|preprocessor|requires)$/, "Remove it from the feature."],
];

export function readPackage(file: string, options: ManifestOptions, reader: ConfigReader): Entry[] {
  const origin = { file };
  const manifest = readManifest(file, origin, reader);
  const fc = options.overrides?.fc ?? variableFor("fc", options, reader) ?? "gfortran";
  const compiler = identifyCompiler(fc, options.env);
  const own = new FpmPackage(manifest, chooseSections(manifest, options, compiler, origin, reader));
  reader.throwErrors();
  for (const name of profileNames(manifest)) reader.profiles.add(name);
  warnOfUnhonoured(own, reader);

  const programs = PROGRAM_TABLES.map((table) => findPrograms(own, table, reader));
  const cc = variableFor("cc", options, reader) ?? compiler.cc;
  const ar = variableFor("ar", options, reader);
  const texts = {
    root: rootFor(own, options, reader),
    name: manifest.name,
    version: manifest.version,
    fc,
    cc,
    ar,
  };
  return [
    ...Object.entries(texts).flatMap(([key, value]) =>
      value ? entry(key as Key, value, origin) : []
    ),
    ...layoutEntries(own, programs),
    ...flagEntries(own, programs, compiler, (key) => variableFor(key, options, reader)),
    ...own.sharedEntries(),
    ...own.dependencies().flatMap(requestEntries),
  ];
}

function entry(key: Key, value: Entry["value"], origin: Origin, scope = ""): Entry {
  return { key, scope, value, origin };
}

/** The value of an `FPM_*` variable as a tool value, unless the option for it is given. */
function variableFor(
  key: keyof ToolOverrides,
  { env, overrides }: ManifestOptions,
  { cwd }: ConfigReader,
): string | undefined {
  const value = env[VARIABLES[key]]?.trim();
  if (!value || overrides?.[key] !== undefined) return undefined;
  return (key.endsWith("flags") ? anchorPaths : anchorProgram)(asToolValue(value), cwd);
}

/** fpm hands its flags to a shell as they are, so a `$` is not make's. */
function asToolValue(shellText: string): string {
  return shellText.replace(/\s/g, " ").replaceAll("$", () => "$$");
}

/** Each profile has a root of its own, beside the folders that fpm builds in. */
function rootFor(own: FpmPackage, options: ManifestOptions, { cwd }: ConfigReader): string {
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

function layoutEntries(own: FpmPackage, programs: readonly Programs[]): Entry[] {
  const origin = { file: own.manifest.file };
  const folders: ListItem[] = [
    own.sourceFolder() ?? [],
    own.includeFolders(),
    programs.flatMap(({ searched }) => searched),
    programs.flatMap(({ named }) =>
      named.map(({ source, origin }) => ({ word: dirname(source), origin }))
    ),
  ].flat();
  return [
    entry("followCalls", true, origin),
    entry("outfileExt", "", origin, "exe"),
    ...folders.map(({ word, origin }) => entry("sources", [word], origin)),
    ...folders.flatMap(({ word }) =>
      own.passedOverEntries(word, packageAt(relative(own.folder, word)))
    ),
    ...programs[2].searched.map(({ word, origin }) =>
      entry("tests", [relative(own.folder, word)], origin)
    ),
    ...programs[2].named.map(({ scope, origin }) => entry("tests", [scope], origin)),
    ...programs.flatMap(({ named }) => named).map(({ name, scope, origin }) =>
      entry("exeName", name, origin, scope)
    ),
    ...own.flag("preprocess.cpp") ? [entry("infileExt", "FPP::FPP9X::SOURCE", origin, "f90")] : [],
  ];
}

/** Each value is placed at the last line of the manifest that adds to it. */
function flagEntries(
  own: FpmPackage,
  programs: readonly Programs[],
  compiler: FpmCompiler,
  variableFor: (key: keyof ToolOverrides) => string | undefined,
): Entry[] {
  const join = (...parts: (string | undefined)[]) => tokens(parts.join(" ")).join(" ");
  const flagsUnder = (key: string) =>
    anchorPaths(asToolValue(own.words(key).join(" ")), own.folder);
  const linking = (names: readonly string[]) => literalToolValue(names.map((name) => `-l${name}`));
  const originOf = (keys: RegExp) =>
    own.settings.findLast(({ key, origin }) => keys.test(key) && origin.line)?.origin ??
      { file: own.manifest.file };

  const preprocess = own.flag("preprocess.cpp") ? compiler.preprocess : undefined;
  const fflags = join(
    preprocess,
    ...own.dialectFlags(compiler),
    variableFor("fflags"),
    flagsUnder("flags"),
  );
  const macros = literalToolValue(own.macros());
  const linkFlags = join(variableFor("ldflags"), flagsUnder("link-time-flags"));
  const libraries = linking(own.words("build.link"));
  return [
    entry("fflags", fflags, originOf(/^(flags|fortran)\b/)),
    entry("cflags", join(variableFor("cflags"), flagsUnder("c-flags")), originOf(/^c-flags$/)),
    entry("fppkeys", macros, originOf(/\.cpp\.macros$/)),
    entry("cppkeys", macros, originOf(/\.cpp\.macros$/)),
    entry("ldflags", join(linkFlags, libraries), originOf(/^(link-time-flags|build\.link)$/)),
    ...programs.flatMap(({ named }) => named).filter(({ links }) => links.length > 0)
      .map(({ links, scope, origin }) =>
        entry("ldflags", join(linkFlags, linking(links), libraries), origin, scope)
      ),
  ].filter(({ value }) => value !== "");
}
