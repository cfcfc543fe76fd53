// `bld install`: builds the programs and libraries, and copies them below a prefix.

import {
  attempt,
  remove,
  tempPathBeside,
  withFinalPath,
  withParentFolder,
  writeAtomically,
} from "../base/disk.ts";
import { resolve, shorten } from "../base/path.ts";
import { declared, items } from "../config/model.ts";
import { createContext } from "../driver/context.ts";
import { previewOf } from "../driver/preview.ts";
import { print, visible } from "../report/style.ts";
import { usageError } from "./arguments.ts";
import type { Run } from "./command.ts";
import { loadBuildConfig, planOptions, surroundings, warnTo } from "./common.ts";
import { readDestination } from "./install/destination.ts";
import { chooseProducts, type InstalledFile, listInstalledFiles } from "./install/layout.ts";
import { buildOnly, unlessMakeRefrains } from "./products.ts";

export const run: Run = unlessMakeRefrains(async (invocation) => {
  const { cwd, stdout, options } = invocation;
  const warn = warnTo(invocation);
  const config = await loadBuildConfig(invocation);
  const destination = readDestination(invocation, config);
  const listed = items(config, "installTargets").map(({ word }) => word);
  const asked = planOptions(invocation).targets ?? listed;
  const plan = () => previewOf(config, { ...surroundings(invocation), targets: asked });
  const isDeclared = declared(config, "installTargets") && !options.has("targets");
  const products = isDeclared && asked.length === 0
    ? []
    : chooseProducts(config, (await plan()).plan, asked, warn);
  if (products.length === 0 && isDeclared) {
    print(stdout, "There is nothing to install.\n");
    return 0;
  }
  if (products.length === 0) {
    const remedy = "Tests and examples are left out. Name a program or library with -t.";
    throw usageError("there is nothing to install", remedy);
  }
  const failed = await buildOnly(config, invocation, products, invocation.catchInterruption());
  if (failed) return failed;

  // The build may have corrected the first plan, by what it found in its objects.
  const built = await plan();
  const context = await createContext(config, surroundings(invocation));
  for (const file of listInstalledFiles({ ...context, warn }, built, products, destination)) {
    const path = resolve(cwd, `${destination.stage}${destination.prefix}/${file.place}`);
    const shown = visible(shorten(cwd, path));
    if (options.has("list")) print(stdout, `${shown}\n`);
    else print(stdout, `${put(file, path) ? "Installed " : "Up to date"} ${shown}\n`);
  }
  return 0;
});

/** Tells whether anything had to change. A file that keeps its date makes nothing rebuild that uses it. */
function put(file: InstalledFile, path: string): boolean {
  if ("linkTo" in file) {
    if (attempt(() => Deno.readLinkSync(path)) === file.linkTo) return false;
    const draft = tempPathBeside(path);
    withParentFolder(draft, () => Deno.symlinkSync(file.linkTo, draft));
    try {
      Deno.renameSync(draft, path);
    } catch (error) {
      remove(draft);
      throw withFinalPath(error, draft, path);
    }
    return true;
  }
  const { content, mode } = file;
  const info = attempt(() => Deno.lstatSync(path));
  const old = info?.isFile ? attempt(() => Deno.readFileSync(path)) : undefined;
  const isSame = old?.length === content.length && old.every((byte, i) => byte === content[i]);
  if (isSame && ((info?.mode ?? 0) & 0o777) === mode) return false;
  if (!isSame) writeAtomically(path, content);
  Deno.chmodSync(path, mode);
  return true;
}
