// What a compile leaves besides its object: module files, and side files such as listings.

import { basename, dirname, stem } from "../../base/path.ts";
import { declared, suffixOf } from "../../config/model.ts";
import { moduleFileNames } from "../../tools/compilers.ts";
import type { ToolInfo } from "../../tools/toolchain.ts";
import type { ObjectFile } from "../objects/object.ts";
import type { Objects } from "../objects/views.ts";
import type { ModuleFiles, Step } from "../plan.ts";
import type { Project } from "../project.ts";
import { moduleRuleOf } from "./compiler.ts";

/** The compiler writes the object at `written`. */
export function filesLeftBy(
  project: Project,
  objects: Objects,
  object: ObjectFile,
  info: ToolInfo,
  written: string,
): Pick<Step, "modules" | "sideFiles"> {
  const { output, input, facts, realm } = object;
  const stems = [
    ...[output, input].map((path) => basename(path).split(".")[0]),
    ...facts.units.map(({ name }) => name),
  ];
  const besideObject = project.conventions.runsInPlace ? [] : [dirname(written)];
  return {
    modules: moduleFilesOf(project, objects, object, info),
    sideFiles: {
      folders: [...new Set([realm.cwd, info.moduleFolder ?? realm.cwd, ...besideObject])],
      stems: [...new Set(stems.map((name) => name.toLowerCase()))],
    },
  };
}

function moduleFilesOf(
  project: Project,
  { byModule }: Objects,
  { modules: units, realm }: ObjectFile,
  info: ToolInfo,
): ModuleFiles | undefined {
  const { config, folders } = project;
  // Cray's name for a submodule's file could be that of another source's module.
  const isOwn = (unit: string, name: string) =>
    !unit.includes("@") || name.includes("@") || !byModule.has(stem(name).toLowerCase());
  const names = units.flatMap((unit) =>
    moduleFileNames(unit, suffixOf(config, "mod"), info.family).filter((name) => isOwn(unit, name))
  );
  if (names.length === 0) return undefined;
  const isSentAway = ![realm.moduleFolder, realm.cwd].includes(info.moduleFolder ?? realm.cwd);
  return {
    units,
    names,
    folder: isSentAway ? info.moduleFolder : undefined,
    home: realm.moduleFolder === folders.inc ? undefined : realm.moduleFolder,
    rule: moduleRuleOf(project, info),
    early: Boolean(declared(config, "earlyModules")?.value ?? info.family.earlyModules),
  };
}
