// The compilation database (`compile_commands.json`) that editors and language servers read.

import { looseWords } from "../base/shell.ts";
import type { Plan } from "../plan/plan.ts";
import { commandLine } from "../tools/command.ts";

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
