// The libraries that are installed: their files, their members, and which needs which.

import { Files } from "../../base/files.ts";
import { Memo } from "../../base/memory/memo.ts";
import { basename, stem } from "../../base/path.ts";
import type { Warn } from "../../base/problem.ts";
import type { BuildContext } from "../../driver/context.ts";
import type { Preview } from "../../driver/preview.ts";
import { readHeldSymbols } from "../../plan/links/held_symbols.ts";
import { findCycle, findProviders, type LibraryExchange } from "../../plan/links/siblings.ts";
import type { Plan, Step, Target } from "../../plan/plan.ts";
import type { HeldSymbols } from "../../scan/object/symbols.ts";
import type { Source } from "../../sources/discover.ts";
import { Toolchain } from "../../tools/toolchain.ts";
import { type InstallFolders, isSystemPrefix } from "./destination.ts";
import { RequirementFinder, type Requirements } from "./requirements.ts";

interface BuiltLibrary {
  /** As `-l` takes it. */
  readonly name: string;
  /** It has one of the two forms, or both. */
  readonly archive?: string;
  readonly shared?: { readonly path: string; readonly isReadyMade: boolean };
  /** The steps that compile its objects. */
  readonly members: readonly Step[];
}

export interface InstalledLibrary extends BuiltLibrary {
  /** The names of the other installed libraries that it needs. */
  readonly siblings: readonly string[];
  /** Those that it needs and that need it in turn, directly or not. */
  readonly cycle: readonly string[];
  readonly requirements: Requirements;
  /** Where its module files go, from the prefix. Its users are told of the first. */
  readonly moduleFolders: readonly string[];
}

const SHARED = /\.(so|dylib)$/;

export function describeLibraries(
  context: BuildContext,
  { plan, sources }: Preview,
  products: readonly Target[],
  destination: InstallFolders,
): InstalledLibrary[] {
  const libraries = gatherLibraries(plan, products);
  warnOfMissingModules(plan, libraries, context.warn);
  const { config, env, folders, warn } = context;
  const files = new Files();
  const memo = new Memo(files);
  const tools = new Toolchain(config, env, files, memo, warn);
  const objects = libraries.flatMap(({ members }) => members.map(({ output }) => output));
  const means = { files, memo, tools, folders, jobs: 1 };
  const symbols = readHeldSymbols(means, libraries.length > 1 ? objects : []);
  const exchanges = new Map(
    libraries.map(({ name, members }) => [name, exchangeOf(members, symbols)]),
  );
  const finder = new RequirementFinder(context, tools, destination);
  return libraries.map((library) => ({
    ...library,
    siblings: findProviders(library.name, exchanges),
    cycle: findCycle(library.name, exchanges),
    requirements: finder.find(library.members, sourcesOf(library.members, sources)),
    moduleFolders: moduleFolders(library, destination),
  }));
}

function sourcesOf(members: readonly Step[], sources: readonly Source[]): Source[] {
  const keyOf = (file?: Step["original"]) => `${file?.package}/${file?.name}`;
  const compiled = new Set(members.map(({ original }) => keyOf(original)));
  return sources.filter((source) => compiled.has(keyOf(source)));
}

function gatherLibraries({ goals, steps }: Plan, products: readonly Target[]): BuiltLibrary[] {
  const targets = products.filter(({ kind }) => kind === "library");
  const byName = Map.groupBy(targets, ({ name }) => stem(name).replace(/^lib/, ""));
  return [...byName].map(([name, forms]) => {
    const outputs = forms.flatMap((form) => goals.get(form.name) ?? []);
    const shared = outputs.find((path) => SHARED.test(path));
    const archive = forms.map(({ output }) => output).find((path) => !SHARED.test(path));
    const inputs = steps.get(archive ?? shared!)?.inputs ?? [];
    return {
      name,
      archive,
      shared: shared
        ? { path: shared, isReadyMade: steps.get(shared)?.kind === "copy" }
        : undefined,
      members: inputs.flatMap((input) => steps.get(input) ?? [])
        .filter(({ kind }) => kind === "compile"),
    };
  });
}

/** What a library gives and needs: objects, for their modules, and symbols. */
function exchangeOf(
  members: readonly Step[],
  symbols: ReadonlyMap<string, HeldSymbols>,
): LibraryExchange {
  const objects = members.map(({ output }) => output);
  const held = objects.flatMap((path) => symbols.get(path) ?? []);
  const used = members.flatMap(({ uses }) => uses.map((use) => use.step));
  return {
    size: members.length,
    gives: new Set([...objects, ...held.flatMap(({ strong, weak }) => [...strong, ...weak])]),
    needs: new Set([...used, ...held.flatMap((object) => object.undefined)]),
  };
}

function warnOfMissingModules({ steps }: Plan, libraries: readonly BuiltLibrary[], warn: Warn) {
  const installed = new Set(
    libraries.flatMap(({ members }) => members.map(({ output }) => output)),
  );
  for (const { archive, shared, members } of libraries) {
    const missing = members.flatMap(({ uses }) => uses).find((use) => !installed.has(use.step));
    const { original, modules } = steps.get(missing?.step ?? "") ?? {};
    if (!original || !modules) continue;
    warn({
      message: `${basename(archive ?? shared!.path)} uses the module ${modules.units[0]}, ` +
        "which is in none of the libraries that are installed with it",
      origin: { file: original.path },
      notes: ["Install the library of its package too, or its users may not link."],
    });
  }
}

/**
 * pkg-config leaves out `-I/usr/include`, and gfortran does not look there for modules. So there
 * they also get a folder of their own.
 */
function moduleFolders(
  { name, members }: BuiltLibrary,
  { prefix, modules }: InstallFolders,
): string[] {
  if (!members.some((member) => member.modules)) return [];
  return isSystemPrefix(prefix) && modules === "include" ? [`include/${name}`, modules] : [modules];
}
