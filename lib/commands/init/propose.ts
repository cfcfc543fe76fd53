// The settings that a body of code needs in order to build.

import { Files } from "../../base/files.ts";
import { basename, dirname, extension, isInside, stem } from "../../base/path.ts";
import type { Key } from "../../config/declarations.ts";
import { type Config, type Entry, packageName } from "../../config/model.ts";
import { isFreeForm } from "../../sources/types.ts";
import type { Environment } from "../../tools/environment.ts";
import { which } from "../../tools/executables.ts";
import { BUILD_FOLDER, FURTHER_TYPES, type ScannedSource } from "./survey.ts";

type Setting = readonly [key: Key, value: Entry["value"], scope?: string];

const COMPILERS = ["gfortran", "ifx", "ifort", "flang", "nvfortran", "ftn"];
const MPI_COMPILERS = ["mpif90", "mpifort", "mpiifx", "mpiifort", "ftn"];

export function propose(file: string, codes: readonly ScannedSource[], env: Environment): Config {
  const folder = dirname(file);
  const compiled = codes.filter(({ source, isIncluded }) =>
    !isIncluded && source.type.kind !== "include"
  );
  const files = new Files();
  const installed = (names: readonly string[]) =>
    names.find((name) => which(name, folder, env, files));
  const { places, packageOf } = layout(folder, codes);
  const settings = [
    ...places,
    ...fileTypes(codes, packageOf),
    ...linking(compiled),
    ...tools(codes, env.FC, installed),
  ];
  const origin = { file };
  return {
    file,
    entries: settings.map(([key, value, scope = ""]) => ({ key, scope, value, origin })),
  };
}

function layout(folder: string, codes: readonly ScannedSource[]) {
  if (codes.every(({ source }) => isInside(`${folder}/src`, source.path))) {
    const places: Setting[] = [["root", folder]];
    return {
      places,
      packageOf: ({ source }: ScannedSource) => source.package.slice("src/".length),
    };
  }
  // Outputs go aside, as folders such as lib and inc may well hold sources here.
  const taken = new Set(codes.map(({ source }) => source.package));
  const top = ["main", "top", "top-level"].find((name) => !taken.has(name));
  const packageOf = ({ source }: ScannedSource) => (source.package || `${top}`).replace(/\s/g, "-");
  const places: Setting[] = [
    ["root", `${folder}/${BUILD_FOLDER}`],
    ...codes.map((code): Setting => ["src", dirname(code.source.path), packageOf(code)]),
  ];
  return { places, packageOf };
}

function* fileTypes(
  codes: readonly ScannedSource[],
  packageOf: (code: ScannedSource) => string,
): Generator<Setting> {
  for (const code of codes) {
    const { name, type } = code.source;
    const suffix = extension(name);
    if (code.isIncluded && type.kind !== "include") {
      const isNewKind = type.kind === "data" && suffix !== "";
      if (isNewKind) yield ["infileExt", "CPP::INCLUDE", suffix];
      else yield ["srcType", "CPP::INCLUDE", packageName(`${packageOf(code)}/${name}`)];
    } else if (FURTHER_TYPES.has(suffix)) yield ["infileExt", FURTHER_TYPES.get(suffix)!, suffix];
    else if (type.kind === "fortran" && !type.flags.has("FPP") && code.hasDirectives) {
      // A compiler pre-processes only the files whose extension is in upper case.
      yield ["infileExt", isFreeForm(type) ? "FPP::FPP9X::SOURCE" : "FPP::SOURCE", suffix];
      yield ["pp", true, packageOf(code)];
    }
  }
}

function* linking(compiled: readonly ScannedSource[]): Generator<Setting> {
  const [programs, others] = [true, false].map((wanted) =>
    compiled.filter(({ facts }) => facts.units.some(({ kind }) => kind === "program") === wanted)
  );
  if (programs.length === 0) return;
  // Scanning follows modules but not calls, so external routines are linked only if declared.
  const hasExternals = others.some(({ source, facts }) =>
    source.type.kind === "c" || facts.symbols.length > 0 ||
    facts.units.some(({ kind }) => kind === "subroutine" || kind === "function")
  );
  if (hasExternals) yield ["exeDep", []];
  for (const { source, facts: { units: [first] } } of others) {
    if (first?.kind !== "blockdata") continue;
    yield ["blockData", [`${first.name || stem(source.name).toLowerCase()}.o`]];
  }
}

function* tools(
  codes: readonly ScannedSource[],
  preferred: string | undefined,
  installed: (names: readonly string[]) => string | undefined,
): Generator<Setting> {
  const own = new Set(codes.flatMap(({ source, facts }) => [
    source.name,
    ...facts.units.map(({ name }) => name),
  ]));
  const outside = new Set(
    codes.flatMap(({ facts }) => [...facts.uses, ...facts.includes])
      .filter(({ name, guards }) => !guards && !own.has(basename(name))).map(({ name }) => name),
  );
  const needs = (...names: string[]) => names.some((name) => outside.has(name));
  const c = codes.filter(({ source }) => source.type.kind === "c");
  const hasCProgram = c.some(({ facts }) => facts.units.length > 0);
  const hasFortran = codes.some(({ source }) => source.type.kind === "fortran");

  const mpi = needs("mpi", "mpi_f08", "mpif.h") ? installed(MPI_COMPILERS) : undefined;
  const fc = mpi ?? (preferred || installed(COMPILERS)) ?? COMPILERS[0];
  const cc = installed([...needs("mpi.h") ? ["mpicc"] : [], "cc", "gcc", "clang"]);
  const openMp = needs("omp_lib", "omp_lib.h") ? ["-fopenmp"] : [];
  const hasNetcdf = needs("netcdf", "netcdf.inc") && installed(["nf-config"]);
  const fflags = ["-O2", ...openMp, ...hasNetcdf ? ["`nf-config --fflags`"] : []];
  const ldflags = [
    ...openMp,
    ...hasNetcdf ? ["`nf-config --flibs`"] : [],
    ...c.some(({ source }) => extension(source.name) !== "c") ? ["-lstdc++"] : [],
    ...hasCProgram ? ["-lm"] : [],
  ];

  if (hasFortran || c.length === 0) yield* [["fc", fc], ["fflags", fflags.join(" ")]] as const;
  if (c.length > 0) yield* [["cc", cc ?? "cc"], ["cflags", "-O2"]] as const;
  // Only the Fortran compiler knows its own libraries.
  if (hasCProgram && hasFortran) yield ["ld", fc];
  yield ["ldflags", ldflags.join(" ")];
}
