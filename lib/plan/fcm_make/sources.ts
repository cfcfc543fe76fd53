// A step's sources, each within reach of the properties that name one of its targets.

import type { Files } from "../../base/files.ts";
import { stem } from "../../base/path.ts";
import { type MakeStep, wordsOf } from "../../config/fcm_make/model.ts";
import type { Source } from "../../sources/discover.ts";
import { sourcesOfStep } from "../../sources/name_spaces.ts";
import { isFreeForm } from "../../sources/types.ts";
import type { Scanner } from "../scanner.ts";
import { moduleTarget, renamed } from "./selection.ts";

/**
 * An object is named after a unit, and its properties decide how its source is read. So where a
 * property may be for a target, sources are first scanned in the form that their extensions suggest.
 */
export async function scopedSources(
  step: MakeStep,
  files: Files,
  scanner: Scanner,
): Promise<Source[]> {
  const sources = await sourcesOfStep(step, files);
  const nameSpaces = new Set(sources.flatMap(({ within }) => within));
  const named = new Set(step.settings.map(({ scope }) => scope)).difference(nameSpaces);
  if (named.size === 0) return sources;
  const [suffix = ""] = wordsOf(step, "file-ext.o");
  return sources.map((source) => {
    const { path, name, type } = source;
    const units = type.kind === "fortran" && step.class === "build"
      ? scanner.facts(path, { form: isFreeForm(type) ? "free" : "fixed" }).units
      : [];
    const object = (units[0]?.name || stem(name)).toLowerCase() + suffix;
    const targets = [
      ...units.length > 0 || type.kind === "c" ? [object] : [],
      ...units.filter(({ kind }) => kind === "module").map((unit) => moduleTarget(step, unit.name)),
      name,
    ].map((usual) => renamed(step, usual)).filter((target) => named.has(target));
    return targets.length > 0 ? { ...source, within: [...targets, ...source.within] } : source;
  });
}
