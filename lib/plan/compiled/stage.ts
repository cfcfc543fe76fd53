// A temporary folder in which compilers can pre-process sources before the build has made anything.
//
// The headers that the build will copy into `inc` are not there yet, so a compiler is given a folder
// of links in its place. Sources that need the same links share one folder.

import { digestText } from "../../base/digest.ts";
import {
  attempt,
  discardFolder,
  makeFolder,
  makeScratchFolder,
  withParentFolder,
  writeAtomically,
} from "../../base/disk.ts";
import { basename, dirname, isInside, relative } from "../../base/path.ts";
import { tokens } from "../../base/shell.ts";
import { suffixOf } from "../../config/model.ts";
import { commandLine } from "../../tools/command.ts";
import { type ExpansionRequest, preprocessOnly } from "../../tools/expansion.ts";
import type { IncludeContext } from "../dependencies/includes.ts";
import { isFilledByBuild } from "../dependencies/search.ts";
import { declareInterface } from "../questions.ts";
import type { Compiler } from "../steps/compiler.ts";
import type { Question } from "./doubts.ts";

/** The name of a file in a folder, and the file that it stands for. */
type StandIn = readonly [name: string, original: string];

export class Stage {
  readonly folder: string;
  /** All the tree's headers, for the includes that macros name. It is searched last. */
  readonly allHeaders: string;
  /** Stand-ins for interface files, which cannot be generated before the units are known. */
  readonly interfaces: string;
  /** The folders and files that have been made. */
  readonly #made = new Set<string>();
  /** The files that are sure to be on disk. A preview holds the others only in memory. */
  readonly #onDisk: ReadonlySet<string>;

  constructor(private readonly context: IncludeContext) {
    const { folders, sources } = context.project;
    this.folder = makeScratchFolder(folders.tmp);
    this.allHeaders = `${this.folder}/headers`;
    this.interfaces = `${this.folder}/interfaces`;
    makeFolder(this.interfaces);
    this.#onDisk = new Set(
      sources.filter(({ template, rule }) => !template && !rule).map(({ path }) => path),
    );
  }

  [Symbol.dispose](): void {
    discardFolder(this.folder);
  }

  /** Puts in place what the compiler will look for, and gives the command that asks it. */
  prepare(question: Question): ExpansionRequest {
    const { files, folders } = this.context.project;
    const { compiler, read } = question;
    // Before the first build there is no working folder.
    const hasCwd = files.stat(compiler.cwd).kind === "folder";
    const first = read.folders.map((folder) =>
      isFilledByBuild(folders, folder) ? this.#placeHeaders(question, folder) : folder
    );
    const last = [
      ...hasCwd ? [] : compiler.info.includeFolders,
      ...read.lateFolders,
      this.#placeInterfaces(question),
      ...read.computedInclude ? [this.#placeAllHeaders(), folders.inc] : [],
    ];
    const ending = preprocessOnly(compiler.info.family, this.#placeSource(question), this.folder);
    const command = `${openCommand(compiler, first, last)} ${ending}`;
    return { command, cwd: hasCwd ? compiler.cwd : this.folder };
  }

  /** A source that may not be in its place yet is read here, with what will lie beside it. */
  #placeSource({ compiler: { source, input }, read }: Question): string {
    if (read.path === source.path && !source.template && !source.rule) return read.path;
    const beside = read.texts.filter(({ name, file }) =>
      name && isInside(dirname(read.path), file)
    );
    const folder = this.#placeTogether([
      [basename(read.path), input],
      ...beside.map(({ file, shown }): StandIn => [relative(dirname(read.path), file), shown]),
    ]);
    return `${folder}/${basename(read.path)}`;
  }

  /** Gives a stand-in for a folder that the build fills. */
  #placeHeaders({ read }: Question, folder: string): string {
    const copied = read.texts.filter(({ name, file }) => name && isInside(folder, file));
    return this.#placeTogether(copied.map(({ file, shown }) => [relative(folder, file), shown]));
  }

  #placeAllHeaders(): string {
    if (this.#made.has(this.allHeaders)) return this.allHeaders;
    const headers = [...this.context.headers];
    return this.#fill(this.allHeaders, headers.map(([name, { source }]) => [name, source.path]));
  }

  #placeInterfaces({ read }: Question): string {
    for (const { name } of read.unresolved) {
      const text = declareInterface(name, suffixOf(this.context.project.config, "interface"));
      const path = `${this.interfaces}/${name}`;
      if (!text || this.#made.has(path)) continue;
      writeAtomically(path, text);
      this.#made.add(path);
    }
    return this.interfaces;
  }

  /** Gives a folder that holds just these files. */
  #placeTogether(standIns: readonly StandIn[]): string {
    const folder = `${this.folder}/${digestText(standIns.toSorted().join("\0"))}`;
    return this.#made.has(folder) ? folder : this.#fill(folder, standIns);
  }

  #fill(folder: string, standIns: readonly StandIn[]): string {
    makeFolder(folder);
    this.#made.add(folder);
    for (const [name, original] of new Map(standIns)) {
      const path = `${folder}/${name}`;
      const target = this.#onDisk.has(original) ? original : this.#copyOnce(original);
      // Some file systems have no links.
      if (!makeLink(target, path)) this.#copy(original, path);
    }
    return folder;
  }

  #copyOnce(original: string): string {
    const copy = `${this.folder}/copies/${digestText(original)}`;
    if (!this.#made.has(copy)) this.#copy(original, copy);
    return copy;
  }

  #copy(original: string, path: string): void {
    attempt(() => writeAtomically(path, this.context.project.files.read(original)));
    this.#made.add(path);
  }
}

/** A compile's command without its source, searching the `first` folders before the flags' own. */
export function openCommand(
  compiler: Compiler,
  first: readonly string[],
  last: readonly string[],
): string {
  const { program, keys, paths, flags, includes, compileOption } = compiler;
  // -P would drop the line markers.
  const keptFlags = tokens(flags.text).filter((word) => word !== compileOption && word !== "-P");
  return [commandLine([program, keys]), includes(first), paths.text, ...keptFlags, includes(last)]
    .join(" ");
}

/** Tells whether it could. */
function makeLink(target: string, path: string): boolean {
  try {
    withParentFolder(path, () => Deno.symlinkSync(target, path));
    return true;
  } catch {
    return false;
  }
}
