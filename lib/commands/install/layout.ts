// Which of a build's files are installed, and where each goes below the prefix.

import { attempt } from "../../base/disk.ts";
import { basename, relative } from "../../base/path.ts";
import type { Warn } from "../../base/problem.ts";
import { type Config, homeOf, isNative } from "../../config/model.ts";
import type { BuildContext } from "../../driver/context.ts";
import type { Preview } from "../../driver/preview.ts";
import { sharedNames } from "../../plan/candidates.ts";
import type { Plan, Target } from "../../plan/plan.ts";
import { cmakeFiles } from "./cmake.ts";
import type { InstallFolders } from "./destination.ts";
import { findPublicHeaders } from "./headers.ts";
import { describeLibraries, type InstalledLibrary } from "./libraries.ts";
import { pkgConfigFile } from "./pkg_config.ts";

/** `place` is the path from the prefix. */
export type InstalledFile =
  | { readonly place: string; readonly content: Uint8Array; readonly mode: number }
  | { readonly place: string; readonly linkTo: string };

export const EXAMPLE = /(^|\/)(examples?|demos?)\//i;

/** The goals that are fit to install. */
export function chooseProducts(
  config: Config,
  plan: Plan,
  asked: readonly string[],
  warn: Warn,
): Target[] {
  const products: Target[] = [];
  for (const name of plan.goals.keys()) {
    const target = plan.targets.get(name)!;
    const { kind, test, source } = target;
    const isExample = isNative(config)
      ? target.example
      : source !== undefined && EXAMPLE.test(relative(homeOf(config), source));
    if (kind === "object" || kind === "data") {
      warn({ message: `${name} is not installed, as it is no program, library or header` });
    } else if (asked.includes(name) || !test && !isExample) products.push(target);
  }
  return products;
}

/** The files of products that have been built, and those that tell others how to use them. */
export function listInstalledFiles(
  context: BuildContext,
  preview: Preview,
  products: readonly Target[],
  destination: InstallFolders,
): InstalledFile[] {
  const { config, warn } = context;
  const { plan } = preview;
  const { bin, lib, include } = destination;
  const libraries = describeLibraries(context, preview, products, destination);
  const members = libraries.flatMap(({ members }) => members);
  const headers = members.length > 0 ? findPublicHeaders(config, preview, members, warn) : [];
  const built = [
    ...products.filter(({ kind }) => kind !== "library").map(({ kind, name, output }) =>
      kind === "include"
        ? copy(output, `${include}/${name}`)
        : copy(output, `${bin}/${name}`, 0o755)
    ),
    ...libraries.flatMap((library) => libraryFiles(config, library, destination)),
    ...libraries.flatMap((library) => moduleFiles(plan, library)),
    ...headers.map(({ path, place }) => copy(path, `${include}/${place}`)),
  ];
  const hasIncludes = built.some(({ place }) => place.startsWith(`${include}/`));
  const descriptions = [
    ...libraries.map((library) => ({
      place: `${lib}/pkgconfig/${library.name}.pc`,
      text: pkgConfigFile(config, library, destination, hasIncludes),
    })),
    ...cmakeFiles(config, libraries, destination),
  ];
  const files = [
    ...built,
    ...descriptions.map(({ place, text }) => ({
      place,
      content: new TextEncoder().encode(text),
      mode: 0o644,
    })),
  ];
  return [...new Map(files.map((file) => [file.place, file])).values()];
}

function copy(path: string, place: string, mode = 0o644): InstalledFile {
  return { place, content: Deno.readFileSync(path), mode };
}

/** A shared library has its whole version in its name. Its soname and its plain name lead to it. */
function libraryFiles(
  config: Config,
  { archive, shared }: InstalledLibrary,
  { lib }: InstallFolders,
): InstalledFile[] {
  const files = archive ? [copy(archive, `${lib}/${basename(archive)}`)] : [];
  if (!shared) return files;
  const { soname, full } = shared.isReadyMade
    ? { soname: basename(shared.path), full: basename(shared.path) }
    : sharedNames(config, basename(shared.path));
  const links = [soname, basename(shared.path)].filter((name) => name !== full)
    .map((name) => ({ place: `${lib}/${name}`, linkTo: full }));
  return [...files, copy(shared.path, `${lib}/${full}`, 0o755), ...links];
}

function moduleFiles(plan: Plan, { members, moduleFolders }: InstalledLibrary): InstalledFile[] {
  return members.flatMap(({ modules }) => {
    const from = modules?.folder ?? modules?.home ?? plan.folders.inc;
    // Each compiler writes only some of the possible names.
    const written = (modules?.names ?? []).filter((name) =>
      attempt(() => Deno.statSync(`${from}/${name}`))
    );
    return written.flatMap((name) =>
      moduleFolders.map((folder) => copy(`${from}/${name}`, `${folder}/${name}`))
    );
  });
}
