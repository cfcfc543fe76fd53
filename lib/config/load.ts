// Finds a configuration and reads it, in whichever syntax it is written.

import { attempt } from "../base/disk.ts";
import { basename, dirname, isInside, relative, resolve } from "../base/path.ts";
import { BldError, type Warn } from "../base/problem.ts";
import { suggest } from "../base/spelling.ts";
import { placeSources, readCfg } from "./cfg/read.ts";

import { DECLARATIONS } from "./declarations.ts";
import type { FetchOptions } from "./dependencies/request.ts";
import type { MakeRequest } from "./fcm_make/model.ts";
import { type Config, declared, type Entry, isNative } from "./model.ts";
import { overridingEntries, type ToolOverrides } from "./overrides.ts";
import { exists, locate, realPath } from "./paths.ts";
import { ConfigReader } from "./reader.ts";
import type { InheritedConfig } from "./settings.ts";
import { findShim } from "./shim/installation.ts";
import { FILE_NAMES, isMakeFile, isManifest, MANIFEST, syntaxOf } from "./syntax.ts";

/** The surroundings in which a configuration is read. */
export interface LoadOptions extends FetchOptions {
  /** The working folder; by default the process's. */
  readonly cwd?: string;
  /** The environment; by default the process's. */
  readonly env?: Readonly<Record<string, string>>;
  /** The profile to use; "" for none of those declared. */
  readonly profile?: string;
  /** The features of an `fpm.toml` to use, in place of a profile. */
  readonly features?: readonly string[];
  /** The folder below which an `fpm.toml` is built; by default `FPM_BUILD_DIR`, or `build`. */
  readonly buildDir?: string;
  /** @internal False leaves the dependencies as they are declared: none is read or fetched. */
  readonly withDependencies?: boolean;
  /** @internal Whether to warn of what another syntax would not say. */
  readonly isConverted?: boolean;
  /** Tools to use in place of those declared, and flags to add to those declared. */
  readonly overrides?: ToolOverrides;
  /** Receives each warning. */
  readonly warn?: Warn;
}

export const SEARCH_ORDER = [FILE_NAMES.ts, FILE_NAMES.toml, FILE_NAMES.cfg, "cfg/bld.cfg"];

/** A make that was given its files by `-f` is found again by the records that it leaves. */
const MAKE_FILES = ["fcm-make.cfg", "fcm-make-on-success.cfg", "fcm-make-as-parsed.cfg"];

/** The configuration file that `where` names or holds; without it, the one in `cwd`. */
export function findConfig(where: string | undefined, cwd: string): string {
  const path = locate(cwd, where ?? ".");
  if (!exists(path)) {
    const siblings = attempt(() => [...Deno.readDirSync(dirname(path))]) ?? [];
    const notes = suggest(basename(path), siblings.map(({ name }) => name));
    throw new BldError([{ message: `the configuration ${path} does not exist`, notes }]);
  }
  if (!Deno.statSync(path).isDirectory) return path;
  const file = configIn(path);
  if (file) return file;
  const notes = [
    `Looked for ${SEARCH_ORDER.join(", ")}, ${MAKE_FILES[0]} and ${MANIFEST}.`,
    "Name one, or start one with 'bld init'.",
  ];
  throw new BldError([{ message: `there is no configuration in ${path}`, notes }]);
}

/** The configuration file that a folder holds, if any. */
export function configIn(folder: string): string | undefined {
  return [...SEARCH_ORDER, ...MAKE_FILES, MANIFEST].map((name) => resolve(folder, name)).find(
    exists,
  );
}

/** The entries of one configuration, without those of the builds that it uses. */
export async function loadConfig(where?: string, options: LoadOptions = {}): Promise<Config> {
  const { overrides = {}, withDependencies = true } = options;
  const reader = readerFor(options);
  let config = await readConfig(where, options, reader);
  const hasDependencies = config.entries.some(({ key }) =>
    DECLARATIONS[key].scope === "dependency"
  );
  if (hasDependencies && withDependencies && !config.kind) {
    // Hidden from Deno's analysis: see deps.ts.
    const { addDependencies } = await import(
      "./dependencies/expand.ts" as string
    ) as typeof import("./dependencies/expand.ts");
    config = addDependencies(config, { ...options, env: environmentOf(options, reader) }, reader);
  }
  if (!Object.values(overrides).some(Boolean)) return config;
  if (config.make) {
    const message = "a make takes its tools and flags from declarations";
    const notes = ["Give one to 'bld make', such as build.prop{fc.flags}=-g."];
    throw new BldError([{ message, origin: { file: config.file }, notes }]);
  }
  const inherited = await loadUsedBuilds(config);
  const entries = [...config.entries, ...overridingEntries(inherited.config, overrides)];
  return { ...config, entries };
}

/**
 * A model's script configures its build through `bld.cfg`, and knows nothing of a converted copy. So
 * when it runs `fcm` in a folder that has both, the one that FCM would read is read.
 */
function passOverConverted(found: string, named: string, reader: ConfigReader): string {
  if (found === named || syntaxOf(found) === "cfg" || !findShim(reader.env)) return found;
  const original = SEARCH_ORDER.filter((name) => syntaxOf(name) === "cfg")
    .map((name) => resolve(named, name)).find(exists);
  if (!original) return found;
  reader.warn(
    { file: found },
    `this is not read, since 'fcm' reads ${relative(named, original)}`,
    "To build from this file, run bld itself, or name the file.",
  );
  return original;
}

async function readConfig(
  where: string | undefined,
  options: LoadOptions,
  reader: ConfigReader,
): Promise<Config> {
  const { profile } = options;
  const cwd = resolve(Deno.cwd(), options.cwd ?? ".");
  const pwd = reader.cwd;
  const found = passOverConverted(findConfig(where, cwd), locate(cwd, where ?? "."), reader);
  const file = isInside(cwd, found) ? resolve(pwd, relative(cwd, found)) : found;
  if (!isManifest(file) && (options.features || options.buildDir)) {
    const option = options.features ? "--features" : "--build-dir";
    const remedy = options.features
      ? "Choose settings with --profile."
      : "Its root says where it builds.";
    reader.abort({ file }, `${option} is for an ${MANIFEST}, which this is not`, remedy);
  }
  if (isMakeFile(file)) {
    const { readMakeFile } = await loadMakeReader();
    return readMakeFile(file, reader, options.env);
  }

  let entries: Entry[];
  if (syntaxOf(file) === "cfg") entries = readCfg(file, { file }, reader);
  else if (isManifest(file)) {
    // Hidden from Deno's analysis: see deps.ts.
    const fpm = await import("./fpm/load.ts" as string) as typeof import("./fpm/load.ts");
    entries = fpm.readPackage(file, { ...options, env: environmentOf(options, reader) }, reader);
  } else {
    // Hidden from Deno's analysis: see deps.ts.
    const typed = await import("./typed/read.ts" as string) as typeof import("./typed/read.ts");
    const context = { env: environmentOf(options, reader), profile };
    entries = await typed.readTyped(file, context, reader, loadUsedBuilds);
  }

  const profiles = [...reader.profiles];
  if (profile && !reader.profiles.has(profile)) {
    const message = `there is no profile '${profile}'`;
    if (profiles.length === 0) {
      reader.warn({ file }, `${message}, so --profile is ignored`, "Declare it under 'profiles'.");
    } else {reader.error(
        { file },
        message,
        ...suggest(profile, profiles),
        `Its profiles are ${profiles.join(", ")}.`,
      );}
  }

  const root = entries.findLast(({ key }) => key === "root");
  if (!root) {
    reader.throwErrors();
    reader.abort({ file }, "the build has no root folder", "Add a line such as: dir::root $HERE");
  }
  const config = {
    file,
    entries: placeSources(entries, String(root.value), reader),
    ...profiles.length > 0 && { profiles },
  };
  reader.throwErrors();
  if (isNative(config)) (await loadConventions()).refuseForeignRoot(config);
  return config;
}

/** A make, read as `fcm make` reads it. */
export async function loadMake(request: MakeRequest, options: LoadOptions = {}): Promise<Config> {
  const { readMake } = await loadMakeReader();
  return readMake(request, readerFor(options), options.env);
}

function readerFor({ cwd = ".", env, profile, warn = () => {} }: LoadOptions): ConfigReader {
  const given = (name: string) =>
    env ? Object.hasOwn(env, name) ? env[name] : undefined : Deno.env.get(name);
  const pwd = spelling(resolve(Deno.cwd(), cwd), given("PWD"));
  return new ConfigReader(pwd, (name) => name === "PWD" ? pwd : given(name), warn, profile);
}

function environmentOf({ env }: LoadOptions, { cwd }: ConfigReader): Record<string, string> {
  return { ...env ?? Deno.env.toObject(), PWD: cwd };
}

/** `config` with what it inherits from the builds that it uses. */
export async function loadUsedBuilds(config: Config): Promise<InheritedConfig> {
  if (!declared(config, "use")) return { config, parents: [] };
  const { inherit } = await import("./inherit.ts" as string) as typeof import("./inherit.ts");
  return await inherit(config, loadConfig);
}

/** A shell that came through a symbolic link has its own name for the working folder. */
function spelling(cwd: string, pwd: string | undefined): string {
  if (pwd === cwd || !pwd?.startsWith("/")) return cwd;
  const tidy = resolve("/", pwd);
  return (realPath(tidy) ?? tidy) === realPath(cwd) ? tidy : cwd;
}

/** Hidden from Deno's analysis, which would otherwise read its thirty files at every start. */
function loadMakeReader(): Promise<typeof import("./fcm_make/load.ts")> {
  return import("./fcm_make/load.ts" as string);
}

function loadConventions(): Promise<typeof import("./conventions.ts")> {
  return import("./conventions.ts" as string);
}
