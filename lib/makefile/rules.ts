// The make rules for one step.

import { fromText } from "../base/bytes.ts";
import { basename, dirname, shorten } from "../base/path.ts";
import { joinWords, quote } from "../base/shell.ts";
import type { Plan, Step } from "../plan/plan.ts";
import { commandLine, type Part } from "../tools/command.ts";
import { inRecipe, inRule, plainName } from "./escape.ts";

/** The functions that the rules call, for the top of the Makefile. */
export const FUNCTIONS = String
  .raw`# Moves the module files $(1) into place. Their users wait for the marker $(2), which is
# touched only if one of them changed.
publish = cd "$$FCM_TMPDIR" && same= && for file in $(1); do \
	  test -f "$$file" || continue; \
	  if cmp -s "$$file" "$$FCM_INCDIR/$$file"; then same=1; else touch "$$FCM_DONEDIR"/$(2); fi; \
	  mv -f "$$file" "$$FCM_INCDIR/" || exit; \
	done && { test -n "$$same" || touch "$$FCM_DONEDIR"/$(2); }`;

export interface Rules {
  readonly text: string;
  /** The files that the rules read, by path, one byte to a character. */
  readonly files: ReadonlyMap<string, string>;
  /** The markers that the rules make. */
  readonly markers: readonly string[];
}

/** `refer` gives the Makefile's text for a part of a command. */
export function rulesOf(plan: Plan, step: Step, refer: (part: Part) => string): Rules {
  const { folders, suffixes } = plan;
  const { output } = step;
  const name = plainName(shorten(folders.root, output));
  const flags = `${folders.flags}/${name}${suffixes.flags}`;
  const lines = step.commands.map(({ parts }) => commandLine(parts));
  const identity = [...lines, ...step.marks, ...step.inputs, ...step.uses.map((use) => use.step)];
  const files = new Map([[flags, fromText(identity.map((line) => `${line}\n`).join(""))]]);
  let { source } = step;
  if (step.content !== undefined) files.set(source = `${folders.bld}/text/${name}`, step.content);

  const marker = markerOf(plan, step);
  const awaited = (path: string) => {
    const maker = plan.steps.get(path);
    return maker && !maker.modules && markerOf(plan, maker) || path;
  };
  const prerequisites = [
    ...step.inputs.map(awaited),
    ...step.uses.map((use) => markerOf(plan, plan.steps.get(use.step)!)!),
    ...files.keys(),
  ].map(inRule);
  if (step.computedInclude) prerequisites.push("FORCE");

  const temporary = [
    ...step.tempOutput ? [step.tempOutput] : [],
    ...step.tempFiles,
    ...(step.modules?.names ?? []).map((file) => `${folders.tmp}/${file}`),
  ];
  const needed = new Set([output, ...temporary, ...marker ? [marker] : []].map(dirname));
  if (step.commands.length > 0) needed.add(folders.inc).add(folders.tmp);
  const recipe = [
    inRecipe(`@mkdir -p ${joinWords([...needed])} && rm -f ${joinWords([output, ...temporary])}`),
    ...step.commands.map(({ cwd, parts }) => {
      const command = parts.filter((part) => part.text).map(refer).join(" ");
      const draft = quote(`${output}.part`);
      const whole = step.tempOutput
        ? command
        : `{ ${command}; } ${inRecipe(`> ${draft} && mv ${draft} ${quote(output)}`)}`;
      return `${inRecipe(`cd ${quote(cwd)}`)} && ${whole}`;
    }),
  ];
  if (step.commands.length === 0) {
    const mode = step.executable ? ` && chmod +x ${quote(output)}` : "";
    recipe.push(inRecipe(`cat ${quote(source!)} > ${quote(output)}${mode}`));
  }
  if (step.modules) {
    const call = (words: readonly string[]) => inRecipe(joinWords(words));
    recipe.push(`@$(call publish,${call(step.modules.names)},${call([basename(marker!)])})`);
  }
  if (step.tempFiles.length > 0) recipe.push(inRecipe(`@rm -f ${joinWords(step.tempFiles)}`));
  if (step.tempOutput) {
    // A script that stands in for the compiler may have put the output in place itself.
    const [from, to] = [quote(step.tempOutput), quote(output)];
    recipe.push(inRecipe(`@if test -f ${from}; then mv -f ${from} ${to}; else test -f ${to}; fi`));
  }

  let text = rule(output, prerequisites, recipe);
  if (marker) {
    const touch = `mkdir -p ${quote(folders.done)} && touch ${quote(marker)}`;
    const kept = step.modules?.rule === "direct"
      ? `test -f ${quote(marker)} || { ${touch}; }`
      : touch;
    text += `\n${rule(marker, [inRule(output)], [inRecipe(`@${kept}`)])}`;
  }
  return { text, files, markers: marker ? [marker] : [] };
}

/** The file by whose date make knows that a step's module files, or its header, have changed. */
export function markerOf(
  { folders, suffixes }: Plan,
  { output, modules, kind }: Step,
): string | undefined {
  const name = `${folders.done}/${plainName(basename(output))}`;
  if (modules) return name + suffixes.done;
  const isHeader = dirname(output) === folders.inc && ["copy", "write", "interface"].includes(kind);
  return isHeader ? name + suffixes.idone : undefined;
}

function rule(target: string, prerequisites: readonly string[], recipe: readonly string[]): string {
  const head = [`${inRule(target)}:`, ...prerequisites].join(
    prerequisites.length > 1 ? " \\\n    " : " ",
  );
  return `${head}\n${recipe.map((line) => `\t${line}\n`).join("")}`;
}
