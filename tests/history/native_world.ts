// A tiny model under the native conventions, with an overlay, rules, and tests that have own modules.

import { type Dice, pick } from "./world.ts";

interface World {
  /** Small files that each hold one number, by path. */
  values: Record<string, number>;
  /** The choice made for each of `SETTINGS`. */
  settings: number[];
  flavour: string;
}

const SETTINGS = [
  ["", 'overlays = ["over"]', 'overlays = ["over"]'],
  ["", "", 'pp = true\nfppflags = ["-P", "-traditional", "-I%{HERE}/../far"]'],
  ['fflags = ["-I%{HERE}/../far"]', 'fflags = ["-O1", "-I%{HERE}/../far"]'],
  ['targets = ["all"]', 'targets = ["all", "library"]', 'targets = ["main"]'],
  // The rules come last, as they open tables.
  [
    '[rules.size]\ninputs = ["size.txt"]\noutputs = ["size.h"]\ncommand = "cp {in} {out}"',
    '[rules.size]\ninputs = ["size.txt"]\noutputs = ["size.h", "spare.h"]\n' +
    'command = "cp {in} size.h; cp {in} spare.h"',
    '[rules.size]\ninputs = ["measure"]\noutputs = ["size.h"]\ncommand = "{in} > {out}"',
  ],
  ['[rules.kinds]\neach = ["*.in"]\noutputs = ["{stem}.f90"]\ncommand = "cp {each} {out}"'],
];

/** The tens of a number go into a module's file, and its units only into the body. */
const module = (name: string, head: string, sum: string) => (n: number) =>
  `${"! note\n".repeat(n % 3)}module ${name}\n${head}\n` +
  `integer, parameter :: k${name} = ${Math.floor(n / 10)} + ${sum}\n` +
  `contains\ninteger function f${name}()\nf${name} = ${n % 10}\nend function\nend module\n`;
const base = module("m0", '#include "grid.h"', "GRID");
const header = (n: number) => `#define GRID ${n}\n`;
const called = (n: number) => `subroutine called()\nprint *, ${n}\nend\n`;
const caller = (n: number) => `use m1\nuse m0\nprint *, km1, fm0(), ${n}\ncall called()\nend\n`;

const NEEDED: Record<string, (n: number) => string> = {
  "src/core/m0.F90": base,
  "src/core/grid.h": header,
  "src/upper/m1.f90": module("m1", "use m0, only: km0\nuse kinds", "km0 + kkinds"),
  "src/upper/called.f90": called,
  "app/main.F90": (n) =>
    `#include "size.h"\n#include "site.h"\n${caller(n).replace("km1", "km1, SIZE, SITE")}`,
  "app/measure.f90": (n) => `use m0\nprint '("#define SIZE ", i0)', km0 + ${n}\nend\n`,
  "test/first/first.f90": caller,
  "test/second/second.f90": caller,
  "size.txt": (n) => `#define SIZE ${n}\n`,
  "kinds.in": module("kinds", "", "0"),
  "../far/site.h": (n) => `#define SITE ${n}\n`,
  "over/notes.txt": String,
};
/** Each of these replaces or hides one of the others, for all readers or for one test. */
const OPTIONAL: Record<string, (n: number) => string> = {
  "over/m0.F90": (n) => base(n + 100),
  "over/grid.h": (n) => header(n + 100),
  "test/first/own.f90": (n) => module("m0", "", "200")(n),
  "test/second/own.f90": (n) => module("m0", "", "300")(n),
  "test/second/stub.f90": (n) => called(n + 100),
  "app/site.h": (n) => `#define SITE ${n + 100}\n`,
  "extra.in": module("extra", "", "0"),
};
const TEXTS = { ...NEEDED, ...OPTIONAL };

function toggle({ values }: World, paths: string[], dice: Dice): void {
  const path = pick(paths, dice);
  if (path in values) delete values[path];
  else values[path] = dice(30);
}

function edit({ values }: World, dice: Dice, change: (n: number) => number): void {
  const path = pick(Object.keys(values), dice);
  values[path] = change(values[path]);
}

export const NATIVE_WORLDS = {
  config: "bld.toml",
  root: "build/",

  first(dice: Dice): World {
    const paths = [...Object.keys(NEEDED), ...Object.keys(OPTIONAL).filter(() => dice(2))];
    const values = Object.fromEntries(paths.map((path) => [path, 1]));
    return { values, settings: SETTINGS.map(({ length }) => dice(length)), flavour: "" };
  },

  filesOf({ values, settings }: World): Map<string, string> {
    const files = new Map(Object.entries(values).map(([path, n]) => [path, TEXTS[path](n)]));
    const lines = settings.map((choice, i) => SETTINGS[i][choice]);
    const head = 'conventions = "native"\nsources = ["src"]\napps = ["app"]\ntests = ["test"]';
    return files.set("bld.toml", [head, ...lines].join("\n"));
  },

  changes: {
    "edit a body": (world, dice) => edit(world, dice, (n) => n - n % 10 + dice(10)),
    "edit another body": (world, dice) => edit(world, dice, (n) => n - n % 10 + dice(10)),
    "edit an interface": (world, dice) => edit(world, dice, () => dice(30)),
    "add or delete a stand-in": (world, dice) => toggle(world, Object.keys(OPTIONAL), dice),
    "add or delete any file": (world, dice) => toggle(world, Object.keys(TEXTS), dice),
    "change a setting": ({ settings }, dice) => {
      const i = dice(SETTINGS.length);
      settings[i] = (settings[i] + 1) % SETTINGS[i].length;
    },
  },
};
