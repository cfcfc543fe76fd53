// The tools and flags of the package that is built, from its manifest and the `FPM_*` variables.

import { tokens } from "../../base/shell.ts";
import type { Key } from "../declarations.ts";
import type { Entry } from "../model.ts";
import { anchorPaths, anchorProgram, type ToolOverrides } from "../overrides.ts";
import { literalToolValue } from "../typed/values.ts";
import type { FpmCompiler } from "./compilers.ts";
import type { FpmPackage } from "./package.ts";
import type { NamedProgram } from "./programs.ts";

/** The variable that stands in for each option of the command line. */
const VARIABLES = {
  fc: "FPM_FC",
  cc: "FPM_CC",
  cxx: "FPM_CXX",
  ar: "FPM_AR",
  fflags: "FPM_FFLAGS",
  cflags: "FPM_CFLAGS",
  cxxflags: "FPM_CXXFLAGS",
  ldflags: "FPM_LDFLAGS",
} as const satisfies Record<keyof ToolOverrides, string>;

/** The `FPM_*` variables as tool values, less those whose options are given as `overrides`. */
export function readVariables(
  env: Readonly<Record<string, string>>,
  overrides: ToolOverrides,
  cwd: string,
): ToolOverrides {
  const set = Object.entries(VARIABLES)
    .filter(([key, name]) => env[name]?.trim() && !Object.hasOwn(overrides, key));
  return Object.fromEntries(set.map(([key, name]) => {
    const anchor = key.endsWith("flags") ? anchorPaths : anchorProgram;
    return [key, anchor(asToolValue(env[name]), cwd)];
  }));
}

/** fpm hands its flags to a shell as they are, so a `$` is not make's. */
function asToolValue(shellText: string): string {
  return shellText.trim().replace(/\s/g, " ").replaceAll("$", () => "$$");
}

/** `given` holds the compiler, and what the variables say. */
export function toolEntries(
  own: FpmPackage,
  programs: readonly NamedProgram[],
  compiler: FpmCompiler,
  given: ToolOverrides,
): Entry[] {
  const join = (...parts: (string | undefined)[]) => tokens(parts.join(" ")).join(" ");
  const under = (key: string) => anchorPaths(asToolValue(own.words(key).join(" ")), own.folder);
  const linking = (names: readonly string[]) => literalToolValue(names.map((name) => `-l${name}`));

  /** It is placed at the last line of the manifest that has one of the `keys`. */
  function entry(key: Key, value = "", keys?: RegExp): Entry {
    const setting = own.settings.findLast(({ key, origin }) => keys?.test(key) && origin.line);
    return { key, scope: "", value, origin: setting?.origin ?? { file: own.manifest.file } };
  }

  // Sources test for the macros of a feature also where it is off, so any feature counts here.
  const asksForCpp = [own.manifest.top, ...own.manifest.features.values()].flat()
    .some(({ settings }) => settings.some(({ key }) => key === "preprocess.cpp"));
  const preprocess = asksForCpp ? compiler.preprocess : undefined;
  const fflags = join(preprocess, ...own.dialectFlags(compiler), given.fflags, under("flags"));
  const cflags = join(given.cflags, under("c-flags"));
  const cxxflags = join(given.cxxflags, under("cxx-flags"));
  const macros = literalToolValue(own.macros());
  const linkFlags = join(given.ldflags, under("link-time-flags"));
  const libraries = linking(own.words("build.link"));
  const entries = [
    entry("fc", given.fc),
    entry("cc", given.cc ?? compiler.cc),
    entry("cxx", given.cxx),
    entry("ar", given.ar),
    entry("fflags", fflags, /^(flags|fortran)\b/),
    entry("cflags", cflags, /^c-flags$/),
    entry("fppkeys", macros, /\.cpp\.macros$/),
    entry("cppkeys", macros, /\.cpp\.macros$/),
    entry("ldflags", join(linkFlags, libraries), /^(link-time-flags|build\.link)$/),
  ].filter(({ value }) => value !== "");
  // Unless it is declared, even as blank, C++ gets the flags of C.
  if (cxxflags !== cflags) entries.push(entry("cxxflags", cxxflags, /^cxx-flags$/));
  for (const { links, scope, origin } of programs.filter(({ links }) => links.length > 0)) {
    const value = join(linkFlags, linking(links), libraries);
    entries.push({ key: "ldflags", scope, value, origin });
  }
  return entries;
}
