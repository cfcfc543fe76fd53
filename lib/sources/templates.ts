// Templates: the files from which a `generate` rule makes sources.

import { basename, isInside } from "../base/path.ts";
import { type Config, foldersOf, items, scopes } from "../config/model.ts";
import type { Located } from "./packages.ts";

export interface Template {
  readonly path: string;
  /** Such as "fypp:f90". */
  readonly rule: string;
}

/** The source that a rule makes from this file, if there is one. The longest extension decides. */
export function generatedFrom(
  config: Config,
  file: Located,
): Located & { template: Template } | undefined {
  const name = basename(file.path);
  const [rule] = [...scopes(config, "generate").keys()]
    .filter((rule) => name.endsWith(`.${rule.split(":")[0]}`))
    .sort((a, b) => b.indexOf(":") - a.indexOf(":"));
  // What templates include often has their extension.
  if (
    !rule || items(config, "generateInputs", [rule]).some(({ word }) => isInside(word, file.path))
  ) return;
  const [from, to] = rule.split(":");
  // No package's name holds two underscores, so no pre-processed source can take this place.
  const path = [
    foldersOf(config).ppsrc,
    "__generated",
    file.package,
    name.slice(0, -from.length) + to,
  ]
    .filter(Boolean).join("/");
  return { package: file.package, path, template: { path: file.path, rule } };
}
