// Names and declarations for messages, spelt in the syntax of the user's own configuration.

import { DECLARATIONS, type DependencyType, type Key } from "./declarations.ts";
import { type MakeStep, wordsOf } from "./fcm_make/model.ts";
import { DEPENDENCY_PROPERTIES } from "./fcm_make/properties.ts";
import type { Config, Entry } from "./model.ts";
import { syntaxOf } from "./syntax.ts";

/** Whom advice is for: a configuration's file, or the step of a make. */
export type Advisee = string | MakeStep;

export function adviseeOf(config: Config): Advisee {
  return config.kind === "make step" ? config.step : config.file;
}

/** The property of a make that stands for a setting. */
const PROPERTY_FOR: Partial<Record<Key, string>> = {
  fflags: "fc.flags",
  fppflags: "fpp.flags",
  fppkeys: "fc.defs",
  cppkeys: "cc.defs",
  ldflags: "fc.flags-ld",
  exeDep: "dep.o",
  blockData: "dep.o.special",
};

/** Whether the setting can be declared there. A make has none of those that only `bld` has. */
export function offers(where: Advisee, key: Key): boolean {
  return typeof where === "string" || key in PROPERTY_FOR;
}

/** What a setting is called: its label in a `bld.cfg`, its property in a make, or else its key. */
export function settingName(file: Advisee, key: Key): string {
  if (typeof file !== "string") return `${file.name}.prop{${PROPERTY_FOR[key] ?? key}}`;
  return syntaxOf(file) === "cfg" ? DECLARATIONS[key].label : key;
}

/** A declaration that the user can add to `file`. */
export function declarationIn(file: Advisee, key: Key, value: Entry["value"], scope = ""): string {
  if (typeof file !== "string") return propertyOf(file, key, [value].flat().join(" "), scope);
  const syntax = syntaxOf(file);
  const { label, scope: type } = DECLARATIONS[key];
  const isFileType = key === "infileExt" || key === "srcType";
  if (syntax === "cfg") {
    const written = typeof value === "boolean" ? Number(value) : [value].flat().join(" ");
    return `${[label, ...scope.split("/").filter(Boolean)].join("::")} ${written}`;
  }
  const path = !scope
    ? [key]
    : type === "program"
    ? ["programs", scope, key]
    : /package|file/.test(type)
    ? ["packages", scope, key]
    : [key, scope];
  const names = path.map((name) => /^[a-z]\w*$/i.test(name) ? name : JSON.stringify(name));
  const data = JSON.stringify(isFileType ? String(value).split("::") : value).replaceAll(
    '","',
    '", "',
  );
  if (syntax === "toml") return `${names.join(".")} = ${data}`;
  return names.reduceRight(
    (inner, name, i) => `${name}: ${i < names.length - 1 ? `{ ${inner} }` : inner}`,
    data,
  );
}

function propertyOf(step: MakeStep, key: Key, value: string, scope: string): string {
  if (key === "exclDep") {
    const [type, name] = value.split("::");
    return `${step.name}.prop{no-dep.${DEPENDENCY_PROPERTIES[type as DependencyType]}} = ${name}`;
  }
  if (key === "infileExt") {
    // A list of extensions replaces the one in force, so it must repeat it.
    const property = value.includes("INCLUDE") ? "file-ext.h" : "file-ext.fortran";
    return `${step.name}.prop{${property}} = ${
      [...wordsOf(step, property), `.${scope}`].join(" ")
    }`;
  }
  return `${settingName(step, key)}${scope && `[${scope}]`} = ${value}`;
}
