// An object file, and the realm that decides which other objects it can see.

import { stem } from "../../base/path.ts";
import { type Folders, packageName, suffixOf } from "../../config/model.ts";
import type { Facts, Unit } from "../../scan/facts.ts";
import { fortranSymbol } from "../../scan/symbols.ts";
import type { Source } from "../../sources/discover.ts";
import type { CompiledText } from "../dependencies/includes.ts";
import type { Project } from "../project.ts";

export interface ObjectFile {
  /** Without its suffix. A stand-in has the name of the object that it stands in for. */
  readonly name: string;
  /** The other names by which a declaration or a `DEPENDS ON` can ask for it, in lower case. */
  readonly aliases: readonly string[];
  readonly output: string;
  readonly source: Source;
  readonly realm: Realm;
  /** The file that is compiled; or copied, if the object lies ready-made in the tree. */
  readonly input: string;
  /** As the compiler will see it. */
  readonly facts: Facts;
  readonly compiled?: CompiledText;
  /** The unit that FCM names it after: the first that is written, even in a branch not taken. */
  readonly firstUnit?: Unit;
  /** Its modules, and its submodules as "module@submodule". */
  readonly modules: readonly string[];
  /** The name of its executable, if it has a main program. */
  readonly program?: string;
  /** Whether it is an ordinary member of its package's library, and if not, why. */
  readonly role: "member" | "program" | "block data" | "alternative" | "none";
  /** For an alternative, the object that was given its name. */
  readonly losesTo?: ObjectFile;
}

/**
 * Objects that all see the same others, such as those of the library, or the own files of one test.
 * Under FCM's conventions there is usually one realm, in which everything sees everything.
 */
export interface Realm {
  readonly name: string;
  /** The names of the realms that it sees, itself included, in tiers. The nearest tier is first. */
  readonly sees: readonly (readonly string[])[];
  /** Where its module files are kept. */
  readonly moduleFolder: string;
  /** Where its compiles run. A compiler looks there for module files before anywhere else. */
  readonly cwd: string;
}

/** The realm of the library, which has the build's usual folders. */
export function libraryRealm({ inc, tmp }: Folders, sees: Realm["sees"] = [[""]]): Realm {
  return { name: "", sees, moduleFolder: inc, cwd: tmp };
}

/**
 * A realm whose modules the library must not come upon. Its working folder lies beside the usual
 * one, so that a relative path in the flags leads to the same place from both.
 */
export function realmApart({ inc, tmp }: Folders, name: string, sees: Realm["sees"]): Realm {
  const flat = name.replaceAll("/", "__");
  const cwd = tmp.replace(/[^/]+$/, (folder) => `.${folder}-${flat}`);
  return { name, sees, moduleFolder: `${inc}/${flat}`, cwd };
}

/** The names of its units and of the other symbols that it defines. */
export function definitions({ facts }: ObjectFile): string[] {
  return [...facts.units.map(({ name }) => name), ...facts.symbols];
}

/** What no program can hold twice: its modules, and the symbols that it defines outside them. */
export function globalNames({ facts, modules }: ObjectFile): string[] {
  const externals = facts.units.filter(({ kind }) =>
    kind === "subroutine" || kind === "function" || kind === "blockdata"
  );
  return [
    ...modules.map((name) => `module ${name}`),
    ...externals.map(({ name }) => fortranSymbol(name)),
    ...facts.symbols,
  ];
}

/** What `exe_name` may call a source: "package/name", or just the name. */
export function exeNameScopes(source: Source): string[] {
  return [packageName(`${source.package}/${stem(source.name)}`), stem(source.name)];
}

export function objectPath({ config, conventions, folders }: Project, name: string): string {
  return `${folders.obj}/${conventions.renamed(name + suffixOf(config, "obj"))}`;
}
