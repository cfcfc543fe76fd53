// The properties of each class of step, with their defaults.

import type { DependencyType, Key, OutputType } from "../declarations.ts";
import { toWords } from "./syntax.ts";

/** The classes of step that take sources and have targets. */
export type Builder = "preprocess" | "build";
export type StepClass = Builder | "extract" | "mirror";

export interface Property {
  readonly default: readonly string[];
  /** Whether it holds for the whole step, and so takes no name-space. */
  readonly global: boolean;
  /** Whether FCM has it too, and with this default. */
  readonly isShared: boolean;
}

type Defaults = Readonly<Record<string, string>>;

/** `own` are the global properties that only bld has, or has this default for. */
function table(
  global: Defaults,
  scoped: Defaults = {},
  own: Defaults = {},
): ReadonlyMap<string, Property> {
  return new Map(
    Object.entries({ ...global, ...scoped, ...own }).map(([name, value]) => [
      name,
      { default: toWords(value), global: !(name in scoped), isShared: !(name in own) },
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
  "file-ext.h": ".h",
  ...empty("ignore-missing-dep-ns", "no-inherit-source", "no-step-source"),
};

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
    "file-ext.cpp": `.c .m ${CXX}`,
    "file-ext.fpp": FPP,
    "no-inherit-target-category": "",
  }, {
    ...preprocessor("fpp", "cpp", "-P -traditional"),
    ...preprocessor("cpp", "cpp"),
    ...empty("dep.include", "no-dep.include"),
  }, empty("archive-ok-target-category", "checksum-method")),
  build: table({
    ...OF_ANY_BUILDER,
    "archive-ok-target-category": "include o",
    "no-inherit-target-category": "bin etc lib",
    "file-ext.a": ".a",
    "file-ext.bin": ".exe",
    "file-ext.c": ".c .i .m .mi",
    "file-ext.cxx": `${CXX} .mii`,
    "file-ext.etc": ".etc",
    "file-ext.f90-interface": ".interface",
    "file-ext.f90-mod": ".mod",
    "file-ext.fortran": `${FPP} ${FPP.toLowerCase()} .inc`,
    "file-ext.o": ".o",
    ...empty("file-ext.script", "file-name-option.f90-mod", "file-she.script"),
    ...empty("checksum-method"),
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
  }, empty("file-pat.script", "early-modules", "module-rule")),
};

/**
 * The setting of a build, by key and scope, that each of these properties stands for. Advice on such
 * a setting names the property. A global one is also given to the step as that setting.
 */
export const COUNTERPARTS: ReadonlyMap<string, { key: Key; scope?: OutputType }> = new Map([
  ["fc.flags", { key: "fflags" }],
  ["fpp.flags", { key: "fppflags" }],
  ["fc.defs", { key: "fppkeys" }],
  ["cc.defs", { key: "cppkeys" }],
  ["fc.flags-ld", { key: "ldflags" }],
  ["dep.o", { key: "exeDep" }],
  ["dep.o.special", { key: "blockData" }],
  ["early-modules", { key: "earlyModules" }],
  ["module-rule", { key: "moduleRule" }],
  ["file-ext.o", { key: "outfileExt", scope: "obj" }],
  ["file-ext.f90-mod", { key: "outfileExt", scope: "mod" }],
  ["file-ext.bin", { key: "outfileExt", scope: "exe" }],
  ["file-ext.f90-interface", { key: "outfileExt", scope: "interface" }],
  ["file-ext.a", { key: "outfileExt", scope: "lib" }],
  ["file-ext.etc", { key: "outfileExt", scope: "etc" }],
]);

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
