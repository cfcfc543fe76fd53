// Two more views of a body edit under bld: how much of it is bld's own time, and what it takes under --watch.

import { BLD, median, settle, timed } from "./measure.ts";
import type { Model } from "./model.ts";

const BUILD = [...BLD, "build", "-j", "2", "bld.cfg"];

/** The median time of an edit, less that of its commands, which run one after another. */
export async function timeOwnShare(model: Model, rounds: number): Promise<number> {
  const trace = `${model.root}.trace.json`;
  const samples: number[] = [];
  for (let round = 0; round < rounds; round++) {
    await settle();
    model.editBody();
    const { seconds } = timed(model.root, [...BUILD, "--trace", trace]);
    const events: { dur?: number }[] = JSON.parse(Deno.readTextFileSync(trace)).traceEvents;
    const microseconds = events.reduce((sum, { dur = 0 }) => sum + dur, 0);
    samples.push(seconds - microseconds / 1e6);
  }
  return median(samples);
}

/** The median time from saving the file until bld says that it has built the program. */
export async function timeUnderWatch(model: Model, rounds: number): Promise<number> {
  const [program, ...args] = [...BUILD, "--watch"];
  const env = { PWD: model.root, BLD_CACHE_DIR: "", MAKEFLAGS: "" };
  await using watcher = new Deno.Command(program, { args, cwd: model.root, env, stdout: "piped" })
    .spawn();
  const output = watcher.stdout.pipeThrough(new TextDecoderStream()).getReader();
  async function awaitSummary(): Promise<void> {
    let printed = "";
    while (!/^(Built|Up to date)/m.test(printed)) {
      const { done, value } = await output.read();
      if (done || /^Failed/m.test(value)) throw new Error(`bld failed under --watch:\n${printed}`);
      printed += value;
    }
  }

  await awaitSummary();
  const samples: number[] = [];
  // The first edit loads what a build with nothing to do does not, and is not counted.
  for (let round = 0; round <= rounds; round++) {
    await settle();
    const began = performance.now();
    model.editBody();
    await awaitSummary();
    samples.push((performance.now() - began) / 1000);
  }
  return median(samples.slice(1));
}
