// The configuration that a successful make leaves: it repeats the make, and others read it to use it.

import type { Make } from "../model.ts";
import type { DeclaredMake } from "./declare.ts";
import { type MakeStep, spellTarget } from "./model.ts";
import { escapeWord, type MakeLine } from "./syntax.ts";

/**
 * `lines`, made to mean the same from any working folder and at any time. The places that they name
 * are declared once more at the end, with keywords expanded, paths in full, and revisions as numbers.
 */
export function recordLines(
  { dest, name, file }: DeclaredMake,
  lines: readonly MakeLine[],
  usedBy: ReadonlyMap<MakeLine, readonly string[]>,
  { steps, mirrors }: Pick<Make, "steps" | "mirrors">,
): MakeLine[] {
  const line = (label: string, words: readonly string[], project?: string, variant?: string) => ({
    label,
    modifiers: new Map(variant ? [[variant, "1"]] : []),
    nameSpaces: project ? [project] : [],
    value: words.map(escapeWord).join(" "),
    origin: { file },
  });
  const locationLines = (step: MakeStep) =>
    step.projects.flatMap(({ name, primary, location, diffs }) => {
      const label = `${step.name}.location`;
      return [
        ...primary ? [line(label, [primary], name, "primary")] : [],
        line(label, [location], name),
        line(label, diffs.map((tree) => tree.location), name, "diff"),
      ];
    });
  return [
    { ...line("name", []), value: name },
    line("dest", [dest]),
    ...lines.filter(({ label }) => label !== "dest" && label !== "name")
      .map((given) => given.label === "use" ? line("use", usedBy.get(given) ?? []) : given),
    ...steps.flatMap(({ step }) => locationLines(step)),
    ...mirrors.map(({ name, target }) => line(`${name}.target`, [spellTarget(target)])),
  ];
}
