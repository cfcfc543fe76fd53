// Inheritance: what a build takes from the finished builds that it uses.

import { attempt } from "../base/disk.ts";
import { basename, dirname } from "../base/path.ts";
import { BldError, type Origin } from "../base/problem.ts";
import type { Key } from "./declarations.ts";
import {
  type Config,
  type Entry,
  flag,
  type Folders,
  foldersOf,
  inForce,
  items,
  scopes,
  scopesOf,
  text,
} from "./model.ts";
import { realPath } from "./paths.ts";
import { type InheritedConfig, readSettings } from "./settings.ts";

/** What says where a build and its sources lie, or how it inherits, is its own. */
// deno-fmt-ignore
export const NEVER_INHERITED: ReadonlySet<Key> = new Set<Key>([
  "root", "dir", "name", "version", "src", "sources", "searchSrc", "use",
  "apps", "examples", "overlays", "inheritTargets",
  "inheritSrc", "inheritPp", "cacheDir", "cacheSize", "installTargets",
]);

/** Reads the configuration of a used build that left no settings. */
type Load = (file: string, options: { cwd: string }) => Promise<Config>;

/** `config` with the settings that it inherits, and the builds they come from. */
export async function inherit(
  config: Config,
  load: Load,
  users: readonly string[] = [],
): Promise<InheritedConfig> {
  const chain = [...users, text(config, "root")];
  const parents: InheritedConfig[] = [];
  for (const { word, origin } of items(config, "use")) {
    parents.push(await openParent(word, origin, load, chain));
  }
  if (parents.length === 0) return { config, parents };

  // An ancestor reached by two ways speaks once, and before both heirs, so that it undoes neither.
  const inherited = new Map<string, Entry | undefined>();
  for (const entry of ancestors({ config, parents }).flatMap((build) => build.config.entries)) {
    inherited.set(JSON.stringify(entry), undefined);
  }
  for (const entry of parents.flatMap((parent) => inheritable(parent.config, config))) {
    inherited.set(JSON.stringify(entry), entry);
  }
  const entries = [...inherited.values(), ...config.entries].filter((entry) => entry !== undefined);
  return { config: { ...config, entries }, parents };
}

/** Every build that `lineage` draws on, each once, from the lowest priority to the highest. */
export function ancestors(inherited: InheritedConfig): InheritedConfig[] {
  const byRoot = new Map<string, InheritedConfig>();
  for (const build of inherited.parents.flatMap((parent) => [...ancestors(parent), parent])) {
    byRoot.set(text(build.config, "root"), build);
  }
  return [...byRoot.values()];
}

function inheritable(parent: Config, child: Config): Entry[] {
  const entries = parent.entries.filter(({ key, scope }) => {
    if (key === "pp") return flag(child, "inheritPp", scopesOf(scope));
    // Two sets of block data would define the same common blocks.
    if (key === "blockData") return !scopes(child, key).has(scope);
    return key === "targets" ? flag(child, "inheritTargets") : !NEVER_INHERITED.has(key);
  });
  // Where `inherit::pp` switches, the value from further up the tree of packages must not reach in.
  for (const [scope, declared] of scopes(child, "inheritPp")) {
    const within = scopesOf(scope);
    const from = flag(child, "inheritPp", within) ? parent : child;
    if (from === parent && !inForce(parent, "pp", within)) continue;
    const value = flag(from, "pp", within);
    entries.push({ key: "pp", scope, value, origin: declared[declared.length - 1].origin });
  }
  return entries;
}

async function openParent(
  path: string,
  origin: Origin,
  load: Load,
  chain: readonly string[],
): Promise<InheritedConfig> {
  const real = (path: string) => realPath(path) ?? path;
  const refuse = (message: string, note: string) =>
    new BldError([{ message, origin, notes: [note] }]);
  const refuseCycle = (config: Config) => {
    if (!chain.map(real).includes(real(text(config, "root")))) return;
    throw refuse(
      `the build in ${text(config, "root")} uses itself`,
      "Give each build its own root.",
    );
  };
  const info = attempt(() => Deno.statSync(path));
  if (!info) {
    throw refuse(`the used build ${path} does not exist`, "Name its root or configuration.");
  }

  let folder = info.isDirectory ? path : dirname(path);
  if (!info.isDirectory && basename(folder) === "cfg") folder = dirname(folder);
  let parent = readSettings(folder);
  if (!parent || !(info.isDirectory || real(parent.config.file) === real(path))) {
    // FCM keeps a copy with its variables expanded. Failing that, `$PWD` was most likely its folder.
    const parsed = `${folder}/cfg/parsed_bld.cfg`;
    const usual = info.isDirectory || path === `${folder}/cfg/bld.cfg`;
    const file = usual && attempt(() => Deno.statSync(parsed)) ? parsed : path;
    const config = await load(file, { cwd: folder });
    refuseCycle(config);
    const { root, obj, bin, lib } = foldersOf(config);
    parent = readSettings(root);
    if (!parent) {
      const made = [obj, `${obj}.tar`, bin, lib].some((output) =>
        attempt(() => Deno.statSync(output))
      );
      if (!made) throw refuse(`the used build in ${root} has not been built`, "Build it first.");
      parent = await inherit(config, load, chain);
    }
  }
  for (const build of [...ancestors(parent), parent]) {
    refuseCycle(build.config);
    const root = text(build.config, "root");
    if (attempt(() => Deno.statSync(root))) continue;
    const remedy = `${path} was built on it. Put it back, or build that one again.`;
    throw refuse(`the used build ${root} does not exist`, remedy);
  }
  return parent;
}

/** The folders of the builds that a build uses, highest priority first. */
export function usedFolders(build: InheritedConfig): Folders[] {
  return ancestors(build).reverse().map(({ config }) => foldersOf(config));
}
