// Reads what an `fpm.toml` says of a project's layout, with those of the projects that it depends on.

import { attempt } from "../../base/disk.ts";
import { resolve, stem } from "../../base/path.ts";
import { exists, realPath } from "../../config/paths.ts";
import { ConfigReader } from "../../config/reader.ts";
import { isTable, type Table } from "../../config/typed/shape.ts";
import { readToml } from "../../config/typed/toml.ts";
import { isWellKnown } from "../../tools/libraries.ts";

export interface Manifest {
  readonly name?: string;
  readonly version?: string;
  /** The folders to read, with those of the dependencies that are at hand. */
  readonly folders: string[];
  /** Those among them that only the tests need. */
  readonly testFolders: string[];
  /** The folders in which every main program is to be built. */
  readonly searched: string[];
  /** The programs that it lists, by source. */
  readonly programs: Map<string, { readonly name: string; readonly isTest: boolean }>;
  /** Whether lower-case extensions are pre-processed too. */
  preprocesses: boolean;
  readonly macros: string[];
  /** Libraries to link, and those among its dependencies that are installed, not fetched. */
  readonly links: string[];
  readonly externalModules: string[];
  /** The dependencies that are not at hand, each with where it is to be had. */
  readonly absent: Map<string, { readonly from?: string; readonly forTests: boolean }>;
}

/** The tables of programs, each with its usual folder, switch, and what follows the project's name. */
const KINDS = [
  ["executable", "app", "auto-executables", ""],
  ["example", "example", "auto-examples", "-demo"],
  ["test", "test", "auto-tests", "-test"],
] as const;

const table = (value: unknown): Table => isTable(value) ? value : {};
const strings = (value: unknown): string[] =>
  [value].flat().filter((each) => typeof each === "string");
const string = (value: unknown): string | undefined => strings(value)[0] || undefined;

export function readManifest(top: string): Manifest | undefined {
  if (!exists(`${top}/fpm.toml`)) return undefined;
  const data = parse(top);
  const name = string(data.name);
  const manifest: Manifest = {
    name,
    version: versionOf(top, data),
    folders: [],
    testFolders: [],
    searched: [],
    programs: new Map(),
    preprocesses: false,
    macros: [],
    links: [],
    externalModules: [],
    absent: new Map(),
  };
  const taken = new Set<string | undefined>();

  function takeFolder(folder: string, forTests: boolean): void {
    if (!exists(folder)) return;
    manifest.folders.push(folder);
    if (forTests) manifest.testFolders.push(folder);
  }

  function takeLibrary(folder: string, data: Table, forTests: boolean): void {
    taken.add(realPath(folder));
    const [build, cpp] = [table(data.build), table(data.preprocess).cpp];
    takeFolder(resolve(folder, string(table(data.library)["source-dir"]) ?? "src"), forTests);
    for (const each of strings(table(data.library)["include-dir"] ?? "include")) {
      takeFolder(resolve(folder, each), forTests);
    }
    manifest.preprocesses ||= cpp !== undefined;
    const version = () => versionOf(folder, data) ?? "0";
    manifest.macros.push(
      ...strings(table(cpp).macros).map((macro) => macro.replace("{version}", version)),
    );
    manifest.links.push(...strings(build.link));
    manifest.externalModules.push(...strings(build["external-modules"]));
    takeDependencies(folder, data.dependencies, forTests);
  }

  function takeDependencies(folder: string, dependencies: unknown, forTests: boolean): void {
    for (const [name, where] of Object.entries(table(dependencies))) {
      const { path, git, tag, rev, branch } = table(where);
      const local = string(path) && resolve(folder, string(path)!);
      if (local && exists(local)) {
        if (!taken.has(realPath(local))) takeLibrary(local, parse(local), forTests);
      } else if (!isTable(where) && isWellKnown(name)) manifest.links.push(name);
      else {
        const from = strings([path ?? git, tag ?? rev ?? branch]).join(" at ") || undefined;
        manifest.absent.getOrInsert(name, { from, forTests });
      }
    }
  }

  takeLibrary(top, data, false);
  for (const [kind, usual, automatic, suffix] of KINDS) {
    const isTest = kind === "test";
    if (table(data.build)[automatic] !== false) {
      const folder = `${top}/${usual}`;
      takeFolder(folder, isTest);
      manifest.searched.push(folder);
      if (name) manifest.programs.set(`${folder}/main.f90`, { name: name + suffix, isTest });
    }
    for (const program of [data[kind] ?? []].flat().map(table)) {
      const folder = resolve(top, string(program["source-dir"]) ?? usual);
      const main = resolve(folder, string(program.main) ?? "main.f90");
      // A folder that tests share with other code is not theirs alone.
      takeFolder(folder, isTest && !manifest.folders.includes(folder));
      manifest.programs.set(main, { name: string(program.name) ?? stem(main), isTest });
      manifest.links.push(...strings(program.link));
      takeDependencies(top, program.dependencies, isTest);
    }
  }
  takeDependencies(top, data["dev-dependencies"], true);
  // With none of the folders that it implies, it says nothing of which programs to build.
  if (manifest.folders.length === 0) manifest.searched.push(top);
  return manifest;
}

function parse(folder: string): Table {
  const file = `${folder}/fpm.toml`;
  if (!exists(file)) return {};
  const reader = new ConfigReader(folder, () => undefined, () => {});
  const data = reader.at({ file }, () => readToml(reader.enter(file, { file }), file, reader));
  reader.throwErrors();
  return table(data);
}

/** It is a number, or the name of a file that holds one. */
function versionOf(folder: string, data: Table): string | undefined {
  const written = string(data.version) ?? "";
  const path = resolve(folder, written);
  const text = attempt(() => Deno.statSync(path).isFile && Deno.readTextFileSync(path)) || written;
  return /^\d[\w.+-]*/.exec(text.trim())?.[0];
}
