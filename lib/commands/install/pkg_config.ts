// The `.pc` file, by which pkg-config tells others how to use an installed library.

import { type Config, text } from "../../config/model.ts";
import { sortFlags } from "../../tools/libraries/options.ts";

/** `config` has its tool values expanded, so its `ldflags` hold what the library itself needs. */
export function pkgConfigFile(
  config: Config,
  name: string,
  prefix: string,
  isShared: boolean,
): string {
  const needs = sortFlags(text(config, "ldflags")).link.map(escape);
  const runPath = isShared && prefix !== "/usr" ? ["-Wl,-rpath,${libdir}"] : [];
  // A shared library brings along what it needs; with a static one, that is left to its user.
  const libs = ["-L${libdir}", `-l${escape(name)}`, ...isShared ? runPath : needs];
  return [
    `prefix=${escape(prefix)}`,
    "libdir=${prefix}/lib",
    "includedir=${prefix}/include",
    "",
    `Name: ${name}`,
    `Description: The ${name} library`,
    `Version: ${text(config, "version").replace(/[\s#]+/g, "-") || 0}`,
    "Cflags: -I${includedir}",
    `Libs: ${libs.join(" ")}`,
    ...isShared && needs.length > 0 ? [`Libs.private: ${needs.join(" ")}`] : [],
    "",
  ].join("\n");
}

function escape(word: string): string {
  return word.replace(/[\s\\"'#]/g, "\\$&");
}
