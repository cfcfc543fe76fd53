// Turns a failed step into a diagnostic that names the cause, in terms of the user's own files.

import { toText } from "../base/bytes.ts";
import { attempt } from "../base/disk.ts";
import { basename, shorten } from "../base/path.ts";
import type { Origin, Problem } from "../base/problem.ts";
import { suggest } from "../base/spelling.ts";
import type { Plan, Step, Unresolved } from "../plan/plan.ts";

export interface Failure {
  readonly step: Step;
  /** The command that failed, and how it ended. */
  readonly command: string;
  readonly ending: string;
  readonly printed: string;
}

const DOING = { compile: "compiling", preprocess: "pre-processing", link: "linking" };
const UNDEFINED_SYMBOL =
  /undefined (?:reference to [`'‘]|symbol: )([\w$.]+)|^\s*"_([\w$]+)", referenced from/gm;
const MAX_HINTS = 10;

export function diagnose(plan: Plan, { step, command, ending, printed }: Failure): Problem[] {
  const { kind, original, output } = step;
  const doing = kind in DOING ? DOING[kind as keyof typeof DOING] : "making";
  const subject = kind === "compile" || kind === "preprocess" ? original?.name : undefined;
  const shown = command.length > 2000 ? `${command.slice(0, 2000)} ...` : command;
  const origin = subject ? firstError(step, printed) : undefined;
  const notes = [`$ ${shown}`];
  if (printed.trim()) notes.push(printed.trimEnd());
  if (ending.includes("SIGKILL")) notes.push("It may have run out of memory: try a smaller -j.");
  if (origin?.line && linesOf(origin.file)[origin.line - 1]?.includes("\u00a0")) {
    notes.push(`Line ${origin.line} has a non-breaking space, which compilers take for no blank.`);
  }
  const message = `${doing} ${subject ?? basename(output)} failed (${ending})`;
  const causes = kind === "link"
    ? undefinedSymbols(plan, step, printed)
    : missing(plan, step, printed);
  return [{ message, origin, notes }, ...causes.slice(0, MAX_HINTS)];
}

/** The warning for an input that was edited while the build ran. */
export function changedDuringBuild(file: string): Problem {
  const message = "this changed during the build, so what was made from it may be out of date";
  return { message, origin: { file }, notes: ["Build again."] };
}

/** The place in the user's file of the first error that the tool reports in its source. */
function firstError(step: Step, printed: string): Origin | undefined {
  if (!step.original || !step.source) return undefined;
  const name = RegExp.escape(basename(step.source));
  const places = [...printed.matchAll(new RegExp(`(?:^|/)${name}[:(](\\d+)`, "gm"))];
  const error = printed.search(/\berror\b/i);
  const line = Number((places.findLast(({ index }) => index <= error) ?? places[0])?.[1]);
  return inOriginal(step, { file: step.source, line: line || undefined });
}

/** A place in a pre-processed file, found again in the original by its text. */
function inOriginal({ source, original }: Step, origin: Origin): Origin {
  if (!original || origin.file !== source || source === original.path) return origin;
  const processed = linesOf(source).slice(0, origin.line ?? 0);
  const text = processed.at(-1);
  const matches = linesOf(original.path).flatMap((line, i) => text && line === text ? [i + 1] : []);
  const earlier = processed.filter((line) => line === text).length - 1;
  return { file: original.path, line: matches[earlier] };
}

function linesOf(path: string): string[] {
  const text = toText(attempt(() => Deno.readFileSync(path)) ?? new Uint8Array());
  return text.split("\n").map((line) => line.replace(/^[ \t]+/, "").trimEnd());
}

/** The modules and includes that were not found, and that the tool complains of. */
function missing(plan: Plan, step: Step, printed: string): Problem[] {
  const complaints = printed.split("\n").filter((line) =>
    /error|cannot|can't|not found|no such/i.test(line)
  ).join("\n");
  const named = ({ name }: Unresolved) =>
    new RegExp(`(?<![\\w])${RegExp.escape(name)}(?![\\w])`, "i").test(complaints);
  const distinct = new Map(
    step.unresolved.filter(named).reverse().map((each) => [each.name, each]),
  );
  return [...distinct.values()].map(({ kind, name, origin, searched }) => {
    const known = [...plan.targets.values()].flatMap((target) =>
      kind === "module" ? target.defines ?? [] : target.kind === "include" ? [target.name] : []
    );
    const folders = searched.map((folder) => shorten(plan.folders.root, folder));
    return {
      message: kind === "module" ? `no source defines the module ${name}` : `cannot find ${name}`,
      origin: inOriginal(step, origin),
      notes: [
        `Looked in the sources, and in: ${[...new Set(folders)].join(", ")}`,
        ...suggest(name, known),
        "Add its source to the build, or its folder to the flags with -I.",
      ],
    };
  });
}

function undefinedSymbols(plan: Plan, step: Step, printed: string): Problem[] {
  const symbols = new Set(
    [...printed.matchAll(UNDEFINED_SYMBOL)].map((match) => match[1] ?? match[2]),
  );
  const unlinked = new Map(
    [...plan.targets.values()].filter(({ output }) => !step.inputs.includes(output))
      .flatMap((target) => (target.defines ?? []).map((name) => [name, target] as const)),
  );
  const program = basename(step.output);
  return [...symbols].flatMap((symbol) => {
    const target = unlinked.get(symbol) ?? unlinked.get(symbol.replace(/_+$/, "").toLowerCase());
    if (!target?.source) return [];
    // A declaration for one program replaces the one for all, so extend whichever is in force.
    const label = plan.targets.get(program)?.ownExeDep ? `exe_dep::${program}` : "exe_dep";
    return [{
      message:
        `this file defines ${symbol}, but is not linked into ${program}: calls are not followed`,
      origin: { file: target.source },
      notes: [
        `Add to the configuration: ${label} ${target.name}`,
        `or to the file that calls it: ! DEPENDS ON: ${target.name}`,
      ],
    }];
  });
}
