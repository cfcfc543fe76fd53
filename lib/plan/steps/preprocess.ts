// The steps that pre-process sources, which must run before the rest can be planned.

import { attempt, resolveThroughLinks } from "../../base/disk.ts";
import { basename, dirname } from "../../base/path.ts";
import { BldError } from "../../base/problem.ts";
import { looseWords, quote } from "../../base/shell.ts";
import { settingName } from "../../config/advice.ts";
import { inForce } from "../../config/model.ts";
import type { Source } from "../../sources/discover.ts";
import { isFreeForm } from "../../sources/types.ts";
import { commandLine, type Part } from "../../tools/command.ts";
import type { ToolInfo } from "../../tools/toolchain.ts";
import { findInputs, type IncludeContext, inputFields } from "../dependencies/includes.ts";
import { type Step, step } from "../plan.ts";
import { preprocessedPath, type Project } from "../project.ts";

const KEYS = {
  fortran: ["fpp", "fppflags", "fppkeys", "fppDefine", "fppInclude"],
  c: ["cpp", "cppflags", "cppkeys", "cppDefine", "cppInclude"],
} as const;

/** Options that take the next word as their value. */
const TAKES_VALUE =
  /^-([DUIAxB]|include|imacros|i(system|quote|dirafter|prefix|withprefix\w*|sysroot)|M[FTQ]|Xpreprocessor|-param|-sysroot|arch|target)$/;

export function preprocessSteps(includes: IncludeContext): Step[] {
  const { project } = includes;
  const { tools } = project;
  const checked = new Set<string>();
  return project.sources.flatMap((source) => {
    const output = preprocessedPath(project, source);
    if (!output) return [];
    const [program, flags, keys, define, include] =
      KEYS[source.type.kind === "c" ? "c" : "fortran"];
    const tool = tools.part(program);
    const options = [tools.part(flags, source.within), tools.keys(keys, define, source.within)];
    const cwd = dirname(source.path);
    const info = tools.info(tool, commandLine(options), cwd, "unless a script", include);
    const run = { source, input: source.path, mode: "directives", info, cwd } as const;
    const read = findInputs(includes, run);
    const parts = [tool, ...options, { text: tools.prefixed(include, read.folders), local: true }];
    const line = commandLine(parts);
    if (!checked.has(line)) refuseOperands(project, source, parts);
    checked.add(line);
    read.warnings.forEach(project.warn);
    warnOfLostText(project, source, info);
    const name = basename(read.path).replace(/^[-@]/, "./$&");
    return [
      ...read.steps,
      step({
        ...inputFields(run, read),
        kind: "preprocess",
        output,
        commands: [{ cwd: dirname(read.path), parts: [...parts, { text: quote(name) }] }],
        inputs: read.inputs,
        unresolved: read.unresolved,
      }),
    ];
  });
}

/** Given a second operand, cpp and fpp take it for their output, and the source would be lost. */
function refuseOperands({ config }: Project, source: Source, [tool, ...options]: Part[]): void {
  const program = looseWords(tool.text);
  const last = program.findLastIndex((word) => /(^|[/_-])[cf]pp[-.\d]*$/.test(word));
  const words = [...last < 0 ? [] : program.slice(last + 1), ...looseWords(commandLine(options))];
  // A compiler driver takes every operand for an input.
  if (last < 0 && [...program, ...words].includes("-E")) return;
  const stray = words.find((word, i) =>
    (word === "-" || !/^(-|\d?[<>])/.test(word)) && !TAKES_VALUE.test(words[i - 1] ?? "") &&
    !/^\d?[<>]+$/.test(words[i - 1] ?? "") && !isOptionFile(word, source)
  );
  if (stray === undefined) return;
  const [own, flags] = KEYS[source.type.kind === "c" ? "c" : "fortran"];
  const key = program.includes(stray) ? own : flags;
  throw new BldError([{
    message: `'${stray}' in ${settingName(config.file, key)} is not an option`,
    origin: inForce(config, key, source.within)?.origin,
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
function warnOfLostText({ config, scanner, warn }: Project, source: Source, info: ToolInfo): void {
  const keepsText = info.words.some((word) =>
    /^--?(traditional(-cpp)?|CC?|ansi|std=c(89|90)|x.*)$/.test(word)
  );
  if (source.type.kind === "c" || !info.family.reportsHeaders || keepsText) return;
  const comment = isFreeForm(source.type) ? /^\s*#/ : /^(\s*#|[cC*])/;
  const line = scanner.ofText(
    source.path,
    `concatenation ${comment}`,
    (text) =>
      text.split("\n").findIndex((each) =>
        !comment.test(each) && /^[^!]*\/\//.test(each.replace(/'[^']*'|"[^"]*"/g, ""))
      ) + 1,
  );
  if (line === 0) return;
  warn({
    message: "the pre-processor takes // for a C comment, and drops the rest of the line",
    origin: { file: source.path, line },
    notes: [`Add -traditional to ${settingName(config.file, "fppflags")}.`],
  });
}
