// Looks for holes in the guarantees by watching varied builds with strace. No command may read a file
// that its step does not rest on, and no file of the user's may be removed or overwritten.

import { nameOf } from "../../lib/base/mark.ts";
import { joinWords, splitWords } from "../../lib/base/shell.ts";
import { formatOfThisCode } from "../../lib/base/code.ts";
import { readStore } from "../../lib/base/store.ts";
import { statePath } from "../../lib/state/layout.ts";
import { Records } from "../../lib/state/records.ts";
import { commandLine } from "../../lib/tools/command.ts";
import { assert, assertEquals } from "../deps.ts";
import { module, program, Project } from "../project.ts";
import { installWrapper } from "../wrapper.ts";
import { type Trace, traceBuild } from "./trace.ts";

const isInstalled = (name: string) =>
  new Deno.Command("sh", { args: ["-c", `command -v ${name}`] }).outputSync().success;

const MODEL = {
  "src/sea/sea.F90": `#include "depth.h"\n#include "site.h"\n${module("sea", "DEPTH + SITE")}`,
  "src/sea/depth.h": '#include "deeper.h"\n#define DEPTH DEEPER',
  "src/ice/deeper.h": "#define DEEPER 1",
  "src/ice/ice.f90": "module ice\nuse sea\nuse outside\ninclude 'thick.inc'\nend",
  "src/ice/thick.inc": "integer, parameter :: thick = ksea + koutside",
  "src/ice/wind.c":
    '#include <stdio.h>\n#define NAME "site.h"\n#include NAME\nint wind_(void) { return SITE; }',
  "src/app/tide.in": `#include "tide.part"\n${module("tide", "TIDE")}`,
  "src/app/tide.part": "#define TIDE 4",
  "src/app/main.f90":
    "use ice\nuse tide\ninteger wind, gust\nprint *, thick, ktide, wind(), gust()\nend",
  "../site/site.h": "#define SITE 2",
  "../site/outside.f90": module("outside", 3),
  "../site/gust.c": "int gust_(void) { return 5; }",
  "../site/libfront.so": "INPUT(-lgust)",
  "../site/options": "-O1",
  "../site/settings.sh": "SITE_LIBRARY=-lfront",
  "../tools/backend":
    '#!/bin/sh\nsite=$(dirname "$0")/../site\n. "$site/settings.sh"\nexec gfortran "$@" -L$site $SITE_LIBRARY',
};
const USERS_FILES = ["bin/notes", "inc/mine.h", "lib/libmine.a", "obj/sea.lst", "tmp/main.nml"];

const COMMON = `fc = "sitefc"
fflags = ["-I%{HERE}/../site", "@%{HERE}/../site/options"]
cflags = ["-I%{HERE}/../site"]
cppflags = ["-I%{HERE}/../site"]
fppflags = ["-P", "-traditional", "-I%{HERE}/../site"]
followCalls = true
root = "build"
generate."in:f90" = "cpp -P -traditional"`;

const VARIANTS = [
  { linker: "bfd", settings: "pp = true" },
  { linker: "gold", settings: 'conventions = "native"' },
  { linker: "lld", settings: 'conventions = "native"\npp = true' },
  { linker: "mold", settings: "" },
];

for (const { linker, settings } of VARIANTS) {
  const ignore = !isInstalled("strace") || !isInstalled(`ld.${linker}`);
  Deno.test(`a build with ${linker} reads only its inputs, and destroys only its outputs`, {
    ignore,
  }, async () => {
    using p = new Project();
    p.env.SITE_FLAVOUR = "-fPIC";
    p.remove("bld.cfg").write({
      ...MODEL,
      ...Object.fromEntries(USERS_FILES.map((path) => [`build/${path}`, "mine"])),
      "bld.toml": `${COMMON}\nsources = ["src"]\nldflags = ["-fuse-ld=${linker}"]\n${settings}`,
    });
    await installWrapper(p);
    await p.sh(
      "cd ../site; gfortran -fsyntax-only outside.f90; gcc -c gust.c; ar rcs libgust.a gust.o",
    );
    const users = new Set((await p.sh(`find ${p.top} -type f`)).split(" "));
    const lostIn = ({ destroyed }: Trace) => [...destroyed.intersection(users)];

    const first = await traceBuild(p);
    assertEquals(lostIn(first), []);
    assertEquals(await findUnknownReads(p, first, await traceBuild(p)), []);

    // The user puts a file in the place of an output, and another source goes.
    const { output } = (await p.plan()).plan.steps.values().find(({ output }) =>
      output.endsWith("/sea.o")
    );
    users.add(output).delete(p.path("src/app/tide.in"));
    p.remove(output).write({
      [output]: "mine",
      "src/app/main.f90": program("main", "thick", "ice"),
    });
    p.remove("src/app/tide.in");
    assertEquals(lostIn(await traceBuild(p)), []);
    users.delete(output);
    const cleaning = await traceBuild(p, "--clean");
    assertEquals(lostIn(cleaning), []);
    assert(cleaning.destroyed.has(output), "the trace does not show what is removed");
  });
}

/** Lists each read that would not be noticed. `idle` is the trace of a build with nothing to do. */
async function findUnknownReads(p: Project, { commands }: Trace, idle: Trace): Promise<string[]> {
  const { plan } = await p.plan();
  const records = new Records(plan.folders);
  const { summary } = readStore(statePath(plan.folders, "snapshot"), formatOfThisCode("snapshot"));
  // What a wrapper reads is noticed if it also reads it when it is asked, as it is by every build.
  const ofTools = [
    ...summary.tools.tools.flatMap(({ parts }) => parts),
    ...idle.commands.flatMap(({ read }) => [...read]),
  ];
  const unknown: string[] = [];
  for (const step of plan.steps.values()) {
    const modules = step.uses.flatMap((use) => records.get(use.step).outputs.slice(1));
    const { found = [], outputs } = records.get(step.output);
    const known = [...step.inputs, ...[...found, ...modules, ...outputs].map(nameOf), ...ofTools];
    const real = new Set(
      known.filter((path) => p.has(path)).map((path) => Deno.realPathSync(path)),
    );
    const own = [step.tempOutput, ...step.tempFiles];
    for (const { parts } of step.commands) {
      const line = commandLine(parts);
      const ran = commands.find(({ words }) =>
        words.at(-1) === line ||
        `/${joinWords(words)}`.endsWith(`/${joinWords(splitWords(line) ?? [])}`)
      );
      assert(ran, `the trace does not show: ${line}`);
      assert(ran.read.size > 0, `the trace shows no read by: ${line}`);
      // All that is not the system's lies in the test's own folder.
      const paths = [...ran.read].filter((path) => path.startsWith(`${p.top}/`));
      const strangers = paths.filter((path) => !real.has(path) && !own.includes(path));
      unknown.push(...strangers.map((path) => `${step.output} reads ${path}`));
    }
  }
  return unknown;
}
