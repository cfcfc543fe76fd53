// The steps that pre-process sources, which must run before the rest can be planned.

import { attempt, resolveThroughLinks } from "../../base/disk.ts";
import { basename, dirname } from "../../base/path.ts";
import { BldError } from "../../base/problem.ts";
import { looseWords, quote } from "../../base/shell.ts";
import type { Source } from "../../sources/discover.ts";
import { isFreeForm } from "../../sources/types.ts";
import { commandLine, type Part } from "../../tools/command.ts";
import type { ToolInfo } from "../../tools/toolchain.ts";
import { arranged, type ToolSettings } from "../conventions.ts";
import { findInputs, type IncludeContext, inputFields } from "../dependencies/includes.ts";
import { type Step, step } from "../plan.ts";
import { type Project, sourceName, warnOrRefuse, writtenPath } from "../project.ts";

/** Options that take the next word as their value. */
const TAKES_VALUE =
  /^-([DUIAxB]|include|imacros|i(system|quote|dirafter|prefix|withprefix\w*|sysroot)|M[FTQ]|Xpreprocessor|-param|-sysroot|arch|target)$/;

export function preprocessSteps(includes: IncludeContext): Step[] {
  const { project } = includes;
  const { conventions, folders, tools } = project;
  const { runsInPlace } = conventions;
  const checked = new Set<string>();
  return project.sources.flatMap((source) => {
    const output = conventions.preprocessedPath(source);
    if (!output) return [];
    const tool = conventions.tool("preprocess", source);
    const { program, flags, keys, paths, includeOption } = tool;
    const cwdFor = (path: string) => runsInPlace ? folders.tmp : dirname(path);
    const [cwd, options] = [cwdFor(source.path), commandLine([flags, keys, paths])];
    const info = tools.info(program, options, cwd, "unless a script", includeOption);
    const run = { source, input: source.path, mode: "directives", info, cwd } as const;
    const read = findInputs(includes, run);
    const parts = arranged(conventions.shapes.preprocess, {
      program,
      flags,
      keys,
      includes: { text: tool.includes(read.folders), local: true },
      paths,
      source: runsInPlace
        ? { text: quote(sourceName(project, read.path)), local: true }
        : { text: quote(basename(read.path).replace(/^[-@]/, "./$&")) },
    });
    const line = commandLine(parts.slice(0, -1));
    if (!checked.has(line)) refuseOperands(source, tool, parts.slice(1, -1));
    checked.add(line);
    warnOrRefuse(project, read.warnings);
    warnOfLostText(project, source, tool, info);
    return [
      ...read.steps,
      step({
        ...inputFields(run, read),
        kind: "preprocess",
        output,
        commands: [{ cwd: cwdFor(read.path), parts }],
        inputs: read.inputs,
        unresolved: read.unresolved,
      }),
    ];
  });
}

/** Given a second operand, cpp and fpp take it for their output, and the source would be lost. */
function refuseOperands(source: Source, tool: ToolSettings, options: readonly Part[]): void {
  const program = looseWords(tool.program.text);
  const last = program.findLastIndex((word) => /(^|[/_-])[cf]pp[-.\d]*$/.test(word));
  const words = [...last < 0 ? [] : program.slice(last + 1), ...looseWords(commandLine(options))];
  // A compiler driver takes every operand for an input.
  if (last < 0 && [...program, ...words].includes("-E")) return;
  const stray = words.find((word, i) =>
    (word === "-" || !/^(-|\d?[<>])/.test(word)) && !TAKES_VALUE.test(words[i - 1] ?? "") &&
    !/^\d?[<>]+$/.test(words[i - 1] ?? "") && !isOptionFile(word, source)
  );
  if (stray === undefined) return;
  const { label, origin } = (program.includes(stray) ? tool.program : tool.flags).setBy!;
  throw new BldError([{
    message: `'${stray}' in ${label} is not an option`,
    origin,
    notes: [
      `The pre-processor would read it, and overwrite ${source.path}.`,
      "Remove it, or join it to its option, as in -Ifolder or -DKEY.",
    ],
  }]);
}

/** Whether `word` is an `@file` that holds options alone. */
function isOptionFile(word: string, source: Source): boolean {
  if (!word.startsWith("@")) return false;
  const text = attempt(() =>
    Deno.readTextFileSync(resolveThroughLinks(dirname(source.path), word.slice(1)))
  );
  return text !== undefined &&
    looseWords(text).every((each, i, all) =>
      /^-./.test(each) || TAKES_VALUE.test(all[i - 1] ?? "")
    );
}

/** To a C pre-processor, Fortran's `//` opens a comment. What is left may still compile. */
function warnOfLostText(
  { scanner, warn }: Project,
  source: Source,
  tool: ToolSettings,
  info: ToolInfo,
): void {
  const keepsText = info.words.some((word) =>
    /^--?(traditional(-cpp)?|CC?|ansi|std=c(89|90)|x.*)$/.test(word)
  );
  if (source.type.kind === "c" || !info.family.reportsHeaders || keepsText) return;
  const { line } = scanner.ask("concatenation", [source.path], isFreeForm(source.type));
  if (line === 0) return;
  warn({
    message: "the pre-processor takes // for a C comment, and drops the rest of the line",
    origin: { file: writtenPath(source), line },
    notes: [`Add -traditional to ${tool.flags.setBy?.label}.`],
  });
}
