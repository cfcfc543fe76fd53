// After any history, an incremental build gives what a clean one gives, a plan that is used again is
// what planning would give, and no file of the user's is lost.
// For a longer search: BLD_TEST_SEED=7 BLD_TEST_STEPS=2000 scripts/test tests/history/history_test.ts

import { Residence } from "../../lib/driver/residence.ts";
import { assert, assertEquals, fc } from "../deps.ts";
import { installWrapper } from "../wrapper.ts";
import { MISHAPS } from "./mishaps.ts";
import { NATIVE_WORLDS } from "./native_world.ts";
import { Stage } from "./stage.ts";
import { type Dice, FCM_WORLDS, pick } from "./world.ts";

const SEED = Number(Deno.env.get("BLD_TEST_SEED") ?? 1);
const STEPS = Number(Deno.env.get("BLD_TEST_STEPS") ?? 40);
const HISTORY_LENGTH = 20;

/** Returns how many of its builds went by a stored plan. */
async function live(worlds, dice: Dice, cached: boolean): Promise<number> {
  const stage = new Stage(worlds.config, worlds.root, cached);
  using _ = stage.project;
  await installWrapper(stage.project);
  const show = (world) => {
    stage.show(worlds.filesOf(world));
    stage.project.env.SITE_FLAVOUR = world.flavour;
  };
  // Some of the builds are those of one process that stays, as under --watch.
  const residence = new Residence();
  let world = worlds.first(dice);
  const sound = [world], story = [JSON.stringify(world)];
  show(world);
  let works = await stage.build() !== undefined;
  assertEquals(works, true, `${story[0]}\n${stage.lastProblems}`);

  for (let step = 0; step < HISTORY_LENGTH; step++) {
    const change = dice(works ? 8 : 3) < (works ? 1 : 2)
      ? "revert"
      : pick(Object.keys(worlds.changes), dice);
    world = structuredClone(change === "revert" ? pick(sound.slice(-3), dice) : world);
    worlds.changes[change]?.(world, dice);
    show(world);
    const mishap = Object.keys(MISHAPS)[dice(18)];
    story.push(`${change} (${stage.written.join(", ")}) ${mishap ?? ""}`);
    try {
      await MISHAPS[mishap]?.(stage, dice);
      const actual = await stage.build(dice(2) ? { residence } : {});
      const expected = await stage.buildClean();
      stage.checkUsersFiles();
      assertEquals(actual && withoutSpares(actual, expected, stage), expected);
      works = expected !== undefined;
    } catch (error) {
      error.message += `\nafter:\n${story.join("\n")}\n${
        JSON.stringify(world)
      }\n${stage.lastProblems}`;
      throw error;
    }
    if (works) sound.push(world);
  }
  return stage.reuses;
}

/** What no target needs now may stay, as long as its source does. */
function withoutSpares(outputs, expected, { files }: Stage) {
  const sources = [...files.keys()].join();
  const isSpare = (path: string) => {
    const name = /([^/.]+)[^/]*$/.exec(path)![1];
    return !expected?.has(path) && (sources.includes(name) || name.startsWith("lib"));
  };
  return new Map([...outputs].filter(([path]) => !isSpare(path)));
}

const KINDS = [
  ["without the cache", FCM_WORLDS, false],
  ["with the cache", FCM_WORLDS, true],
  ["under the native conventions", NATIVE_WORLDS, true],
] as const;

Deno.test("incremental equals clean", async (t) => {
  let reuses = 0;
  for (const [number, [name, worlds, cached]] of KINDS.entries()) {
    const property = fc.asyncProperty(fc.noBias(fc.gen()), async (draw) => {
      reuses += await live(worlds, (limit) => draw(fc.nat, 1 << 20) % Math.max(1, limit), cached);
    });
    const numRuns = Math.ceil(STEPS / HISTORY_LENGTH / KINDS.length);
    const options = { seed: SEED * KINDS.length + number, numRuns, endOnFailure: true };
    await t.step(name, () => fc.assert(property, options));
  }
  // One history may well have none: each of its edits may be of a source that calls for a new plan.
  assert(reuses > 0, "no build went by a stored plan");
  if (STEPS > 100) console.log(`${reuses} builds went by a stored plan.`);
});
