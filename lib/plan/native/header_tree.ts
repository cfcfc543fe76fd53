// The tree as a search for headers should see it: with overlays and generated files laid over it.

import { basename, dirname } from "../../base/path.ts";
import { items } from "../../config/model.ts";
import type { Source } from "../../sources/discover.ts";
import type { Project } from "../project.ts";

/** A path at which a file can be asked for, and the source that then gives its text. */
export interface Placed {
  readonly path: string;
  readonly source: Source;
}

const trees = new WeakMap<Project, HeaderTree>();

export function headerTreeOf(project: Project): HeaderTree {
  return trees.getOrInsertComputed(project, () => new HeaderTree(project));
}

export class HeaderTree {
  /** The folders of the overlays and of the rules' outputs, highest priority first. */
  readonly layers: readonly string[];
  readonly #byName = new Map<string, Placed[]>();
  readonly #replacements = new Map<string, Source>();
  /** For a folder with templates of headers in or below it, where their results lie. */
  readonly #generated = new Map<string, string>();
  /** The include folders of the dependencies. */
  readonly #ofExternals: readonly string[];

  constructor(private readonly project: Project) {
    const { config, sources } = project;
    for (const source of sources) {
      for (const path of [source.path, ...source.replaces ?? []]) {
        this.#byName.getOrInsert(basename(path), []).push({ path, source });
        if (path !== source.path) this.#replacements.set(path, source);
      }
      if (source.template && source.type.kind === "include") {
        this.#noteGenerated(dirname(source.template.path), dirname(source.path));
      }
    }
    this.layers = [...new Set(sources.flatMap(({ layer }) => layer ?? []))].reverse();
    const externals = new Set(sources.flatMap(({ external }) => external ?? []));
    this.#ofExternals = items(config, "include", [...externals]).map(({ word }) => word);
  }

  /** Whether any file of the tree has the same base name. */
  hasNamesake(name: string): boolean {
    return this.#byName.has(basename(name));
  }

  /** The folders that are declared for a source, nearest scope first. */
  includePath({ within, external }: Source): string[] {
    // The project's own folders do not reach into a dependency.
    const scopes = external ? within.slice(0, within.indexOf(external) + 1) : within;
    const own = items(this.project.config, "include", scopes).map(({ word }) => word);
    return [...new Set([...own, ...this.#ofExternals])];
  }

  /** Where the headers lie that are generated from the templates in `folder`, if it has any. */
  generatedFor(folder: string): string[] {
    const generated = this.#generated.get(folder);
    return generated ? [generated] : [];
  }

  /**
   * The source that is to be read in place of the file at `path`. An excluded file is replaced by
   * the tree's one other file of its name, since that is why people exclude a header.
   */
  replacementOf(path: string, reader: Source): Source | undefined {
    const declared = this.#replacements.get(path);
    if (declared || !this.project.isExcluded(path)) return declared;
    const others = this.endingWith(basename(path), reader);
    return others.length === 1 ? others[0].source : undefined;
  }

  /**
   * The different files that `reader` could mean by `name`, wherever they lie. Those in the reader's
   * own folder hide the others, and so do those of its own program or dependency.
   */
  endingWith(name: string, reader: Source): Placed[] {
    const all = this.#byName.get(basename(name))?.filter(({ path }) => path.endsWith(`/${name}`));
    const byDistance = Map.groupBy(all ?? [], ({ source }) => distanceBetween(reader, source));
    const nearest = [0, 1, 2, 3].map((distance) => byDistance.get(distance)).find(Boolean) ?? [];
    if (nearest.length < 2) return nearest;
    const { files } = this.project;
    const byText = Map.groupBy(nearest, ({ source }) => files.digest(source.path));
    return [...byText.values()].map(([first]) => first);
  }

  /** The folder of results mirrors that of the templates, and so do the folders above them. */
  #noteGenerated(templates: string, results: string): void {
    this.#generated.set(templates, results);
    if (basename(templates) === basename(results) && templates !== "/") {
      this.#noteGenerated(dirname(templates), dirname(results));
    }
  }
}

/** From 0 to 3, or undefined if `reader` does not see `file`. */
function distanceBetween(reader: Source, file: Source): number | undefined {
  if (file.owner && file.owner.role !== reader.owner?.role) return undefined;
  if (reader.external && !file.external) return undefined;
  if (file.package === reader.package) return 0;
  if (file.owner) {
    const isOfOwnProgram = reader.within.includes(file.package) ||
      file.within.includes(reader.package);
    return isOfOwnProgram ? 1 : 2;
  }
  return reader.external && file.external === reader.external ? 1 : 3;
}
