// `bld shim`: an `fcm` that runs this same bld, for wrappers that put their own FCM on `PATH`.

import { attempt, writeAtomically } from "../base/disk.ts";
import { resolve } from "../base/path.ts";
import { joinWords, quote } from "../base/shell.ts";
import { findEditedDefaults } from "../config/shim/edited_defaults.ts";
import { findInstallation, SHIM_VARIABLE } from "../config/shim/installation.ts";
import { print, visible } from "../report/style.ts";
import type { Environment } from "../tools/environment.ts";
import { usageError } from "./arguments.ts";
import type { Run } from "./command.ts";
import { warnTo } from "./common.ts";
import { COMMANDS } from "./table.ts";

const HEAD = "#!/bin/sh\n# Written by 'bld shim': runs bld in place of FCM.\n";

export const run: Run = (invocation) => {
  const { operands: [folder], cwd, env, stdout } = invocation;
  const path = resolve(cwd, `${folder}/fcm`);
  const kept = `${path}.original`;
  const command = ownCommand(env);
  // A launcher put in the place of the executable itself would run itself for ever.
  if (attempt(() => Deno.realPathSync(path)) === command[0]) {
    print(stdout, `${visible(path)} is this bld already\n`);
    return Promise.resolve(0);
  }
  const isOurs = attempt(() => Deno.readTextFileSync(path))?.startsWith(HEAD);
  if (!isOurs && attempt(() => Deno.lstatSync(path))) {
    const [now, before] = [path, kept].map((file) => attempt(() => Deno.readTextFileSync(file)));
    if (before !== undefined && before !== now) {
      throw usageError(`${path} would be lost, as ${kept} is taken`, "Move one of them away.");
    }
    Deno.renameSync(path, kept);
    print(stdout, `Kept the old one as ${visible(kept)}\n`);
  }
  writeAtomically(path, launcher(command, path, kept), 0o777);
  print(stdout, `Wrote ${visible(path)}\n`);
  findEditedDefaults(findInstallation(path)).forEach(warnTo(invocation));
  return Promise.resolve(0);
};

/** It hands the sub-commands that bld lacks, and requests for their help, to `original`. */
function launcher(command: readonly string[], path: string, original: string): string {
  const known = ["''", "-*", "bld", "version", ...COMMANDS.keys()].join(" | ");
  return `${HEAD}if [ "$1" = help ]; then bld_subject=$2; else bld_subject=$1; fi
case $bld_subject in
${known}) ;;
*) if [ -x ${quote(original)} ]; then exec ${quote(original)} "$@"; fi ;;
esac
export ${SHIM_VARIABLE}=${quote(path)}
exec ${joinWords(command)} "$@"
`;
}

function ownCommand(env: Environment): string[] {
  // The self-extracting executable says where it is.
  const packed = env.BLD_EXECUTABLE;
  if (packed) return [Deno.realPathSync(packed)];
  if (Deno.build.standalone) return [Deno.execPath()];
  const main = Deno.mainModule;
  const script = main.startsWith("file:") ? decodeURIComponent(new URL(main).pathname) : main;
  // A model's own deno.json is none of bld's business.
  return [Deno.execPath(), "run", "-A", "--quiet", "--no-config", script];
}
