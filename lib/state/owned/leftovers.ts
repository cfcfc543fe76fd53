// Files that lie where a plan's tools will read or write, and that no step of the plan has made.

import { toText } from "../../base/bytes.ts";
import { attempt, listNames } from "../../base/disk.ts";
import { basename, dirname, isInside, stem } from "../../base/path.ts";
import { BldError, type Problem } from "../../base/problem.ts";
import { advise } from "../../config/advice.ts";
import { type Config, suffixOf } from "../../config/model.ts";
import {
  type Leftover,
  makerOf,
  moduleHome,
  type Plan,
  type Step,
  workingFolder,
} from "../../plan/plan.ts";
import type { EarlierBuilds } from "../../plan/planner.ts";
import { MODULE_FILE } from "../../tools/compilers.ts";
import { type BuildState, lastingFiles } from "../outputs.ts";
import { type Claim, claimsOf, lookAt } from "./claims.ts";

const MOST_NAMED = 10;

/** Tells the files that earlier builds left from the user's own. */
export function leftoverTest(state: BuildState, config: Config): EarlierBuilds["isLeftover"] {
  const { folders, files, ownership } = state;
  const exists = (path: string) => files.stat(path).kind !== "missing";
  const builtByFcm = () => exists(`${folders.cache}/.bld`) || exists(`${folders.cache}/.config`);
  // A model's script may write headers into `inc` too. FCM's own have a marker, or are in its list.
  let fcmSources: string | undefined;
  const isFcmHeader = (name: string) => {
    const list = `${folders.cache}/.bld/.config`;
    fcmSources ??= exists(list) ? toText(files.read(list)) : "";
    return name.endsWith(suffixOf(config, "interface")) ||
      exists(`${folders.done}/${name}${suffixOf(config, "idone")}`) ||
      new RegExp(`(__|::)${RegExp.escape(name)}\\s`).test(fcmSources);
  };
  return (path, claimed) => {
    const folder = dirname(path);
    const isModule = path.endsWith(suffixOf(config, "mod")) || MODULE_FILE.test(path);
    if (folder === folders.tmp && isModule) return true;
    const isSearched = folder === folders.inc || folder === folders.lib;
    const claims = isSearched || isModule ? ownership.claimsOn(path) : [];
    // A header or library that has taken the place of ours is the user's. No one writes a module file.
    if (claims.length > 0 && isModule) return isSearched || !claimed;
    // One that may be either is not removed, and not read until the user has said which it is.
    if (claims.some((claim) => ownership.mayBeOnlyCopy(claim))) return !claimed;
    if (claims.length > 0) return claims.some((claim) => ownership.holds(claim));
    // FCM writes a file of exclusions for each library that it makes.
    if (folder === folders.lib && builtByFcm() && exists(`${folders.etc}/${stem(path)}.cfg`)) {
      return true;
    }
    if (claimed || folder !== folders.inc) return false;
    const object = `${folders.obj}/${stem(path).toLowerCase()}${suffixOf(config, "obj")}`;
    return isModule ? builtByFcm() || exists(object) : builtByFcm() && isFcmHeader(basename(path));
  };
}

/** Removes the leftovers that a tool would read. It is an error if one is not `bld`'s to remove. */
export function removeLeftovers(state: BuildState, plan: Plan): void {
  clearStrayModules(state, plan);
  removeSpareHeaders(state, plan);
  refuseLeftovers(state, plan, (claim) => state.ownership.remove(claim));
}

/** Throws for the leftovers that will stay. `dispose` deals with one that a record claims. */
export function refuseLeftovers(
  { files, ownership }: BuildState,
  plan: Plan,
  dispose: (claim: Claim) => boolean,
): void {
  const problems: Problem[] = [];
  for (const leftover of plan.leftovers) {
    const outcomes = ownership.claimsOn(leftover.path).map(dispose);
    if (outcomes.includes(true)) continue;
    const isThere = files.refresh(leftover.path);
    if (isThere) problems.push(standsIn(plan, leftover));
  }
  if (problems.length > 0) throw new BldError(problems, "build");
}

function standsIn({ folders, background }: Plan, { path, origin, exclusion }: Leftover): Problem {
  // The working folder is searched first, so nothing in it is meant to be there.
  const mayBeMeant = exclusion !== undefined && dirname(path) !== folders.tmp;
  const cure = "Restore the source or delete that file";
  return {
    message: `no source gives ${basename(path)}, and ${path} from an earlier build would stand in`,
    origin,
    notes: mayBeMeant
      ? advise(
        background.dialect,
        { key: "exclDep", value: [exclusion] },
        `${cure}, or if it is meant to be there declare`,
      )
      : [`${cure}.`],
  };
}

/** A command that was run by hand, or outlived a killed build, leaves these where compilers look first. */
function clearStrayModules({ folders, ownership }: BuildState, plan: Plan): void {
  const real = (folder: string) => attempt(() => Deno.realPathSync(folder));
  const listings = new Map<string, Set<string>>();
  for (const step of plan.steps.values()) {
    if (!step.modules) continue;
    const cwd = workingFolder(folders, step);
    const present = listings.getOrInsertComputed(cwd, listNames);
    const strays = step.modules.names.filter((name) => present.has(name));
    if (strays.length === 0 || real(cwd) === real(moduleHome(folders, step))) continue;
    ownership.clear(step, strays.map((name) => `${cwd}/${name}`));
  }
}

/** A computed include could find any header in `inc`, also one that is no longer kept up to date. */
function removeSpareHeaders({ folders, records, ownership }: BuildState, plan: Plan): void {
  if (!plan.steps.values().some(({ computedInclude }) => computedInclude)) return;
  for (const [output, record] of records.all) {
    const isSpare = dirname(output) === folders.inc && !makerOf(plan.steps, output);
    if (!isSpare || !/^(copy|write) /.test(record.command ?? "")) continue;
    for (const claim of claimsOf(output, record)) ownership.remove(claim);
  }
}

/**
 * Throws for the files that have the name of an output, where it is certain that no build made them.
 * That is not so outside the root, since folders there outlive the records.
 */
export function refuseForeignFiles(state: BuildState, steps: Iterable<Step>): void {
  const { folders, records, ownership } = state;
  if (records.hasGaps || ownership.isFcmTree) return;
  const isForeign = (path: string) =>
    lookAt(path)?.isFile && isInside(folders.root, path) && ownership.claimsOn(path).length === 0;
  const foreign = [...steps]
    .filter(({ output }) => !records.get(output)?.outputs.length)
    .flatMap((step) => lastingFiles(folders, step).filter(isForeign));
  if (foreign.length === 0) return;
  const [first, ...others] = new Set(foreign);
  const more = others.length > MOST_NAMED ? [`  and ${others.length - MOST_NAMED} more`] : [];
  throw new BldError([{
    message: "the build would overwrite this file, which bld did not make",
    origin: { file: first },
    notes: [
      ...others.length > 0 ? ["The same holds for:"] : [],
      ...others.slice(0, MOST_NAMED).map((path) => `  ${path}`),
      ...more,
      "Move or delete what is in the way, or give the build a root of its own.",
    ],
  }], "build");
}
