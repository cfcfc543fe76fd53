// Finds each module that a source uses, in another source or as a file outside the build, and names
// the files that its own compile leaves.

import { basename, dirname, stem } from "../../base/path.ts";
import { BldError } from "../../base/problem.ts";
import { advise, dialectOf } from "../../config/advice.ts";
import { declared, suffixOf } from "../../config/model.ts";
import { moduleFileNames, type ModuleRule } from "../../tools/compilers.ts";
import type { ToolInfo } from "../../tools/toolchain.ts";
import type { ObjectFile, Objects } from "../object_index.ts";
import type { Step, Unresolved } from "../plan.ts";
import { isSameFile, type Project } from "../project.ts";
import type { IncludeContext, SourceInputs, SourceReference } from "./includes.ts";
import { PLANNED } from "./search.ts";

/** That one object reads a module of another. */
export interface ModuleEdge extends SourceReference {
  readonly to: ObjectFile;
  readonly extends: boolean;
}

export function usedModules(
  { project, search }: IncludeContext,
  objects: Objects,
  object: ObjectFile,
  read: SourceInputs,
  info: ToolInfo,
  rule: ModuleRule,
): { edges: ModuleEdge[]; inputs: Set<string>; unresolved: Unresolved[] } {
  const { config, files, folders, tools } = project;
  const suffix = suffixOf(config, "mod");
  const isExcluded = project.conventions.exclusionsOf(object.source);
  const beside = dirname(read.path);
  const searched = [
    folders.tmp,
    beside,
    ...info.earlyFolders,
    ...read.folders,
    ...info.includeFolders,
  ];
  // The folders that the compiler searches before the one where the build's own modules are.
  const home = info.moduleFolder === folders.tmp ? folders.inc : info.moduleFolder ?? folders.inc;
  const own = [folders.tmp, folders.inc, home];
  const outranking = [
    ...new Set(searched.slice(0, searched.indexOf(home))).difference(new Set(own)),
  ];
  const edges: ModuleEdge[] = [], inputs = new Set<string>(), unresolved: Unresolved[] = [];

  /** Whether `folder` is, by whatever name, one where the build itself puts an object's modules. */
  function receives(folder: string, { source }: ObjectFile): boolean {
    const { moduleFolder = home } = tools.effects(
      project.conventions.tool("compile", source).flags.text,
    );
    return [...own, moduleFolder].some((each) => isSameFile(files, folder, each));
  }

  function use(request: SourceReference, claimed: boolean, isParent = false): void {
    const { name, origin } = request;
    const to = objects.byModule.get(name);
    const names = moduleFileNames(name, suffix, info.family);
    if (to && !claimed) {
      const stray = outranking
        .flatMap((folder) =>
          names.flatMap((each) => files.has(folder, each) ? `${folder}/${each}` : [])
        )
        .find((path) => !project.isLeftover(path, false) && !receives(dirname(path), to));
      if (stray) throw strayModule(project, stray, request, to, beside);
    }
    if (object.modules.includes(name)) return;
    if (to && !claimed) return void edges.push({ ...request, to, extends: isParent });

    const planned = to && { folder: folders.inc, step: to.output, wanted: false };
    const asker = {
      origin,
      claimed,
      exclusion: `USE::${name}`,
    };
    const found = search.find(
      !isParent ? names.slice(0, 2) : name.includes("@") ? names : names.toReversed(),
      searched,
      asker,
      planned,
    );
    if (found === undefined) unresolved.push({ kind: "module", name, origin, searched, claimed });
    else if (found !== PLANNED) {
      inputs.add(found);
      // Which other modules this one leads the compiler to is not known, but they lie beside it.
      for (const other of rule === "direct" ? [] : files.list(dirname(found)).keys()) {
        const path = `${dirname(found)}/${other}`;
        if (other.endsWith(suffix) && !project.isLeftover(path, true)) inputs.add(path);
      }
    } else if (to) edges.push({ ...request, guards: ["!"], to, extends: isParent });
  }

  for (const request of read.uses) use(request, isExcluded("USE", request.name));
  const here = (line?: number) => ({ origin: { file: object.input, line }, guards: [] });
  for (const { parent, line } of object.facts.units) {
    if (parent) use({ ...here(line), name: parent }, isExcluded("USE", parent), true);
  }
  for (const { name } of project.conventions.declaredNeeds(object.source, "USE")) {
    use({ ...here(), name: name.toLowerCase() }, false);
  }
  return { edges, inputs, unresolved };
}

/** The fields of a compile step that say what it leaves besides its object. It runs in `cwd`. */
export function filesLeftBy(
  { config, folders }: Project,
  objects: Objects,
  object: ObjectFile,
  info: ToolInfo,
  rule: ModuleRule,
  cwd: string,
): Pick<Step, "modules" | "sideFiles"> {
  const suffix = suffixOf(config, "mod");
  // Cray's name for a submodule's file could be that of another source's module.
  const isOwn = (unit: string, name: string) =>
    !unit.includes("@") || !objects.byModule.has(stem(name).toLowerCase()) || name.includes("@");
  const names = object.modules.flatMap((unit) =>
    moduleFileNames(unit, suffix, info.family).filter((name) => isOwn(unit, name))
  );
  const { moduleFolder } = info;
  const folder = moduleFolder === folders.inc || moduleFolder === cwd ? undefined : moduleFolder;
  const early = Boolean(declared(config, "earlyModules")?.value ?? info.family.earlyModules);
  const stems = [
    ...[object.output, object.input].map((path) => basename(path).split(".")[0]),
    ...object.facts.units.map(({ name }) => name),
  ];
  return {
    modules: names.length > 0 ? { units: object.modules, names, folder, rule, early } : undefined,
    sideFiles: {
      folders: moduleFolder && moduleFolder !== cwd ? [cwd, moduleFolder] : [cwd],
      stems: [...new Set(stems.map((each) => each.toLowerCase()))],
    },
  };
}

function strayModule(
  { config }: Project,
  path: string,
  { name, origin }: SourceReference,
  to: ObjectFile,
  beside: string,
): BldError {
  const exclusion = { key: "exclDep", value: [`USE::${name}`] } as const;
  const notes = dirname(path) === beside
    ? [`It is probably left from compiling ${to.source.name} by hand. Delete it.`]
    : [
      "The compiler, or a wrapper around it, is told to search that folder first.",
      ...advise(
        dialectOf(config),
        exclusion,
        "Remove the file or the -I, or if that module is the one you mean, declare",
      ),
    ];
  return new BldError([{
    message: `${path} would be read in place of the module ${name} that the build makes`,
    origin,
    notes,
  }], "build");
}
