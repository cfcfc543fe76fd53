// `bld makefile`.

import { shorten } from "../base/path.ts";
import { quote } from "../base/shell.ts";
import { foldersOf } from "../config/model.ts";
import { withLock } from "../driver/build.ts";
import { generateMakefile } from "../driver/generate_makefile.ts";
import { print, visible } from "../report/style.ts";
import { outerMakeMode } from "../tools/outer_make.ts";
import type { Run } from "./command.ts";
import { loadBuildConfig, planOptions } from "./common.ts";

export const run: Run = async (invocation) => {
  const { cwd, env, stdout } = invocation;
  const outerMode = outerMakeMode(env.MAKEFLAGS ?? "");
  if (outerMode) return Number(outerMode === "question");
  const config = await loadBuildConfig(invocation);
  const options = { ...planOptions(invocation), ignoreLock: invocation.options.has("ignore-lock") };
  await withLock(config, options, generateMakefile);
  const folder = visible(shorten(cwd, foldersOf(config).bld));
  print(stdout, `Wrote ${folder}/Makefile. Build with: make -C ${quote(folder)} -j 4\n`);
  return 0;
};
