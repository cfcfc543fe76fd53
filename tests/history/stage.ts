// A project on disk that follows a changing set of files, and the checks that it must always pass.

import { readStore } from "../../lib/base/store.ts";
import { formatOfThisCode } from "../../lib/base/code.ts";
import { foldersOf } from "../../lib/config/model.ts";
import { Files } from "../../lib/base/files.ts";
import { readPlan } from "../../lib/driver/replay/stored_plan.ts";
import { statePath } from "../../lib/state/layout.ts";
import { build, loadConfig, plan } from "../../mod.ts";
import { assert, assertEquals } from "../deps.ts";
import { outputsOf } from "../outputs.ts";
import { Project } from "../project.ts";

export class Stage {
  readonly project = new Project();
  readonly cacheDir: string;
  /** The files that the last change wrote. */
  written: string[] = [];
  files = new Map<string, string>();
  /** How many builds have gone by a stored plan. */
  reuses = 0;
  /** Those of the last build that failed. */
  lastProblems = "";
  /** The texts that the user has saved in output folders, by path. */
  readonly #saved: [path: string, text: string][] = [];
  readonly #clean = new Map<string, Map<string, string> | undefined>();

  /** `root` is the way to the output folders, such as "build/". */
  constructor(readonly config: string, readonly root: string, cached: boolean) {
    this.cacheDir = cached ? `${this.project.top}/cache` : "";
    this.project.env.PATH = `${this.project.top}/near:${this.project.env.PATH}`;
    this.project.env.LC_ALL = "C";
    this.project.remove("bld.cfg");
  }

  show(files: Map<string, string>): void {
    for (const path of this.files.keys()) if (!files.has(path)) this.project.remove(path);
    this.written = [...files.keys()].filter((path) => files.get(path) !== this.files.get(path));
    for (const path of this.written) this.project.write({ [path]: files.get(path)! });
    this.files = files;
  }

  /** Saves a file of the user's, with a text that no other has. */
  save(path: string): void {
    const text = `the user's text ${this.#saved.length}\n`;
    const earlier = this.project.has(path) &&
      this.#saved.find(([, old]) => old === this.project.read(path));
    if (earlier) return;
    this.project.write({ [path]: text });
    this.#saved.push([path, text]);
  }

  /** Each must be where it was saved, or have been moved aside in that folder. */
  checkUsersFiles(): void {
    const { project } = this;
    for (const [path, text] of this.#saved) {
      const aside = project.path(path.replace(/[^/]*$/, ".bld-kept"));
      const kept = project.has(aside) ? [...Deno.readDirSync(aside)] : [];
      const places = [path, ...kept.map(({ name }) => `${aside}/${name}`)];
      assert(places.some((at) => project.has(at) && project.read(at) === text), `${path} is lost`);
    }
  }

  /** The outputs of a build, if it succeeds. */
  async build(options: Parameters<typeof build>[1] = {}) {
    const { project, cacheDir } = this;
    const config = await loadConfig(project.path(this.config));
    const settings = { env: project.env, cacheDir, jobs: 2 };
    const { ok, reusedPlan, problems } = await build(config, { ...settings, ...options });
    if (!ok) this.lastProblems = JSON.stringify(problems);
    if (ok && reusedPlan) {
      this.reuses++;
      assertSamePlan(readStoredPlan(config), await plan(config, settings));
    }
    if (!ok) return undefined;
    const isUsers = (path: string) =>
      this.#saved.some(([at, text]) => at === path && project.read(at) === text);
    return new Map([...outputsOf(project, this.root)].filter(([path]) => !isUsers(path)));
  }

  /** The same from nothing. Objects hold their root's path, so the tree steps aside meanwhile. */
  async buildClean() {
    const { project } = this;
    const key = JSON.stringify([...this.files, project.env]);
    if (!this.#clean.has(key)) {
      Deno.renameSync(project.root, `${project.top}/aside`);
      Deno.mkdirSync(project.root);
      project.write(Object.fromEntries([...this.files].filter(([path]) => path[0] !== ".")));
      this.#clean.set(key, await this.build({ full: true }));
      project.remove(project.root);
      Deno.renameSync(`${project.top}/aside`, project.root);
    }
    return this.#clean.get(key);
  }
}

/** Undefined if the build that went by the plan has dropped it at its end. */
function readStoredPlan(config) {
  const folders = foldersOf(config);
  const { summary } = readStore(statePath(folders, "snapshot"), formatOfThisCode("snapshot"));
  return summary &&
    readPlan({ folders, options: {} }, new Files(), summary.plan).planFor("targets", Deno.cwd());
}

function assertSamePlan(stored, fresh): void {
  if (!stored) return;
  // A stored plan has no line numbers, and no more of an original than the library promises.
  const plain = ({ steps, goals, targets, possible, environment }) => {
    const trimmed = [...steps.values()].map(({ original, unresolved, ...step }) => ({
      ...step,
      original: original?.path,
      unresolved: unresolved.map(({ kind, name }) => [kind, name]),
    }));
    return JSON.parse(
      JSON.stringify([trimmed, [...goals], [...targets], [...possible], environment]),
    );
  };
  assertEquals(plain(stored), plain(fresh), "the plan that was reused is not what planning gives");
}
