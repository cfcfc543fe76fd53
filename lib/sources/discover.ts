// The sources of a build: its own files, laid over those of the builds that it uses.

import type { Files } from "../base/files.ts";
import { basename } from "../base/path.ts";
import type { Warn } from "../base/problem.ts";
import { ancestors } from "../config/inherit.ts";
import { flag, scopesOf } from "../config/model.ts";
import { quoted } from "../config/reader.ts";
import type { InheritedConfig } from "../config/settings.ts";
import { Exclusions } from "./exclude.ts";
import { locateFiles } from "./packages.ts";
import { generatedFrom, type Template } from "./templates.ts";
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
  /** False where `inherit::src` is off: its modules and headers can be read, but it is not linked. */
  readonly listed: boolean;
  /** What it is generated from. It is not there until that step has run. */
  readonly template?: Template;
  /** The user's file that an earlier step of a make has made it from. */
  readonly original?: string;
}

/** All sources, in rising priority: of two that give one target, the later wins. */
export async function discover(
  inherited: InheritedConfig,
  files: Files,
  warn: Warn,
): Promise<Source[]> {
  const { config } = inherited;
  const excluded = await Exclusions.of(config);
  const sources = new Map<string, Source>();
  for (const [generation, build] of [...ancestors(inherited), inherited].entries()) {
    const located = locateFiles(
      build.config,
      files,
      excluded,
      build === inherited ? warn : () => {},
    );
    const generated = located.flatMap((file) => generatedFrom(config, file) ?? []);
    const templates = new Set(generated.map(({ template }) => template.path));
    // A copy of a generated source that lies beside its template gives way to the new one.
    for (const found of [...located.filter(({ path }) => !templates.has(path)), ...generated]) {
      const name = basename(found.path);
      const within = scopesOf(found.package, name);
      const hasShebang = () =>
        !("template" in found) && String.fromCharCode(...files.head(found.path, 2)) === "#!";
      const type = typeOf(config, name, within, hasShebang);
      const listed = reaches(build, inherited, within);
      sources.set(`${found.package}/${name}`, { ...found, name, within, type, generation, listed });
    }
  }
  for (const { word, origin } of excluded.unused()) {
    warn({ message: `exclude names ${quoted(word)}, which leaves out nothing`, origin });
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
