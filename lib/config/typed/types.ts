// Writes `bld.d.ts`, the types of a `bld.config.ts`, from the table of declarations.

import {
  type Declaration,
  DECLARATIONS,
  DEPENDENCY_TYPES,
  FOLDERS,
  type Key,
  OUTPUT_SUFFIXES,
  TYPE_FLAGS,
} from "../declarations.ts";
import { type Form, formOf, keysAt, type Level, namesOf } from "./shape.ts";

export const TYPES_FILE = "bld.d.ts";
export const TYPES_HEADER = "// The types of a bld.config.ts.";

const WIDTH = 80;

const FORMS: Record<Exclude<Form, "choice">, string> = {
  "flag": "boolean",
  "text": "string",
  "command": "Command",
  "options": "ToolOptions",
  "list": "readonly string[]",
  "objects": '"all" | readonly string[]',
  "dependencies": "readonly Dependency[]",
  "file type": "readonly FileTypeFlag[]",
};

export function renderTypes(): string {
  return `${TYPES_HEADER} Written by \`bld init --types\`; do not edit.
// deno-fmt-ignore-file

/** A build configuration. Paths are relative to its file. */
export interface Config {
  /** Configurations to read first, in any syntax. Strings may use their %{VARIABLES}. */
  extends?: string | readonly string[];
${properties("top")}
  /** The packages that the sources use, by name. Each is read from its \`fpm.toml\`. */
  dependencies?: Readonly<Record<string, DependencyConfig>>;
  /** Commands that make sources and headers, by name. They need the native conventions. */
  rules?: Readonly<Record<string, RuleConfig>>;
  /** Settings for single programs, by the name of the executable. */
  programs?: Readonly<Record<string, ProgramConfig>>;
  /** Settings for packages and files, by name, such as "ocean" or "ocean/step.F90". */
  packages?: Readonly<Record<string, PackageConfig>>;
  /**
   * Further settings by name, of which \`--profile\` chooses one. The first is the default.
   * In bld.cfg: \`profile::NAME::\` before a label.
   */
  profiles?: Readonly<Record<string, Omit<Config, "extends" | "profiles">>>;
}

/** The settings of a package and those inside it, or of one file. */
export interface PackageConfig {
${properties("package")}
  /** Settings for the packages and files inside this one. */
  packages?: Readonly<Record<string, PackageConfig>>;
}

/** The settings of one program. They replace those of the top level. */
export interface ProgramConfig {
${properties("program")}
}

/** A command that makes sources and headers. It runs in a folder of its own. */
export interface RuleConfig {
${properties("rule")}
}

/** Where a dependency is to be had, and what is asked of it. */
export interface DependencyConfig {
${properties("dependency")}
}

/** What a configuration that is a function is given. */
export interface ConfigContext {
  /** The environment's variables. */
  readonly env: Readonly<Record<string, string | undefined>>;
  /** The value of \`--profile\`, if it was given. */
  readonly profile?: string;
}

/** A configuration that depends on the environment or the profile. */
export type ConfigFunction = (context: ConfigContext) => Config | Promise<Config>;

/** A string is shell text, in which $(NAME) is expanded first. An array is literal words. */
export type Command = string | readonly string[];

/** Options that replace those around them; or, with \`add\`, that come after them. */
export type ToolOptions = Command | { readonly add: Command };

/** A kind of dependency. */
export type DependencyKind = ${union(DEPENDENCY_TYPES)};

/** All dependencies of a kind, or one of them, such as "USE::netcdf". */
export type Dependency = DependencyKind | \`\${DependencyKind}::\${string}\`;

/** One trait of a type of file. */
export type FileTypeFlag =
${wrap(union(TYPE_FLAGS), /(?= \|)/).map((line, i) => `  ${i ? "" : "| "}${line}`).join("\n")};
`;
}

function properties(level: Level): string {
  return keysAt(level).map((key) => `${comment(about(key))}\n  ${key}?: ${typeOf(key)};`).join(
    "\n",
  );
}

function about(key: Key): string {
  const { about, default: usual, label }: Declaration = DECLARATIONS[key];
  const text = about.replace(" joined by `::`", "").replace("Empty: all", 'Or "all"');
  const byDefault = key === "root"
    ? " By default the folder of this file, or `build` in it under the native conventions."
    : usual === undefined || usual === ""
    ? ""
    : ` Default: \`${usual}\`.`;
  return `${text}${byDefault} In bld.cfg: \`${label}\`.`;
}

function typeOf(key: Key): string {
  const { choices = [] }: Declaration = DECLARATIONS[key];
  const form = formOf(key);
  const type = form === "choice" ? union(choices) : FORMS[form];
  const names = namesOf(key);
  if (!names) return type;
  if (names === "any") return `Readonly<Record<string, ${type}>>`;
  const usual = key === "dir" ? FOLDERS : OUTPUT_SUFFIXES;
  const members = Object.entries(usual).map(([name, value]) =>
    `    /** Default: \`${value}\`${
      key === "dir" ? " in the root" : ""
    }. */\n    ${name}?: ${type};`
  );
  return `{\n${members.join("\n")}\n  }`;
}

function union(words: readonly string[]): string {
  return words.map((word) => `"${word}"`).join(" | ");
}

function comment(text: string): string {
  const lines = wrap(text, /(?= )/);
  if (lines.length === 1) return `  /** ${text} */`;
  return `  /**\n${lines.map((line) => `   * ${line}\n`).join("")}   */`;
}

function wrap(text: string, breaks: RegExp): string[] {
  const lines = [""];
  for (const piece of text.split(breaks)) {
    if (lines[lines.length - 1].length + piece.length > WIDTH) lines.push(piece.trimStart());
    else lines[lines.length - 1] += piece;
  }
  return lines;
}
