// Scheduling on 64 slots. A stand-in compiler sleeps, so that a small machine can play a large one.

import { writeAtomically } from "../../lib/base/disk.ts";
import { BLD, table, timed } from "./measure.ts";

const JOBS = 64;
const FILES = 600;
/** One module in this many belongs to a chain of slow ones, as a model's core does. */
const CHAIN_EVERY = 20;

/** The share of a compile that passes before its module file is written, as measured on NEMO. */
const TO_MODULE = 0.1;

const STAND_IN = `#!/bin/sh
[ "$1" = -o ] || exit 0
for source; do :; done
read -r _ before after < "$source"
sleep "$before"
: > "\${2%.o}.mod"
: > "$2"
exec sleep "$after"
`;

interface Unit {
  readonly name: string;
  readonly seconds: number;
  readonly uses: readonly Unit[];
}

export function wide(top: string): string {
  const root = `${top}/wide`;
  const units = generate(root);
  const chainOf = (toModule: number) => {
    const starts = new Map<Unit, number>();
    for (const unit of units) {
      starts.set(
        unit,
        Math.max(0, ...unit.uses.map((used) => starts.get(used)! + used.seconds * toModule)),
      );
    }
    return Math.max(...[...starts].map(([{ seconds }, start]) => start + seconds));
  };
  const chain = chainOf(TO_MODULE);
  const share = units.reduce((sum, { seconds }) => sum + seconds, 0) / JOBS;
  const best = Math.max(chain, share);

  const build = [...BLD, "build", "-f", "-j", String(JOBS)];
  const runs = [
    ["bld, going by file sizes", timed(root, build)],
    ["bld, going by recorded times", timed(root, build)],
    ["bld, without early module files", timed(root, [...build, "late.cfg"])],
    ["Ninja", timed(root, ["ninja", "-j", String(JOBS)])],
  ] as const;
  return `Critical path ${chain.toFixed(1)} s, or ${
    chainOf(1).toFixed(1)
  } s through whole compiles; ` +
    `work / ${JOBS} = ${share.toFixed(1)} s.\n\n` +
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
      `! ${(seconds * TO_MODULE).toFixed(3)} ${
        (seconds * (1 - TO_MODULE)).toFixed(3)
      }\nmodule ${name}\n${lines}${padding}end module\n`,
    );
    units.push({ name, seconds, uses });
  }
  writeAtomically(`${root}/sleepy`, STAND_IN, 0o777);
  const objects = units.map(({ name }) => `${name}.o`).join(" ");
  writeAtomically(
    `${root}/bld.cfg`,
    `dir::root $HERE\ntool::fc $HERE/sleepy\nearly_modules 1\ntarget ${objects}\n`,
  );
  writeAtomically(`${root}/late.cfg`, "inc bld.cfg\nearly_modules 0\n");
  const rules = units.map(({ name, uses }) =>
    `build ${name}.o: fc src/${name}.f90 | ${uses.map((used) => `${used.name}.o`).join(" ")}\n`
  );
  writeAtomically(
    `${root}/build.ninja`,
    `rule fc\n  command = ./sleepy -o $out -c $in\n${rules.sort().join("")}`,
  );
  return units;
}
