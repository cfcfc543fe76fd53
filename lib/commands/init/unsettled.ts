// What `bld init` could not settle, each with what the user can do about it.

import { dirname, relative } from "../../base/path.ts";
import type { Problem } from "../../base/problem.ts";
import type { Entry } from "../../config/model.ts";
import { printLines } from "../../config/print/print.ts";
import type { Syntax } from "../../config/syntax.ts";
import { count } from "../../report/style.ts";
import { libraryProviding } from "../../tools/library_names.ts";
import type { ProjectLayout } from "./layout.ts";
import { type Needs, split } from "./needs.ts";
import type { Code, Name } from "./survey.ts";

/** How many of a long list are shown. */
const MOST_PATHS = 3, MOST_NAMES = 8;

export function unsettled(layout: ProjectLayout, needs: Needs, syntax: Syntax): Problem[] {
  const { top, manifest } = layout;
  const { dropped, missing, rivals, templates } = needs;
  const shown = (paths: readonly string[]) =>
    some(paths.map((path) => relative(top, path)), MOST_PATHS);
  const problems: Problem[] = [];

  for (const [name, { from, forTests }] of manifest?.absent ?? []) {
    const keys = forTests ? "'sources' and to 'tests'" : "'sources'";
    problems.push({
      message: `the dependency ${name} is not at hand, and bld downloads nothing`,
      notes: [`Fetch it${from ? ` (${from})` : ""}, and add its source folder to ${keys}.`],
    });
  }

  const awaitsDependencies = problems.length > 0;
  const byCause = Map.groupBy(
    missing,
    ([name, users]) =>
      libraryProviding(split(name)[1]) ?? (awaitsDependencies || `${pathsOf(users)}`),
  );
  for (const group of byCause.values()) {
    const names = group.map(([name]) => name);
    const users = [...new Set(group.flatMap(([, users]) => users))];
    const library = libraryProviding(split(names[0])[1]);
    const remedy = library
      ? `Install ${library} or load its module, and add it to 'libraries'`
      : awaitsDependencies
      ? "Add the dependencies above"
      : "Add its folder to 'sources' or its library to 'libraries'";
    const isNeeded = users.some((code) => !dropped.includes(code));
    problems.push({
      message: `nothing defines ${described(names)}`,
      notes: isNeeded
        ? [`Needed by ${shown(pathsOf(users))}.`, `${remedy}; or 'exclude' what needs it.`]
        : [`Needed by ${shown(pathsOf(users))}, which no program needs and 'exclude' leaves out.`],
    });
  }

  // Folders that are alternatives as a whole are named once.
  const byFolders = Map.groupBy(rivals, ([, codes]) => {
    const folders = pathsOf(codes).map(dirname);
    return (new Set(folders).size === codes.length ? folders : pathsOf(codes)).join("\0");
  });
  for (const [key, group] of byFolders) {
    const files = new Set(group.flatMap(([, codes]) => pathsOf(codes)));
    const folders = key.split("\0");
    const places = files.size > folders.length ? folders : [...files];
    problems.push({
      message: `there are alternatives for ${described(group.map(([name]) => name))}`,
      notes: [`They are ${shown(places)}.`, "Add all but one to 'exclude'."],
    });
  }

  for (const { rule, paths, command, inputs, remark } of templates) {
    const [scope, origin] = [rule, { file: top }];
    const entries: Entry[] = [{ key: "generate", scope, value: command, origin }];
    if (inputs.length > 0) entries.push({ key: "generateInputs", scope, value: inputs, origin });
    problems.push({
      message: `no rule makes sources of ${count(paths.length, "template")}: ${shown(paths)}`,
      notes: [`Add one such as this, ${remark}:`, printLines(entries, syntax, top).trimEnd()],
    });
  }
  return problems;
}

function pathsOf(codes: readonly Code[]): string[] {
  return codes.map(({ path }) => path);
}

/** Such as "the modules grid and mesh". */
function described(names: readonly Name[]): string {
  return [...Map.groupBy(names.map(split), ([kind]) => kind)].map(([kind, all]) => {
    const bare = all.map(([, name]) => kind === "procedure" ? name.replace(/_$/, "") : name);
    return `the ${kind}${all.length > 1 ? "s" : ""} ${some(bare, MOST_NAMES)}`;
  }).join(", and ");
}

function some(words: readonly string[], most: number): string {
  const named = words.length > most + 1
    ? [...words.slice(0, most), `${words.length - most} more`]
    : words;
  return [named.slice(0, -1).join(", "), named.at(-1)].filter(Boolean).join(" and ");
}
