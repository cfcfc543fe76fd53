// The Plan: every step of a build as plain data. Both back ends read it, and nothing else.
// What is marked `@internal` is not part of the library's promise.

import { fromText } from "../base/bytes.ts";
import type { Mark } from "../base/mark.ts";
import type { Origin } from "../base/problem.ts";
import type { Dialect } from "../config/advice.ts";
import type { Folders } from "../config/model.ts";
import type { StepCommand } from "../tools/command.ts";
import type { ModuleRule } from "../tools/compilers.ts";

/**
 * `copy` and `write` run no command. `merge`, `generate`, `preprocess` and `interface` print their
 * output. `compile`, `archive` and `link` write it.
 */
export type StepKind =
  | "copy"
  | "write"
  | "merge"
  | "generate"
  | "preprocess"
  | "interface"
  | "compile"
  | "archive"
  | "link";

/** That a step reads the module files of another. */
export interface ModuleUse {
  /** The output of the step that makes them. */
  readonly step: string;
  /** Whether it is a submodule, which also sees what is private. */
  readonly extends: boolean;
}

/** The module files that a step may leave. */
export interface ModuleFiles {
  /** The modules, and the submodules as "module@submodule". */
  readonly units: readonly string[];
  /** The names that their files take under one compiler or another. */
  readonly names: readonly string[];
  /** Where the flags send them, if that is not the working folder. */
  readonly folder?: string;
  /** Where they are moved to from the working folder, and where their users look. Usually `inc`. */
  readonly home?: string;
  readonly rule: ModuleRule;
  /** Whether their users may start before the step ends. */
  readonly early?: boolean;
}

/** A module or included file that was not found. It is an error only if the tool says so. */
export interface Unresolved {
  readonly kind: "module" | "include";
  readonly name: string;
  readonly origin: Origin;
  readonly searched: readonly string[];
  /** Whether the configuration says that it comes from outside. */
  readonly claimed: boolean;
  /** The files of the tree that it could mean, if there are several. */
  readonly namesakes?: readonly string[];
}

/** One unit of work. */
export interface Step {
  /** What sort of work it is. */
  readonly kind: StepKind;
  /** The file that it makes, by which it is known. */
  readonly output: string;
  /** The file that it copies, pre-processes or compiles. */
  readonly source?: string;
  /** The user's file behind `source`, and that file's package. */
  readonly original?: { readonly path: string; readonly name: string; readonly package: string };
  /** @internal The other files that a `generate` step makes. Its command writes them all in place. */
  readonly furtherOutputs?: readonly string[];
  /** @internal What a `write` step writes, one byte to a character. */
  readonly content?: string;
  /** @internal Whether the output is a program or script. */
  readonly executable?: boolean;
  /** @internal The output's permissions, if they are its source's. */
  readonly mode?: number;
  /** Its commands, in order. */
  readonly commands: readonly StepCommand[];
  /** @internal Where the commands leave the output, which is then moved. */
  readonly tempOutput?: string;
  /** @internal Other files that the commands make, and that are removed after them. */
  readonly tempFiles: readonly string[];
  /** The files whose content counts. Those that other steps make put these steps first. */
  readonly inputs: readonly string[];
  /** The steps whose module files it reads. They come first too. */
  readonly uses: readonly ModuleUse[];
  /** @internal What else counts, such as tools and variables. */
  readonly marks: readonly Mark[];
  /** @internal */
  readonly modules?: ModuleFiles;
  /**
   * @internal Where the tool may leave other files, such as listings, and the names in lower case
   * that they would start with: those of the object, the source and its procedures.
   */
  readonly sideFiles?: { readonly folders: readonly string[]; readonly stems: readonly string[] };
  /** @internal Whether the tool can be asked for the headers that it read. */
  readonly reportsHeaders?: boolean;
  /** @internal Whether it includes a file whose name is computed. */
  readonly computedInclude?: boolean;
  /** @internal Whether a cached result may serve builds anywhere, only in this root, or (if absent) none. */
  readonly cacheable?: "anywhere" | "here";
  /** @internal */
  readonly unresolved: readonly Unresolved[];
}

/** Something that can be asked for by name. */
export interface Target {
  /** The name that asks for it. */
  readonly name: string;
  /** What it is. */
  readonly kind: "program" | "library" | "object" | "script" | "include" | "data";
  /** The file that it makes. */
  readonly output: string;
  /** The user's file that it comes from, if it is one file. */
  readonly source?: string;
  /** Whether it is a program that `bld test` runs. */
  readonly test?: boolean;
  /** Whether it is a program that shows how to use the library. It is not installed. */
  readonly example?: boolean;
  /** @internal Whether it is a program that `apps`, `examples` and `tests` all pass over. */
  readonly unlisted?: boolean;
  /** @internal The modules and procedures that an object defines. */
  readonly defines?: readonly string[];
  /** @internal The modules among them. */
  readonly modules?: readonly string[];
  /** @internal Whether a program has an `exe_dep` of its own, in place of the one for all. */
  readonly ownExeDep?: boolean;
}

/** A file from an earlier build that a tool would find, though no step makes it now. */
export interface Leftover {
  readonly path: string;
  /** Where it is asked for. */
  readonly origin?: Origin;
  /** What `exclDep` would have to name to make it the user's own, such as "USE::netcdf". */
  readonly exclusion?: string;
}

/** @internal The settings and the files, beyond the steps, that may explain a failure. */
export interface Background {
  /** The folder that the user is in. */
  readonly cwd: string;
  readonly dialect: Dialect;
  /** Whether the build has an `include` path, along which headers of any type are found. */
  readonly hasIncludePath: boolean;
  readonly followsCalls: boolean;
  /** The outside libraries that are declared by name. */
  readonly libraries: readonly string[];
  /** The files in source folders whose type is not known. */
  readonly untyped: readonly string[];
  /** The sources that `inherit::src` leaves out, with the names that they define. */
  readonly leftOut: readonly { readonly path: string; readonly defines: readonly string[] }[];
  readonly headers: readonly string[];
  /** All sources in Fortran or C, also those that give no object. */
  readonly sources: readonly string[];
}

/** @internal A header that the users of the library include. */
export interface ExportedHeader {
  readonly path: string;
  /** The name by which they include it, such as "grid/types.h". */
  readonly place: string;
}

/** What a build has to do. */
export interface Plan {
  /** @internal Whether it makes sources that must be read before more can be planned, or the targets. */
  readonly phase: "sources" | "targets";
  /** @internal Whether all commands run in `tmp`, and name the build's files from there. */
  readonly runsInPlace: boolean;
  /** The root, and the folders that the build reads and writes. */
  readonly folders: Folders;
  /** @internal The suffixes of a Makefile's fragments and markers. */
  readonly suffixes: Readonly<Record<"mk" | "done" | "idone" | "flags", string>>;
  /** @internal The shell for commands that need one. */
  readonly shell: string;
  /** @internal What every command finds in its environment, besides what the build was given. */
  readonly environment: Readonly<Record<string, string>>;
  /** The steps by output, each after those that it needs. */
  readonly steps: ReadonlyMap<string, Step>;
  /** The targets that were asked for, each with the outputs that make it complete. */
  readonly goals: ReadonlyMap<string, readonly string[]>;
  /** @internal What is made whatever the targets: pre-processed sources, interfaces, environment scripts. */
  readonly always: readonly string[];
  /** All targets by name, asked for or not. */
  readonly targets: ReadonlyMap<string, Target>;
  /** @internal All that any target could make, each output with the names of its module files. */
  readonly possible: ReadonlyMap<string, readonly string[]>;
  /** @internal */
  readonly leftovers: readonly Leftover[];
  /** @internal Absent if the headers are those that are copied into `inc`. */
  readonly publicHeaders?: readonly ExportedHeader[];
  /** @internal What advice on a failure draws on. */
  readonly background: Background;
}

export function makefilePath(folders: Folders): string {
  return `${folders.bld}/Makefile`;
}

const NOTHING: readonly never[] = [];

/** A step, with empty lists for those not given. */
export function step(fields: Pick<Step, "kind" | "output"> & Partial<Step>): Step {
  return {
    commands: NOTHING,
    tempFiles: NOTHING,
    inputs: NOTHING,
    uses: NOTHING,
    marks: NOTHING,
    unresolved: NOTHING,
    ...fields,
  };
}

/** A step that writes these lines. */
export function textStep(output: string, lines: readonly string[]): Step {
  return step({
    kind: "write",
    output,
    content: fromText(lines.map((line) => `${line}\n`).join("")),
  });
}

export function copyStep(source: string, output: string, executable = false): Step {
  return step({ kind: "copy", output, source, executable, inputs: [source] });
}

const furtherMakers = new WeakMap<Plan["steps"], ReadonlyMap<string, Step>>();

/** The step that makes a file, as its output or as a further one. `steps` must be complete. */
export function makerOf(steps: Plan["steps"], path: string): Step | undefined {
  const step = steps.get(path);
  if (step) return step;
  if (!furtherMakers.has(steps)) knowFurtherOutputs(steps, steps.values());
  return furtherMakers.get(steps)!.get(path);
}

/** Spares `makerOf` going through all the steps: only those `among` them have further outputs. */
export function knowFurtherOutputs(steps: Plan["steps"], among: Iterable<Step>): void {
  const makers = new Map<string, Step>();
  for (const step of among) {
    for (const path of step.furtherOutputs ?? NOTHING) makers.set(path, step);
  }
  furtherMakers.set(steps, makers);
}

/** Whether a step makes this file. It is quicker than `makerOf` where steps are read on demand. */
export function isMade(steps: Plan["steps"], path: string): boolean {
  return steps.has(path) || makerOf(steps, path) !== undefined;
}

/** The outputs of the steps that must be done before this one. */
export function prerequisites(steps: Plan["steps"], { inputs, uses }: Step): string[] {
  const makers = inputs.flatMap((input) => makerOf(steps, input)?.output ?? NOTHING);
  return [...makers, ...uses.map((use) => use.step)];
}

/** The files that a step must leave: its output, and any further ones. */
export function outputsOf({ output, furtherOutputs = NOTHING }: Step): string[] {
  return [output, ...furtherOutputs];
}

/** Whether a step's output is what its commands print. */
export function printsOutput({ commands, tempOutput, furtherOutputs }: Step): boolean {
  return commands.length > 0 && tempOutput === undefined && furtherOutputs === undefined;
}

/** The folder that a step's commands leave their files in. */
export function workingFolder({ tmp }: Folders, { commands }: Step): string {
  return commands.at(-1)?.cwd ?? tmp;
}

/** The folder that holds a step's module files once it has ended. */
export function moduleHome(folders: Folders, step: Step): string {
  const sent = step.modules?.folder;
  if (sent && sent !== workingFolder(folders, step)) return sent;
  return step.modules?.home ?? folders.inc;
}
