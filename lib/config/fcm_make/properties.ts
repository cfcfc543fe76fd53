// The properties of each class of step, with their defaults.

import type { DependencyType } from "../declarations.ts";
import { toWords } from "./syntax.ts";

/** The classes of step that take sources and have targets. */
export type Builder = "preprocess" | "build";
export type StepClass = Builder | "extract" | "mirror";

export interface Property {
  readonly default: readonly string[];
  /** Whether it holds for the whole step, and so takes no name-space. */
  readonly global: boolean;
}

type Defaults = Readonly<Record<string, string>>;

function table(global: Defaults, scoped: Defaults = {}): ReadonlyMap<string, Property> {
  return new Map(
    Object.entries({ ...global, ...scoped }).map(([name, value]) => [
      name,
      { default: toWords(value), global: name in global },
    ]),
  );
}

/** Properties that are empty unless they are declared. */
function empty(...names: string[]): Defaults {
  return Object.fromEntries(names.map((name) => [name, ""]));
}

function preprocessor(name: string, command: string, flags = ""): Defaults {
  return {
    [name]: command,
    [`${name}.flags`]: flags,
    [`${name}.flag-define`]: "-D%s",
    [`${name}.flag-include`]: "-I%s",
    ...empty(`${name}.defs`, `${name}.include-paths`),
  };
}

function compiler(name: string, command: string): Defaults {
  return {
    ...preprocessor(name, command),
    [`${name}.flag-compile`]: "-c",
    [`${name}.flag-output`]: "-o%s",
    [`${name}.flag-lib`]: "-l%s",
    [`${name}.flag-lib-path`]: "-L%s",
    ...empty(`${name}.flag-omp`, `${name}.flags-ld`, `${name}.libs`, `${name}.lib-paths`),
  };
}

const CXX = ".cc .cp .cxx .cpp .CPP .c++ .C .mm .M";
const FPP = ".F .F90 .F95 .FOR .FTN";

const OF_ANY_BUILDER = {
  "archive-ok-target-category": "include o",
  "file-ext.h": ".h",
  "no-inherit-target-category": "bin etc lib",
  ...empty("checksum-method", "ignore-missing-dep-ns", "no-inherit-source", "no-step-source"),
};

/** The properties that FCM lacks, and the label of `bld.cfg` that each stands for. */
export const OWN_PROPERTIES = { "early-modules": "early_modules", "module-rule": "module_rule" };

export const PROPERTIES: Readonly<Record<StepClass, ReadonlyMap<string, Property>>> = {
  extract: table({ "diff3": "diff3", "diff3.flags": "-E -m" }),
  mirror: table({
    ...empty("config-file.name", "config-file.steps", "no-config-file"),
    "ssh": "ssh",
    "ssh.flags": "-n -oBatchMode=yes",
    "rsync": "rsync",
    "rsync.flags": '-a --exclude=.* --delete-excluded --timeout=900 --rsh="ssh -oBatchMode=yes"',
  }),
  preprocess: table({
    ...OF_ANY_BUILDER,
    "archive-ok-target-category": "",
    "file-ext.cpp": `.c .m ${CXX}`,
    "file-ext.fpp": FPP,
  }, {
    ...preprocessor("fpp", "cpp", "-P -traditional"),
    ...preprocessor("cpp", "cpp"),
    ...empty("dep.include", "no-dep.include"),
  }),
  build: table({
    ...OF_ANY_BUILDER,
    "file-ext.a": ".a",
    "file-ext.bin": ".exe",
    "file-ext.c": ".c .i .m .mi",
    "file-ext.cxx": `${CXX} .mii`,
    "file-ext.etc": ".etc",
    "file-ext.f90-interface": ".interface",
    "file-ext.f90-mod": ".mod",
    "file-ext.fortran": `${FPP} ${FPP.toLowerCase()} .inc`,
    "file-ext.o": ".o",
    ...empty("file-ext.script", "file-name-option.f90-mod", "file-pat.script", "file-she.script"),
    ...empty(...Object.keys(OWN_PROPERTIES)),
  }, {
    ...compiler("fc", "gfortran"),
    ...compiler("cc", "gcc"),
    ...compiler("cxx", "g++"),
    "ar": "ar",
    "ar.flags": "rs",
    ...empty("fc.flag-module", "ld", "keep-lib-o", "link-without-ar", "ns-dep.o"),
    ...empty(
      ...["bin", "f.module", "include", "o", "o.special"]
        .flatMap((type) => [`dep.${type}`, `no-dep.${type}`]),
    ),
  }),
};

/** What `target{task}` and `target{category}` may select. */
export const SELECTORS = {
  task: ["archive", "compile", "compile+", "ext-iface", "install", "link", "process"],
  category: ["bin", "etc", "include", "lib", "o", "src"],
} as const;

/** What follows `dep.` and `no-dep.` for each type of dependency. */
export const DEPENDENCY_PROPERTIES: Readonly<Record<DependencyType, string>> = {
  USE: "f.module",
  INTERFACE: "include",
  INC: "include",
  H: "include",
  OBJ: "o",
  EXE: "bin",
};
