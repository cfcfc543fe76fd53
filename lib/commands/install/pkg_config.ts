// The `.pc` file, by which pkg-config tells others how to use an installed library.

import { relative } from "../../base/path.ts";
import { joinWords } from "../../base/shell.ts";
import { type Config, text } from "../../config/model.ts";
import type { FlagWords } from "../../tools/libraries/options.ts";
import { type InstallFolders, isSystemPrefix } from "./destination.ts";
import type { InstalledLibrary } from "./libraries.ts";

/** CMake refuses a folder that is not there, so that of the headers is named only if it `hasIncludes`. */
export function pkgConfigFile(
  config: Config,
  { name, shared, siblings, cycle, requirements, moduleFolders: [modules] }: InstalledLibrary,
  destination: InstallFolders,
  hasIncludes: boolean,
): string {
  const { prefix, lib, include } = destination;
  const { packages } = requirements;
  const spellOut = (options: readonly FlagWords[]) =>
    options.filter((words) => !packages.some(({ flags }) => flags.has(joinWords(words))))
      .flat().map(escape);
  const runPath = shared && !isSystemPrefix(prefix) ? ["-Wl,-rpath,${libdir}"] : [];
  // GNU ld reads each archive once, and pkg-config would drop a library that is named twice.
  const group = [name, ...cycle].sort().map((member) => `-l${escape(member)}`);
  const isGrouped = cycle.length > 0 && !shared && Deno.build.os !== "darwin";
  const runtime = spellOut(requirements.runtime);
  const fields = {
    "Name": [name],
    "Description": [`The ${name} library`],
    "Version": [text(config, "version").replace(/[\s#]+/g, "-") || "0"],
    "Requires": [...siblings, ...packages.map((required) => required.name)].map(escape),
    "Cflags": [
      ...modules && modules !== include ? [`-I\${prefix}/${escape(modules)}`] : [],
      ...hasIncludes ? ["-I${includedir}"] : [],
      ...spellOut(requirements.compile),
    ],
    "Libs": [
      "-L${libdir}",
      `-l${escape(name)}`,
      ...isGrouped ? [`-Wl,--start-group,${group.join(",")},--end-group`] : [],
      ...runPath,
      ...spellOut(requirements.link),
      ...shared ? [] : runtime,
    ],
    "Libs.private": shared ? runtime : [],
  };
  return [
    `prefix=${prefixValue(destination)}`,
    `libdir=\${prefix}/${escape(lib)}`,
    `includedir=\${prefix}/${escape(include)}`,
    "",
    ...Object.entries(fields).filter(([, words]) => words.length > 0)
      .map(([field, words]) => `${field}: ${words.join(" ")}`),
    "",
  ].join("\n");
}

/**
 * The way from the file itself, so that the prefix can be moved. A staged install is for a place
 * that is fixed, and pkg-config must be able to tell the system's folders. Nor can it cope with a quote
 * in the path that it fills in.
 */
function prefixValue({ prefix, stage, lib }: InstallFolders): string {
  const isFixed = stage !== "" || isSystemPrefix(prefix) || prefix === "/usr/local";
  if (isFixed || /['"\\]/.test(prefix)) return escape(prefix);
  return `\${pcfiledir}/${relative(`${prefix}/${lib}/pkgconfig`, prefix)}`;
}

function escape(word: string): string {
  return word.replace(/[\s\\"'#]/g, "\\$&");
}
