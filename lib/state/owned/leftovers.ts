// Files that lie where a plan's tools will read, and that no step of the plan has made.

import { toText } from "../../base/bytes.ts";
import { basename, dirname, stem } from "../../base/path.ts";
import { BldError, type Problem } from "../../base/problem.ts";
import { advise } from "../../config/advice.ts";
import { type Config, suffixOf } from "../../config/model.ts";
import { type Leftover, makerOf, type Plan } from "../../plan/plan.ts";
import type { EarlierBuilds } from "../../plan/planner.ts";
import { MODULE_FILE } from "../../tools/compilers.ts";
import type { BuildState } from "../outputs.ts";
import { type Claim, claimsOf } from "./claims.ts";
import { clearStrayModules } from "./in_the_way.ts";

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

/** A computed include could find any header in `inc`, also one that is no longer kept up to date. */
function removeSpareHeaders({ folders, records, ownership }: BuildState, plan: Plan): void {
  if (!plan.steps.values().some(({ computedInclude }) => computedInclude)) return;
  for (const [output, record] of records.all) {
    const isSpare = dirname(output) === folders.inc && !makerOf(plan.steps, output);
    if (!isSpare || !/^(copy|write) /.test(record.command ?? "")) continue;
    for (const claim of claimsOf(output, record)) ownership.remove(claim);
  }
}
