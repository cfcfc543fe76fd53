// The step that makes one object, with the modules that it reads and the objects that it calls.

import { basename, isInside, relative } from "../../base/path.ts";
import { looseWords, quote } from "../../base/shell.ts";
import { suffixOf, text } from "../../config/model.ts";
import { takesKeys } from "../../sources/types.ts";
import { commandLine } from "../../tools/command.ts";
import { moduleFileNames, type ModuleRule } from "../../tools/compilers.ts";
import { declaredNeeds } from "../dependencies/declared.ts";
import { findInputs, type IncludeContext, inputFields } from "../dependencies/includes.ts";
import { type ModuleEdge, usedModules } from "../dependencies/modules.ts";
import { type ObjectFile, type Objects, scanModeOf } from "../objects.ts";
import { copyStep, type Step, step } from "../plan.ts";

export interface Compilation {
  readonly object: ObjectFile;
  /** Its `uses` are filled in from `edges`, once cycles have been dealt with. */
  readonly step: Step;
  /** The steps that put its inputs in place. */
  readonly helpers: readonly Step[];
  /** By the name of the object that they lead to. */
  readonly edges: readonly ModuleEdge[];
  /** The names of the other objects and libraries that it needs when linked. */
  readonly needs: readonly string[];
  /** The macros that its command defines. */
  readonly macros: ReadonlySet<string>;
}

const KEYS = {
  fortran: ["fc", "fflags", "fppkeys", "fcDefine", "fcInclude", "fcOutput", "fcCompile"],
  c: ["cc", "cflags", "cppkeys", "ccDefine", "ccInclude", "ccOutput", "ccCompile"],
} as const;

export function compilation(
  includes: IncludeContext,
  objects: Objects,
  object: ObjectFile,
): Compilation {
  const { project } = includes;
  const { config, folders, tools } = project;
  const { source, input, output } = object;
  if (source.type.kind === "object") {
    const macros = new Set<string>();
    return { object, step: copyStep(input, output), helpers: [], edges: [], needs: [], macros };
  }
  const fortran = source.type.kind === "fortran";
  const [program, flagsKey, keysKey, define, include, outputKey, compileKey] =
    KEYS[fortran ? "fortran" : "c"];
  const tool = tools.part(program);
  const flags = tools.part(flagsKey, source.within);
  const unprocessed = takesKeys(source.type) && input === source.path;
  const keys = unprocessed ? [tools.keys(keysKey, define, source.within)] : [];
  const compileOnly = text(config, compileKey);
  const policy = compileOnly ? "always" : "never";
  const info = tools.info(tool, commandLine([...keys, flags]), folders.tmp, policy, include);
  const run = { source, input, mode: scanModeOf(project, source), info, cwd: folders.tmp };
  const read = findInputs(includes, run);

  const declaredRule = text(config, "moduleRule");
  const rule = declaredRule === "auto" ? info.family.rule : declaredRule as ModuleRule;
  const used = usedModules(includes, objects, object, read, info, rule);
  const modsearch = fortran && text(config, "fcModsearch");
  const searchOptions = [
    tools.prefixed(include, read.folders),
    ...modsearch
      ? [tools.prefixed("fcModsearch", modsearch === "-J" ? [folders.inc] : read.folders)]
      : [],
  ];
  const named = project.relativeSources && isInside(folders.root, read.path)
    ? relative(folders.tmp, read.path)
    : read.path;
  const parts = [
    tool,
    { text: `${text(config, outputKey)} ${quote(basename(output))}`.trim() },
    ...keys,
    { text: searchOptions.join(" "), local: true },
    flags,
    { text: looseWords(flags.text).includes(compileOnly) ? "" : compileOnly },
    { text: quote(named), local: true },
  ];
  const fields = inputFields(run, read);
  const folder = info.moduleFolder === folders.inc ? undefined : info.moduleFolder;
  const names = object.modules.flatMap((unit) => moduleFileNames(unit, suffixOf(config, "mod")));
  return {
    object,
    step: step({
      ...fields,
      kind: "compile",
      output,
      commands: [{ cwd: folders.tmp, parts }],
      tempOutput: `${folders.tmp}/${basename(output)}`,
      inputs: [...read.inputs, ...used.inputs],
      modules: names.length > 0 ? { units: object.modules, names, folder, rule } : undefined,
      cacheable: folder ? undefined : fields.cacheable,
      unresolved: [...read.unresolved, ...used.unresolved],
    }),
    helpers: read.steps,
    edges: used.edges.sort((a, b) =>
      Number(a.to.output > b.to.output) - Number(a.to.output < b.to.output)
    ),
    needs: [...read.needs, ...declaredNeeds(config, source, "OBJ").map(({ name }) => name)],
    macros: info.macros,
  };
}
