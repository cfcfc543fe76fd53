// After any history, an incremental build gives what a clean one gives.
// For a longer search: BLD_TEST_SEED=7 BLD_TEST_STEPS=2000 deno test -A tests/history/history_test.ts

import { build, loadConfig } from "../../mod.ts";
import { assertEquals, fc } from "../deps.ts";
import { BLD, Project } from "../project.ts";
import { outputsOf } from "../outputs.ts";
import { installWrapper } from "../wrapper.ts";
import { CHANGES, type Dice, filesOf, firstWorld, pick, type World } from "./world.ts";

const SEED = Number(Deno.env.get("BLD_TEST_SEED") ?? 1);
const STEPS = Number(Deno.env.get("BLD_TEST_STEPS") ?? 40);
const HISTORY_LENGTH = 20;

/** What happens between a change and the build that is judged. */
const MISHAPS: Record<string, (stage: Stage, dice: Dice) => Promise<unknown> | unknown> = {
  "backdate": ({ project, written }) => {
    for (const path of written) Deno.utimeSync(project.path(path), 1e9, 1e9);
  },
  "damage an output": async (stage, dice) => {
    // Only one that is still wanted: any other would now pass for the user's own file, and stay.
    const { project } = stage, wanted = await stage.buildClean();
    const path = pick([...outputsOf(project).keys()].filter((each) => wanted?.has(each)), dice);
    if (path) dice(2) ? project.remove(path) : project.write({ [path]: "damaged" });
  },
  "interrupt the build": (stage, dice) => {
    const stop = new AbortController();
    let events = dice(16);
    return stage.build({ signal: stop.signal, onEvent: () => events-- === 0 && stop.abort() });
  },
  "fail after the module file": async (stage) => {
    stage.project.write({ "../fail": "" });
    await stage.build({ keepGoing: true });
    await stage.project.sh("rm -f ../fail");
  },
  "kill the build": ({ project, cacheDir }, dice) => {
    // The build dies with a compile done but not collected, after this many that were.
    project.write({
      "../lives": "x".repeat(dice(3)),
      "../killer": `#!/bin/sh\n"$@" || exit\ncd ${project.top}\n` +
        `grep -q x lives && echo $(cut -c2- lives) > lives || kill -9 $PPID`,
    });
    const launcher = `${project.top}/killer`;
    return project.run([...BLD, "build", "-j1", "--launcher", launcher, "--cache-dir", cacheDir]);
  },
};

/** A project on disk that follows a world. */
class Stage {
  readonly project = new Project();
  readonly cacheDir: string;
  /** The files that the last change wrote. */
  written: string[] = [];
  #files = new Map<string, string>();
  readonly #clean = new Map<string, Map<string, string> | undefined>();

  constructor(cached: boolean) {
    this.cacheDir = cached ? `${this.project.top}/cache` : "";
    this.project.env.PATH = `${this.project.top}/near:${this.project.env.PATH}`;
  }

  show(world: World): void {
    const files = filesOf(world);
    for (const path of this.#files.keys()) if (!files.has(path)) this.project.remove(path);
    this.written = [...files.keys()].filter((path) => files.get(path) !== this.#files.get(path));
    for (const path of this.written) this.project.write({ [path]: files.get(path)! });
    this.#files = files;
    this.project.env.SITE_FLAVOUR = world.flavour;
  }

  /** The outputs of a build, if it succeeds. */
  async build(options: Parameters<typeof build>[1] = {}) {
    const { project, cacheDir } = this;
    const env = { ...project.env, LC_ALL: "C" };
    const config = await loadConfig(project.path("bld.cfg"));
    const { ok } = await build(config, { env, cacheDir, jobs: 2, ...options });
    return ok ? outputsOf(project) : undefined;
  }

  /** The same from nothing. Objects hold their root's path, so the tree steps aside meanwhile. */
  async buildClean() {
    const { project } = this;
    const key = JSON.stringify([...this.#files, project.env]);
    if (!this.#clean.has(key)) {
      Deno.renameSync(project.root, `${project.top}/aside`);
      Deno.mkdirSync(project.root);
      project.write(Object.fromEntries([...this.#files].filter(([path]) => path[0] !== ".")));
      this.#clean.set(key, await this.build({ full: true }));
      project.remove(project.root);
      Deno.renameSync(`${project.top}/aside`, project.root);
    }
    return this.#clean.get(key);
  }
}

async function live(dice: Dice, cached: boolean): Promise<void> {
  const stage = new Stage(cached);
  using _ = stage.project;
  await installWrapper(stage.project);
  let world = firstWorld(dice);
  const sound = [world], story = [JSON.stringify(world)];
  stage.show(world);
  let works = await stage.build() !== undefined;
  assertEquals(works, true, story[0]);

  for (let step = 0; step < HISTORY_LENGTH; step++) {
    const change = dice(works ? 8 : 3) < (works ? 1 : 2)
      ? "revert"
      : pick(Object.keys(CHANGES), dice);
    world = structuredClone(change === "revert" ? pick(sound.slice(-3), dice) : world);
    CHANGES[change]?.(world, dice);
    stage.show(world);
    const mishap = Object.keys(MISHAPS)[dice(10)];
    await MISHAPS[mishap]?.(stage, dice);
    story.push(`${change} (${stage.written.join(", ")}) ${mishap ?? ""}`);

    const [actual, expected] = [await stage.build(), await stage.buildClean()];
    // What no target needs now may stay, as long as its source does.
    const sources = [...filesOf(world).keys()].join();
    for (const path of actual?.keys() ?? []) {
      const name = /(\w+)\.\w+$/.exec(path)![1];
      if (!expected?.has(path) && (sources.includes(name) || name === "libfcm_default")) {
        actual?.delete(path);
      }
    }
    assertEquals(actual, expected, `after:\n${story.join("\n")}\n${JSON.stringify(world)}`);
    works = expected !== undefined;
    if (works) sound.push(world);
  }
}

for (const cached of [false, true]) {
  Deno.test(`incremental equals clean, ${cached ? "with" : "without"} the cache`, () =>
    fc.assert(
      fc.asyncProperty(
        fc.noBias(fc.gen()),
        (draw) => live((limit) => draw(fc.nat, 1 << 20) % Math.max(1, limit), cached),
      ),
      {
        seed: SEED * 2 + Number(cached),
        numRuns: Math.ceil(STEPS / HISTORY_LENGTH / 2),
        endOnFailure: true,
      },
    ));
}
