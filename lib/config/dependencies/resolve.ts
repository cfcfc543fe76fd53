// Finds the packages that a configuration depends on, and those that they depend on in turn.

import { dirname, isInside } from "../../base/path.ts";
import type { Origin } from "../../base/problem.ts";
import type { FpmCompiler } from "../fpm/compilers.ts";
import { chooseSections } from "../fpm/features.ts";
import { type FpmManifest, readManifest, type Section } from "../fpm/manifest.ts";
import { FpmPackage } from "../fpm/package.ts";
import { type Config, homeOf, text } from "../model.ts";
import { exists, realPath } from "../paths.ts";
import { type ConfigReader, quoted, refuse } from "../reader.ts";
import { isManifest, MANIFEST } from "../syntax.ts";
import { Copies } from "./copies.ts";
import {
  checkRequest,
  type DependencyRequest,
  describeSource,
  type FetchOptions,
  requestsIn,
} from "./request.ts";

export interface ResolvedDependency {
  readonly request: DependencyRequest;
  readonly package: FpmPackage;
  /** Whether it depends on the package that is being built, as a library for its tests may. */
  readonly usesTop: boolean;
}

/** Where a package lies. One that was fetched may not name anything outside its `boundary`. */
interface Place {
  readonly folder: string;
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
  readonly #resolved = new Map<string, ResolvedDependency>();
  readonly #visited = new Set<string>();
  readonly #copies: Copies;

  constructor(
    private readonly config: Config,
    private readonly compiler: FpmCompiler,
    private readonly options: FetchOptions & { readonly env: Readonly<Record<string, string>> },
    private readonly reader: ConfigReader,
  ) {
    this.#copies = new Copies(config);
  }

  /** All the packages that the configuration leads to, nearest first. */
  resolve(): ResolvedDependency[] {
    const own = requestsIn(this.config.entries);
    for (const request of own) this.#chosen.set(request.name, request);
    // What both the library and the tests need is met first as the library's.
    for (const isForTests of [false, true]) {
      const queue: { asked: DependencyRequest; boundary?: string }[] = own
        .filter(({ testsOnly = false }) => testsOnly === isForTests).map((asked) => ({ asked }));
      for (const { asked, boundary } of queue) {
        if (this.#isTop(asked)) continue;
        const request = this.#chosen.getOrInsert(asked.name, asked);
        if (request !== asked) this.#warnOfOverruled(asked, request, own.includes(request));
        if (this.#visited.has(request.name)) continue;
        this.#visited.add(request.name);
        const isOptional = isForTests && !this.options.forTests;
        const place = this.#find(request, request === asked ? boundary : undefined, isOptional);
        const further = place ? this.#open(request, place) : [];
        queue.push(...further.map((asked) => ({ asked, boundary: place?.boundary })));
      }
    }
    this.reader.throwErrors();
    return [...this.#resolved.values()];
  }

  #isTop({ name, path }: DependencyRequest): boolean {
    const { config } = this;
    if (isManifest(config.file) && name === text(config, "name")) return true;
    return path !== undefined && realPath(path) === realPath(homeOf(config));
  }

  /** Undefined if it cannot be had. That is an error, or if it `isOptional` a warning. */
  #find(request: DependencyRequest, boundary: string | undefined, isOptional: boolean) {
    const { reader } = this;
    reader.at(request.origin, () => checkRequest(request));
    reader.throwErrors();
    const find = (): Place | undefined =>
      request.path === undefined
        ? this.#findCopy(request, isOptional)
        : findFolder(request, boundary);
    if (!isOptional) return reader.at(request.origin, find);
    return reader.atOrWarn(request.origin, find, "Only the tests need it, so the build goes on.");
  }

  #findCopy(request: DependencyRequest, isOptional: boolean): Place | undefined {
    const { offline, renews, announce } = this.options;
    const { name, origin } = request;
    const source = describeSource(request);
    const isRenewed = renews?.(name);
    const fpms = this.#copies.fetchedByFpm(request);
    if (fpms && isRenewed) {
      announce?.(`${name} is left as fpm fetched it: run 'fpm update', or delete ${fpms.folder}.`);
    }
    const kept = fpms ?? (isRenewed ? undefined : this.#copies.fetchedByBld(request));
    if (kept) return { folder: kept.folder, boundary: kept.folder };
    if (offline) {
      if (isOptional) return undefined;
      refuse(
        `the dependency '${name}' has not been fetched, and this run fetches nothing`,
        `Run 'bld update' where ${source} can be reached.`,
      );
    }
    announce?.(`Fetching ${name} from ${source}`);
    const { folder, commit, dropped } = this.#copies.fetch(request, {
      cwd: dirname(origin.file),
      env: this.options.env,
    });
    announce?.(`Fetched ${name} at commit ${commit}`);
    for (const link of dropped) {
      this.reader.warn(origin, `${name}'s link ${quoted(link)} leads out of it, and is left out`);
    }
    return { folder, boundary: folder };
  }

  /** Reads a package, and returns what it asks for in turn. */
  #open(request: DependencyRequest, { folder, boundary }: Place): DependencyRequest[] {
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
    for (
      const { word, origin } of [...folders, ...manifest.versionFile ? [manifest.versionFile] : []]
    ) {
      reader.at(origin, () => checkInside(boundary, word));
    }
    // A flag can make a compiler run any program.
    for (const { key, origin } of opened.settings) {
      if (!key.endsWith("flags") || !origin.line) continue;
      const remedy = "Under fpm too, only the flags of the package that is built count.";
      reader.warn(origin, `a dependency's ${key} are not used`, remedy);
    }
    const script = opened.last("library.build-script");
    if (script) reader.warn(script.origin, "library.build-script is not run");

    const further = opened.dependencies().filter(({ testsOnly }) => !testsOnly);
    const usesTop = further.some((each) => this.#isTop(each));
    this.#resolved.set(request.name, { request, package: opened, usesTop });
    return further;
  }

  /** The configuration may overrule a version on purpose, so that alone draws no warning. */
  #warnOfOverruled(asked: DependencyRequest, taken: DependencyRequest, isOwn: boolean): void {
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

function describePlace({ file, line }: Origin): string {
  return line ? `line ${line} of ${file}` : file;
}

function findFolder({ name, path }: DependencyRequest, boundary: string | undefined): Place {
  checkInside(boundary, path!);
  if (exists(`${path}/.`)) return { folder: path!, boundary };
  refuse(`the dependency '${name}' is not at hand: ${path} is not a folder`, "Correct its 'path'.");
}

function checkInside(boundary: string | undefined, path: string): void {
  if (boundary === undefined) return;
  const real = realPath(path);
  if (real ? isInside(realPath(boundary)!, real) : isInside(boundary, path)) return;
  refuse(
    `a fetched package may not name ${path}, which lies outside it`,
    "If you trust the package, clone it yourself and give it a 'path'.",
  );
}

function manifestForBareFolder(file: string, { name, origin }: DependencyRequest): FpmManifest {
  const settings = Object.entries(WITHOUT_MANIFEST).map(([key, value]) => ({ key, value, origin }));
  const top: Section = { origin, conditions: [], settings, programs: [], dependencies: [] };
  return { file, name, top, features: new Map(), profiles: new Map() };
}
