// All that `bld init` learns of a project, from which it writes the configuration and its remarks.

import type { Meter } from "../../report/meter.ts";
import type { Environment } from "../../tools/environment.ts";
import { type Clash, findClashingHeaders, findClashingSources, preferCurrent } from "./clashes.ts";
import type { Inclusion } from "./headers.ts";
import { findLayout, type ProjectLayout } from "./layout.ts";
import type { Machine } from "./machine.ts";
import { type Needs, resolveNeeds } from "./needs.ts";
import { type OldBuildFile, readOldBuild, wordsOf } from "./old_build.ts";
import { Roles } from "./roles.ts";
import type { Signs } from "./signs.ts";
import { Survey } from "./survey.ts";
import { type TemplateGroup, templateGroups } from "./templates.ts";

export interface Findings extends Needs {
  readonly layout: ProjectLayout;
  readonly roles: Roles;
  readonly signs: Signs;
  /** Those of the files that are kept. */
  readonly inclusions: readonly Inclusion[];
  readonly clashes: readonly Clash[];
  readonly templates: readonly TemplateGroup[];
  readonly oldBuild: readonly OldBuildFile[];
}

/**
 * Conclusions are first drawn from a rough reading. The sources that they rest on are then read
 * closely, and the conclusions drawn again, until none rests on a rough one.
 */
export async function examineProject(
  top: string,
  env: Environment,
  machine: Machine,
  meter: Meter,
): Promise<Findings> {
  const layout = findLayout(top, env);
  const templates = templateGroups(layout);
  const oldBuild = readOldBuild(layout);
  const mentioned = wordsOf(oldBuild);
  const atFirstSight = preferCurrent(layout, mentioned);
  const survey = await Survey.take(layout, machine, meter);
  while (true) {
    const ranked = survey.codes().sort((a, b) => atFirstSight(a.path, b.path));
    const roles = new Roles(top, ranked, survey.headers.findNamesakes());
    const needs = resolveNeeds(ranked, roles, templates, machine);
    const preference = preferCurrent(layout, mentioned, needs.missing);
    const candidates = needs.kept.toSorted((a, b) => preference(a.path, b.path));
    const clashes = findClashingSources(candidates, roles);
    const clashing = new Set(clashes.flatMap(({ spare, kept }) => [spare, kept]));
    const doubts = [
      ...needs.doubts,
      ...ranked.filter(({ path, isRough, mayGiveLess }) =>
        isRough && mayGiveLess && clashing.has(path)
      ),
    ];
    if (doubts.length > 0) {
      await survey.lookCloser(doubts);
      continue;
    }
    const dropped = new Set(needs.dropped.map(({ path }) => path));
    const isKept = (path: string) => !dropped.has(path);
    const { headers, signs } = survey;
    const spares = new Set(clashes.map(({ spare }) => spare));
    const isInUse = (path: string) => isKept(path) && !spares.has(path);
    clashes.push(...findClashingHeaders(headers, roles, preference, isInUse));
    const inclusions = headers.inclusions.filter(({ from }) => isKept(from));
    return { ...needs, layout, roles, signs, inclusions, clashes, templates, oldBuild };
  }
}
