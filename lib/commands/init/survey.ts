// Scans the code of a project that has no configuration yet, for what each file gives and needs.
//
// Every source is first read roughly: all branches of its conditionals count, and the declarations
// in its headers do not. That overstates what it needs and gives. Only where the rough picture
// would change the configuration, or draw a warning, is the compiler asked for the true text.

import { toByteString } from "../../base/bytes.ts";
import { attempt } from "../../base/disk.ts";
import { dirname } from "../../base/path.ts";
import { looseWords } from "../../base/shell.ts";
import { realPath } from "../../config/paths.ts";
import type { Meter } from "../../report/meter.ts";
import { scanC } from "../../scan/c/scan.ts";
import { scanCSymbols } from "../../scan/c/symbols.ts";
import type { Layout } from "../../scan/facts.ts";
import { scanFortran } from "../../scan/fortran/scan.ts";
import { scanFortranSymbols } from "../../scan/fortran/symbols.ts";
import { scanMacros } from "../../scan/macros.ts";
import { fortranSymbol } from "../../scan/symbols.ts";
import { isCxx, isFreeForm } from "../../sources/types.ts";
import { libraryProviding } from "../../tools/library_names.ts";
import { type Code, giversAmong, named, split } from "./code.ts";
import { Headers, type Reach, type Scanned } from "./headers.ts";
import { Imports, readImports } from "./imports.ts";
import { isCompiled, type ProjectLayout, typeByName } from "./layout.ts";
import type { CDialect, Machine } from "./machine.ts";
import { Signs } from "./signs.ts";

/** How a source is read. Its headers are read in the same way. */
type Notation = Layout["form"] | CDialect;

/** A source, before it is held against the others. */
interface Reading extends Code {
  readonly reach: Reach;
  /** The names that it calls, and that are external procedures unless a module declares them. */
  readonly maybeCalled: readonly string[];
  /** The names that its modules declare. */
  readonly declares: readonly string[];
  readonly imports: readonly (readonly [module: string, name: string])[];
}

const CONDITION = /^[ \t]*#[ \t]*if/m;
const MOST_JOBS = 8;

export class Survey {
  readonly headers: Headers;
  readonly signs = new Signs();
  readonly #readings = new Map<string, Reading>();
  readonly #scannedHeaders = new Map<string, Scanned>();
  /** The outside files that the C compiler does not find. */
  readonly #absent = new Set<string>();
  #imports = new Imports(() => []);

  private constructor(
    layout: ProjectLayout,
    private readonly machine: Machine,
    private readonly meter: Meter,
  ) {
    this.headers = new Headers(layout.files);
  }

  static async take(layout: ProjectLayout, machine: Machine, meter: Meter): Promise<Survey> {
    const survey = new Survey(layout, machine, meter);
    survey.#readRoughly(withoutLinks(layout.files.filter(isCompiled)));
    await survey.#findAbsentHeaders();
    await survey.#preferSystemHeaders();
    return survey;
  }

  /** The sources, as far as they are known by now. */
  codes(): Code[] {
    const readings = [...this.#readings.values()];
    const declared = new Set(readings.flatMap(({ declares }) => declares));
    return readings.map(({ reach, maybeCalled, imports, declares: _, ...code }) => {
      const { type, isRough } = code;
      const headers = reach.outside.filter(({ name, isSure }) =>
        type.kind === "c"
          ? isSure && (this.#absent.has(name) || libraryProviding(name))
          : isSure || isRough
      );
      const called = maybeCalled.filter((name) => !declared.has(name));
      const unmet = imports.filter(([module, name]) => !this.#imports.mayHave(module, name));
      // `void API(f)(void)` defines no function API, where that is a macro.
      const gives = code.gives.filter((name) =>
        type.kind !== "c" || !this.signs.functionMacros.has(split(name)[1])
      );
      const more = [
        ...named("header", headers.map(({ name }) => name)),
        ...named("procedure", called.map(fortranSymbol)),
        ...named("name", unmet.map(([module, name]) => `${name} in ${module}`)),
      ];
      return { ...code, gives, needs: [...code.needs, ...more] };
    });
  }

  /** Reads these sources as the compiler would. None of them is rough afterwards. */
  async lookCloser(codes: readonly Code[]): Promise<void> {
    const paths = new Set(codes.map(({ path }) => path));
    const waiting = paths.values();
    let done = 0;
    const work = async () => {
      for (const path of waiting) {
        this.#readings.set(path, await this.#readClosely(this.#readings.get(path)!));
        this.meter.show("Asking the compiler", ++done, paths.size);
      }
    };
    const jobs = Math.min(MOST_JOBS, navigator.hardwareConcurrency);
    await Promise.all(Array.from({ length: jobs }, work));
  }

  #readRoughly(sources: readonly string[]): void {
    for (const [done, path] of sources.entries()) {
      this.meter.show("Reading sources", done, sources.length);
      const text = readText(path);
      this.signs.note(path, text, typeByName(path));
      this.#readings.set(path, this.#read(path, text, "rough"));
    }
    for (const { found } of this.headers.inclusions) this.#readings.delete(found);
    const givers = giversAmong([...this.#readings.values()]);
    this.#imports = new Imports((module) =>
      givers.get(`module ${module}`)?.map(({ path }) => readText(path)) ?? []
    );
  }

  async #findAbsentHeaders(): Promise<void> {
    const byDialect = Map.groupBy(
      this.#readings.values(),
      ({ path }) => notationOf(path) === "c++" ? "c++" : "c",
    );
    for (const dialect of ["c", "c++"] as const) {
      const requests = byDialect.get(dialect)?.flatMap(({ reach }) => reach.outside) ?? [];
      const names = [...new Set(requests.flatMap(({ name, isSure }) => isSure ? name : []))];
      for (const name of await this.machine.findAbsentHeaders(names, dialect) ?? []) {
        this.#absent.add(name);
      }
    }
  }

  /** A project may carry its own `<stdint.h>` for systems that lack one. The system's is meant. */
  async #preferSystemHeaders(): Promise<void> {
    const angled = new Set(
      this.headers.inclusions.flatMap(({ name, isAngled }) => isAngled ? name : []),
    );
    const doubtful = [...angled].filter((name) => !this.headers.candidates(name).some(isPublic));
    const absent = await this.machine.findAbsentHeaders(doubtful, "c") ?? doubtful;
    this.headers.leaveToSystem(doubtful.filter((name) => !absent.includes(name)));
  }

  async #readClosely(rough: Reading): Promise<Reading> {
    const { path, reach } = rough;
    if (!reach.hasConditions) return this.#read(path, readText(path), "close");
    const text = await this.#preprocess(rough);
    if (text !== undefined) return this.#read(path, text, "close");
    // The compiler cannot read it yet, as for want of a header. Only what is sure is held against it.
    const unsure = new Set(named("module", reach.uses.map(({ name }) => name)));
    for (const { name, isSure } of reach.uses) if (isSure) unsure.delete(`module ${name}`);
    const needs = rough.needs.filter((name) =>
      name.startsWith("module ") ? !unsure.has(name) : !libraryProviding(split(name)[1])
    );
    const maybeCalled = rough.maybeCalled.filter((name) => !libraryProviding(name));
    return { ...rough, needs, maybeCalled, imports: [], isRough: false };
  }

  async #preprocess({ path, type, reach }: Reading): Promise<string | undefined> {
    const isDoomed = reach.outside.some(({ name, isSure, isDirective }) =>
      isSure && isDirective && this.#absent.has(name)
    );
    if (isDoomed) return undefined;
    const folders = [dirname(path), ...this.headers.searchedFolders(reach.headers)];
    const flags = folders.map((folder) => `-I${folder}`);
    if (type.kind === "c") return await this.machine.preprocess(path, "c", flags);
    if (this.signs.openMp.size > 0) flags.push(...looseWords(this.machine.vendor.openmp));
    return await this.machine.preprocess(path, "fortran", flags);
  }

  #read(path: string, text: string, how: "rough" | "close"): Reading {
    const notation = notationOf(path);
    const own = scanText(text, notation);
    const reach = this.headers.follow(path, own, (header) => this.#scanHeader(header, notation));
    const { units } = own.facts;
    const type = typeByName(path);
    const common = {
      path,
      reach,
      type,
      program: units.find(({ kind }) => kind === "program"),
      mayGiveLess: type.kind === "c" ? own.hasConditions : own.facts.conditionalUnits === true,
      isRough: how === "rough" && (reach.hasConditions || reach.headers.length > 0),
    };
    if (notation === "c" || notation === "c++") {
      const { defines, needs } = scanCSymbols(text, notation === "c++");
      const names = { gives: named("procedure", defines), needs: named("procedure", needs) };
      return { ...common, ...names, maybeCalled: [], declares: [], imports: [] };
    }

    // A file that only includes others has all its procedures in them.
    const readsHeaders = how === "close" || units.length === 0;
    const symbols = scanFortranSymbols(text, { form: notation }, (name) => {
      const header = readsHeaders && this.headers.locate({ name, style: "fortran" }, path);
      return header ? readText(header) : undefined;
    });
    const modules = units.flatMap(({ kind, name, parent }) =>
      kind === "module" ? name : parent ? `${parent.split("@")[0]}@${name}` : []
    );
    const used = [
      ...reach.uses.map(({ name }) => name),
      ...units.flatMap(({ parent }) => parent ?? []),
    ];
    const declarations = symbols.modules.flatMap(({ names }) => names);
    // A module needs the external procedures that it declares for its users.
    const procedures = [...symbols.needs, ...declarations.flatMap(([, ...needed]) => needed)];
    return {
      ...common,
      gives: [
        ...named("module", [...modules, ...reach.modules]),
        ...named("procedure", symbols.defines),
      ],
      needs: [...named("module", used), ...named("procedure", procedures)],
      maybeCalled: symbols.imported.flatMap(({ called }) => called),
      declares: declarations.map(([name]) => name),
      imports: readImports(text),
    };
  }

  #scanHeader(path: string, notation: Notation): Scanned {
    return this.#scannedHeaders.getOrInsertComputed(`${notation} ${path}`, () => {
      const text = readText(path);
      this.signs.note(path, text, typeByName(path));
      return scanText(text, notation);
    });
  }
}

/** An installed copy of the project's own public header must not be taken for the system's. */
function isPublic(path: string): boolean {
  return path.includes("/include/");
}

function notationOf(path: string): Notation {
  const type = typeByName(path);
  if (type.kind === "c") return isCxx({ name: path, type }) ? "c++" : "c";
  return isFreeForm(type) ? "free" : "fixed";
}

function scanText(text: string, notation: Notation): Scanned {
  const isC = notation === "c" || notation === "c++";
  const facts = isC ? scanC(text) : scanFortran(text, { form: notation });
  const hasConditions = CONDITION.test(text);
  return { facts, hasConditions, macros: hasConditions ? scanMacros(text)?.defined ?? [] : [] };
}

/** A file that cannot be read is left for the build to report. */
export function readText(path: string): string {
  return toByteString(attempt(() => Deno.readFileSync(path)) ?? new Uint8Array());
}

/** One path for each file: the file's own if it is among them, and else the first link to it. */
function withoutLinks(paths: readonly string[]): string[] {
  const byFile = Map.groupBy(paths, (path) => realPath(path));
  return [...byFile].map(([real, all]) => all.find((path) => path === real) ?? all[0]);
}
