// Scheduling on 64 slots. A stand-in compiler sleeps, so that a small machine can play a large one.

import { writeAtomically } from "../../lib/base/disk.ts";
import { BLD, table, timed } from "./measure.ts";

const JOBS = 64;
const FILES = 600;
/** One module in this many belongs to a chain of slow ones, as a model's core does. */
const CHAIN_EVERY = 60;

const STAND_IN = `#!/bin/sh
[ "$1" = -o ] || exit 0
for source; do :; done
read -r _ seconds < "$source"
: > "$2"
exec sleep "$seconds"
`;

interface Unit {
  readonly name: string;
  readonly seconds: number;
  readonly uses: readonly Unit[];
}

export function wide(top: string): string {
  const root = `${top}/wide`;
  const units = generate(root);
  const ends = new Map<Unit, number>();
  for (const unit of units) {
    ends.set(
      unit,
      unit.seconds + Math.max(0, ...unit.uses.map((used) => ends.get(used)!)),
    );
  }
  const chain = Math.max(...ends.values());
  const share = units.reduce((sum, { seconds }) => sum + seconds, 0) / JOBS;
  const best = Math.max(chain, share);

  const build = [...BLD, "build", "-f", "-j", String(JOBS)];
  const runs = [
    ["bld, going by file sizes", timed(root, build)],
    ["bld, going by recorded times", timed(root, build)],
    ["Ninja", timed(root, ["ninja", "-j", String(JOBS)])],
  ] as const;
  return `Critical path ${chain.toFixed(1)} s; work / ${JOBS} = ${share.toFixed(1)} s.\n\n` +
    table([
      [`-j ${JOBS}, ${FILES} files`, "Time", "Of the best possible"],
      ...runs.map((
        [name, { seconds }],
      ) => [name, `${seconds.toFixed(1)} s`, (seconds / best).toFixed(2)]),
    ]);
}

function generate(root: string): Unit[] {
  let state = 1;
  const random = () => (state = state * 48271 % 0x7fffffff) / 0x7fffffff;
  const units: Unit[] = [];
  for (let i = 0; i < FILES; i++) {
    const inChain = i % CHAIN_EVERY === 0;
    const earlier = (): Unit[] => i < 2 * JOBS ? [] : [units[Math.floor(random() * i / 2)]];
    const uses = inChain
      ? units.slice(-CHAIN_EVERY).slice(0, 1)
      : [...new Set([...earlier(), ...earlier()])];
    const seconds = Number((inChain ? 2 + 2 * random() : 1 + 5 * random() ** 2).toFixed(2));
    // Names say nothing of the order, and a file's size only roughly tells its time.
    const name = `m${Math.floor(random() * 1e6)}_${i}`;
    const padding = "  ! text\n".repeat(seconds * 1000 * (0.7 + 0.6 * random()));
    const lines = uses.map((used) => `  use ${used.name}\n`).join("");
    writeAtomically(
      `${root}/src/${name}.f90`,
      `! ${seconds}\nmodule ${name}\n${lines}${padding}end module\n`,
    );
    units.push({ name, seconds, uses });
  }
  writeAtomically(`${root}/sleepy`, STAND_IN, 0o777);
  const objects = units.map(({ name }) => `${name}.o`).join(" ");
  writeAtomically(`${root}/bld.cfg`, `dir::root $HERE\ntool::fc $HERE/sleepy\ntarget ${objects}\n`);
  const rules = units.map(({ name, uses }) =>
    `build ${name}.o: fc src/${name}.f90 | ${uses.map((used) => `${used.name}.o`).join(" ")}\n`
  );
  writeAtomically(
    `${root}/build.ninja`,
    `rule fc\n  command = ./sleepy -o $out -c $in\n${rules.sort().join("")}`,
  );
  return units;
}
