// Which of a step's targets are selected, and whether the names in its settings lead anywhere.

import type { Problem, Warn } from "../../base/problem.ts";
import { suggest } from "../../base/spelling.ts";
import {
  type MakeStep,
  nameSpace,
  nearestSetting,
  type StepSetting,
  wordsOf,
} from "../../config/fcm_make/model.ts";
import { PROPERTIES, type SELECTORS } from "../../config/fcm_make/properties.ts";
import { unknownTarget } from "../goals.ts";

/** What a target can be selected by. */
export interface Selectable {
  /** After renaming. */
  readonly name: string;
  readonly task: typeof SELECTORS.task[number];
  readonly category: typeof SELECTORS.category[number];
  /** The name-spaces that hold it. */
  readonly within: readonly string[];
}

const renames = new WeakMap<MakeStep, ReadonlyMap<string, string>>();

function renamesOf(step: MakeStep): ReadonlyMap<string, string> {
  return renames.getOrInsertComputed(step, () =>
    new Map(
      wordsOf(step, "target-rename").map((pair) => pair.split(/:(.*)/s))
        .map(([usual, name]) => [usual, nameSpace(name)]),
    ));
}

/** A target's name after `target-rename`. */
export function renamed(step: MakeStep, usual: string): string {
  return renamesOf(step).get(usual) ?? usual;
}

/** The name that a target would have without `target-rename`. */
export function usualName(step: MakeStep, name: string): string {
  return renamesOf(step).entries().find(([, given]) => given === name)?.[0] ?? name;
}

export function moduleTarget(step: MakeStep, module: string): string {
  const isUpper = wordsOf(step, "file-name-option.f90-mod").includes("case=upper");
  return (isUpper ? module.toUpperCase() : module) + (wordsOf(step, "file-ext.f90-mod")[0] ?? "");
}

export function isSelected(step: MakeStep, target: Selectable): boolean {
  const by = (property: "task" | "category") =>
    target.within.some((scope) =>
      nearestSetting(step, `target{${property}}`, [scope])?.words.includes(target[property])
    );
  const isUsual = target.task === "process" && !nearestSetting(step, "target{task}");
  return isUsual || by("task") || by("category") || wordsOf(step, "target").includes(target.name);
}

/** The mistakes among the names in a step's settings. Those that do no harm are only warned of. */
export function checkNames(
  step: MakeStep,
  targets: ReadonlySet<string>,
  nameSpaces: ReadonlySet<string>,
  warn: Warn,
): Problem[] {
  const problems: Problem[] = [];
  const known = targets.union(nameSpaces).add("");
  for (const setting of step.settings) {
    const { name, scope, words, label, origin, inherited } = setting;
    if (name === "target") {
      const unknown = words.filter((word) => !targets.has(word));
      problems.push(...unknown.map((word) => ({ ...unknownTarget(word, targets), origin })));
    }
    // This make may well have dropped the sources that a used one has settings for.
    if (inherited) continue;
    if (name === "target-rename") warnOfIdleRenames(step, setting, targets, warn);
    if (name === "source" || known.has(scope)) continue;
    const problem = {
      message: `${label} names '${scope}', which is no source, folder or target of this step`,
      origin,
      notes: [...suggest(scope, known), "A source's name-space is its path, extension included."],
    };
    if (PROPERTIES[step.class].has(name)) problems.push(problem);
    else warn(problem);
  }
  return problems;
}

function warnOfIdleRenames(
  step: MakeStep,
  { label, origin }: StepSetting,
  targets: ReadonlySet<string>,
  warn: Warn,
): void {
  for (const [usual, name] of renamesOf(step)) {
    if (targets.has(name)) continue;
    const message = `${label} names '${usual}', which is no target that can be renamed`;
    warn({ message, origin, notes: suggest(usual, targets), isHarmless: true });
  }
}
