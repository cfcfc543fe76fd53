// A rule may run a program of this build, which must be built before the rule's outputs exist. So
// the rules are run in rounds. A round's programs are built from the tree and from the outputs of
// the rounds before it.

import { basename } from "../../base/path.ts";
import { BldError } from "../../base/problem.ts";
import { suggest } from "../../base/spelling.ts";
import type { Source } from "../../sources/discover.ts";
import type { RuleJob } from "../../sources/rules.ts";
import type { Catalog } from "../catalog.ts";
import type { Project } from "../project.ts";

/** The jobs of each round. The first needs no program. A program sees the rules declared before its use. */
export function splitIntoRounds(jobs: readonly RuleJob[]): RuleJob[][] {
  const rounds: RuleJob[][] = [[]];
  /** The round from which each output and program is to be had. */
  const ready = new Map<string, number>();
  for (const job of jobs) {
    const next = rounds.length;
    const needed = job.inputs.flatMap((input) =>
      input.kind === "program"
        ? ready.getOrInsert(input.name, next)
        : input.paths.map((path) => ready.get(path) ?? 0)
    );
    const round = needed.reduce((a, b) => Math.max(a, b), 0);
    rounds[round] ??= [];
    rounds[round].push(job);
    for (const output of job.outputs) ready.set(output, round);
  }
  return rounds;
}

/** The project without the outputs of the `pending` jobs, and without the files that include them. */
export function projectBefore(project: Project, pending: readonly RuleJob[]): Project {
  const outputs = new Set(pending.flatMap((job) => job.outputs));
  const present = project.sources.filter(({ path }) => !outputs.has(path));
  const readers = new Map<string, Source[]>();
  for (const source of present.filter(({ type }) => type.kind !== "data")) {
    for (const name of project.scanner.ask("includedNames", [source.path])) {
      readers.getOrInsert(name, []).push(source);
    }
  }
  // Whatever includes a waiting file waits too, so the set grows while it is walked.
  const names = new Set(outputs.values().map(basename));
  const waiting = new Set<Source>();
  for (const name of names) {
    for (const reader of readers.get(name) ?? []) {
      waiting.add(reader);
      names.add(reader.name);
    }
  }
  // All that is worth a warning is met again when the whole is planned.
  return { ...project, sources: present.filter((source) => !waiting.has(source)), warn: () => {} };
}

/** The programs that these jobs run. It is an error if the catalog lacks one. */
export function programsOfRound(jobs: readonly RuleJob[], { targets }: Catalog): string[] {
  const programs = [...targets.values()].filter(({ kind }) => kind === "program")
    .map(({ name }) => name);
  const inputs = jobs.flatMap((job) => job.inputs).filter((input) => input.kind === "program");
  const unknown = inputs.find(({ name }) => !programs.includes(name));
  if (!unknown) return [...new Set(inputs.map(({ name }) => name))];
  throw new BldError([{
    message: `the input '${unknown.name}' is no file, no output of an earlier rule and no program`,
    origin: unknown.origin,
    notes: [
      ...suggest(unknown.name, programs),
      "A program can be an input only if it needs no output of this rule or of a later one.",
    ],
  }]);
}
