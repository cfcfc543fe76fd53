// Removes what `bld` made and no longer needs. It goes by the records, but does not trust them to
// name anything outside this build's output folders, other than a module file that is as it was made.

import { toText } from "../base/bytes.ts";
import { attempt, remove } from "../base/disk.ts";
import { digestOf, type Mark, nameOf } from "../base/mark.ts";
import { basename, dirname, isInside, resolve, stem } from "../base/path.ts";
import { BldError, type Problem } from "../base/problem.ts";
import { advise } from "../config/advice.ts";
import { type Config, suffixOf } from "../config/model.ts";
import { makefilePath, type Plan, stateFolder } from "../plan/plan.ts";
import type { Project } from "../plan/project.ts";
import { ENVIRONMENT_SCRIPTS } from "../plan/steps/environment.ts";
import { GENERATED_INTERFACE, MODULE_FILE } from "../tools/compilers.ts";
import { type BuildState, moduleHome } from "./outputs.ts";
import { timesOf, UNFINISHED } from "./records.ts";

const OUTPUT_FOLDERS = [
  "bin",
  "bld",
  "done",
  "etc",
  "flags",
  "inc",
  "lib",
  "obj",
  "ppsrc",
  "tmp",
] as const;

function outputFolders({ folders }: BuildState): string[] {
  return [...OUTPUT_FOLDERS.map((name) => folders[name]), stateFolder(folders)];
}

function mayRemove(state: BuildState, path: string): boolean {
  if (ENVIRONMENT_SCRIPTS.some((name) => path === `${state.folders.root}/${name}`)) return true;
  const real = (folder: string) => attempt(() => Deno.realPathSync(folder)) ?? folder;
  return path === resolve("/", path) &&
    outputFolders(state).some((folder) =>
      isInside(folder, dirname(path)) && isInside(real(folder), real(dirname(path)))
    );
}

/** Removes an output, unless someone has put another file in its place. */
export function removeOutput(state: BuildState, mark: Mark): boolean {
  const { files, folders, records } = state;
  const path = nameOf(mark);
  // Make rebuilds without telling the records.
  const anyContent = digestOf(mark) === UNFINISHED ||
    records.all.has(makefilePath(folders));
  const isOwnFolder = mayRemove(state, path);
  const wasSentAway = MODULE_FILE.test(path) || GENERATED_INTERFACE.test(path);
  if (!isOwnFolder && !wasSentAway || !files.refresh(path)) return false;
  if (!(isOwnFolder && anyContent) && files.digest(path) !== digestOf(mark)) return false;
  return remove(path) && !files.refresh(path);
}

/** Removes the outputs that no source gives any more. */
export function sweep(state: BuildState, plan: Plan): void {
  const { folders, records } = state;
  for (const [output, record] of [...records.all]) {
    if (output === makefilePath(folders)) continue;
    const modules = plan.possible.get(record.owner ?? output);
    const step = plan.steps.get(output);
    // The flags may now send its module files elsewhere.
    const isHome = (folder: string) =>
      step ? [folders.inc, moduleHome(folders, step)].includes(folder) : folder !== folders.tmp;
    const stays = (path: string) =>
      modules !== undefined &&
      (path === output || isHome(dirname(path)) && modules.includes(basename(path)));
    const kept = record.outputs.filter((mark) => stays(nameOf(mark)));
    const gone = record.outputs.filter((mark) => !stays(nameOf(mark)));
    const stuck = gone.filter((mark) => !removeOutput(state, mark) && isStuck(state, mark));
    if (stuck.some((mark) => nameOf(mark) === output)) continue;
    // It keeps a record of its own, so that it is never taken for an outside module.
    for (const mark of stuck) records.set(nameOf(mark), { outputs: [mark] });
    if (!modules) records.set(output, null);
    else if (gone.length > 0) records.set(output, { outputs: kept, ...timesOf(record) });
  }
}

/** Whether a mark is of a module file that could not be removed, and that may still be `bld`'s. */
function isStuck({ files }: BuildState, mark: Mark): boolean {
  const path = nameOf(mark);
  return MODULE_FILE.test(path) && files.refresh(path) &&
    [UNFINISHED, files.digest(path)].includes(digestOf(mark));
}

/** Removes every output. The records keep the durations, by which steps are scheduled. */
export function removeAll(state: BuildState): void {
  const { records } = state;
  const emptied = new Set<string>(), stuck: Mark[] = [];
  for (const mark of [...records.all.values()].flatMap(({ outputs }) => outputs)) {
    if (removeOutput(state, mark)) emptied.add(dirname(nameOf(mark)));
    else if (isStuck(state, mark)) stuck.push(mark);
  }
  for (const [output, record] of [...records.all]) {
    records.set(output, record.ms ? { outputs: [], ...timesOf(record) } : null);
  }
  for (const mark of stuck) records.set(nameOf(mark), { outputs: [mark] });
  removeIfEmpty(state, emptied);
}

/** Removes those of these folders that are empty, unless the user chose their place. */
export function removeIfEmpty(state: BuildState, candidates: Iterable<string>): void {
  const usual = [...OUTPUT_FOLDERS, ".cache"].map((name) => `${state.folders.root}/${name}`);
  for (let folder of candidates) {
    while (
      usual.some((top) => isInside(top, folder)) &&
      attempt(() => Deno.lstatSync(folder).isDirectory) && remove(folder)
    ) folder = dirname(folder);
  }
}

/** Tells the files that earlier builds left from the user's own. */
export function leftoverTest(
  { folders, files, records }: BuildState,
  config: Config,
): Project["isLeftover"] {
  const made = new Set([...records.all.values()].flatMap(({ outputs }) => outputs.map(nameOf)));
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
    if (made.has(path)) {
      return folder === folders.inc || folder === folders.lib || isModule && !claimed;
    }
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
  removeStrayModules(state, plan);
  removeSpareHeaders(state, plan);
  refuseLeftovers(state, plan, (mark) => removeOutput(state, mark));
}

/** Throws for the leftovers that will stay. `goes` deals with one that the records list. */
export function refuseLeftovers(
  state: BuildState,
  plan: Plan,
  goes: (mark: Mark) => boolean,
): void {
  if (plan.leftovers.length === 0) return;
  const marks = [...state.records.all.values()].flatMap(({ outputs }) => outputs);
  const problems = plan.leftovers.flatMap(({ path, origin, exclusion }): Problem[] => {
    const mark = marks.find((each) => nameOf(each) === path);
    if (mark && goes(mark) || !state.files.refresh(path)) return [];
    // The working folder is searched first, so nothing in it is meant to be there.
    const mayBeMeant = exclusion !== undefined && dirname(path) !== state.folders.tmp;
    const cure = "Restore the source or delete that file";
    return [{
      message: `no source gives ${
        basename(path)
      }, and ${path} from an earlier build would stand in`,
      origin,
      notes: mayBeMeant
        ? advise(
          plan.background.dialect,
          { key: "exclDep", value: [exclusion] },
          `${cure}, or if it is meant to be there declare`,
        )
        : [`${cure}.`],
    }];
  });
  if (problems.length > 0) throw new BldError(problems, "build");
}

/** A command that was run by hand, or outlived a killed build, leaves these where compilers look first. */
function removeStrayModules({ folders: { tmp, inc } }: BuildState, plan: Plan): void {
  const present = new Set(attempt(() => [...Deno.readDirSync(tmp)])?.map(({ name }) => name));
  if (present.size === 0 || attempt(() => Deno.realPathSync(tmp) === Deno.realPathSync(inc))) {
    return;
  }
  for (const { modules } of plan.steps.values()) {
    for (const name of modules?.names ?? []) if (present.has(name)) remove(`${tmp}/${name}`);
  }
}

/** A computed include could find any header in `inc`, also one that is no longer kept up to date. */
function removeSpareHeaders(state: BuildState, plan: Plan): void {
  if (!plan.steps.values().some(({ computedInclude }) => computedInclude)) return;
  for (const [output, { command = "", outputs }] of state.records.all) {
    const spare = dirname(output) === state.folders.inc && !plan.steps.has(output);
    if (spare && outputs[0] && /^(copy|write) /.test(command)) removeOutput(state, outputs[0]);
  }
}
