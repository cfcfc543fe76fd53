// A source of a project that has no configuration yet, as what it gives and what it needs.

import type { Unit } from "../../scan/facts.ts";
import type { FileType } from "../../sources/types.ts";

/** A procedure goes by its symbol for the linker, and a "name" is one that is imported from a module. */
type Kind = "module" | "header" | "procedure" | "name";
export type Name = `${Kind} ${string}`;

/** A file that is compiled. */
export interface Code {
  readonly path: string;
  readonly type: FileType;
  readonly program?: Unit;
  readonly gives: readonly Name[];
  /** Less the headers that the project has. */
  readonly needs: readonly Name[];
  /** Whether it is known from its own text alone, so that a closer look may show less. */
  readonly isRough: boolean;
  /** Whether some of what it gives may stand under a condition. */
  readonly mayGiveLess: boolean;
}

export function named(kind: Kind, names: readonly string[]): Name[] {
  return [...new Set(names)].map((name) => `${kind} ${name}` as const);
}

export function split(name: Name): [kind: string, name: string] {
  const blank = name.indexOf(" ");
  return [name.slice(0, blank), name.slice(blank + 1)];
}

export function giversAmong(codes: readonly Code[]): Map<Name, Code[]> {
  const givers = new Map<Name, Code[]>();
  for (const code of codes) for (const name of code.gives) givers.getOrInsert(name, []).push(code);
  return givers;
}
