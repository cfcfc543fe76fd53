// A tool's identity is that of what finally runs, whatever wraps it.

import { familyOf } from "../../lib/tools/compilers.ts";
import { assert, assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { module, program, type Project, scenario } from "../project.ts";
import { installWrapper, LOOPBACK } from "../wrapper.ts";

const defining = (n: number) => `#!/bin/sh\nexec spy gfortran -DN=${n} "$@"`;
const MAIN = { "src/main.F90": program("main", "N") };

async function gives(p: Project, expected: string): Promise<void> {
  await p.build();
  assertEquals(await p.sh("bin/main.exe"), expected);
}

async function behindBinary(p: Project, backend: string): Promise<void> {
  p.configure("tool::fc sitefc\ntool::ld sitefc").write({ ...MAIN, "../tools/backend": backend });
  await installWrapper(p);
}

scenario("a variable that no one lists counts, through what it makes a wrapper run", async (p) => {
  await behindBinary(p, '#!/bin/sh\nexec spy gfortran "$@"');
  Object.assign(p.env, { BLD_CACHE_DIR: `${p.top}/cache`, SITE_FLAVOUR: "-DN=1" });
  await gives(p, "1");
  p.env.UNRELATED = "hunter2";
  assertEquals((await p.build()).compiled, []);
  assertEquals(await p.sh("grep -r hunter2 . ../cache || :"), "");

  p.env.SITE_FLAVOUR = "-DN=2";
  await gives(p, "2");
  Object.assign(p.env, { SITE_FLAVOUR: "-DN=1", USER: "another", UNRELATED: "" });
  assertEquals((await p.remove(".cache").build()).compiled, []);
  assertEquals(await p.sh("bin/main.exe"), "1");
});

scenario("so does the program that a binary wrapper runs", async (p) => {
  await behindBinary(p, defining(1));
  p.env.PATH = `${p.top}/first:${p.env.PATH}`;
  await gives(p, "1");
  await gives(p.write({ "../tools/backend": defining(2) }), "2");
  await gives(p.write({ "../first/backend": defining(3) }), "3");
});

scenario("a compiler that does not say what it runs depends on any variable", async (p) => {
  await behindBinary(
    p,
    `#!/bin/sh
case "$1" in --version) exec echo 'Cray Fortran : Version 17.0.0';; -###) exit 1;; esac
exec spy gfortran "$@"`,
  );
  p.env.SITE_FLAVOUR = "-DN=1";
  await gives(p, "1");
  p.env.SITE_FLAVOUR = "-DN=2";
  assertMatch((await p.bld("why", "main.o")).output, /the environment/);
  await gives(p, "2");
  Object.assign(p.env, { SLURM_JOB_ID: "7", USER: "another", BLD_IGNORE_ENV: "MY_*", MY_X: "1" });
  assertEquals((await p.build()).compiled, []);
});

scenario(
  "whatever a script reads counts, and what it makes up for each call does not",
  async (p) => {
    p.configure("tool::fc sitefc").write({
      "src/main.F90": `#include <n.h>\n${program("main", "N, M")}`,
      "../tools/sitefc":
        '#!/bin/sh\n. "${0%/*}/settings"\necho started as $$ >&2\nexec spy gfortran $FLAGS -DP=$$ "$@"',
      "../tools/settings": `FLAGS=-DM=1; export CPATH=${p.top}/one`,
      "../one/n.h": "#define N 1",
      "../two/n.h": "#define N 2",
    });
    await gives(p, "1 1");
    await gives(p.edit("../tools/settings", "M=1", "M=2"), "1 2");
    await gives(p.edit("../tools/settings", "/one", "/two"), "2 2");
    p.env.UNRELATED = "1";
    const { compiled, output } = await p.build();
    assertEquals(compiled, []);
    assertNotMatch(output, /changed during/);
  },
);

scenario("nothing is kept of a wrapper whose settings change during the build", async (p) => {
  p.env.BLD_CACHE_DIR = `${p.top}/cache`;
  p.configure("tool::fc sitefc").write({
    ...MAIN,
    "../tools/sitefc": `#!/bin/sh
      [ "$1" = -o ] && mv ../next ../flags 2>&-
      exec gfortran $(cat ../flags) "$@"`,
    "flags": "-DN=1",
    "next": "-DN=2",
  });
  assertMatch((await p.build()).output, /the tool sitefc changed during the build/);
  await gives(p.write({ flags: "-DN=1" }), "1");
});

scenario("a plain compiler is not run by a build with nothing to do", async (p) => {
  await p.configure("tool::fc gfortran").write({ "src/main.f90": program("main", 1) }).build();
  const { tools } = JSON.parse(p.read(".cache/bld/snapshot").replace(/^[^{]*/, "")).summary;
  const asked = tools.tools.flatMap(({ check }) => check ?? []);
  assertEquals(new Set(asked.map(({ isPlain }) => isPlain)), new Set([true]));
});

scenario("a script that is no compiler is asked once, and depends on any variable", async (p) => {
  p.configure("pp 1\ntool::fpp sitepp").write({
    ...MAIN,
    "../tools/sitepp": `#!/bin/sh
      . "\${0%/*}/sign"
      for last; do :; done
      exec spy sed "s/N/$SIGN$SITE_N/" "$last"`,
    "../tools/sign": "SIGN=",
  }).env.SITE_N = "1";
  await gives(p, "1");
  assertEquals((await p.build()).commands.filter((line) => line.startsWith("sed")), []);
  p.env.SITE_N = "2";
  await gives(p, "2");
  await gives(p.write({ "../tools/sign": "SIGN=-" }), "-2");
});

scenario("a wrapper that does nothing when it is asked for headers still compiles", async (p) => {
  p.configure("tool::cc cache gcc").write({
    "../tools/cache": '#!/bin/sh\n[ -n "$SUNPRO_DEPENDENCIES" ] || exec "$@"',
    "src/main.c": '#include <stdio.h>\nint main(void) { puts("1"); }',
  });
  await gives(p, "1");
});

scenario("a wrapper's new link flags link again, and compile nothing", async (p) => {
  await behindBinary(p, defining(1));
  await p.build();
  p.env.SITE_FLAVOUR = "-Wl,-rpath,/site/lib";
  assertEquals((await p.build()).compiled, []);
  assertMatch(await p.sh("readelf -d bin/main.exe"), /\/site\/lib/);
});

scenario("Open MPI: its compiler, flags and data file count", async (p) => {
  Object.assign(p.env, LOOPBACK, { OPAL_PKGDATADIR: `${p.top}/data` });
  const data = "../data/mpif90.openmpi-wrapper-data.txt";
  await p.configure("tool::fc mpif90.openmpi\ntool::ld mpif90.openmpi").write({
    "src/main.F90": program("main", "N, MPI_SUCCESS", "mpi"),
    "../tools/one": defining(1),
    "../tools/other": defining(4),
    [data]: Deno.readTextFileSync("/usr/share/openmpi/mpif90.openmpi-wrapper-data.txt")
      .replace(/^compiler=.*/m, "compiler=one"),
  }).build();
  assertEquals(await p.sh("bin/main.exe"), "1 0");
  assertEquals((await p.build()).compiled, []);
  await gives(p.write({ "../tools/one": defining(2) }), "2 0");
  await gives(p.edit(data, "compiler=one", "compiler=gfortran -DN=3"), "3 0");
  p.env.OMPI_FC = "other";
  await gives(p, "4 0");
});

scenario("MPICH: its compiler counts, and so do the libraries that it links", async (p) => {
  Object.assign(p.env, LOOPBACK, { MPICH_FC: "one" });
  await p.configure("tool::fc mpif90.mpich\ntool::ld mpif90.mpich").write({
    "src/main.F90": program("main", "N, MPI_SUCCESS", "mpi"),
    "../tools/one": defining(1),
  }).build();
  assertEquals(await p.sh("bin/main.exe"), "1 0");
  assertEquals((await p.build()).compiled, []);
  assertMatch(p.read(".cache/bld/steps"), /libmpichfort\.so/);
  await gives(p.write({ "../tools/one": defining(2) }), "2 0");
});

Deno.test("Cray's build of gfortran is gfortran", () => {
  assertEquals(familyOf("GNU Fortran (GCC) 12.1.0 20220506 (Cray Inc.)"), familyOf("GNU Fortran"));
  assertEquals(familyOf("Cray Fortran : Version 17.0.0").rule, "source");
});

for (
  const [where, lines] of [
    ["a wrapper's -I", "tool::fc sitefc"],
    ["an -I in the tool's value", "tool::fc gfortran -I $HERE/../installed"],
    ["any -I, under -J", "tool::fflags -J$HERE/mods -I$HERE/../installed"],
  ]
) {
  scenario(`an outside module that outranks the tree's by ${where} is named`, async (p) => {
    await p.configure(lines).write({
      "../tools/sitefc": `#!/bin/sh\nexec gfortran -I${p.top}/installed "$@"`,
      "../installed/k.f90": module("k", 1),
      "mods/notes": "",
      "src/k.f90": module("k", 2),
      "src/main.f90": program("main", "kk", "k"),
    }).build();
    await p.sh("cd ../installed; gfortran -fsyntax-only k.f90");
    await p.fail(/main\.f90:2: error: \S*installed\/k\.mod would be read in place of/);
  });
}

scenario("a header in a wrapper's folder counts, as it outranks the tree's", async (p) => {
  p.configure("tool::fc sitefc").write({
    "../tools/sitefc": `#!/bin/sh\nexec gfortran -I${p.top}/installed "$@"`,
    "../installed/n.h": "#define N 1",
    "src/b/n.h": "#define N 9",
    "src/main.F90": `#include "n.h"\n${program("main", "N")}`,
  });
  await gives(p, "1");
  await gives(p.edit("../installed/n.h", "1", "2"), "2");
});

for (const lines of ["tool::fflags @$HERE/native", "tool::fc sitefc"]) {
  scenario(`-march=native is seen behind '${lines}'`, async (p) => {
    p.env.BLD_CACHE_DIR = `${p.top}/cache`;
    await p.configure(lines).write({
      "native": "-march=native",
      "../tools/sitefc": '#!/bin/sh\nexec spy gfortran -march=native "$@"',
      "src/k.f90": module("k", 1),
    }).build();
    assertEquals((await p.remove(".cache").build("--launcher", "env")).compiled, ["k"]);
  });
}

scenario(
  "variables that a tool's value sets count, and reach the compilation database",
  async (p) => {
    p.configure("tool::fc CPATH=$HERE/site gfortran")
      .write({
        "site/n.h": "#define N 1",
        "src/main.F90": `#include <n.h>\n${program("main", "N")}`,
      });
    await gives(p, "1");
    await gives(p.edit("site/n.h", "1", "2"), "2");
    await p.bld("compile-commands");
    const [entry] = JSON.parse(p.read("compile_commands.json"));
    assertNotMatch(entry.arguments[0], /=/);
    assertEquals((await p.run(entry.arguments, entry.directory)).code, 0);
    assert(p.has("tmp/main.o"));
  },
);

scenario(
  "a script in the compiler's place is asked nothing, though it would also link",
  async (p) => {
    p.write({
      "../tools/transform": '#!/bin/sh\ntouch "$0.ran"',
      "bld.cfg": "dir::root $HERE\ntool::fc transform\ntool::fc_compile",
      "src/main.f90": "program main\nend",
    });
    assertEquals((await p.plan()).outputs("link"), ["bin/main.exe"]);
    assertEquals(p.has("../tools/transform.ran"), false);
  },
);
