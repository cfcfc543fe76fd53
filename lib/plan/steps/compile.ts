// The step that makes one object, with the modules that it reads and the objects that it calls.

import { relative } from "../../base/path.ts";
import type { Problem } from "../../base/problem.ts";
import { looseWords, quote } from "../../base/shell.ts";
import { flag } from "../../config/model.ts";
import type { StepCommand } from "../../tools/command.ts";
import { arranged } from "../conventions.ts";
import {
  findInputs,
  type IncludeContext,
  inputFields,
  type SourceInputs,
} from "../dependencies/includes.ts";
import { findModules, type ModuleEdge } from "../dependencies/modules.ts";
import { linkPolicyOf } from "../links/policy.ts";
import type { ObjectFile } from "../objects/object.ts";
import type { Objects } from "../objects/views.ts";
import { copyStep, type Step, step } from "../plan.ts";
import { type Project, sourceName, writtenAt } from "../project.ts";
import { type Compiler, compilerOf } from "./compiler.ts";
import { filesLeftBy } from "./module_files.ts";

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

export function planCompilation(
  context: IncludeContext,
  objects: Objects,
  object: ObjectFile,
): Compilation {
  const { project } = context;
  const { source, output, realm } = object;
  if (source.type.kind === "object") return copyOfReadyMade(object);

  const compiler = compilerOf(project, source);
  const found = findInputs(context, compiler, object.compiled);
  const { moduleFolders } = objects.viewFrom(realm);
  const read = { ...found, folders: [...new Set([...moduleFolders, ...found.folders])] };
  const modules = findModules(context, objects, object, read);
  const tempOutput = writtenAt(project, output, realm.cwd);
  const fields = inputFields(compiler, read);
  const left = filesLeftBy(project, objects, object, compiler.info, tempOutput);
  const declaredNeeds = project.conventions.declaredNeeds(source, "OBJ").map(({ name }) => name);
  const guessedNeeds = linkPolicyOf(project.config).linksWhatIsMentioned ? read.guessedNeeds : [];
  return {
    object,
    step: step({
      ...fields,
      ...left,
      kind: "compile",
      output,
      commands: [compileCommand(project, compiler, read, realm.cwd, tempOutput)],
      tempOutput,
      inputs: [...read.inputs, ...modules.inputs],
      cacheable: left.modules?.folder ? undefined : fields.cacheable,
      unresolved: [...read.unresolved, ...modules.unresolved],
    }),
    helpers: read.steps,
    edges: modules.edges.toSorted(byOutput),
    needs: [...read.needs, ...guessedNeeds, ...declaredNeeds],
    deadUses: read.deadUses,
    warnings: [...objects.clashes.get(object) ?? [], ...read.warnings],
    macros: compiler.info.macros,
  };
}

function compileCommand(
  project: Project,
  compiler: Compiler,
  read: SourceInputs,
  cwd: string,
  output: string,
): StepCommand {
  const { program, keys, paths, flags, info, compileOption } = compiler;
  const searchOptions = [compiler.includes(read.folders), compiler.modules(read.folders)];
  const parts = arranged(project.conventions.shapes.compile, {
    program,
    output: { text: compiler.output(relative(cwd, output)) },
    compileOption: { text: looseWords(flags.text).includes(compileOption) ? "" : compileOption },
    keys,
    includes: { text: searchOptions.join(" ").trim(), local: true },
    paths,
    flags: [{ text: flag(project.config, "shared") ? info.family.flags.pic : "" }, flags],
    lateIncludes: { text: compiler.includes(read.lateFolders), local: true },
    source: { text: quote(sourceName(project, read.path)), local: true },
  });
  return { cwd, parts };
}

function copyOfReadyMade(object: ObjectFile): Compilation {
  return {
    object,
    step: copyStep(object.input, object.output),
    helpers: [],
    edges: [],
    needs: [],
    deadUses: [],
    warnings: [],
    macros: new Set(),
  };
}

function byOutput({ to: a }: ModuleEdge, { to: b }: ModuleEdge): number {
  return Number(a.output > b.output) - Number(a.output < b.output);
}
