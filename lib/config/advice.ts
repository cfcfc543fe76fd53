// Advice on the configuration. A remedy is data, and is worded here in the syntax of the user's file.

import { DECLARATIONS, type DependencyType, type Key } from "./declarations.ts";
import { type MakeStep, wordsOf } from "./fcm_make/model.ts";
import { COUNTERPARTS, DEPENDENCY_PROPERTIES } from "./fcm_make/properties.ts";
import type { Config, Entry } from "./model.ts";
import { FILE_NAMES, isManifest, syntaxOf } from "./syntax.ts";

/** Where the user would write a setting: in the configuration of this name, or for a make step. */
export type Dialect = string | MakeStep;

/** A declaration that would mend a problem. */
export interface Remedy {
  readonly key: Key;
  readonly scope?: string;
  readonly value: Entry["value"];
}

export function dialectOf(config: Config): Dialect {
  return config.kind === "make step" ? config.step : config.file;
}

/** The property of a make that stands for a setting. */
function findProperty(key: Key): string | undefined {
  return COUNTERPARTS.entries().find(([, setting]) => setting.key === key && !setting.scope)?.[0];
}

/** What the user of an `fpm.toml` has in place of a setting. */
const UNDER_FPM: Partial<Record<Key, string>> = {
  fc: "--compiler",
  cc: "--c-compiler",
  cxx: "--cxx-compiler",
  ar: "--archiver",
  fflags: "--flag",
  cflags: "--c-flag",
  cxxflags: "--cxx-flag",
  ldflags: "--link-flag",
  fppkeys: "preprocess.cpp.macros",
  cppkeys: "preprocess.cpp.macros",
  include: "library.include-dir",
  installModuleDir: "install.module-dir",
};

/** What a setting is called: its label in a `bld.cfg`, its property in a make, or else its key. */
export function settingName(dialect: Dialect, key: Key, scope = ""): string {
  if (typeof dialect !== "string") {
    if (key === "exclude") return `${dialect.name}.ns-excl`;
    return `${dialect.name}.prop{${findProperty(key) ?? key}}${scope && `[${scope}]`}`;
  }
  if (isManifest(dialect) && UNDER_FPM[key]) return UNDER_FPM[key];
  if (syntaxOf(dialect) !== "cfg") return keyPath(key, scope).join(".");
  return [DECLARATIONS[key].label, ...scope.split("/").filter(Boolean)].join("::");
}

/** A note of `opening` and the remedy as a line to paste. There is none if the dialect lacks it. */
export function advise(
  dialect: Dialect,
  remedy: Remedy,
  opening = "Add to the configuration",
): string[] {
  const line = typeof dialect !== "string"
    ? inMake(dialect, remedy)
    : (isManifest(dialect) ? inManifest(remedy) : inFile(dialect, remedy));
  return line === undefined ? [] : [`${opening}: ${line}`];
}

function inFile(file: string, { key, scope = "", value }: Remedy): string {
  const syntax = syntaxOf(file);
  if (syntax === "cfg") {
    const written = typeof value === "boolean" ? Number(value) : [value].flat().join(" ");
    return `${settingName(file, key, scope)} ${written}`;
  }
  const isFileType = key === "infileExt" || key === "srcType";
  const data = JSON.stringify(isFileType ? String(value).split("::") : value)
    .replaceAll('","', '", "');
  const path = keyPath(key, scope);
  if (syntax === "toml") return `${path.join(".")} = ${data}`;
  return path.slice(0, -1).reduceRight(
    (inner, name) => `${name}: { ${inner} }`,
    `${path.at(-1)}: ${data}`,
  );
}

function inManifest(remedy: Remedy): string {
  const { key } = remedy;
  const word = String(remedy.value);
  if (key === "include") return `library.include-dir = ${JSON.stringify(remedy.value)}`;
  if (key === "exclDep" && word.startsWith("USE::")) {
    return `build.external-modules = ["${word.slice("USE::".length)}"]`;
  }
  if (key !== "libraries") return `${inFile(FILE_NAMES.ts, remedy)} (after 'bld init')`;
  const isMetapackage = /^(openmp|mpi|hdf5|netcdf|blas|lapack)$/.test(word);
  if (isMetapackage) return `dependencies.${word === "lapack" ? "blas" : word} = "*"`;
  return `build.link = ["${word}"]`;
}

/** The keys that lead to a setting in the typed syntaxes, in quotes where they need them. */
function keyPath(key: Key, scope: string): string[] {
  if (!scope) return [key];
  const name = /^[a-z]\w*$/i.test(scope) ? scope : JSON.stringify(scope);
  switch (DECLARATIONS[key].scope) {
    case "program":
      return ["programs", name, key];
    case "named rule":
      return ["rules", name, key];
    case "dependency":
      return ["dependencies", name, key];
    case "package":
    case "new package":
    case "file":
      return ["packages", name, key];
    default:
      return [key, name];
  }
}

function inMake(step: MakeStep, { key, scope = "", value }: Remedy): string | undefined {
  const words = [value].flat().join(" ");
  switch (key) {
    case "exclDep": {
      const [type, name] = words.split("::");
      return `${step.name}.prop{no-dep.${DEPENDENCY_PROPERTIES[type as DependencyType]}} = ${name}`;
    }
    case "infileExt": {
      // A list of extensions replaces the one in force, so it must repeat it.
      const property = words.includes("INCLUDE") ? "file-ext.h" : "file-ext.fortran";
      const extensions = [...wordsOf(step, property), `.${scope}`];
      return `${step.name}.prop{${property}} = ${extensions.join(" ")}`;
    }
    case "exclude":
      return `${settingName(step, key)} = ${words}`;
    default:
      return findProperty(key) ? `${settingName(step, key, scope)} = ${words}` : undefined;
  }
}
