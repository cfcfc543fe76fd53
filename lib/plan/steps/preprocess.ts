// The steps that pre-process sources, which must run before the rest can be planned.

import { toText } from "../../base/bytes.ts";
import { resolveThroughLinks } from "../../base/disk.ts";
import type { Files } from "../../base/files.ts";
import { basename, dirname } from "../../base/path.ts";
import { BldError } from "../../base/problem.ts";
import { looseWords, quote } from "../../base/shell.ts";
import { settingName } from "../../config/advice.ts";
import { homeOf, inForce } from "../../config/model.ts";
import type { Source } from "../../sources/discover.ts";
import { isFreeForm } from "../../sources/types.ts";
import { commandLine, type Part } from "../../tools/command.ts";
import type { ToolInfo } from "../../tools/toolchain.ts";
import { arranged, type ToolSettings } from "../conventions.ts";
import {
  findInputs,
  type IncludeContext,
  inputFields,
  type SourceInputs,
} from "../dependencies/includes.ts";
import { type Step, step } from "../plan.ts";
import { type Project, sourceName, warnOrRefuse, writtenPath } from "../project.ts";

/** Options that take the next word as their value. */
const TAKES_VALUE =
  /^-([DUIAxB]|include|imacros|i(system|quote|dirafter|prefix|withprefix\w*|sysroot)|M[FTQ]|Xpreprocessor|-param|-sysroot|arch|target)$/;

export function preprocessSteps(context: IncludeContext): Step[] {
  const { project } = context;
  const checked = new Set<string>();
  return project.sources.flatMap((source) => {
    const output = project.conventions.preprocessedPath(source);
    return output ? planPreprocessing(context, source, output, checked) : [];
  });
}

/** `checked` holds the command lines that are known to name no file but the source. */
function planPreprocessing(
  context: IncludeContext,
  source: Source,
  output: string,
  checked: Set<string>,
): Step[] {
  const { project } = context;
  const { conventions, folders, tools } = project;
  const tool = conventions.tool("preprocess", source);
  const { program, flags, keys, paths, includeOption } = tool;
  const cwdFor = (path: string) => conventions.runsInPlace ? folders.tmp : dirname(path);
  const cwd = cwdFor(source.path);
  const options = commandLine([flags, keys, paths]);
  const info = tools.info(program, options, cwd, "preprocessor", includeOption);
  const run = { source, input: source.path, mode: "directives", info, cwd } as const;
  const read = findInputs(context, run);
  const parts = commandParts(project, tool, read);

  const line = commandLine(parts.slice(0, -1));
  if (!checked.has(line)) refuseOperands(project, source, tool, parts.slice(1, -1));
  checked.add(line);
  warnOrRefuse(project, read.warnings);
  warnOfLostText(project, source, tool, info);
  const plain = step({
    ...inputFields(run, read),
    kind: "preprocess",
    output,
    commands: [{ cwd: cwdFor(read.path), parts }],
    inputs: read.inputs,
    unresolved: read.unresolved,
  });
  return [...read.steps, withFilter(project, source, plain)];
}

function commandParts(project: Project, tool: ToolSettings, read: SourceInputs): Part[] {
  const { shapes, runsInPlace } = project.conventions;
  const { program, flags, keys, paths } = tool;
  return arranged(shapes.preprocess, {
    program,
    flags,
    keys,
    includes: { text: tool.includes(read.folders), local: true },
    paths,
    lateIncludes: { text: tool.includes(read.lateFolders), local: true },
    source: runsInPlace
      ? { text: quote(sourceName(project, read.path)), local: true }
      : { text: quote(basename(read.path).replace(/^[-@]/, "./$&")) },
  });
}

/**
 * Passes the step's output through the source's filter, if it has one. A plain pipe would hide the
 * pre-processor's failure, and not every shell has `pipefail`, so the text goes by way of a variable.
 */
function withFilter({ config, files, tools }: Project, source: Source, plain: Step): Step {
  const entry = source.type.kind === "fortran" && inForce(config, "ppFilter", source.within);
  if (!entry || !entry.value) return plain;
  const { value, origin } = entry;
  const filter = {
    text: String(value),
    setBy: { label: settingName(origin.file, "ppFilter"), origin },
  };
  const home = homeOf(origin);
  const { marks, named } = tools.generatorInfo(filter, home);
  const [{ cwd, parts }] = plain.commands;
  const piping = `) && cd ${quote(home)} && printf '%s\\n' "$text" |`;
  return {
    ...plain,
    commands: [{ cwd, parts: [{ text: "text=$(" }, ...parts, { text: piping }, filter] }],
    inputs: [...plain.inputs, ...named.filter((path) => files.stat(path).kind === "file")],
    marks: [...plain.marks, ...marks],
  };
}

/** Given a second operand, cpp and fpp take it for their output, and the source would be lost. */
function refuseOperands(
  { files }: Project,
  source: Source,
  tool: ToolSettings,
  options: readonly Part[],
): void {
  const program = looseWords(tool.program.text);
  const last = program.findLastIndex((word) => /(^|[/_-])[cf]pp[-.\d]*$/.test(word));
  const words = [...last < 0 ? [] : program.slice(last + 1), ...looseWords(commandLine(options))];
  // A compiler driver takes every operand for an input.
  if (last < 0 && [...program, ...words].includes("-E")) return;
  const stray = words.find((word, i) =>
    (word === "-" || !/^(-|\d?[<>])/.test(word)) && !TAKES_VALUE.test(words[i - 1] ?? "") &&
    !/^\d?[<>]+$/.test(words[i - 1] ?? "") && !isOptionFile(files, word, source)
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
function isOptionFile(files: Files, word: string, source: Source): boolean {
  if (!word.startsWith("@")) return false;
  const path = resolveThroughLinks(dirname(source.path), word.slice(1));
  return files.stat(path).kind === "file" &&
    looseWords(toText(files.read(path))).every((option, i, all) =>
      /^-./.test(option) || TAKES_VALUE.test(all[i - 1] ?? "")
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
