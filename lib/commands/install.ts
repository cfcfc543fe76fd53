// `bld install`: builds the programs and libraries, and copies them below a prefix.

import { attempt, writeAtomically } from "../base/disk.ts";
import { resolve, shorten } from "../base/path.ts";
import { expandHome } from "../config/paths.ts";
import { createContext } from "../driver/context.ts";
import { previewOf } from "../driver/preview.ts";
import type { Caller } from "../report/caller.ts";
import { print, visible } from "../report/style.ts";
import { usageError } from "./arguments.ts";
import type { Run } from "./command.ts";
import { configOf, planOptions, surroundings, warnTo } from "./common.ts";
import { installedFiles, productsOf } from "./install/layout.ts";
import { buildOnly, unlessMakeRefrains } from "./products.ts";

export const run: Run = unlessMakeRefrains(async (invocation) => {
  const { cwd, env, stdout } = invocation;
  const prefix = prefixOf(invocation, invocation.options.get("prefix") ?? "/usr/local");
  const config = await configOf(invocation);
  const { targets: asked } = planOptions(invocation);
  const { plan } = await previewOf(config, { ...surroundings(invocation), targets: asked });
  const products = productsOf(config, plan, asked ?? [], warnTo(invocation));
  if (products.length === 0) {
    const remedy = "Tests and examples are left out. Name a program or library with -t.";
    throw usageError("there is nothing to install", remedy);
  }
  const failed = await buildOnly(config, invocation, products, invocation.catchInterruption());
  if (failed) return failed;

  const { config: expanded } = await createContext(config, surroundings(invocation));
  const top = (env.DESTDIR ?? "") + prefix;
  for (const { place, content, mode } of installedFiles(expanded, plan, products, prefix)) {
    const path = resolve(cwd, `${top}/${place}`);
    // A file that keeps its date makes nothing rebuild that uses it.
    const old = attempt(() => Deno.readFileSync(path));
    const isCurrent = old?.length === content.length && old.every((byte, i) => byte === content[i]);
    if (!isCurrent) {
      writeAtomically(path, content);
      Deno.chmodSync(path, mode);
    }
    const verb = isCurrent ? "Up to date" : "Installed ";
    print(stdout, `${verb} ${visible(shorten(cwd, path))}\n`);
  }
  return 0;
});

function prefixOf({ cwd, env }: Caller, written: string): string {
  // A shell leaves the ~ in --prefix=~/local as it is.
  const path = written.startsWith("~") ? expandHome(written, env.HOME) : written;
  if (!path || /[\n\r]|\$\{/.test(path)) {
    throw usageError(`'${written}' cannot be a prefix`, "Name a folder, such as ~/.local.");
  }
  return resolve(cwd, path);
}
