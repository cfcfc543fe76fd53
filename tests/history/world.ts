// A tiny model as data: the files that it stands for, and the changes that people make to it.

/** A whole number below `limit`, drawn from a seed. */
export type Dice = (limit: number) => number;

interface Module {
  file: string;
  uses: string[];
  /** Goes into its module file. */
  constant: number;
  /** Goes into its object alone. */
  body: number;
  /** How many comment lines come first. */
  padding?: number;
  /** A line that brings in a value `h`. */
  include: string;
}

export interface World {
  modules: Record<string, Module>;
  /** Small files that each hold one number, by path. */
  values: Record<string, number>;
  /** The choice made for each of `SETTINGS`. */
  settings: number[];
  /** What the compiler's wrapper finds in its environment. */
  flavour: string;
}

const MODULES = ["m0", "m1", "m2"];
const INCLUDES = [
  "integer, parameter :: h = KEY",
  '#include "tree.h"',
  '#include "site.h"',
  "include 'plain.inc'",
  '#define NAME "site.h"\n#include NAME',
];
const SETTINGS = [
  ["tool::fflags -I$HERE/../near -I$HERE/../far", "tool::fflags -I$HERE/../far @$HERE/../options"],
  ["", "tool::fflags::b -O1 -I$HERE/../far", "tool::fflags::b -g -I$HERE/../far"],
  ["tool::fppkeys KEY=1", "tool::fppkeys KEY=2"],
  ["", "pp::a 1", "pp 1"],
  ["target main.exe", "target main.exe\nexe_dep glue.o", "target main.exe libfcm_default.a"],
  ["", "", "module_rule chain", "module_rule source"],
  ["", "follow_calls 1"],
  ["", "", "early_modules 0"],
  ["tool::fc sitefc", "tool::fc $HERE/../tools/backend"],
];

const compiler = (n: number) =>
  `#!/bin/sh
gfortran -finit-character=${n} "$@" || exit
# It lingers, so that users start early, and then it may be told to fail.
case "$*" in *" -c "*/m?*90) sleep 0.03; ! rm "$FCM_ROOTDIR/../fail" 2>/dev/null;; esac
`;
/** A library may be a linker script, and this one leaves its number in the program. */
const library = (n: number) => `site_value = ${n};\n`;
const fortranValue = (n: number) => `integer, parameter :: h = ${n} + KEY\n`;
/** The text of each file that holds a number. Those of one name shadow each other. */
const VALUES: Record<string, (n: number) => string> = {
  "src/b/tree.h": (n) => `#include "deep.h"\ninteger, parameter :: h = ${n} + DEEP\n`,
  "src/a/deep.h": (n) => `#define DEEP ${n}\n`,
  "src/b/plain.inc": (n) => `integer, parameter :: h = ${n}\n`,
  "../far/site.h": fortranValue,
  "../options": (n) => `-finit-integer=${n}\n`,
  "../tools/backend": compiler,
  "../far/libsite.a": (n) => `INPUT(-lcore)\nsite_version = ${n};\n`,
  "../far/libcore.a": library,
  "src/b/lone.f90": (n) => `subroutine lone(x)\ninteger(${2 ** (n % 4)}) x\nx = ${n}\nend\n`,
  "src/b/glue.c": (n) => `#define H "glue.h"\n#include H\nint glue = ${n} + GLUE;\n`,
  "src/b/glue.h": (n) => `#define GLUE ${n}\n`,
  // A key and a header choose which file gives the module `mode`, and whether it has a program.
  "src/a/mode.h": (n) => `#define FAST (KEY + ${n}) % 2\n`,
  "src/a/fast.F90": (n) =>
    `#include "mode.h"\n#if FAST\nmodule mode\nparameter (kmode = ${n})\nend\n#endif\n`,
  "src/b/slow.F90": (n) =>
    `#include "mode.h"\n#if !(FAST)\nmodule mode\n#if ${n % 2}\nuse m0, only: km0\n#endif\n` +
    `parameter (kmode = -${n})\nend\n#else\nprogram slow\nend\n#endif\n`,
  // Only a call leads to these.
  "src/a/called.f90": (n) => `subroutine called()\n${n % 2 ? "call deeper()" : "continue"}\nend\n`,
  "src/b/deeper.f90": (n) => `subroutine deeper()\nprint *, ${n}\nend\n`,
  "../near/site.h": (n) => fortranValue(100 + n),
  "src/a/site.h": (n) => fortranValue(200 + n),
  "src/a/plain.inc": (n) => `integer, parameter :: h = ${300 + n}\n`,
  "../near/libcore.a": (n) => library(100 + n),
  "../near/backend": (n) => compiler(100 + n),
};
const PATHS = Object.keys(VALUES);
const SHADOWS = PATHS.slice(-5);

function firstWorld(dice: Dice): World {
  const values = Object.fromEntries(PATHS.slice(0, -SHADOWS.length).map((path) => [path, 1]));
  values["src/b/lone.f90"] = dice(2);
  const settings = SETTINGS.map(({ length }) => dice(length));
  const world = { modules: {}, values, settings, flavour: "-finit-real=zero" };
  for (const name of MODULES.slice(0, 1 + dice(2))) addModule(world, name, dice);
  return world;
}

/** The files of a world, by their path from the root. */
function filesOf({ modules, values, settings }: World): Map<string, string> {
  const files = new Map(Object.entries(values).map(([path, n]) => [path, VALUES[path](n)]));
  for (
    const [name, { file, uses, constant, body, include, padding = 0 }] of Object.entries(modules)
  ) {
    const sum = [constant, "h", ...uses.map((used) => `k${used}`)].join(" + ");
    files.set(
      file,
      `${"! note\n".repeat(padding)}module ${name}\n${
        uses.map((used) => `use ${used}, only: k${used}\n`).join("")
      }` +
        `private :: h\n${include}\ninteger, parameter :: k${name} = ${sum}\ncontains\n` +
        `integer function f${name}()\ninteger i\ncharacter c\n` +
        `f${name} = ${body} + i + ichar(c)\nend function\nend module\n`,
    );
  }
  const top = Object.keys(modules).sort().at(-1) ?? "m0";
  const declaration = values["src/b/lone.f90"] % 2 ? "" : "include 'lone.interface'\n";
  return files.set(
    "src/main.f90",
    `program main\nuse ${top}\nuse mode\n${declaration}` +
      `print *, k${top}, f${top}(), kmode\ncall called()\nend\n`,
  ).set(
    "bld.cfg",
    [
      "dir::root $HERE",
      "tool::cc gcc",
      "tool::fppflags -P -traditional -I$HERE/../near -I$HERE/../far",
      // A partial link, and an archive with no index, take a tenth of the usual time.
      "tool::ld ld -r --whole-archive",
      "tool::ldflags -L$HERE/../near -L$HERE/../far -lsite",
      "tool::arflags rcS",
      ...settings.map((choice, i) => SETTINGS[i][choice]),
    ].join("\n"),
  );
}

export function pick<T>(items: readonly T[], dice: Dice): T {
  return items[dice(items.length)];
}

function addModule(world: World, name: string, dice: Dice): void {
  const uses = Object.keys(world.modules).filter((other) => other < name && dice(3) > 0);
  const file = `src/${pick(["a", "b"], dice)}/${name}.F90`;
  world.modules[name] = { file, uses, constant: 1, body: 1, include: pick(INCLUDES, dice) };
}

function toModule(change: (module: Module, dice: Dice) => void) {
  return (world: World, dice: Dice) => {
    const module = world.modules[pick(Object.keys(world.modules), dice)];
    if (module) change(module, dice);
  };
}

const CHANGES: Record<string, (world: World, dice: Dice) => void> = {
  "edit a body": toModule((module, dice) => module.body = dice(10)),
  "edit another body": toModule((module, dice) => module.body = 10 + dice(10)),
  "edit another interface": toModule((module, dice) => module.constant = 10 + dice(10)),
  "move its lines": toModule((module, dice) => module.padding = dice(5)),
  "edit an interface": toModule((module, dice) => module.constant = dice(10)),
  "include another file": toModule((module, dice) => module.include = pick(INCLUDES, dice)),
  "rename": toModule((module, dice) =>
    module.file = module.file.replace(/(_\d)?\.F90/, `_${dice(3)}.F90`)
  ),
  "move": toModule((module) =>
    module.file = module.file.replace(/\/[ab]\//, (old) => old === "/a/" ? "/b/" : "/a/")
  ),
  "edit a header or another file": ({ values }, dice) =>
    void (values[pick(Object.keys(values), dice)] = dice(10)),
  "switch a conditional or a call": ({ values }, dice) =>
    void (values[pick(["src/a/mode.h", "src/b/slow.F90", "src/a/called.f90"], dice)] = dice(10)),
  "edit a tool or its options": ({ values }, dice) =>
    void (values[pick(["../tools/backend", "../options"], dice)] = dice(10)),
  "swap the compiler behind the wrapper": (world, dice) => {
    if (dice(2)) world.flavour = pick(["-finit-real=zero", "-fstack-protector-all", "-fPIC"], dice);
    else world.values["../near/backend"] = dice(10);
  },
  "change an outside library": ({ values }, dice) =>
    void (values[pick(PATHS.filter((path) => path.endsWith(".a")), dice)] = dice(10)),
  "add a module": (world, dice) => addModule(world, pick(MODULES, dice), dice),
  "delete a module": ({ modules }, dice) => void delete modules[pick(MODULES, dice)],
  "delete another file": ({ values }, dice) => void delete values[pick(PATHS, dice)],
  "add or delete a shadowing file": ({ values }, dice) => {
    const path = pick(SHADOWS, dice);
    if (path in values) delete values[path];
    else values[path] = dice(10);
  },
  "change flags": ({ settings }, dice) => {
    const i = dice(SETTINGS.length);
    settings[i] = (settings[i] + 1) % SETTINGS[i].length;
  },
};

export const FCM_WORLDS = {
  config: "bld.cfg",
  root: "",
  first: firstWorld,
  filesOf,
  changes: CHANGES,
};
