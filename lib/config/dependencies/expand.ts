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
import type { FetchOptions } from "./request.ts";
import { type ResolvedDependency, Resolver } from "./resolve.ts";

/** The package that holds them all. */
const PARENT = "dependencies";

type FlagsKey = "fflags" | "cflags" | "cxxflags";

export function addDependencies(
  config: BuildConfig,
  options: FetchOptions & { env: Readonly<Record<string, string>>; overrides?: ToolOverrides },
  reader: ConfigReader,
): BuildConfig {
  const { env, overrides } = options;
  const fc = overrides?.fc ?? String(declared(config, "fc")?.value ?? "gfortran");
  const compiler = identifyCompiler(fc, env);
  const dependencies = new Resolver(config, compiler, options, reader).resolve();

  // Under fpm, one package that asks for the pre-processor turns it on for all. Many rely on that.
  const asker = dependencies.find(({ request, package: own }) =>
    request.macros?.length || own.flag("preprocess.cpp")
  );
  const preprocess = asker ? compiler.preprocess : undefined;
  if (
    preprocess && isManifest(config.file) && !tokens(text(config, "fflags")).includes(preprocess)
  ) {
    config = withFlag(config, "fflags", preprocess, asker!.request.origin);
  }
  // Declared sources would be read in place of the usual folder.
  const readsSrc = !declared(config, "searchSrc") && !declared(config, "sources");
  const entries = [
    ...config.entries,
    ...readsSrc
      ? [{ key: "searchSrc", scope: "", value: true, origin: { file: config.file } } as const]
      : [],
    ...dependencies.flatMap((each) => entriesOf(each, config, compiler, preprocess)),
  ];
  let whole: BuildConfig = { ...config, entries };
  for (const { package: own } of dependencies) {
    for (const { word, origin } of own.items("build.link")) {
      whole = withFlag(whole, "ldflags", `-l${word}`, origin);
    }
    // FCM's conventions know of no include folders but those among the flags.
    if (isNative(config)) continue;
    for (const { word, origin } of own.includeFolders()) {
      whole = withFlag(whole, "fflags", `-I${word}`, origin);
      whole = withFlag(whole, "cflags", `-I${word}`, origin);
    }
  }
  return whole;
}

function withFlag(
  config: BuildConfig,
  key: FlagsKey | "ldflags",
  flag: string,
  origin: Origin,
): BuildConfig {
  const blank: Entry[] = declared(config, key) ? [] : [{ key, scope: "", value: "", origin }];
  const entries = [...blank, ...config.entries].map((entry) =>
    entry.key === key
      ? { ...entry, value: `${entry.value} ${literalToolValue([flag])}`.trimStart() }
      : entry
  );
  return { ...config, entries };
}

function entriesOf(
  { request, package: own, usesTop }: ResolvedDependency,
  config: BuildConfig,
  compiler: FpmCompiler,
  preprocess: string | undefined,
): Entry[] {
  const { origin } = request;
  const scope = packageName(`${PARENT}/${request.name}`);
  const within = [scope, PARENT];
  const entries = own.sharedEntries();
  const add = (key: Key, value: Entry["value"]) => entries.push({ key, scope, value, origin });

  const folder = own.sourceFolder()?.word;
  const includes = own.includeFolders().map(({ word }) => word);
  const holdsFiles = (folder: string) => listFiles(folder).length > 0;
  if (folder && holdsFiles(folder)) {
    add("sources", [folder]);
    entries.push(...own.passedOverEntries(folder, scope));
  } else if (includes.some(holdsFiles)) {
    // A package is known by its files, so one that has only headers is given those.
    add("sources", includes);
    add("srcType", "CPP::INCLUDE");
  } else return entries;
  if (isNative(config)) {
    add("external", true);
    if (usesTop) add("usesProject", true);
    if (includes.length > 0) add("include", includes);
  }

  /** It gets the flags of the build, such as -O2, unless flags are declared for it by name. */
  function addFlags(key: FlagsKey, ownFlags: readonly string[]): void {
    const around = inForce(config, key, within)?.value ?? sharedFlags(config, key, compiler);
    const more = ownFlags.filter((flag) =>
      flag !== preprocess || !tokens(`${around}`).includes(flag)
    );
    add(key, `${around} ${literalToolValue(more)}`.trim());
  }

  const macros = own.macros(request.macros).map((macro) => `-D${macro}`);
  addFlags("fflags", [...preprocess ? [preprocess] : [], ...own.dialectFlags(compiler), ...macros]);
  addFlags("cflags", macros);
  if (declared(config, "cxxflags")) addFlags("cxxflags", macros);

  const flowsIn = (key: Key) => declared(config, key) && !inForce(config, key, within);
  if (flowsIn("fppkeys")) add("fppkeys", "");
  if (flowsIn("cppkeys")) add("cppkeys", "");
  if (flowsIn("pp")) add("pp", false);
  return entries;
}

/**
 * The flags of the whole build, less those that belong to its own sources: their dialect, and their
 * macros. An `fpm.toml` declares its macros apart, and one among its flags is meant for all.
 */
function sharedFlags(config: BuildConfig, key: FlagsKey, compiler: FpmCompiler): string {
  const dialect = Object.values(compiler.dialect ?? {});
  const flags = tokens(text(config, key));
  const isMacro = (i: number) => /^['"]?-[DU]/.test(flags[i]) || /^-[DU]$/.test(flags[i - 1] ?? "");
  return flags.filter((flag, i) =>
    !dialect.includes(flag) && (isManifest(config.file) || !isMacro(i))
  )
    .join(" ");
}
