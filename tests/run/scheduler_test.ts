import { step } from "../../lib/plan/plan.ts";
import { plainResult, schedule } from "../../lib/run/scheduler.ts";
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
    judge: ({ output }) => () =>
      new Promise((resolve) => {
        spans.set(output, { start: now, end: now + times.get(output) });
        most = Math.max(
          most,
          running.push({
            ...spans.get(output),
            finish: () => resolve(plainResult(output !== failing)),
          }),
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

Deno.test("with early module files, any graph ends with results that rest on final ones", async () => {
  const row = fc.record({
    picks: fc.array(fc.nat(), { maxLength: 3 }),
    turns: fc.nat(6),
    fate: fc.constantFrom("sound", "sound", "sound", "rewrites", "fails"),
  });
  const property = fc.asyncProperty(
    fc.array(row, { maxLength: 25 }),
    fc.integer({ min: 1, max: 6 }),
    async (rows, jobs) => {
      const steps = new Map(rows.map(({ picks }, i) => [
        `${i}`,
        step({
          kind: "compile",
          output: `${i}`,
          uses: i ? picks.map((pick) => ({ step: `${pick % i}`, extends: false })) : [],
        }),
      ]));
      /** Which writing of each step's module file is on disk, and which were read by accepted steps. */
      const onDisk = new Map(), accepted = new Map(), published = new Map();
      let writings = 0;
      await schedule(steps, {
        jobs,
        keepGoing: true,
        signal: new AbortController().signal,
        estimate: () => 1,
        estimateModules: () => 0,
        early: {
          publish: (running) =>
            running.filter(({ output }) => published.set(output, onDisk.get(output))),
          isConfirmed: ({ output }) =>
            !published.has(output) || published.get(output) === onDisk.get(output),
        },
        judge: ({ output, uses }) => async () => {
          const { turns, fate } = rows[output];
          const read = uses.map((use) => [use.step, onDisk.get(use.step)]);
          onDisk.set(output, ++writings);
          for (let turn = 0; turn < 5 * turns; turn++) await null;
          if (fate === "rewrites") onDisk.set(output, ++writings);
          return { ok: fate !== "fails", accept: () => accepted.set(output, read), discard() {} };
        },
      });
      for (const [output, { uses }] of steps) {
        const canRun = uses.every((use) =>
          accepted.has(use.step) && rows[use.step].fate !== "fails"
        );
        assertEquals(accepted.has(output), canRun);
        for (const [used, writing] of accepted.get(output) ?? []) {
          assertEquals(
            writing,
            onDisk.get(used),
          );
        }
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 500 });
});
