// The step that makes one object, with the modules that it reads and the objects that it calls.

import { basename, dirname, isInside, relative } from "../base/path.ts";
import { BldError } from "../base/problem.ts";
import { looseWords, quote } from "../base/shell.ts";
import { suffixOf, text } from "../config/model.ts";
import { takesKeys } from "../sources/types.ts";
import { moduleFileNames, type ModuleRule } from "./compilers.ts";
import { declaredNeeds, exclusionsOf } from "./exclusions.ts";
import { type Includes, type Reach, reachOf, readingFields, type Request } from "./includes.ts";
import { type ObjectFile, type Objects, readingOf } from "./objects.ts";
import { commandLine, copyStep, type Step, step, type Unresolved } from "./plan.ts";
import { OFFERED } from "./search.ts";
import type { Setup } from "./toolbox.ts";

/** That one object reads a module of another. */
export interface Edge extends Request {
  readonly to: ObjectFile;
  readonly extends: boolean;
}

export interface Compilation {
  readonly object: ObjectFile;
  /** Its `uses` are filled in from `edges`, once cycles have been dealt with. */
  readonly step: Step;
  /** The steps that put its inputs in place. */
  readonly helpers: readonly Step[];
  /** By the name of the object that they lead to. */
  readonly edges: readonly Edge[];
  /** The names of the other objects and libraries that it needs when linked. */
  readonly needs: readonly string[];
  /** The macros that its command defines. */
  readonly macros: ReadonlySet<string>;
}

const KEYS = {
  fortran: ["fc", "fflags", "fppkeys", "fcDefine", "fcInclude", "fcOutput", "fcCompile"],
  c: ["cc", "cflags", "cppkeys", "ccDefine", "ccInclude", "ccOutput", "ccCompile"],
} as const;

export function compilation(includes: Includes, objects: Objects, object: ObjectFile): Compilation {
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
  const asking = compileOnly ? "always" : "never";
  const setup = tools.setup(tool, commandLine([...keys, flags]), folders.tmp, asking, include);
  const job = { source, input, reading: readingOf(project, source), setup, cwd: folders.tmp };
  const reach = reachOf(includes, job);

  const declaredRule = text(config, "moduleRule");
  const rule = declaredRule === "auto" ? setup.family.rule : declaredRule as ModuleRule;
  const used = usedModules(includes, objects, object, reach, setup, rule);
  const modsearch = fortran && text(config, "fcModsearch");
  const searchOptions = [
    tools.prefixed(include, reach.folders),
    ...modsearch
      ? [tools.prefixed("fcModsearch", modsearch === "-J" ? [folders.inc] : reach.folders)]
      : [],
  ];
  const named = project.relativeSources && isInside(folders.root, reach.path)
    ? relative(folders.tmp, reach.path)
    : reach.path;
  const parts = [
    tool,
    { text: `${text(config, outputKey)} ${quote(basename(output))}`.trim() },
    ...keys,
    { text: searchOptions.join(" "), local: true },
    flags,
    { text: looseWords(flags.text).includes(compileOnly) ? "" : compileOnly },
    { text: quote(named), local: true },
  ];
  const fields = readingFields(job, reach);
  const folder = setup.moduleFolder === folders.inc ? undefined : setup.moduleFolder;
  const names = object.modules.flatMap((unit) => moduleFileNames(unit, suffixOf(config, "mod")));
  return {
    object,
    step: step({
      ...fields,
      kind: "compile",
      output,
      commands: [{ cwd: folders.tmp, parts }],
      staged: `${folders.tmp}/${basename(output)}`,
      inputs: [...reach.inputs, ...used.inputs],
      modules: names.length > 0 ? { units: object.modules, names, folder, rule } : undefined,
      cacheable: folder ? undefined : fields.cacheable,
      unresolved: [...reach.unresolved, ...used.unresolved],
    }),
    helpers: reach.steps,
    edges: used.edges.sort((a, b) =>
      Number(a.to.output > b.to.output) - Number(a.to.output < b.to.output)
    ),
    needs: [...reach.needs, ...declaredNeeds(config, source, "OBJ").map(({ name }) => name)],
    macros: setup.macros,
  };
}

function usedModules(
  { project, search }: Includes,
  objects: Objects,
  object: ObjectFile,
  reach: Reach,
  setup: Setup,
  rule: ModuleRule,
): { edges: Edge[]; inputs: Set<string>; unresolved: Unresolved[] } {
  const { config, files, folders } = project;
  const suffix = suffixOf(config, "mod");
  const isExcluded = exclusionsOf(config, object.source);
  const beside = dirname(reach.path);
  const searched = [folders.tmp, beside, ...reach.folders, ...setup.includeFolders];
  const edges: Edge[] = [], inputs = new Set<string>(), unresolved: Unresolved[] = [];

  function use(request: Request, claimed: boolean, isParent = false): void {
    const { name, origin } = request;
    const to = objects.byModule.get(name);
    const names = moduleFileNames(name, suffix);
    const stray = to && !claimed && beside !== setup.moduleFolder && beside !== folders.inc &&
      names.find((each) => files.has(beside, each));
    if (stray) throw strayModule(`${beside}/${stray}`, request, to);
    if (object.modules.includes(name)) return;
    if (to && !claimed) return void edges.push({ ...request, to, extends: isParent });

    const offer = to && { folder: folders.inc, step: to.output, wanted: false };
    const asker = { origin, claimed, exclusion: `USE::${name}` };
    const found = search.find(
      isParent ? names.toReversed() : names.slice(0, 2),
      searched,
      asker,
      offer,
    );
    if (found === undefined) unresolved.push({ kind: "module", name, origin, searched });
    else if (found !== OFFERED) {
      inputs.add(found);
      // Which other modules this one leads the compiler to is not known, but they lie beside it.
      for (const other of rule === "direct" ? [] : files.list(dirname(found)).keys()) {
        const path = `${dirname(found)}/${other}`;
        if (other.endsWith(suffix) && !project.isLeftover(path, true)) inputs.add(path);
      }
    } else if (to) edges.push({ ...request, guards: ["!"], to, extends: isParent });
  }

  for (const request of reach.uses) use(request, isExcluded("USE", request.name));
  const here = (line?: number) => ({ origin: { file: object.input, line }, guards: [] });
  for (const { parent, line } of object.facts.units) {
    if (parent) use({ ...here(line), name: parent }, isExcluded("USE", parent), true);
  }
  for (const { name } of declaredNeeds(config, object.source, "USE")) {
    use({ ...here(), name: name.toLowerCase() }, false);
  }
  return { edges, inputs, unresolved };
}

function strayModule(path: string, { name, origin }: Request, to: ObjectFile): BldError {
  return new BldError([{
    message: `${path} would be read in place of the module ${name} that the build makes`,
    origin,
    notes: [`It is probably left from compiling ${to.source.name} by hand. Delete it.`],
  }], "build");
}
