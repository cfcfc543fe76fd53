// Turns the `dependencies` of a configuration into ordinary entries: each becomes a package with
// sources, macros and flags of its own.

import { dirname, isInside } from "../../base/path.ts";
import type { Origin } from "../../base/problem.ts";
import { tokens } from "../../base/shell.ts";
import { type FpmCompiler, identifyCompiler } from "../fpm/compilers.ts";
import { listFiles } from "../fpm/package.ts";
import {
  type BuildConfig,
  declared,
  type Entry,
  homeOf,
  inForce,
  packageName,
  scopes,
  text,
} from "../model.ts";
import type { ToolOverrides } from "../overrides.ts";
import { realPath } from "../paths.ts";
import type { ConfigReader } from "../reader.ts";
import { isManifest } from "../syntax.ts";
import { literalToolValue } from "../typed/values.ts";
import { Copies } from "./copies.ts";
import { type DependencyRequest, type FetchOptions, requestsIn } from "./request.ts";
import { type ResolvedDependency, Resolver } from "./resolve.ts";

/** The package that holds them all. */
const PARENT = "dependencies";

export function addDependencies(
  config: BuildConfig,
  options: FetchOptions & { env: Readonly<Record<string, string>>; overrides?: ToolOverrides },
  reader: ConfigReader,
): BuildConfig {
  const { env, overrides } = options;
  const fc = overrides?.fc ?? String(declared(config, "fc")?.value ?? "gfortran");
  const compiler = identifyCompiler(fc, env);
  const isTop = ({ name, path }: DependencyRequest) =>
    isManifest(config.file) && name === text(config, "name") ||
    path !== undefined && realPath(path) === realPath(homeOf(config));
  const dependencies = new Resolver(
    new Copies(buildFolderOf(config)),
    compiler,
    options,
    env,
    reader,
  )
    .resolve(requestsIn(config.entries), isTop);

  // Under fpm, one package that asks for the pre-processor turns it on for all. Many rely on that.
  const asker = dependencies.find(({ request, package: own }) =>
    request.macros?.length || own.flag("preprocess.cpp")
  );
  const preprocess = asker ? compiler.preprocess : undefined;
  if (
    preprocess && isManifest(config.file) && !tokens(text(config, "fflags")).includes(preprocess)
  ) {
    config = withMoreFlags(config, "fflags", preprocess, asker!.request.origin);
  }
  for (const { package: own } of dependencies) {
    for (const { word, origin } of own.items("build.link")) {
      config = withMoreFlags(config, "ldflags", literalToolValue([`-l${word}`]), origin);
    }
  }
  const entries = dependencies.flatMap((each) => entriesOf(each, config, compiler, preprocess));
  return { ...config, entries: [...config.entries, ...entries] };
}

/** The builds of all profiles share their dependencies, if their roots lie in one `build`. */
function buildFolderOf(config: BuildConfig): string {
  const root = text(config, "root");
  if (isManifest(config.file)) return dirname(root);
  const usual = `${homeOf(config)}/build`;
  return isInside(usual, root) ? usual : root;
}

function withMoreFlags(
  config: BuildConfig,
  key: "fflags" | "ldflags",
  flags: string,
  origin: Origin,
): BuildConfig {
  const blank: Entry[] = declared(config, key) ? [] : [{ key, scope: "", value: "", origin }];
  const entries = [...blank, ...config.entries].map((entry) =>
    entry.key === key ? { ...entry, value: `${entry.value} ${flags}`.trimStart() } : entry
  );
  return { ...config, entries };
}

function entriesOf(
  { request, package: own }: ResolvedDependency,
  config: BuildConfig,
  compiler: FpmCompiler,
  preprocess: string | undefined,
): Entry[] {
  const { origin } = request;
  const scope = packageName(`${PARENT}/${request.name}`);
  const within = [scope, PARENT];
  const entry = (key: Entry["key"], value: Entry["value"]): Entry => ({
    key,
    scope,
    value,
    origin,
  });
  const macros = own.macros(request.macros).map((macro) => `-D${macro}`);
  const folder = own.sourceFolder()?.word;
  const includes = own.includeFolders().map(({ word }) => word);

  /** It gets the flags of the build, such as -O2, unless flags are declared for it by name. */
  function flagsEntry(key: "fflags" | "cflags", ownFlags: readonly string[]): Entry {
    const around = inForce(config, key, within)?.value ?? sharedFlags(config, key, compiler);
    const more = ownFlags.filter((flag) => !tokens(String(around)).includes(flag));
    return entry(key, `${around} ${literalToolValue(more)}`.trim());
  }

  const interim = [...new Set((folder ? listFiles(folder) : []).map((way) => dirname(way)))].map((
    way,
  ): Entry => ({
    key: "src",
    scope: way === "." ? scope : packageName(`${scope}/${way}`),
    value: way === "." ? folder! : `${folder}/${way}`,
    origin,
  }));
  const isInherited = (key: Entry["key"]) =>
    scopes(config, key).has("") && !inForce(config, key, within);
  return [
    ...own.sharedEntries(),
    ...interim,
    ...includes.map((value, i): Entry => ({
      key: "src",
      scope: `${scope}/include${i}`,
      value,
      origin,
    })),
    ...folder ? own.passedOverEntries(folder, scope) : [],
    flagsEntry("fflags", [
      ...preprocess ? [preprocess] : [],
      ...own.dialectFlags(compiler),
      ...macros,
    ]),
    flagsEntry("cflags", macros),
    ...(["fppkeys", "cppkeys"] as const).filter(isInherited).map((key) => entry(key, "")),
    ...isInherited("pp") ? [entry("pp", false)] : [],
  ];
}

/**
 * The flags of the whole build, less those that belong to its own sources: their dialect, and their
 * macros. An `fpm.toml` declares its macros apart, and one among its flags is meant for all.
 */
function sharedFlags(config: BuildConfig, key: "fflags" | "cflags", compiler: FpmCompiler): string {
  const dialect = Object.values(compiler.dialect ?? {});
  const flags = tokens(text(config, key));
  const isMacro = (i: number) => /^['"]?-[DU]/.test(flags[i]) || /^-[DU]$/.test(flags[i - 1] ?? "");
  return flags.filter((flag, i) =>
    !dialect.includes(flag) && (isManifest(config.file) || !isMacro(i))
  )
    .join(" ");
}
