// Finds the packages that a configuration depends on, and those that they depend on in turn.

import type { Origin } from "../../base/problem.ts";
import type { FpmCompiler } from "../fpm/compilers.ts";
import { chooseSections } from "../fpm/features.ts";
import { type FpmManifest, readManifest, type Section } from "../fpm/manifest.ts";
import { FpmPackage } from "../fpm/package.ts";
import { type Config, homeOf, text } from "../model.ts";
import { exists, realPath } from "../paths.ts";
import type { ConfigReader } from "../reader.ts";
import { isManifest, MANIFEST } from "../syntax.ts";
import { Copies } from "./copies.ts";
import {
  checkInside,
  fetchCopy,
  type FetchSettings,
  findCopy,
  findFolder,
  type PackagePlace,
} from "./places.ts";
import { checkRequest, type DependencyRequest, describeSource, requestsIn } from "./request.ts";

export interface ResolvedDependency {
  readonly request: DependencyRequest;
  readonly package: FpmPackage;
  /** Whether it depends on the package that is being built, as a library for its tests may. */
  readonly usesTop: boolean;
}

/** A request, and the boundary of the package that makes it. */
interface Asking {
  readonly asked: DependencyRequest;
  readonly boundary?: string;
}

/** A package with no manifest is compiled as its files' names suggest, and nothing is forbidden. */
const WITHOUT_MANIFEST = {
  "fortran.implicit-typing": true,
  "fortran.implicit-external": true,
  "fortran.source-form": ["default"],
};

export class Resolver {
  /** The request that counts for each name: the configuration's own, or else the first met. */
  readonly #chosen = new Map<string, DependencyRequest>();
  readonly #resolved: ResolvedDependency[] = [];
  readonly #visited = new Set<string>();
  readonly #copies: Copies;
  readonly #own: readonly DependencyRequest[];

  constructor(
    private readonly config: Config,
    private readonly compiler: FpmCompiler,
    private readonly options: FetchSettings,
    private readonly reader: ConfigReader,
  ) {
    this.#copies = new Copies(config);
    this.#own = requestsIn(config.entries);
  }

  /** All the packages that the configuration leads to, nearest first. */
  resolve(): ResolvedDependency[] {
    const own = this.#own;
    for (const request of own) this.#chosen.set(request.name, request);
    // What both the library and the tests need is met first as the library's.
    this.#follow(own.filter(({ testsOnly }) => !testsOnly), false);
    this.#follow(own.filter(({ testsOnly }) => testsOnly), !this.options.forTests);
    this.reader.throwErrors();
    return this.#resolved;
  }

  /** Goes breadth first. It is no error to lack a package that `isOptional`. */
  #follow(requests: readonly DependencyRequest[], isOptional: boolean): void {
    const queue: Asking[] = requests.map((asked) => ({ asked }));
    for (const { asked, boundary } of queue) {
      if (this.#isTop(asked)) continue;
      const request = this.#chosen.getOrInsert(asked.name, asked);
      if (request !== asked) this.#warnOfOverruled(asked, request);
      if (this.#visited.has(request.name)) continue;
      this.#visited.add(request.name);
      const place = this.#find(request, request === asked ? boundary : undefined, isOptional);
      if (!place) continue;
      const opened = this.#open(request, place);
      const further = opened.dependencies().filter(({ testsOnly }) => !testsOnly);
      const usesTop = further.some((next) => this.#isTop(next));
      this.#resolved.push({ request, package: opened, usesTop });
      queue.push(...further.map((next) => ({ asked: next, boundary: place.boundary })));
    }
  }

  #isTop({ name, path }: DependencyRequest): boolean {
    const { config } = this;
    if (isManifest(config.file) && name === text(config, "name")) return true;
    return path !== undefined && realPath(path) === realPath(homeOf(config));
  }

  #find(
    request: DependencyRequest,
    boundary: string | undefined,
    isOptional: boolean,
  ): PackagePlace | undefined {
    const { options, reader } = this;
    reader.at(request.origin, () => checkRequest(request));
    reader.throwErrors();
    const find = () => {
      if (request.path !== undefined) return findFolder(request, boundary);
      const copy = findCopy(request, this.#copies, options);
      if (copy || isOptional && options.offline) return copy;
      return fetchCopy(request, this.#copies, options, reader);
    };
    if (!isOptional) return reader.at(request.origin, find);
    return reader.atOrWarn(request.origin, find, "Only the tests need it, so the build goes on.");
  }

  #open(request: DependencyRequest, { folder, boundary }: PackagePlace): FpmPackage {
    const { reader } = this;
    const file = `${folder}/${MANIFEST}`;
    const manifest = exists(file)
      ? readManifest(file, request.origin, reader)
      : manifestForBareFolder(file, request);
    const sections = chooseSections(manifest, request, this.compiler, request.origin, reader);
    const opened = new FpmPackage(manifest, sections);
    const folders = [opened.sourceFolder() ?? [], opened.includeFolders()].flat();
    if (!exists(file) && folders.length === 0) {
      const message = `the dependency '${request.name}' has no ${MANIFEST}, src or include`;
      reader.error(request.origin, message, `Check that ${describeSource(request)} is meant.`);
    }
    const paths = [folders, manifest.versionFile ?? []].flat();
    for (const { word, origin } of paths) reader.at(origin, () => checkInside(boundary, word));
    warnOfWhatIsNotRun(opened, reader);
    return opened;
  }

  /** The configuration may overrule a version on purpose, so that alone draws no warning. */
  #warnOfOverruled(asked: DependencyRequest, taken: DependencyRequest): void {
    const isOwn = this.#own.includes(taken);
    const sourceOf = (request: DependencyRequest) =>
      describeSource(request).replace(/(\.git)?\/?(?= at |$)/, "");
    const wishesOf = ({ macros = [], features = [], profile }: DependencyRequest) =>
      [...macros, ...features, profile].filter((wish) => wish !== undefined);
    const lost = wishesOf(asked).filter((wish) => !wishesOf(taken).includes(wish));
    if (!isOwn && sourceOf(asked) !== sourceOf(taken)) lost.unshift(describeSource(asked));
    if (lost.length === 0) return;
    this.reader.warn(
      asked.origin,
      `the dependency '${asked.name}' is built once, and not with ${lost.join(", ")}`,
      `It is built as ${describePlace(taken.origin)} asks.`,
      `To choose, declare '${asked.name}' among your own dependencies.`,
    );
  }
}

/** A flag can make a compiler run any program. Those of built-in features have no line. */
function warnOfWhatIsNotRun({ settings }: FpmPackage, reader: ConfigReader): void {
  for (const { key, origin } of settings) {
    if (key === "library.build-script") reader.warn(origin, `${key} is not run`);
    if (!key.endsWith("flags") || !origin.line) continue;
    const remedy = "Under fpm too, only the flags of the package that is built count.";
    reader.warn(origin, `a dependency's ${key} are not used`, remedy);
  }
}

function describePlace({ file, line }: Origin): string {
  return line ? `line ${line} of ${file}` : file;
}

function manifestForBareFolder(file: string, { name, origin }: DependencyRequest): FpmManifest {
  const settings = Object.entries(WITHOUT_MANIFEST).map(([key, value]) => ({ key, value, origin }));
  const top: Section = { origin, conditions: [], settings, programs: [], dependencies: [] };
  return { file, name, top, features: new Map(), profiles: new Map() };
}
