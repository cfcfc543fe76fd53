// Tools and flags that are given for one run, as by `--compiler` and `--flag`, over a configuration.

import { resolve } from "../base/path.ts";
import { quote, splitWords, tokens } from "../base/shell.ts";
import { DECLARATIONS, type ToolKey } from "./declarations.ts";
import { type Config, declared, type Entry, scopes, text } from "./model.ts";

/** Shell text, by key. A tool replaces the configuration's, and flags go after every package's. */
export interface ToolOverrides {
  /** The Fortran compiler. */
  readonly fc?: string;
  /** The C compiler. */
  readonly cc?: string;
  /** The C++ compiler. */
  readonly cxx?: string;
  /** The archiver. */
  readonly ar?: string;
  /** More options of the Fortran compiler. */
  readonly fflags?: string;
  /** More options of the C compiler. */
  readonly cflags?: string;
  /** More options of the C++ compiler. */
  readonly cxxflags?: string;
  /** More options of the linker. */
  readonly ldflags?: string;
}

type OverriddenKey = ToolKey | keyof ToolOverrides;

const origin = { file: "command line" };

/** The options of the pre-processor that runs before each compiler, where `pp` asks for one. */
const PREPROCESSOR_FLAGS: Partial<Record<OverriddenKey, ToolKey>> = {
  fflags: "fppflags",
  cflags: "cppflags",
};

/** The entries to put after those of `config`, which must have what it inherits merged in. */
export function overridingEntries(config: Config, overrides: ToolOverrides): Entry[] {
  const given = Object.entries(overrides) as [OverriddenKey, string | undefined][];
  return given.flatMap(([key, value]) => {
    if (!value) return [];
    return DECLARATIONS[key].scope === "package"
      ? addFlags(config, key, tokens(value))
      : replaceTool(config, key, value);
  });
}

/** Where the old tool was also named as the linker, the new one links. */
function replaceTool(config: Config, key: OverriddenKey, value: string): Entry[] {
  const old = declared(config, key)?.value;
  const linkers = [...scopes(config, "ld").keys()]
    .filter((scope) => text(config, "ld", [scope]) === old);
  return [
    { key, scope: "", value, origin },
    ...linkers.map((scope): Entry => ({ key: "ld", scope, value, origin })),
  ];
}

function addFlags(config: Config, key: OverriddenKey, flags: readonly string[]): Entry[] {
  const entries = appendEverywhere(config, key, flags);
  const preprocessorKey = PREPROCESSOR_FLAGS[key];
  const macrosAndFolders = flags.filter((flag, i) =>
    /^'?-[DUI]/.test(flag) || /^-[DUI]$/.test(flags[i - 1] ?? "")
  );
  if (preprocessorKey && macrosAndFolders.length > 0 && scopes(config, "pp").size > 0) {
    entries.push(...appendEverywhere(config, preprocessorKey, macrosAndFolders));
  }
  return entries;
}

function appendEverywhere(config: Config, key: OverriddenKey, flags: readonly string[]): Entry[] {
  // C++ has the flags of C until it is given its own.
  const base = key === "cxxflags" && scopes(config, key).size === 0 ? "cflags" : key;
  return [...new Set(["", ...scopes(config, base).keys()])].map((scope) => {
    const value = [text(config, base, [scope]), ...flags].filter(Boolean).join(" ");
    return { key, scope, value, origin };
  });
}

/** An option whose value is a path, joined to it or in the next word. */
const PATH_OPTION = /^(-[IL]|-i(?:system|quote|nclude)(?=$|[./])|@)(.*)$/s;

/** Tools run in a folder of the build, where the user's relative paths would lead nowhere. */
export function anchorPaths(flags: string, cwd: string): string {
  let awaitsPath = false;
  return tokens(flags).map((token) => {
    const [word] = splitWords(token) ?? [];
    const [, option = "", path] = awaitsPath ? [, "", word] : PATH_OPTION.exec(word ?? "") ?? [];
    awaitsPath = option !== "" && path === "";
    return path ? literal(option + resolve(cwd, path)) : token;
  }).join(" ");
}

export function anchorProgram(command: string, cwd: string): string {
  const [first = "", ...rest] = tokens(command);
  const [program = ""] = splitWords(first) ?? [];
  const isPath = /^[^=]*\//.test(program);
  return isPath ? [literal(resolve(cwd, program)), ...rest].join(" ") : command;
}

/** A word as a tool value, in which a dollar sign is doubled. */
function literal(word: string): string {
  return quote(word).replaceAll("$", () => "$$");
}
