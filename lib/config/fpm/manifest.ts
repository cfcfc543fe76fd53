// Reads one `fpm.toml` into sections: its top level, and each variant of each feature.

import { attempt } from "../../base/disk.ts";
import { dirname } from "../../base/path.ts";
import type { Origin } from "../../base/problem.ts";
import type { DependencyRequest } from "../dependencies/request.ts";
import type { ListItem } from "../model.ts";
import { locate } from "../paths.ts";
import { type ConfigReader, quoted } from "../reader.ts";
import { keyLines, type LineOf } from "../typed/key_lines.ts";
import { isTable, type KeyPath, type Table } from "../typed/shape.ts";
import { readToml } from "../typed/toml.ts";
import { COMPILER_NAMES } from "./compilers.ts";
import { findFaults, SYSTEM_NAMES } from "./shape.ts";

export interface FpmManifest {
  readonly file: string;
  readonly name: string;
  readonly version?: string;
  /** The file that holds the version, if one does. */
  readonly versionFile?: ListItem;
  readonly top: Section;
  /** The variants of each feature, from the general to the particular. */
  readonly features: ReadonlyMap<string, readonly Section[]>;
  /** The features of each profile. */
  readonly profiles: ReadonlyMap<string, ManifestSetting>;
}

export interface Section {
  readonly origin: Origin;
  /** The compilers and systems that it is for. All must match. */
  readonly conditions: readonly string[];
  readonly settings: readonly ManifestSetting[];
  readonly programs: readonly ListedProgram[];
  readonly dependencies: readonly DependencyRequest[];
}

export interface ManifestSetting {
  /** Its dotted path in the section, such as "build.link". */
  readonly key: string;
  /** A string is held as a list of one. A table is `true`, and its members follow it. */
  readonly value: boolean | readonly string[];
  readonly origin: Origin;
}

const PROGRAM_TABLES = ["executable", "example", "test"] as const;

export interface ListedProgram {
  readonly table: typeof PROGRAM_TABLES[number];
  readonly name: string;
  readonly folder?: string;
  readonly main: string;
  readonly links: readonly string[];
  readonly origin: Origin;
}

/** The metapackages that are installed libraries. Each is a name for `libraries` too. */
const INSTALLED = ["openmp", "mpi", "hdf5", "netcdf", "blas"];
/** Those that stand for a repository. */
const FETCHED: ReadonlyMap<string, Partial<DependencyRequest>> = new Map([
  ["stdlib", { git: "https://github.com/fortran-lang/stdlib", branch: "stdlib-fpm" }],
  ["minpack", { git: "https://github.com/fortran-lang/minpack", tag: "v2.0.0-rc.1" }],
]);

const NAME = /^[a-z][\w-]*$/i;
const PLAIN_KEYS = /^(build|fortran|library|install|preprocess(or)?|.*flags|platform|requires)$/;

/** `file` is named at `from`. Any error in it ends the reading of the configuration. */
export function readManifest(file: string, from: Origin, reader: ConfigReader): FpmManifest {
  const text = reader.at(from, () => reader.enter(file, from));
  if (text !== undefined) reader.leave();
  const data = text === undefined ? undefined : readToml(text, file, reader);
  reader.throwErrors();
  const manifest = new ManifestReader(file, keyLines(text!, "toml"), reader).read(data as Table);
  reader.throwErrors();
  return manifest;
}

const listOf = <T>(value: T | readonly T[] | undefined) => [value ?? []].flat() as T[];
const membersOf = (table: unknown) => Object.entries(isTable(table) ? table : {});

class ManifestReader {
  readonly #folder: string;

  constructor(
    private readonly file: string,
    private readonly lineOf: LineOf,
    private readonly reader: ConfigReader,
  ) {
    this.#folder = dirname(file);
  }

  read(data: Table): FpmManifest {
    for (const { path, message, notes = [] } of findFaults(data)) {
      this.#error(path, message, ...notes);
    }
    this.reader.throwErrors();
    const features = membersOf(data.features).map(([name, table]) => {
      const variants = this.#readVariants(table as Table, ["features", name], []);
      return [name, variants.sort((a, b) => rankOf(a) - rankOf(b))] as const;
    });
    const profiles = membersOf(data.profiles).map(([key, names]) => {
      const origin = this.#origin(["profiles", key]);
      return [key, { key, value: listOf(names as string[]), origin }] as const;
    });
    return {
      file: this.file,
      name: this.#readName(data, []),
      ...this.#readVersion(data.version as string | undefined),
      top: this.#readSection(data, [], []),
      features: new Map(features),
      profiles: new Map(profiles),
    };
  }

  #readName({ name }: Table, path: KeyPath): string {
    if (typeof name !== "string") {
      this.#error(path, "there is no name", 'Add a line such as: name = "solver"');
    } else if (path.length === 0 ? !NAME.test(name) : /^\.*$|[/\p{Cc}]/u.test(name)) {
      const remedy = "Start with a letter, and go on with letters, digits, '_' and '-'.";
      this.#error([...path, "name"], `${quoted(name)} cannot be a name`, remedy);
    }
    return String(name);
  }

  /** It is a number, or the name of a file whose first line is one. */
  #readVersion(written: string | undefined): Pick<FpmManifest, "version" | "versionFile"> {
    if (written === undefined || /^\d+(\.\d+)*$/.test(written)) return { version: written };
    const path = locate(this.#folder, written);
    const info = attempt(() => Deno.statSync(path));
    const isShortFile = info?.isFile && info.size < 1 << 16;
    const text = isShortFile ? attempt(() => Deno.readTextFileSync(path)) ?? "" : written;
    const version = /^\d[\w.+-]*/.exec(text.trim())?.[0];
    if (version === undefined) {
      const message = `${quoted(written)} is neither a version nor a file that holds one`;
      this.#error(["version"], message, "Write it like 1.2.0.");
    }
    if (!isShortFile) return { version };
    return { version, versionFile: { word: path, origin: this.#origin(["version"]) } };
  }

  #readVariants(table: Table, path: KeyPath, conditions: readonly string[]): Section[] {
    const inner = membersOf(table)
      .filter(([key]) => COMPILER_NAMES.includes(key) || SYSTEM_NAMES.includes(key))
      .flatMap(([key, variant]) =>
        this.#readVariants(variant as Table, [...path, key], [...conditions, key])
      );
    return [this.#readSection(table, path, conditions), ...inner];
  }

  #readSection(table: Table, path: KeyPath, conditions: readonly string[]): Section {
    const settings = membersOf(table).filter(([key]) => PLAIN_KEYS.test(key))
      .flatMap(([key, value]) => this.#flatten(key, value, [...path, key]));
    const dependencies: DependencyRequest[] = [];
    const programs: ListedProgram[] = [];

    const takeDependencies = (holder: Table, at: KeyPath, key: string, testsOnly: boolean) => {
      for (const [name, given] of membersOf(holder[key])) {
        const here = [...at, key, name];
        if (given === "*" && INSTALLED.includes(name)) {
          settings.push({ key: "metapackages", value: [name], origin: this.#origin(here) });
        } else if (isTable(given) && given.namespace === undefined) {
          dependencies.push({ ...this.#readDependency(name, given, here), testsOnly });
        } else if (given === "*" && FETCHED.has(name)) {
          dependencies.push({ ...FETCHED.get(name), name, origin: this.#origin(here), testsOnly });
        } else this.#refuseDependency(name, given, here);
      }
    };

    takeDependencies(table, path, "dependencies", false);
    takeDependencies(table, path, "dev-dependencies", true);
    for (const kind of PROGRAM_TABLES) {
      for (const [i, program] of listOf(table[kind] as Table[]).entries()) {
        const here = Array.isArray(table[kind]) ? [...path, kind, i] : [...path, kind];
        programs.push({
          table: kind,
          name: this.#readName(program, here),
          folder: program["source-dir"] as string | undefined,
          main: program.main as string | undefined ?? "main.f90",
          links: listOf(program.link as string[]),
          origin: this.#origin(here),
        });
        takeDependencies(program, here, "dependencies", kind === "test");
      }
    }
    return { origin: this.#origin(path), conditions, settings, programs, dependencies };
  }

  #flatten(key: string, value: unknown, path: KeyPath): ManifestSetting[] {
    const origin = this.#origin(path);
    if (typeof value === "boolean") return [{ key, value, origin }];
    if (!isTable(value)) return [{ key, value: listOf(value).map(String), origin }];
    const members = membersOf(value)
      .flatMap(([name, member]) => this.#flatten(`${key}.${name}`, member, [...path, name]));
    return [{ key, value: true, origin }, ...members];
  }

  #readDependency(name: string, table: Table, at: KeyPath): DependencyRequest {
    const { path, git, tag, branch, rev, profile } = table as Record<string, string | undefined>;
    const asked = this.#flatten("preprocess", table.preprocess ?? {}, [...at, "preprocess"]);
    const macros = asked.find(({ key }) => key === "preprocess.cpp.macros");
    for (const { key, value, origin } of asked) {
      if (value === true || key === macros?.key) continue;
      const remedy = `Move it to the manifest of ${quoted(name)}.`;
      this.reader.warn(origin, `${key} is not passed on to a dependency`, remedy);
    }
    return {
      name,
      origin: this.#origin(at),
      path: path === undefined ? undefined : locate(this.#folder, path),
      git,
      tag,
      branch,
      rev,
      macros: macros?.value as readonly string[] | undefined,
      features: table.features === undefined ? undefined : listOf(table.features as string[]),
      profile,
    };
  }

  #refuseDependency(name: string, given: unknown, path: KeyPath): void {
    const example = `${name} = { git = "ADDRESS", tag = "v1.0" }`;
    if (isTable(given)) {
      const remedy = `Give its repository or its folder instead, as in: ${example}`;
      return this.#error(path, "bld does not fetch from fpm's registry", remedy);
    }
    const names = [...INSTALLED, ...FETCHED.keys()];
    if (names.includes(name)) {
      return this.#error(path, "a metapackage has no versions", `Write: ${name} = "*"`);
    }
    const remedy = `Choose from ${names.join(", ")}; or say where it is, as in: ${example}`;
    this.#error(path, `${quoted(name)} is not a metapackage`, remedy);
  }

  #error(path: KeyPath, message: string, ...notes: string[]): void {
    const key = path.filter((step) => typeof step === "string").join(".");
    this.reader.error(this.#origin(path), key ? `${key}: ${message}` : message, ...notes);
  }

  #origin(path: KeyPath): Origin {
    const line = this.lineOf(path);
    return line ? { file: this.file, line } : { file: this.file };
  }
}

/** The variant for all comes first, then that for a compiler, for a system, and for both. */
function rankOf({ conditions }: Section): number {
  return conditions.reduce((sum, name) => sum + (SYSTEM_NAMES.includes(name) ? 2 : 1), 0);
}
