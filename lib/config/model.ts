// The configuration, whichever syntax it was read from, and the ways to ask it for a value.

import { basename, dirname, isInside, resolve } from "../base/path.ts";
import type { Origin } from "../base/problem.ts";
import {
  type Declaration,
  DECLARATIONS,
  type Folder,
  FOLDERS,
  type Key,
  OUTPUT_SUFFIXES,
  type OutputType,
} from "./declarations.ts";
import type { MakeStep, Mirror, SvnAnswers } from "./fcm_make/model.ts";
import { ScopedSettings } from "./scoped.ts";

/**
 * One declaration, in normal form: paths are absolute, choices and the names of folders and outputs
 * are in lower case, type flags and dependency types in upper case, and packages joined by "/".
 */
export interface Entry {
  /** Its key in the reference of declarations, such as "fflags". */
  readonly key: Key;
  /** What it applies to, such as a package; "" for everything. */
  readonly scope: string;
  /** A text, a switch or a list. */
  readonly value: string | boolean | readonly string[];
  /** Where it was declared. */
  readonly origin: Origin;
}

/** A configuration, of one of three kinds. */
export type Config = BuildConfig | MakeConfig | MakeStepConfig;

/** A configuration. Of two entries with one key and scope the later wins, but lists add up. */
export interface AnyConfig {
  /** The file it was read from. */
  readonly file: string;
  /** Its declarations, in the order they were read. One of them gives the root. */
  readonly entries: readonly Entry[];
  /** Present if the file is an `fcm-make.cfg`. The entries then say only where it goes. */
  readonly make?: Make;
  /** The names of the profiles that it declares, if any. The first is the default. */
  readonly profiles?: readonly string[];
  /** @internal What a link by `cc` needs for those of the `libraries` that `fc` brings in itself. */
  readonly cLinkFlags?: string;
}

/** One build, in any syntax. It has no tag, since users write these by hand and builds store them. */
export interface BuildConfig extends AnyConfig {
  readonly kind?: undefined;
  readonly make?: undefined;
}

/** A row of make steps. */
export interface MakeConfig extends AnyConfig {
  readonly kind: "make";
  readonly make: Make;
}

/** @internal One of a make's steps, which is built like any other configuration. */
export interface MakeStepConfig extends AnyConfig {
  readonly kind: "make step";
  readonly make?: undefined;
  readonly step: MakeStep;
}

/** What an `fcm-make.cfg` asks for. */
export interface Make {
  /** Its name, as in `fcm-makeNAME.log`; usually "". */
  readonly name: string;
  /** A configuration for each step other than a mirror, in the order in which they run. */
  readonly steps: readonly MakeStepConfig[];
  /** @internal */
  readonly description: string;
  /** @internal */
  readonly mirrors: readonly Mirror[];
  /** @internal */
  readonly svnAnswers: SvnAnswers;
  /** @internal The files that were read. */
  readonly files: readonly string[];
  /** @internal Its declarations, with includes and variables resolved. */
  readonly asParsed: string;
  /** @internal The same, with paths that lead to the same places from any folder. */
  readonly onSuccess: string;
}

type KeyOf<T> = { [K in Key]: typeof DECLARATIONS[K]["type"] extends T ? K : never }[Key];
export type FlagKey = KeyOf<"flag">;
export type TextKey = KeyOf<"text" | "shell" | "path">;
export type ListKey = KeyOf<"words" | "paths">;

/** One word of a list, and where it was declared. */
export interface ListItem {
  readonly word: string;
  readonly origin: Origin;
}

const stores = new WeakMap<Config, ScopedSettings<Entry>>();

function storeOf(config: Config): ScopedSettings<Entry> {
  return stores.getOrInsertComputed(
    config,
    () => new ScopedSettings(config.entries, ({ key }) => key),
  );
}

/** The entries of one key, by scope. */
export function scopes(config: Config, key: Key): ReadonlyMap<string, readonly Entry[]> {
  return storeOf(config).named(key);
}

/** The last entry with exactly this scope. */
export function declared(config: Config, key: Key, scope = ""): Entry | undefined {
  return scopes(config, key).get(scope)?.at(-1);
}

/** The entry of the first scope that has one. `within` runs from the most specific scope to "". */
export function inForce(config: Config, key: Key, within: readonly string[]): Entry | undefined {
  return storeOf(config).nearest(key, within);
}

function valueOf(config: Config, key: Key, within: readonly string[]): Entry["value"] | undefined {
  return inForce(config, key, within)?.value ?? usualValue(config, key);
}

export function isNative(config: Config): boolean {
  return declared(config, "conventions")?.value === "native";
}

/** The value of a key that is not declared. */
export function usualValue(config: Config, key: Key): Entry["value"] | undefined {
  if (key === "followCalls") return isNative(config);
  if (key === "name" && isNative(config)) return basename(homeOf(config));
  return (DECLARATIONS[key] as Declaration).default;
}

export function flag(config: Config, key: FlagKey, within: readonly string[] = [""]): boolean {
  return valueOf(config, key, within) === true;
}

/** The value in force, or the default, or "". */
export function text(config: Config, key: TextKey, within: readonly string[] = [""]): string {
  return String(valueOf(config, key, within) ?? "");
}

/** The words declared for any of these scopes. */
export function items(config: Config, key: ListKey, within: readonly string[] = [""]): ListItem[] {
  const byScope = scopes(config, key);
  return within.flatMap((scope) => byScope.get(scope) ?? []).flatMap(({ value, origin }) =>
    (value as readonly string[]).map((word) => ({ word, origin }))
  );
}

/** A package's name in normal form, whichever separators it was written with. */
export function packageName(written: string): string {
  return written.split(/::|__|\//).filter(Boolean).join("/");
}

/** The package of a source folder, from the way to it: `../dep/src` is `dep/src`. */
export function packageAt(way: string): string {
  return packageName(way.replace(/^(\.\.?(\/|$))+/, ""));
}

/** The scopes that reach a package or a file in it, from the most specific to "". */
export function scopesOf(pkg: string, fileName?: string): string[] {
  const names: string[] = [];
  if (fileName !== undefined) {
    const whole = packageName(`${pkg}/${fileName}`);
    names.push(...new Set([whole, whole.replace(/(?<=[^/])\.[^./]*$/, "")]));
  }
  for (let name = pkg; name; name = name.slice(0, Math.max(0, name.lastIndexOf("/")))) {
    names.push(name);
  }
  return [...names, ""];
}

/** The absolute paths of a build's root and folders. */
export type Folders = Readonly<Record<Folder | "root", string>>;

/** Where each of the build's folders is. */
export function foldersOf(config: Config): Folders {
  const root = text(config, "root");
  const folders = (Object.keys(FOLDERS) as Folder[])
    .map((name) => [name, text(config, "dir", [name]) || usualFolder(config, name)]);
  return { root, ...Object.fromEntries(folders) };
}

/** Where `bld` keeps its own files. */
export function stateFolder(folders: Folders): string {
  return `${folders.cache}/bld`;
}

/** A native build's sources lie beside its configuration, and not in its root. */
export function usualFolder(config: Config, name: Folder): string {
  const base = name === "src" && isNative(config) ? homeOf(config) : text(config, "root");
  return resolve(base, FOLDERS[name]);
}

export function suffixOf(config: Config, type: OutputType): string {
  return String(declared(config, "outfileExt", type)?.value ?? usualSuffix(config, type));
}

export function usualSuffix(config: Config, type: OutputType): string {
  return type === "exe" && isNative(config) ? "" : OUTPUT_SUFFIXES[type];
}

/** The folder that a configuration belongs to: its own, or for `cfg/bld.cfg` the one above. */
export function homeOf({ file }: Origin): string {
  return dirname(file.replace(/\/cfg(?=\/bld\.cfg$)/, ""));
}

/** The folder that a copy of the build takes along: its root, or a native project with its root. */
export function baseOf(config: Config): string {
  const root = text(config, "root");
  return isNative(config) && isInside(homeOf(config), root) ? homeOf(config) : root;
}
