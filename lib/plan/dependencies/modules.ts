// Finds each module that a source uses: in another source, or as a file outside the build.

import { dirname } from "../../base/path.ts";
import { BldError } from "../../base/problem.ts";
import { advise, dialectOf } from "../../config/advice.ts";
import { suffixOf } from "../../config/model.ts";
import { moduleFileNames } from "../../tools/compilers.ts";
import type { ToolInfo } from "../../tools/toolchain.ts";
import type { ObjectFile } from "../objects/object.ts";
import type { Objects } from "../objects/views.ts";
import type { Unresolved } from "../plan.ts";
import { isSameFile, type Project, writtenPath } from "../project.ts";
import { compilerOf, moduleRuleOf } from "../steps/compiler.ts";
import type { IncludeContext, SourceInputs, SourceReference } from "./includes.ts";
import { PLANNED } from "./search.ts";

/** That one object reads a module of another. */
export interface ModuleEdge extends SourceReference {
  readonly to: ObjectFile;
  readonly extends: boolean;
}

export interface UsedModules {
  readonly edges: readonly ModuleEdge[];
  /** The module files from outside the build. */
  readonly inputs: ReadonlySet<string>;
  readonly unresolved: readonly Unresolved[];
}

interface ModuleRequest extends SourceReference {
  /** Whether a submodule asks for its parent. */
  readonly extends: boolean;
  /** Whether the configuration says that it comes from outside. */
  readonly claimed: boolean;
}

export function findModules(
  context: IncludeContext,
  objects: Objects,
  object: ObjectFile,
  read: SourceInputs,
): UsedModules {
  const finder = new ModuleFinder(context, objects, object, read);
  for (const request of requestsOf(context.project, object, read)) finder.find(request);
  return finder;
}

function requestsOf(
  { conventions }: Project,
  { source, input, facts }: ObjectFile,
  read: SourceInputs,
): ModuleRequest[] {
  const isExcluded = conventions.exclusionsOf(source);
  const at = (name: string, line?: number) => ({ name, origin: { file: input, line }, guards: [] });
  const parents = facts.units.flatMap(({ parent, line }) => parent ? [at(parent, line)] : []);
  const declared = conventions.declaredNeeds(source, "USE").map(({ name }) =>
    at(name.toLowerCase())
  );
  return [
    ...read.uses.map((use) => ({ ...use, extends: false, claimed: isExcluded("USE", use.name) })),
    ...parents.map((use) => ({ ...use, extends: true, claimed: isExcluded("USE", use.name) })),
    ...declared.map((use) => ({ ...use, extends: false, claimed: false })),
  ];
}

class ModuleFinder implements UsedModules {
  readonly edges: ModuleEdge[] = [];
  readonly inputs = new Set<string>();
  readonly unresolved: Unresolved[] = [];
  readonly #project: Project;
  readonly #info: ToolInfo;
  readonly #suffix: string;
  /** The compiler's search path. */
  readonly #searched: readonly string[];
  /** The folders where the build's own module files are. */
  readonly #own: readonly string[];
  /** The other folders that the compiler searches before those. */
  readonly #outranking: readonly string[];

  constructor(
    private readonly context: IncludeContext,
    private readonly objects: Objects,
    private readonly object: ObjectFile,
    private readonly read: SourceInputs,
  ) {
    const { project } = context;
    const { inc, tmp } = project.folders;
    const { info } = compilerOf(project, object.source);
    this.#project = project;
    this.#info = info;
    this.#suffix = suffixOf(project.config, "mod");
    this.#searched = [
      object.realm.cwd,
      dirname(read.path),
      ...info.earlyFolders,
      ...read.folders,
      ...info.includeFolders,
    ];
    const home = info.moduleFolder === tmp ? inc : info.moduleFolder ?? inc;
    this.#own = [object.realm.cwd, home, ...objects.viewFrom(object.realm).moduleFolders];
    const before = new Set(this.#searched.slice(0, this.#searched.indexOf(home)));
    this.#outranking = [...before.difference(new Set(this.#own))];
  }

  find(request: ModuleRequest): void {
    const { claimed, ...use } = request;
    const [maker] = this.objects.viewFrom(this.object.realm).definersOf(use.name);
    if (maker && !claimed) this.#refuseStray(use, maker);
    if (this.object.modules.includes(use.name)) return;
    if (maker && !claimed) this.edges.push({ ...use, to: maker });
    else this.#findOutside(request, maker);
  }

  /** The build's own `maker` is passed over, unless something else has its module made. */
  #findOutside(request: ModuleRequest, maker: ObjectFile | undefined): void {
    const { claimed, ...use } = request;
    const { name, origin } = use;
    const planned = maker &&
      { folder: maker.realm.moduleFolder, step: maker.output, wanted: false };
    const asker = { origin, claimed, exclusion: `USE::${name}` };
    const found = this.context.search.find(
      this.#fileNames(request),
      this.#searched,
      asker,
      planned,
    );
    if (found === PLANNED) this.edges.push({ ...use, guards: ["!"], to: maker! });
    else if (found !== undefined) this.#addModuleFile(found);
    else {
      this.#refuseUnseen(request);
      this.unresolved.push({ kind: "module", name, origin, searched: this.#searched, claimed });
    }
  }

  /** The files that the compiler would try, in its order. */
  #fileNames(request: ModuleRequest): string[] {
    const names = moduleFileNames(request.name, this.#suffix, this.#info.family);
    if (!request.extends) return names.slice(0, 2);
    return request.name.includes("@") ? names : names.toReversed();
  }

  #addModuleFile(path: string): void {
    const { files, isLeftover } = this.#project;
    this.inputs.add(path);
    if (moduleRuleOf(this.#project, this.#info) === "direct") return;
    // Which other modules this one leads the compiler to is not known, but they lie beside it.
    for (const name of files.list(dirname(path)).keys()) {
      const other = `${dirname(path)}/${name}`;
      if (name.endsWith(this.#suffix) && !isLeftover(other, true)) this.inputs.add(other);
    }
  }

  /** Throws if the module is in the build, but belongs to a part that this source cannot see. */
  #refuseUnseen({ name, origin, guards, claimed }: ModuleRequest): void {
    const unseen = this.objects.byModule.get(name);
    if (!unseen || claimed || guards.length > 0) return;
    throw new BldError([{
      message: `the module ${name} is out of this source's sight`,
      origin,
      notes: [
        ...unseen.map(({ source }) => `${writtenPath(source)} defines it.`),
        "A program's or a test's own files are not seen by the library or by other programs, " +
        "and a dependency does not see the project.",
        "Move the module to the sources that both can see.",
      ],
    }], "build");
  }

  /** Throws if the compiler would come upon another file of this module before the build's own. */
  #refuseStray({ name, origin }: SourceReference, maker: ObjectFile): void {
    const { config, files, isLeftover } = this.#project;
    const names = moduleFileNames(name, this.#suffix, this.#info.family);
    const stray = this.#outranking
      .flatMap((folder) =>
        names.flatMap((file) => files.has(folder, file) ? `${folder}/${file}` : [])
      )
      .find((path) => !isLeftover(path, false) && !this.#receivesModules(dirname(path), maker));
    if (!stray) return;
    const notes = dirname(stray) === dirname(this.read.path)
      ? [`It is probably left from compiling ${maker.source.name} by hand. Delete it.`]
      : [
        "The compiler, or a wrapper around it, is told to search that folder first.",
        ...advise(
          dialectOf(config),
          { key: "exclDep", value: [`USE::${name}`] },
          "Remove the file or the -I, or if that module is the one you mean, declare",
        ),
      ];
    const message = `${stray} would be read in place of the module ${name} that the build makes`;
    throw new BldError([{ message, origin, notes }], "build");
  }

  /** Whether `folder` is, by whatever name, one where the build itself puts an object's modules. */
  #receivesModules(folder: string, { source }: ObjectFile): boolean {
    const { conventions, files, tools } = this.#project;
    const { moduleFolder } = tools.effects(conventions.tool("compile", source).flags.text);
    const receiving = moduleFolder ? [...this.#own, moduleFolder] : this.#own;
    return receiving.some((own) => isSameFile(files, folder, own));
  }
}
