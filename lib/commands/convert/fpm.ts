// The configuration that `bld init` writes for a package of fpm's: all that its manifest says.

import { dirname, extension } from "../../base/path.ts";
import { type Config, declared, type Entry, homeOf, text } from "../../config/model.ts";
import { exists } from "../../config/paths.ts";
import { printConfig } from "../../config/print/print.ts";
import type { Syntax } from "../../config/syntax.ts";
import { print } from "../../report/style.ts";
import type { Invocation } from "../command.ts";
import { warnTo } from "../common.ts";
import { loadForConversion } from "./load.ts";

const COMMENTS = new Map(Object.entries({
  conventions: "This file is read in place of fpm.toml. Delete it to go back.",
  outfileExt: "Remove this, and the suffix under exeName, to have programs named as under fpm.",
  fc: "The flags below are this compiler's.",
  profiles: "Choose one with --profile. The first is the default.",
}));

const FORBID_EXTERNALS = "-Werror=implicit-interface";

/** `suffix` is that of the programs' names. */
export async function convertManifest(
  invocation: Invocation,
  file: string,
  syntax: Syntax,
  suffix: string,
): Promise<string> {
  const { common, variants } = await loadForConversion({ ...invocation, operands: [file] });
  for (const { key, scope, value, origin } of common.entries) {
    if (key !== "path" || exists(String(value))) continue;
    const message = `the dependency '${scope}' is not at hand: ${value} does not exist`;
    warnTo(invocation)({ message, origin });
  }

  // As for any other project, programs are then in `build/bin`, unless fpm is at work in `build`.
  const usualRoot = text(common, "root");
  const root = exists(`${dirname(usualRoot)}/cache.toml`) ? usualRoot : dirname(usualRoot);
  // `bld init` has always given a build that takes external procedures, such as LAPACK's.
  const isUnasked = text(common, "fflags").includes(FORBID_EXTERNALS) &&
    declared(common, "fflags")!.origin.line === undefined;
  if (isUnasked) {
    print(invocation.stdout, `Left out ${FORBID_EXTERNALS}, which fpm adds unasked.\n`);
  }

  function adaptValue({ key, value }: Entry): Entry["value"] {
    if (typeof value !== "string") return value;
    if (key === "root" && value === usualRoot) return root;
    if (key === "exeName" && !extension(value)) return value + suffix;
    if (key === "fflags" && isUnasked) return value.replace(` ${FORBID_EXTERNALS}`, "");
    return value;
  }

  function adapt(config: Config): Config {
    const entries = config.entries.filter(({ key }) => key !== "dir").map((entry) => ({
      ...entry,
      value: adaptValue(entry),
    }));
    entries.push({ key: "outfileExt", scope: "exe", value: suffix, origin: { file } });
    return { ...config, entries };
  }

  const profiles = new Map([...variants].map(([name, config]) => [name, adapt(config)]));
  return printConfig(adapt(common), syntax, homeOf(common), profiles, COMMENTS);
}
