// Looks a Fortran name up through the modules that a scope uses, and those that they use in turn.

import type { ModuleNames, UseList } from "../../scan/symbols.ts";
import type { ObjectFile } from "../objects/object.ts";
import type { Objects, View } from "../objects/views.ts";

interface ModuleExports extends Pick<ModuleNames, "uses" | "privateByDefault"> {
  readonly names: ReadonlyMap<string, readonly string[]>;
  readonly exceptions: ReadonlySet<string>;
}

/** The modules as one realm sees them. */
export class ModuleScope {
  readonly #exports = new Map<string, ModuleExports | undefined>();

  constructor(private readonly objects: Objects, private readonly view: View) {}

  /**
   * The symbols behind a name, or undefined if no module gives that name. The search goes on after
   * the first module that has it, since a generic name may be extended from module to module.
   */
  lookUp(wanted: string, used: readonly UseList[]): string[] | undefined {
    const symbols: string[] = [];
    let isGiven = false;
    const searched = new Set<string>();
    const queue = [{ name: wanted, uses: used }];
    for (const { name, uses } of queue) {
      for (const use of uses) {
        const remote = remoteName(name, use);
        const place = `${use.module} ${remote}`;
        if (remote === undefined || searched.has(place)) continue;
        searched.add(place);
        // A name in a list comes from that module, even if the module is not the tree's.
        isGiven ||= use.names.some(([local]) => local === name);
        const exports = this.#exportsOf(use.module);
        if (!exports || !use.isParent && !isPublic(remote, exports)) continue;
        const own = exports.names.get(remote);
        isGiven ||= own !== undefined;
        symbols.push(...own ?? []);
        queue.push({ name: remote, uses: exports.uses });
      }
    }
    return isGiven ? symbols : undefined;
  }

  #exportsOf(module: string): ModuleExports | undefined {
    return this.#exports.getOrInsertComputed(module, () => {
      const [object] = this.view.definersOf(module);
      return object && this.#readExports(object, module);
    });
  }

  #readExports(object: ObjectFile, module: string): ModuleExports | undefined {
    const found = this.objects.symbolsOf(object).modules.find(({ name }) => name === module);
    return found && {
      ...found,
      names: new Map(found.names.map(([name, ...symbols]) => [name, symbols])),
      exceptions: new Set(found.exceptions),
    };
  }
}

/** What the module calls a name of the user's; undefined if this `use` cannot bring that name in. */
function remoteName(name: string, { only, names }: UseList): string | undefined {
  const listed = names.find(([local]) => local === name);
  if (listed) return listed[1];
  const isRenamed = names.some(([, remote]) => remote === name);
  return only || isRenamed ? undefined : name;
}

function isPublic(name: string, { privateByDefault, exceptions }: ModuleExports): boolean {
  return privateByDefault === exceptions.has(name);
}
