// Scans the code of a project that has no configuration yet, for what each file gives and needs.

import { toByteString } from "../../base/bytes.ts";
import { basename, dirname, extension, resolve } from "../../base/path.ts";
import { scanC } from "../../scan/c/scan.ts";
import { scanCSymbols } from "../../scan/c/symbols.ts";
import type { Facts, Include, Reference, Unit } from "../../scan/facts.ts";
import { scanFortran } from "../../scan/fortran/scan.ts";
import { scanFortranSymbols } from "../../scan/fortran/symbols.ts";
import { joinPassages, splitExpansion } from "../../scan/line_markers.ts";
import { scanMacros } from "../../scan/macros.ts";
import { fortranSymbol } from "../../scan/symbols.ts";
import { type FileType, isFreeForm } from "../../sources/types.ts";
import { libraryProviding } from "../../tools/library_names.ts";
import { unmetImports } from "./imports.ts";
import { isCode, type ProjectLayout, typeByName } from "./layout.ts";
import type { Machine } from "./machine.ts";

/** A procedure goes by its symbol for the linker, and a "name" is one that is imported from a module. */
type Kind = "module" | "header" | "procedure" | "name";
export type Name = `${Kind} ${string}`;

/** A file that is compiled. */
export interface Code {
  readonly path: string;
  readonly type: FileType;
  readonly text: string;
  /** Its text as the compiler reads it; "" for C, or if the compiler could not say. */
  readonly active: string;
  readonly program?: Unit;
  readonly gives: readonly Name[];
  /** What it is sure to need, less the headers that the project has. */
  readonly needs: readonly Name[];
}

export interface Survey {
  readonly codes: readonly Code[];
  /** The project's files that others include. */
  readonly included: ReadonlySet<string>;
  /** The folders from which they are included by a path, or in angle brackets. */
  readonly includeFolders: ReadonlySet<string>;
  readonly usesOpenMp: boolean;
}

const OPENMP_LINE = /^[ \t]*!\$(omp| +use)\b|^[c*]\$omp\b|^[ \t]*#[ \t]*pragma[ \t]+omp\b/im;

export function survey({ files, manifest }: ProjectLayout, machine: Machine): Survey {
  const byName = Map.groupBy(files, basename);
  const texts = new Map<string, string>();
  const textOf = (path: string) =>
    texts.getOrInsertComputed(path, () => toByteString(Deno.readFileSync(path)));
  const sources = files.filter((path) =>
    isCode(path) && /^(fortran|c)$/.test(typeByName(path).kind)
  );
  const usesOpenMp = sources.some((path) => OPENMP_LINE.test(textOf(path)));
  const included = new Set<string>(), includeFolders = new Set<string>();
  const flags = [
    ...usesOpenMp ? [machine.vendor.openmp] : [],
    ...manifest?.macros.map((macro) => `-D${macro}`) ?? [],
  ];

  function locate(name: string, from: string): string | undefined {
    const namesakes = byName.get(basename(name)) ?? [];
    return namesakes.find((path) => path === resolve(dirname(from), name)) ??
      namesakes.find((path) => path.endsWith(`/${name}`));
  }

  /** Notes the files that `facts` leads to, and gathers what those that are sure to be read say. */
  function follow(facts: Facts, from: string, scan: (text: string) => Facts, seen: Set<string>) {
    const uses = facts.uses.filter((use) => isSure(use, from));
    const outside: Include[] = [];
    for (const include of facts.includes) {
      const { name, style } = include;
      const path = locate(name, from);
      if (!path && isSure(include, from)) outside.push(include);
      if (!path || seen.has(path)) continue;
      seen.add(path);
      included.add(path);
      const isBeside = style !== "angled" && path === resolve(dirname(from), name);
      if (!isBeside && (style === "angled" || name.includes("/"))) {
        includeFolders.add(path.slice(0, -name.length - 1));
      }
      const inner = follow(scan(textOf(path)), path, scan, seen);
      if (!isSure(include, from)) continue;
      uses.push(...inner.uses);
      outside.push(...inner.outside);
    }
    return { units: facts.units, uses, outside };
  }

  /** Whether a line of the file `from` counts, whatever the macros are. */
  function isSure({ guards = [] }: Reference, from: string): boolean {
    const isIncludeGuard = (guard: string) =>
      guard.startsWith("!") &&
      scanMacros(textOf(from))?.defined.includes(guard.slice(1).toLowerCase());
    return guards.every((guard) => guard === "_OPENMP" ? usesOpenMp : isIncludeGuard(guard));
  }

  function examineC(path: string, type: FileType): Code {
    const text = textOf(path);
    const facts = scanC(text);
    const dialect = extension(path) === "c" ? "c" : "c++";
    const { defines, needs } = scanCSymbols(text, dialect === "c++");
    const headers = follow(facts, path, scanC, new Set([path])).outside
      .filter(({ name }) => libraryProviding(name) || !machine.hasHeader(name, dialect));
    return {
      path,
      type,
      text,
      active: "",
      program: facts.units[0],
      gives: named("procedure", defines),
      needs: [...named("header", headers.map(({ name }) => name)), ...named("procedure", needs)],
    };
  }

  // A name that a file calls is an external procedure unless one of the modules declares it.
  const maybeCalled = new Map<string, string[]>();
  const declared = new Set<string>();

  function examineFortran(path: string, type: FileType): Code {
    const layout = { form: isFreeForm(type) ? "free" : "fixed" } as const;
    const scan = (text: string) => scanFortran(text, layout);
    const raw = textOf(path);
    const seen = new Set([path]);
    let found = follow(scan(raw), path, scan, seen);
    const read = [...seen];
    const hasConditions = read.some((each) => /^[ \t]*#[ \t]*if/m.test(textOf(each)));
    const printed = hasConditions &&
      machine.preprocess(path, [
        ...flags,
        ...[...includeFolders, ...new Set(read.map(dirname))].map((folder) => `-I${folder}`),
      ]);
    const text = printed ? joinPassages(splitExpansion(printed).passages) : raw;
    if (printed) found = follow(scan(text), path, scan, new Set([path]));
    const symbols = scanFortranSymbols(text, layout, (name) => {
      const file = locate(name, path);
      return file && textOf(file);
    });
    const { units } = found;
    const modules = units.flatMap(({ kind, name, parent }) =>
      kind === "module" ? name : parent ? `${parent.split("@")[0]}@${name}` : []
    );
    const used = [
      ...found.uses.map(({ name }) => name),
      ...units.flatMap(({ parent }) => parent ?? []),
    ];
    const declarations = symbols.modules.flatMap(({ names }) => names);
    for (const [name] of declarations) declared.add(name);
    maybeCalled.set(path, symbols.imported.flatMap(({ called }) => called));
    return {
      path,
      type,
      text: raw,
      active: hasConditions && !printed ? "" : text,
      program: units.find(({ kind }) => kind === "program"),
      gives: [...named("module", modules), ...named("procedure", symbols.defines)],
      needs: [
        ...named("module", used),
        ...named("header", found.outside.map(({ name }) => name)),
        // A module needs the external procedures that it declares for its users.
        ...named("procedure", [...symbols.needs, ...declarations.flatMap(([, ...each]) => each)]),
      ],
    };
  }

  const examined = sources.map((path) => {
    const type = typeByName(path);
    return (type.kind === "c" ? examineC : examineFortran)(path, type);
  });
  const givers = giversAmong(examined);
  const textsOf = (module: string) => givers.get(`module ${module}`)?.map(({ text }) => text) ?? [];
  const codes = examined.filter(({ path }) => !included.has(path)).map((code) => {
    const called = maybeCalled.get(code.path)?.filter((name) => !declared.has(name)) ?? [];
    const needs = [
      ...code.needs,
      ...named("procedure", called.map(fortranSymbol)),
      ...named("name", unmetImports(code.active, textsOf)),
    ];
    return { ...code, needs };
  });
  return { codes, included, includeFolders, usesOpenMp };
}

function named(kind: Kind, names: readonly string[]): Name[] {
  return [...new Set(names)].map((name) => `${kind} ${name}` as const);
}

export function giversAmong(codes: readonly Code[]): Map<Name, Code[]> {
  const givers = new Map<Name, Code[]>();
  for (const code of codes) for (const name of code.gives) givers.getOrInsert(name, []).push(code);
  return givers;
}
