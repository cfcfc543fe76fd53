// The sources of a native build, laid over one another: those of the builds that it uses, its own,
// the outputs of its rules, and its overlays. A file of a higher layer takes the place of a lower one.

import type { Files } from "../base/files.ts";
import { basename, dirname, relative } from "../base/path.ts";
import { BldError, type Origin, type Problem, type Warn } from "../base/problem.ts";
import { ancestors } from "../config/inherit.ts";
import { type Config, flag, homeOf, items, packageName } from "../config/model.ts";
import { realPath } from "../config/paths.ts";
import type { InheritedConfig } from "../config/settings.ts";
import { describeFiles, type FoundSources, type Source } from "./discover.ts";
import { Exclusions } from "./exclude.ts";
import { treeAt, TreeReader } from "./packages.ts";
import type { RuleJob } from "./rules.ts";
import { locateOwnedFiles, type OwnedFile, requirePath } from "./trees.ts";
import { parseType } from "./types.ts";

/** The sources are in rising priority. */
export async function layOutSources(
  heir: InheritedConfig,
  jobs: readonly RuleJob[],
  files: Files,
  warn: Warn,
): Promise<FoundSources> {
  const excluded = await Exclusions.of(heir.config);
  const layers = new Layers(homeOf(heir.config));
  let generation = 0;
  for (const build of [...ancestors(heir), heir]) {
    const { config } = build;
    const ownWarn = build === heir ? warn : () => {};
    const describe = (located: readonly OwnedFile[]) =>
      describeFiles(heir, build, located, generation, files).map((source) =>
        inItsPart(heir.config, source)
      );
    generation++;
    layers.addTree(
      withoutLinks(describe(locateOwnedFiles(config, files, excluded, ownWarn)), files),
    );

    for (const { rule, folder, outputs, origin } of build === heir ? jobs : []) {
      const packageOf = (path: string) =>
        packageName(`generated/${rule}/${dirname(relative(folder, path))}`.replace(/\/\.$/, ""));
      const located = outputs.map((path) => ({ path, package: packageOf(path), rule }));
      layers.layOver(folder, describe(located), origin);
    }
    const reader = new TreeReader(config, files, excluded, ownWarn);
    // The first overlay has the last word, as the first folder of a search path has.
    for (const overlay of items(config, "overlays").toReversed()) {
      requirePath(overlay, "overlays", files, "folder");
      generation++;
      layers.layOver(
        overlay.word,
        describe(reader.read(treeAt(config, overlay, files))),
        overlay.origin,
      );
    }
  }
  excluded.warnOfUnused(warn);
  if (layers.problems.length > 0) throw new BldError(layers.problems);
  return { sources: layers.sources(), isExcluded: (path) => excluded.hasLeftOut(path) };
}

/** Notes whether a source is a dependency's, and keeps those of include folders from being compiled. */
function inItsPart(config: Config, source: Source & Pick<OwnedFile, "isHeader">): Source {
  const external = source.within.findLast((scope) => flag(config, "external", [scope]));
  const isCompiled = source.type.kind === "fortran" || source.type.kind === "c";
  const type = source.isHeader && isCompiled ? parseType("CPP::INCLUDE") : source.type;
  return {
    ...source,
    type,
    external: flag(config, "external", source.within) ? external : undefined,
  };
}

/** A link to a source and that source are one, which is compiled once. */
function withoutLinks(sources: readonly Source[], files: Files): Source[] {
  const compiled = sources.filter(({ type, template }) =>
    !template && type.kind !== "include" && type.kind !== "data"
  );
  const spare = new Set<Source>();
  const identity = ({ path, name, owner }: Source) =>
    `${files.stat(path).inode} ${name} ${owner?.package}`;
  for (const alike of Map.groupBy(compiled, identity).values()) {
    if (alike.length === 1) continue;
    for (const [real, same] of Map.groupBy(alike, ({ path }) => realPath(path))) {
      const kept = same.find(({ path }) => path === real) ?? same[0];
      for (const source of same) if (source !== kept) spare.add(source);
    }
  }
  return sources.filter((source) => !spare.has(source));
}

class Layers {
  readonly problems: Problem[] = [];
  readonly #sources = new Set<Source>();
  readonly #byName = new Map<string, Source[]>();

  constructor(private readonly home: string) {}

  sources(): Source[] {
    return [...this.#sources];
  }

  /** A build's own file replaces the one that it inherits under the same package and name. */
  addTree(sources: readonly Source[]): void {
    for (const source of sources) {
      const inherited = this.#named(source.name).filter((other) =>
        other.package === source.package && other.generation < source.generation
      );
      this.#add(source, inherited);
    }
  }

  /**
   * A file of the layer in `folder` replaces the file whose path ends like its own. Failing that,
   * it replaces the file of its name. It takes over that file's package, and so its settings.
   */
  layOver(folder: string, sources: readonly Source[], origin: Origin): void {
    for (const source of sources) {
      const file = source.template?.path ?? source.path;
      const way = relative(folder, `${dirname(file)}/${source.name}`);
      const matches = this.#bestMatches(way, folder);
      const laid = { ...source, layer: source.template ? undefined : folder };
      if (matches.length === 1) this.#add(inPlaceOf(laid, matches[0]), matches);
      else this.#add(laid, []);
      if (matches.length > 1 && source.type.kind !== "data") {
        this.problems.push(this.#ambiguity(file, folder, matches, origin));
      }
    }
  }

  #bestMatches(way: string, folder: string): Source[] {
    const namesakes = this.#named(basename(way)).filter(({ layer }) => layer !== folder);
    const placeOf = ({ package: pkg, name }: Source) => `/${pkg}/${name}`.replace(/^\/\//, "/");
    const preferences: ((source: Source) => boolean)[] = [
      (source) => placeOf(source) === `/${way}`,
      (source) => placeOf(source).endsWith(`/${way}`),
      ({ owner }) => owner?.role !== "test" && owner?.role !== "example",
      ({ external }) => !external,
    ];
    return preferences.reduce(
      (best, isPreferred) => best.some(isPreferred) ? best.filter(isPreferred) : best,
      namesakes,
    );
  }

  #ambiguity(file: string, folder: string, matches: readonly Source[], origin: Origin): Problem {
    const shown = (path: string) => relative(this.home, path);
    const [{ package: pkg, name }] = matches;
    return {
      message: `${shown(file)} could replace any of ${matches.length} files`,
      origin,
      notes: [
        ...matches.map(({ path }) => shown(path)),
        `Give it the path of the one that it replaces, such as ${
          shown(`${folder}/${pkg}/${name}`)
        }.`,
      ],
    };
  }

  #named(name: string): Source[] {
    return (this.#byName.get(name) ?? []).filter((source) => this.#sources.has(source));
  }

  #add(given: Source, replaced: readonly Source[]): void {
    const paths = replaced.flatMap(({ path, replaces = [] }) => [path, ...replaces]);
    const replaces = [...given.replaces ?? [], ...paths].filter((path) => path !== given.path);
    const source = replaces.length > 0 ? { ...given, replaces } : given;
    for (const old of replaced) this.#sources.delete(old);
    this.#sources.add(source);
    this.#byName.getOrInsert(source.name, []).push(source);
  }
}

function inPlaceOf(source: Source, old: Source): Source {
  const within = [...new Set([...source.within.slice(0, -1), ...old.within])];
  const { package: pkg, owner, external, type } = old;
  return { ...source, package: pkg, within, owner, external, type };
}
