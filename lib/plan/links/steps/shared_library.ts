// The step that links a shared library, which names its version and the siblings that it needs.

import { basename } from "../../../base/path.ts";
import { BldError } from "../../../base/problem.ts";
import { joinWords } from "../../../base/shell.ts";
import { items, scopesOf } from "../../../config/model.ts";
import { forLinker } from "../../../tools/compilers.ts";
import { sharedNames } from "../../candidates.ts";
import type { ObjectFile } from "../../objects/object.ts";
import { type Step, step } from "../../plan.ts";
import type { LinkContext } from "../context.ts";
import { ordinaryMembers } from "../members.ts";
import { findCycle, findProviders, type LibraryExchange } from "../siblings.ts";
import { findLinkerInputs } from "./libraries.ts";
import { findLinkTool } from "./link_tool.ts";

const IS_MAC = Deno.build.os === "darwin";

export function sharedLibraryStep(
  context: LinkContext,
  output: string,
  pkg: string,
  members: readonly ObjectFile[],
): Step {
  const { config, folders } = context.project;
  const name = basename(output);
  if (members.length === 0) {
    const notes = ["Put sources other than programs in its package, or leave out that target."];
    throw new BldError([{ message: `the shared library ${name} would be empty`, notes }]);
  }
  const linked = { within: scopesOf(pkg), named: members, archived: [] };
  const linker = findLinkTool(context.project, linked);
  const { program, flags, info, info: { family } } = linker;
  const { soname } = sharedNames(config, name);
  const naming = IS_MAC ? ["-install_name", `@rpath/${soname}`] : ["-soname", soname];
  const objects = members.map((object) => object.output);
  const siblings = findSiblings(context, name).map(context.require);
  // The loader must find the siblings wherever they are installed together.
  const runPath = siblings.length > 0
    ? forLinker(family, "-rpath", IS_MAC ? "@loader_path" : "$ORIGIN")
    : [];
  const options = joinWords([family.shared ?? "-shared", ...forLinker(family, ...naming)]);
  const parts = [
    program,
    { text: `${options} ${linker.output(name)}` },
    { text: joinWords([...objects, ...siblings, ...runPath]) },
    flags,
  ];
  const read = findLinkerInputs(context, info, info.libraryFolders, { file: config.file });
  return step({
    kind: "link",
    output,
    executable: true,
    commands: [{ cwd: folders.tmp, parts }],
    tempOutput: `${folders.tmp}/${name}`,
    inputs: [...new Set([...objects, ...siblings, ...read])],
    marks: [...new Set([...info.marks, ...info.linkMarks])],
  });
}

/**
 * The other shared libraries among the targets that the one called `name` needs. Two that need each
 * other cannot both be linked last, so neither names the other.
 */
function findSiblings(context: LinkContext, name: string): string[] {
  const members = wantedSharedLibraries(context, name);
  if (members.size < 2) return [];
  const libraries = new Map(
    [...members].map(([library, objects]) => [library, exchangeOf(context, objects)]),
  );
  const cycle = findCycle(name, libraries);
  return findProviders(name, libraries).filter((sibling) => !cycle.includes(sibling));
}

/** The members of `name` and of the shared libraries that are declared or asked for. */
function wantedSharedLibraries(
  { project, catalog }: LinkContext,
  name: string,
): Map<string, ObjectFile[]> {
  const declared = items(project.config, "targets").map(({ word }) => word);
  // A static library brings its shared form along.
  const forms = [name, ...declared, ...project.targets].flatMap((target) => {
    const recipe = catalog.recipes.get(target);
    return recipe?.link?.kind === "library" ? recipe.needs?.() ?? [] : [target];
  });
  const libraries = new Map<string, ObjectFile[]>();
  for (const target of forms) {
    const link = catalog.recipes.get(target)?.link;
    if (link?.kind !== "shared library") continue;
    libraries.set(target, ordinaryMembers(project, link.objects()));
  }
  return libraries;
}

function exchangeOf(
  { catalog: { objects }, compilationOf }: LinkContext,
  members: readonly ObjectFile[],
): LibraryExchange {
  const used = members.flatMap((member) => compilationOf(member).edges.map(({ to }) => to));
  const symbols = members.map((member) => objects.symbolsOf(member));
  return {
    size: members.length,
    gives: new Set([...members, ...symbols.flatMap(({ defines }) => defines)]),
    needs: new Set([...used, ...symbols.flatMap(({ needs }) => needs)]),
  };
}
