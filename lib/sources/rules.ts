// Rules: commands that make sources and headers. This reads them, and checks them, as jobs to run.

import type { Files } from "../base/files.ts";
import { basename, relative, resolve, stem } from "../base/path.ts";
import { isPattern, matchingPaths } from "./patterns.ts";
import { BldError, type Origin } from "../base/problem.ts";
import { settingName } from "../config/advice.ts";
import {
  type Config,
  declared,
  type Folders,
  foldersOf,
  homeOf,
  items,
  type ListItem,
} from "../config/model.ts";

/** Such as `{in}` or `{out2}`, with its name and number. The shell's `${in}` is none. */
export const PLACEHOLDER = /(?<!\$)\{(in|out|each|stem)(\d*)\}/g;

/** One run of a rule's command. */
export interface RuleJob {
  readonly rule: string;
  readonly command: string;
  /** Where the command is declared. */
  readonly origin: Origin;
  /** Where it runs, and where its outputs lie. */
  readonly folder: string;
  /** The file of `each` that this run is for. */
  readonly item?: string;
  readonly inputs: readonly RuleInput[];
  readonly outputs: readonly string[];
}

/** What one word of a rule's inputs stands for: the user's files, another rule's, or a program. */
export type RuleInput =
  | { readonly kind: "files" | "outputs"; readonly paths: readonly string[] }
  | { readonly kind: "program"; readonly name: string; readonly origin: Origin };

export function generatedFolder({ root }: Folders): string {
  return `${root}/generated`;
}

/** The jobs of all rules, in the order of their declarations. */
export function readRules(config: Config, files: Files): RuleJob[] {
  const parts = config.entries.filter(({ key }) => /^(command|inputs|outputs|each)$/.test(key));
  const jobs: RuleJob[] = [];
  for (const [rule, [{ origin }]] of Map.groupBy(parts, ({ scope }) => scope)) {
    jobs.push(...readRule(config, files, rule, origin, jobs));
  }
  refuseSharedOutputs(jobs);
  return jobs;
}

function readRule(
  config: Config,
  files: Files,
  rule: string,
  start: Origin,
  earlier: readonly RuleJob[],
): RuleJob[] {
  const entry = declared(config, "command", rule);
  const outputs = items(config, "outputs", [rule]);
  if (!entry?.value || outputs.length === 0) {
    const key = entry?.value ? "outputs" : "command";
    refuse(`the rule ${rule} has no ${key}`, start, `Add ${settingName(start.file, key, rule)}.`);
  }
  const { origin } = entry;
  const command = String(entry.value);
  const folder = `${generatedFolder(foldersOf(config))}/${rule}`;
  const inputs = items(config, "inputs", [rule]).map((word) => readInput(word, files, earlier));
  const patterns = items(config, "each", [rule]);
  const counts = { in: inputs.length, out: outputs.length, each: Math.min(patterns.length, 1) };
  refuseEmptyPlaceholders(command, origin, { ...counts, stem: counts.each });

  const each = new Set(patterns.flatMap((pattern) => requireFiles(pattern, files)));
  return (patterns.length > 0 ? [...each] : [undefined]).map((item) => ({
    rule,
    command,
    origin,
    folder,
    item,
    inputs,
    outputs: outputs.map((word) => outputPath(word, folder, item)),
  }));
}

function readInput(input: ListItem, files: Files, earlier: readonly RuleJob[]): RuleInput {
  const { word, origin } = input;
  const outputs = earlier.flatMap(({ rule, folder, outputs }) =>
    outputs.filter((path) =>
      [relative(folder, path), `${rule}/${relative(folder, path)}`].includes(word)
    )
  );
  if (outputs.length > 0) return { kind: "outputs", paths: outputs };
  // A folder of that name is likely to hold the program's sources.
  const isFile = files.stat(resolve(homeOf(origin), word)).kind === "file";
  if (!isFile && !word.includes("/") && !isPattern(word)) {
    return { kind: "program", name: word, origin };
  }
  return { kind: "files", paths: requireFiles(input, files) };
}

/** The files that a path or a pattern stands for. A folder stands for all that is below it. */
function requireFiles({ word, origin }: ListItem, files: Files): string[] {
  const below = (path: string): string[] => {
    if (files.stat(path).kind === "file") return [path];
    const entries = [...files.list(path)].filter(([name, { isSymlink }]) =>
      !isSymlink || files.stat(`${path}/${name}`).kind === "file"
    );
    return entries.flatMap(([name]) => below(`${path}/${name}`));
  };
  const home = homeOf(origin);
  const isLiteral = files.stat(resolve(home, word)).kind !== "missing";
  const paths = (isLiteral ? [resolve(home, word)] : matchingPaths(word, home, files)).flatMap(
    below,
  );
  if (paths.length > 0) return paths;
  refuse(`'${word}' names no file`, origin, `Give its way from ${home}.`);
}

function outputPath({ word, origin }: ListItem, folder: string, item: string | undefined): string {
  if (word.includes("{stem}") && item === undefined) {
    refuse("{stem} stands for nothing here", origin, "List the rule's files under 'each'.");
  }
  const name = word.replaceAll("{stem}", () => stem(item!));
  if (name.split("/").some((part) => part === "" || part === "." || part === "..")) {
    const remedy = `Give a name such as ${basename(name) || "grid.h"}. It is made in ${folder}.`;
    refuse(`the output '${word}' does not lie in the rule's own folder`, origin, remedy);
  }
  return `${folder}/${name}`;
}

function refuseEmptyPlaceholders(
  command: string,
  origin: Origin,
  counts: Readonly<Record<string, number>>,
): void {
  for (const [whole, name, number] of command.matchAll(PLACEHOLDER)) {
    const position = number ? Number(number) : 1;
    if (position >= 1 && position <= counts[name]) continue;
    const list = { in: "inputs", out: "outputs" }[name] ?? "each";
    refuse(`${whole} stands for nothing`, origin, `The rule has ${counts[name]} under '${list}'.`);
  }
}

function refuseSharedOutputs(jobs: readonly RuleJob[]): void {
  const seen = new Set<string>();
  for (const { rule, origin, outputs } of jobs) {
    for (const path of outputs) {
      if (seen.has(path)) {
        const remedy = "Give each output a name of its own. With 'each', put {stem} in it.";
        refuse(`the rule ${rule} would make ${basename(path)} twice`, origin, remedy);
      }
      seen.add(path);
    }
  }
}

function refuse(message: string, origin: Origin, remedy: string): never {
  throw new BldError([{ message, origin, notes: [remedy] }]);
}
