// The configuration that a mirror sends along, from which either bld or FCM builds at its target.

import type { Mirror, MirroredStep, StepSetting } from "../../config/fcm_make/model.ts";
import { PROPERTIES } from "../../config/fcm_make/properties.ts";
import { escapeWord, printLine } from "../../config/fcm_make/syntax.ts";

/**
 * `used` are the folders there of the makes that this one uses, and `deleted` the name-spaces of
 * those of their files that this one lacks. A `$` in a value is left for the second make to expand.
 */
export function printSecondConfig(
  mirror: Mirror,
  used: readonly string[],
  deleted: readonly string[],
): string {
  const { steps } = mirror;
  const byClass = new Map(steps.map((step) => [step.class, step]));
  return [
    ...steps.filter((step) => step.name !== step.class)
      .map((step) => declare("step.class", step.class, step.name)),
    declare("name", mirror.makeName),
    ...used.length > 0 ? [declare("use", joinValue(used))] : [],
    declare("steps", joinValue(steps.map(({ name }) => name))),
    declare("dest", "$HERE"),
    ...[...byClass.values()].flatMap(declareDefaults),
    ...steps.flatMap((step) => [
      declare(`${step.name}.source`, joinValue(sourcesOf(step, mirror))),
      ...step.settings.filter(({ inherited }) => !inherited || used.length === 0)
        .map(({ label, value, scope }) => declare(label, value, scope)),
      ...deleted.length > 0 ? [declareDeletions(step, deleted)] : [],
    ]),
  ].join("");
}

/** Each default is written out, so that the site's settings at the target change nothing. */
function declareDefaults({ class: kind, defaults }: MirroredStep): string[] {
  const values = new Map<string, string>();
  for (const [name, property] of PROPERTIES[kind]) {
    if (property.isShared) values.set(name, joinValue(property.default));
  }
  for (const { name, value } of defaults) values.set(name, value);
  return [...values].map(([name, value]) => declare(`${kind}.prop{class, ${name}}`, value));
}

function sourcesOf(step: MirroredStep, { extracts }: Mirror): string[] {
  const skipped = findSetting(step, "no-step-source")?.words ?? [];
  return extracts.filter((name) => !skipped.includes(name));
}

function declareDeletions(step: MirroredStep, deleted: readonly string[]): string {
  const declared = findSetting(step, "no-inherit-source")?.words ?? [];
  return declare(`${step.name}.prop{no-inherit-source}`, joinValue([...declared, ...deleted]));
}

function findSetting({ defaults, settings }: MirroredStep, name: string): StepSetting | undefined {
  return [...defaults, ...settings].findLast((setting) => setting.name === name);
}

/** Names of files and folders, in which a `$` is no variable. */
function joinValue(words: readonly string[]): string {
  return words.map((word) => escapeWord(word).replaceAll("$", "\\$")).join(" ");
}

function declare(label: string, value: string, scope = ""): string {
  return printLine({ label, modifiers: new Map(), nameSpaces: scope ? [scope] : [], value });
}
