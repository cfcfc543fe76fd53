// The make rules for one step.

import { fromText } from "../base/bytes.ts";
import { dirname, isInside, relative, shorten } from "../base/path.ts";
import { joinWords, quote } from "../base/shell.ts";
import {
  makerOf,
  outputsOf,
  type Plan,
  printsOutput,
  type Step,
  workingFolder,
} from "../plan/plan.ts";
import { receiptPath } from "../state/layout.ts";
import { foldersNeededBy, lastingFiles } from "../state/outputs.ts";
import { commandLine, type Part } from "../tools/command.ts";
import { inRecipe, inRule, plainName } from "./escape.ts";

/** The functions that the rules call, for the top of the Makefile. */
export const FUNCTIONS = String
  .raw`# Moves the module files $(1) into the folder $$home. Their users wait for the file $$marker,
# which is touched only if one of them changed.
publish = same= && for file in $(1); do \
	  test -f "$$file" && ! test . -ef "$$home" || continue; \
	  if cmp -s "$$file" "$$home/$$file"; then same=1; else touch "$$marker"; fi; \
	  mv -f "$$file" "$$home/" || exit; \
	done && { test -n "$$same" || touch "$$marker"; }`;

export interface Rules {
  readonly text: string;
  /** The files that the rules read, by path, one byte to a character. */
  readonly files: ReadonlyMap<string, string>;
  /** The markers and receipts that the rules make. */
  readonly markers: readonly string[];
}

/** Gives the Makefile's text for a part of a command. */
type Refer = (part: Part) => string;

export function rulesOf(plan: Plan, step: Step, refer: Refer): Rules {
  const { folders, suffixes } = plan;
  const { output, content } = step;
  const name = plainName(shorten(folders.root, output));
  // The flags file changes, and so gets a new date, with anything that the dates of inputs cannot show.
  const lines = step.commands.map(({ parts }) => commandLine(parts));
  const identity = [...lines, ...step.marks, ...step.inputs, ...step.uses.map((use) => use.step)];
  const flags = `${folders.flags}/${name}${suffixes.flags}`;
  const files = new Map([[flags, fromText(identity.map((line) => `${line}\n`).join(""))]]);
  const source = content === undefined ? step.source : `${folders.bld}/text/${name}`;
  if (content !== undefined) files.set(source!, content);

  const prerequisites = [...awaitedFiles(plan, step), ...files.keys()].map(inRule);
  if (step.computedInclude) prerequisites.push("FORCE");
  // Make 3.81 knows one output to a rule. It runs this one also if a further output is missing.
  const further = step.furtherOutputs ?? [];
  prerequisites.push(...further.map((path) => `$(if $(wildcard ${inRule(path)}),,FORCE)`));

  const recipe = [
    preparation(plan, step),
    ...step.commands.length > 0 ? commandLines(step, refer) : [copying(step, source!)],
    ...conclusion(plan, step),
  ];
  const rules = [
    rule(output, prerequisites, recipe),
    ...further.map((path) => `${inRule(path)}: ${inRule(output)} ;\n`),
  ];
  const marker = markerOf(plan, step);
  if (marker) rules.push(markerRule(step, marker));
  const markers = [receiptPath(folders, output), ...marker ? [marker] : []];
  return { text: rules.join("\n"), files, markers };
}

/** The files by whose dates make knows that a step must run. */
function awaitedFiles(plan: Plan, { inputs, uses }: Step): string[] {
  const forInput = (path: string) => {
    const maker = makerOf(plan.steps, path);
    if (!maker) return path;
    return maker.modules ? maker.output : markerOf(plan, maker) ?? maker.output;
  };
  const forModules = uses.map((use) => markerOf(plan, plan.steps.get(use.step)!)!);
  return [...inputs.map(forInput), ...forModules];
}

/** Makes the folders, and removes all that could pass for a result but the published module files. */
function preparation(plan: Plan, step: Step): string {
  const { folders } = plan;
  const cwd = workingFolder(folders, step);
  const removed = new Set([
    ...outputsOf(step),
    ...step.tempOutput ? [step.tempOutput] : [],
    ...step.tempFiles,
    ...(step.modules?.names ?? []).map((file) => `${cwd}/${file}`),
  ]);
  const needed = step.commands.length > 0 ? foldersNeededBy(folders, step) : [dirname(step.output)];
  for (const path of [markerOf(plan, step), receiptPath(folders, step.output)]) {
    if (path) needed.push(dirname(path));
  }
  return inRecipe(`@mkdir -p ${joinWords(needed)} && rm -f ${joinWords([...removed])}`);
}

function commandLines(step: Step, refer: Refer): string[] {
  const draft = quote(`${step.output}.part`);
  const capture = inRecipe(`> ${draft} && mv ${draft} ${quote(step.output)}`);
  return step.commands.map(({ cwd, parts }) => {
    const command = parts.filter((part) => part.text).map(refer).join(" ");
    const whole = printsOutput(step) ? `{ ${command}; } ${capture}` : command;
    return `${inRecipe(`cd ${quote(cwd)}`)} && ${whole}`;
  });
}

function copying({ output, executable }: Step, source: string): string {
  const mode = executable ? ` && chmod +x ${quote(output)}` : "";
  return inRecipe(`cat ${quote(source)} > ${quote(output)}${mode}`);
}

/** Puts what the commands left where it belongs, and leaves a receipt for it. */
function conclusion(plan: Plan, step: Step): string[] {
  const { folders } = plan;
  const { output, tempOutput, tempFiles, modules } = step;
  const lines: string[] = [];
  if (modules) {
    const cwd = quote(workingFolder(folders, step));
    const home = quote(modules.home ?? folders.inc);
    const places = `cd ${cwd} && home=${home} && marker=${quote(markerOf(plan, step)!)}`;
    lines.push(`@${inRecipe(places)} && $(call publish,${inRecipe(joinWords(modules.names))})`);
  }
  const ending = tempFiles.length > 0 ? [`rm -f ${joinWords(tempFiles)}`] : [];
  if (tempOutput && tempOutput !== output) {
    // A script that stands in for the compiler may have put the output in place itself.
    ending.push(
      `if test -f ${quote(tempOutput)}; then mv -f ${joinWords([tempOutput, output])}; fi`,
    );
  }
  const receipt = quote(receiptPath(folders, output));
  const tests = outputsOf(step).map((path) => `test -f ${quote(path)}`).join(" && ");
  // Some of the module files' names are those of other compilers, so `ls` may fail.
  const listing = `ls -di ${joinWords(lastingFiles(folders, step))} > ${receipt} 2> /dev/null`;
  ending.push(`${tests} && { ${listing} || :; }`);
  return [...lines, inRecipe(`@${ending.join("; ")}`)];
}

function markerRule({ output, modules }: Step, marker: string): string {
  const touch = `mkdir -p ${quote(dirname(marker))} && touch ${quote(marker)}`;
  const recipe = modules?.rule === "direct" ? `test -f ${quote(marker)} || { ${touch}; }` : touch;
  return rule(marker, [inRule(output)], [inRecipe(`@${recipe}`)]);
}

/** The file by whose date make knows that a step's module files, or its header, have changed. */
export function markerOf(
  { folders, suffixes }: Plan,
  { output, modules, kind }: Step,
): string | undefined {
  const isHeader = dirname(output) === folders.inc && ["copy", "write", "interface"].includes(kind);
  if (!modules && !isHeader) return undefined;
  const top = [folders.obj, folders.inc].find((folder) => isInside(folder, output)) ?? folders.root;
  const suffix = modules ? suffixes.done : suffixes.idone;
  return `${folders.done}/${plainName(relative(top, output))}${suffix}`;
}

function rule(target: string, prerequisites: readonly string[], recipe: readonly string[]): string {
  const head = [`${inRule(target)}:`, ...prerequisites].join(
    prerequisites.length > 1 ? " \\\n    " : " ",
  );
  return `${head}\n${recipe.map((line) => `\t${line}\n`).join("")}`;
}
