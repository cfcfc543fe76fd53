import { step } from "../../lib/plan/plan.ts";
import { schedule } from "../../lib/run/scheduler.ts";
import { assert, assertEquals, fc } from "../deps.ts";

/** Runs steps of `[name, time, ...prerequisites]` on a clock that jumps from one end to the next. */
async function simulate(rows, jobs, { failing, keepGoing = false } = {}) {
  const steps = new Map(
    rows.map(([output, , ...inputs]) => [output, step({ kind: "compile", output, inputs })]),
  );
  const times = new Map(rows.map(([name, time]) => [name, time]));
  const spans = new Map(), running = [];
  let now = 0, most = 0, ended = false;
  schedule(steps, {
    jobs,
    keepGoing,
    signal: new AbortController().signal,
    estimate: ({ output }) => times.get(output),
    prepare: ({ output }) => () =>
      new Promise((resolve) => {
        spans.set(output, { start: now, end: now + times.get(output) });
        most = Math.max(
          most,
          running.push({ ...spans.get(output), finish: () => resolve(output !== failing) }),
        );
      }),
  }).then(() => ended = true);
  while (true) {
    for (let turns = 0; turns < 20; turns++) await null;
    if (ended) return { spans, now, most };
    const [next] = running.sort((a, b) => a.end - b.end).splice(0, 1);
    now = next.end;
    next.finish();
  }
}

Deno.test("the longest chain goes first, not the longest step", async () => {
  const { now } = await simulate([["a", 3], ["b", 3], ["c", 3], ["x", 1], ["y", 4, "x"], [
    "z",
    4,
    "y",
  ]], 2);
  assertEquals(now, 9);
});

Deno.test("after a failure nothing starts, unless told to keep going", async () => {
  const rows = [["bad", 1], ["user", 1, "bad"], ["other", 1]];
  assertEquals([...(await simulate(rows, 1, { failing: "bad" })).spans.keys()], ["bad"]);
  assertEquals([...(await simulate(rows, 1, { failing: "bad", keepGoing: true })).spans.keys()], [
    "bad",
    "other",
  ]);
});

Deno.test("any graph runs whole, in order, and within its slots", async () => {
  const row = fc.tuple(fc.integer({ min: 1, max: 9 }), fc.array(fc.nat(), { maxLength: 3 }));
  const property = fc.asyncProperty(
    fc.array(row, { maxLength: 40 }),
    fc.integer({ min: 1, max: 6 }),
    async (drawn, jobs) => {
      const rows = drawn.map(([time, picks], i) => [
        `s${i}`,
        time,
        ...i ? picks.map((pick) => `s${pick % i}`) : [],
      ]);
      const { spans, most } = await simulate(rows, jobs);
      assertEquals(spans.size, rows.length);
      assert(most <= jobs);
      for (const [name, , ...before] of rows) {
        for (const each of before) {
          assert(spans.get(each).end <= spans.get(name).start);
        }
      }
    },
  );
  await fc.assert(property, { seed: 1 });
});
