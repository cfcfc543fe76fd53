// The compilation database (`compile_commands.json`) that editors and language servers read.
//
// A build keeps one up to date if it lies in a usual place or was written to a place that is noted,
// and if it has entries for the build's objects. All its other entries are left as they are.

import { attempt, writeIfChanged } from "../base/disk.ts";
import type { Files } from "../base/files.ts";
import { isInside } from "../base/path.ts";
import { looseWords } from "../base/shell.ts";
import { readStore, writeStore } from "../base/store.ts";
import { type Config, foldersOf, homeOf, stateFolder } from "../config/model.ts";
import { realPath } from "../config/paths.ts";
import type { Plan } from "../plan/plan.ts";
import { commandLine } from "../tools/command.ts";
import type { Executor } from "./loop.ts";

export const DATABASE_FILE = "compile_commands.json";
const PLACES_FORMAT = "databases-1";

export interface CompileCommand {
  readonly directory: string;
  readonly file: string;
  readonly arguments: readonly string[];
  readonly output: string;
}

/** People edit the originals, so each entry names one, with the keys of its pre-processing step. */
export function compilationDatabase({ steps }: Plan): CompileCommand[] {
  return [...steps.values()].filter(({ kind }) => kind === "compile").map((step) => {
    const [{ cwd, parts }] = step.commands;
    const file = step.original!.path;
    const before = steps.get(step.source!)?.commands[0]?.parts.filter((part) => !part.local) ?? [];
    const keys = looseWords(commandLine(before)).filter((word, i, all) =>
      /^-([DUI]|include$)/.test(word) || /^-([DUI]|include)$/.test(all[i - 1] ?? "")
    );
    const words = looseWords(commandLine(parts.slice(0, -1)));
    // The arguments are run without a shell, so `VAR=x gfortran` needs `env` before it.
    if (/^\w+=/.test(words[0])) words.unshift("env");
    return { directory: cwd, file, arguments: [...words, ...keys, file], output: step.output };
  });
}

export function printDatabase(entries: readonly CompileCommand[]): string {
  return `${JSON.stringify(entries, null, 2)}\n`;
}

/** Has later builds of `config` keep the database at `path` up to date. */
export function noteDatabase(config: Config, path: string): void {
  for (const build of config.make?.steps ?? [config]) {
    if (placesOf(build).includes(path)) continue;
    writeStore(listPath(build), PLACES_FORMAT, [...notedPlaces(build), path]);
  }
}

/** `executor`, but bringing the databases up to date first, so that a failed build does so too. */
export function keepingDatabases(executor: Executor, config: Config, files: Files): Executor {
  return {
    execute(plan) {
      if (plan.phase === "targets") {
        for (const path of placesOf(config)) refreshDatabase(path, plan, files);
      }
      return executor.execute(plan);
    },
  };
}

function refreshDatabase(path: string, plan: Plan, files: Files): void {
  const file = realPath(path);
  if (!file) return;
  const entries = readEntries(file);
  const isOwn = (entry?: Partial<CompileCommand>) =>
    typeof entry?.output === "string" && isInside(plan.folders.obj, entry.output);
  if (!entries.some(isOwn)) return;
  // A build of some targets says nothing of the others' objects, as long as their sources exist.
  const stays = (entry: CompileCommand) =>
    !isOwn(entry) || !plan.steps.has(entry.output) && plan.possible.has(entry.output);
  const byOutput = new Map(compilationDatabase(plan).map((entry) => [entry.output, entry]));
  // Entries keep their places, so that builds of different targets leave the same file.
  const old = entries.flatMap((entry) => stays(entry) ? [entry] : byOutput.get(entry.output) ?? []);
  attempt(() => writeIfChanged(file, printDatabase([...new Set([...old, ...byOutput.values()])])));
  // If it is written again, perhaps with other flags, the next build must not take itself for done.
  files.refresh(file);
  files.digest(file);
}

function readEntries(file: string): CompileCommand[] {
  try {
    const data = JSON.parse(Deno.readTextFileSync(file));
    return Array.isArray(data) ? data : [];
  } catch {
    return [];
  }
}

function placesOf(config: Config): string[] {
  const usual = [foldersOf(config).root, homeOf(config)].map((it) => `${it}/${DATABASE_FILE}`);
  return [...new Set([...usual, ...notedPlaces(config)])];
}

function notedPlaces(config: Config): string[] {
  return readStore<string[]>(listPath(config), PLACES_FORMAT, Array.isArray) ?? [];
}

/** Cleaning leaves this list, as it leaves the databases. */
function listPath(config: Config): string {
  return `${stateFolder(foldersOf(config))}/databases`;
}
