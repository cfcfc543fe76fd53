// The copies of git dependencies on disk: those that fpm has fetched, and bld's own.
//
// Each of bld's copies is a folder named after the address and reference that were asked for, with
// a record of its commit inside. It is made under another name and then renamed, so it is whole if
// it is there at all, and two builds may fetch it at once.

import { digestText } from "../../base/digest.ts";
import {
  attempt,
  discardFolder,
  makeFolder,
  remove,
  tempPathBeside,
  writeAtomically,
} from "../../base/disk.ts";
import { dirname, isInside, relative } from "../../base/path.ts";
import { parseToml, TomlError } from "../../deps.ts";
import { type Config, homeOf, text } from "../model.ts";
import { exists, realPath } from "../paths.ts";
import { refuse } from "../reader.ts";
import { isManifest, MANIFEST } from "../syntax.ts";
import { isTable } from "../typed/shape.ts";
import { checkOut, type GitSurroundings } from "./git.ts";
import { type DependencyRequest, describeSource, referenceOf } from "./request.ts";

const RECORD = ".bld-fetched";
/** Every later release must read this format, or migrate it. */
const FORMAT = 1;
const DAY_MS = 24 * 60 * 60 * 1000;

export interface Copy {
  readonly folder: string;
  readonly commit: string;
}

export class Copies {
  /** The folder in which fpm would build. */
  readonly #buildFolder: string;
  readonly #own: string;

  constructor(config: Config) {
    this.#buildFolder = buildFolderOf(config);
    this.#own = `${this.#buildFolder}/bld-dependencies`;
  }

  /** The folder that fpm has fetched, unless its record shows that it asked for something else. */
  fetchedByFpm(request: DependencyRequest): string | undefined {
    const folder = `${this.#buildFolder}/dependencies/${request.name}`;
    if (!exists(`${folder}/${MANIFEST}`)) return undefined;
    const record = readFpmRecords(`${this.#buildFolder}/cache.toml`)[request.name];
    if (!isTable(record)) return folder;
    const isSame = record.git === request.git && record.obj === referenceOf(request);
    return isSame ? folder : undefined;
  }

  fetchedByBld(request: DependencyRequest): Copy | undefined {
    const folder = this.#folderFor(request);
    const record = readRecord(`${folder}/${RECORD}`);
    if (Number(record?.format) > FORMAT) {
      refuse(`${folder} was fetched by a newer bld`, "Upgrade bld, or delete that folder.");
    }
    return typeof record?.commit === "string" ? { folder, commit: record.commit } : undefined;
  }

  /** Fetches a copy, in place of any that bld has. `dropped` are links that led out of it. */
  fetch(request: DependencyRequest, surroundings: GitSurroundings): Copy & { dropped: string[] } {
    const folder = this.#folderFor(request);
    const created = [this.#own, this.#buildFolder].filter((path) => !exists(path));
    const draft = tempPathBeside(folder);
    try {
      makeFolder(draft);
      const files = `${draft}/files`;
      const commit = checkOut(request, `${draft}/git`, files, surroundings);
      const dropped = linksLeadingOut(files);
      for (const path of [...dropped, RECORD]) discardFolder(`${files}/${path}`);
      const record = { format: FORMAT, source: describeSource(request), commit };
      writeAtomically(`${files}/${RECORD}`, `${JSON.stringify(record)}\n`);
      if (this.fetchedByBld(request)?.commit !== commit) {
        attempt(() => Deno.renameSync(folder, `${draft}/old`));
        moveUnlessPresent(files, folder);
      }
      writeAtomically(`${this.#own}/.gitignore`, "*\n");
      this.#removeAbandonedDrafts();
      return { folder, commit, dropped };
    } finally {
      discardFolder(draft);
      // Only an empty folder goes, which is what a failed fetch has left.
      created.forEach(remove);
    }
  }

  #folderFor({ name, git, tag, branch, rev }: DependencyRequest): string {
    const digest = digestText(JSON.stringify([git, tag, branch, rev]));
    return `${this.#own}/${name}-${digest.slice(0, 8)}`;
  }

  /** A process that is killed cannot remove its draft. */
  #removeAbandonedDrafts(): void {
    for (const { name } of Deno.readDirSync(this.#own)) {
      const path = `${this.#own}/${name}`;
      const changed = attempt(() => Deno.lstatSync(path).mtime?.getTime()) ?? Date.now();
      if (name.startsWith(".bld-") && Date.now() - changed > DAY_MS) discardFolder(path);
    }
  }
}

/** The builds of all profiles share their dependencies, if their roots lie in one `build`. */
function buildFolderOf(config: Config): string {
  const root = text(config, "root");
  if (isManifest(config.file)) return dirname(root);
  const usual = `${homeOf(config)}/build`;
  return isInside(usual, root) ? usual : root;
}

function readRecord(file: string): { format?: unknown; commit?: unknown } | undefined {
  try {
    return JSON.parse(Deno.readTextFileSync(file));
  } catch {
    return undefined;
  }
}

function readFpmRecords(file: string): Record<string, unknown> {
  try {
    return parseToml(attempt(() => Deno.readTextFileSync(file)) ?? "");
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    return {};
  }
}

/** Another build may have fetched the same in the meantime. */
function moveUnlessPresent(from: string, to: string): void {
  try {
    Deno.renameSync(from, to);
  } catch (error) {
    if (!exists(`${to}/${RECORD}`)) throw error;
  }
}

/** The symbolic links below `top` that lead to nothing inside it, by their paths from there. */
function linksLeadingOut(top: string, folder = top): string[] {
  return [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory, isSymlink }) => {
    const path = `${folder}/${name}`;
    if (isDirectory) return linksLeadingOut(top, path);
    const leadsOut = isSymlink && !isInside(realPath(top)!, realPath(path) ?? "");
    return leadsOut ? [relative(top, path)] : [];
  });
}
