// The step that makes one object, with the modules that it reads and the objects that it calls.

import { relative } from "../../base/path.ts";
import type { Problem } from "../../base/problem.ts";
import { looseWords, quote } from "../../base/shell.ts";
import { flag, text } from "../../config/model.ts";
import type { ModuleRule } from "../../tools/compilers.ts";
import { arranged } from "../conventions.ts";
import { findInputs, type IncludeContext, inputFields } from "../dependencies/includes.ts";
import { filesLeftBy, type ModuleEdge, usedModules } from "../dependencies/modules.ts";
import type { ObjectFile, Objects } from "../object_index.ts";
import { copyStep, type Step, step } from "../plan.ts";
import { sourceName, writtenAt } from "../project.ts";
import { compilerOf } from "./compiler.ts";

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
  /** The modules that it names only in branches that the compiler will not take. */
  readonly deadUses: readonly string[];
  /** What to tell the user, if it is compiled. */
  readonly warnings: readonly Problem[];
  /** The macros that its command defines. */
  readonly macros: ReadonlySet<string>;
}

export function compilation(
  includes: IncludeContext,
  objects: Objects,
  object: ObjectFile,
): Compilation {
  const { project } = includes;
  const { config, conventions, folders } = project;
  const { source, input, output } = object;
  if (source.type.kind === "object") {
    const macros = new Set<string>();
    return {
      object,
      step: copyStep(input, output),
      helpers: [],
      edges: [],
      needs: [],
      deadUses: [],
      warnings: [],
      macros,
    };
  }
  const run = compilerOf(project, source);
  const { program, keys, paths, flags, info, compileOption } = run;
  const read = findInputs(includes, run, object.compiled);

  const declaredRule = text(config, "moduleRule");
  const rule = declaredRule === "auto" ? info.family.rule : declaredRule as ModuleRule;
  const used = usedModules(includes, objects, object, read, info, rule);
  const tempOutput = writtenAt(project, output);
  const searchOptions = [run.includes(read.folders), run.modules(read.folders)];
  const parts = arranged(conventions.shapes.compile, {
    program,
    output: { text: run.output(relative(folders.tmp, tempOutput)) },
    compileOption: { text: looseWords(flags.text).includes(compileOption) ? "" : compileOption },
    keys,
    includes: { text: searchOptions.join(" ").trim(), local: true },
    paths,
    flags: [{ text: flag(config, "shared") ? info.family.flags.pic : "" }, flags],
    source: { text: quote(sourceName(project, read.path)), local: true },
  });
  const fields = inputFields(run, read);
  const left = filesLeftBy(project, objects, object, info, rule, run.cwd);
  return {
    object,
    step: step({
      ...fields,
      kind: "compile",
      output,
      commands: [{ cwd: folders.tmp, parts }],
      tempOutput,
      inputs: [...read.inputs, ...used.inputs],
      ...left,
      cacheable: left.modules?.folder ? undefined : fields.cacheable,
      unresolved: [...read.unresolved, ...used.unresolved],
    }),
    helpers: read.steps,
    edges: used.edges.sort((a, b) =>
      Number(a.to.output > b.to.output) - Number(a.to.output < b.to.output)
    ),
    needs: [...read.needs, ...conventions.declaredNeeds(source, "OBJ").map(({ name }) => name)],
    deadUses: read.deadUses,
    warnings: [...objects.clashes.get(object) ?? [], ...read.warnings],
    macros: info.macros,
  };
}
