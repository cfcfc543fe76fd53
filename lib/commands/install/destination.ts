// Where `bld install` puts things: the prefix, and the folders below it.

import { isInside, relative, resolve } from "../../base/path.ts";
import { BldError, type Origin } from "../../base/problem.ts";
import { dialectOf, settingName } from "../../config/advice.ts";
import { type Config, declared } from "../../config/model.ts";
import { expandHome } from "../../config/paths.ts";
import { usageError } from "../arguments.ts";
import type { Invocation } from "../command.ts";
import { habitsOf } from "../habits.ts";

export interface InstallFolders {
  readonly prefix: string;
  /** What goes before every path, but into no file. */
  readonly stage: string;
  /** The folders, as paths from the prefix. */
  readonly bin: string;
  readonly lib: string;
  readonly include: string;
  readonly modules: string;
}

/** A `.pc` file cannot hold these. */
const UNWRITABLE = /[\n\r]|\$\{/;

export function readDestination({ cwd, env, options }: Invocation, config: Config): InstallFolders {
  const written = options.get("prefix") ?? habitsOf(config).prefix;
  // A shell leaves the ~ in --prefix=~/local as it is.
  const expanded = written.startsWith("~") ? expandHome(written, env.HOME) : written;
  if (!expanded || UNWRITABLE.test(expanded)) {
    throw usageError(`'${written}' cannot be a prefix`, "Name a folder, such as ~/.local.");
  }
  const prefix = resolve(cwd, expanded);
  const folderFor = (option: string, usual: string) =>
    below(prefix, options.get(option) ?? usual, `--${option}`);
  const include = folderFor("includedir", "include");
  const modules = declared(config, "installModuleDir");
  const setting = settingName(dialectOf(config), "installModuleDir");
  return {
    prefix,
    stage: env.DESTDIR ?? "",
    bin: folderFor("bindir", "bin"),
    lib: folderFor("libdir", "lib"),
    include,
    modules: modules?.value
      ? below(prefix, String(modules.value), setting, modules.origin)
      : include,
  };
}

function below(prefix: string, folder: string, setBy: string, origin?: Origin): string {
  const path = resolve(prefix, folder);
  if (isInside(prefix, path) && !UNWRITABLE.test(folder)) return relative(prefix, path) || ".";
  const message = `${setBy} names '${folder}', which is no folder below the prefix ${prefix}`;
  throw new BldError([{
    message,
    origin,
    notes: ["Give its path from the prefix, such as lib64."],
  }]);
}

/** Whether the loader, compilers and pkg-config look below this prefix by themselves. */
export function isSystemPrefix(prefix: string): boolean {
  return prefix === "/usr" || prefix === "/";
}
