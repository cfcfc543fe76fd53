// The sources of a build: its own files, laid over those of the builds that it uses.

import type { Files } from "../base/files.ts";
import { basename } from "../base/path.ts";
import type { Warn } from "../base/problem.ts";
import { ancestors } from "../config/inherit.ts";
import { type Config, flag, items, scopes, scopesOf } from "../config/model.ts";
import type { InheritedConfig } from "../config/settings.ts";
import { locateFiles } from "./packages.ts";
import { type FileType, typeOf } from "./types.ts";

export interface Source {
  readonly path: string;
  readonly name: string;
  readonly package: string;
  /** The scopes whose settings reach it, most specific first. */
  readonly within: readonly string[];
  readonly type: FileType;
  /** Counts up from the most distant used build to this one. */
  readonly generation: number;
  /** False where `inherit::src` is off: it then serves those who need it, but is no target. */
  readonly listed: boolean;
}

/** All sources, in rising priority: of two that give one target, the later wins. */
export function discover(inherited: InheritedConfig, files: Files, warn: Warn): Source[] {
  const { config } = inherited;
  const sources = new Map<string, Source>();
  for (const [generation, build] of [...ancestors(inherited), inherited].entries()) {
    for (const found of locateFiles(build.config, files, build === inherited ? warn : () => {})) {
      const name = basename(found.path);
      const within = scopesOf(found.package, name);
      if (isExcluded(config, name, within)) continue;
      const hasShebang = () => String.fromCharCode(...files.head(found.path, 2)) === "#!";
      const type = typeOf(config, name, within, hasShebang);
      const listed = reaches(build, inherited, within);
      sources.set(`${found.package}/${name}`, { ...found, name, within, type, generation, listed });
    }
  }
  const rank = (source: Source) => `${source.package.replaceAll("/", "__")}\0${source.name}`;
  return [...sources.values()]
    .map((source) => ({ source, rank: rank(source) }))
    .sort((a, b) => a.source.generation - b.source.generation || (a.rank < b.rank ? -1 : 1))
    .map(({ source }) => source);
}

/** Whether a source of `owner` is handed down all the way to `heir`. */
function reaches(
  owner: InheritedConfig,
  heir: InheritedConfig,
  within: readonly string[],
): boolean {
  return owner === heir || flag(heir.config, "inheritSrc", within) &&
      heir.parents.some((parent) => reaches(owner, parent, within));
}

function isExcluded(config: Config, name: string, within: readonly string[]): boolean {
  return scopes(config, "exclude").size > 0 &&
    items(config, "exclude", within).some(({ word }) => matchesWildcards(word, name));
}

/** Matches `*` and `?` without backtracking further than the last `*`. */
function matchesWildcards(pattern: string, name: string): boolean {
  let [p, n, star, resume] = [0, 0, -1, 0];
  while (n < name.length) {
    if (pattern[p] === "*") [star, resume] = [p++, n];
    else if (pattern[p] === "?" || pattern[p] === name[n]) [p, n] = [p + 1, n + 1];
    else if (star >= 0) [p, n] = [star + 1, ++resume];
    else return false;
  }
  return /^\**$/.test(pattern.slice(p));
}
