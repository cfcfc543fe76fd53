// Sources that are made from templates, shared libraries, and tests.

import { assertEquals, assertMatch, assertNotEquals } from "../deps.ts";
import { bothBackEnds, module, program, scenario } from "../project.ts";

const TEMPLATES = {
  "macros/value.m4": "define(VALUE, 1)dnl",
  "src/k.m4": `include(value.m4)dnl\n#include "bonus.h"\n${module("k", "VALUE + BONUS")}`,
  "src/h/bonus.h.in": "#define BONUS @BONUS@",
  "src/main.f90": program("main", "kk", "k"),
};
const RULES = `generate::m4:F90 m4 -Imacros
generate_inputs::m4:F90 $HERE/macros
generate::h.in:h sed s/@BONUS@/10/`;

bothBackEnds("a generated source is an ordinary step", async (p) => {
  await p.configure(RULES).write(TEMPLATES).build();
  assertEquals(await p.sh("bin/main.exe"), "11");
  assertEquals((await p.build()).compiled, []);
  p.edit("macros/value.m4", "1", "2");
  assertMatch(
    (await p.bld("why", "main.exe")).stdout,
    /generate .*k\.F90\n +macros\/value\.m4 changed/,
  );
  await p.configure(`${RULES}\npp 1`).build();
  assertEquals(await p.sh("bin/main.exe"), "12");
  await p.remove("src/h/bonus.h.in").fail(/cannot find bonus\.h/);
});

scenario("a template depends on all that it brings in, and on the environment", async (p) => {
  p.configure("generate::fypp:f90 ./expand --include=macros").write({
    "expand": "#!/bin/sh\n# import helpers.sizes\ngrep -v '#' $2",
    "helpers/sizes.py": "",
    "src/k.fypp": `#:include "outer file.inc"\n${module("k", 1)}`,
    "macros/outer file.inc": "#:include 'deep/inner.inc'",
    "macros/deep/inner.inc": "#:include '../outer file.inc'",
    "macros/unused.inc": "",
  });
  const stepOf = async () => (await p.plan()).step("ppsrc/__generated/k.f90");
  const { inputs, marks } = await stepOf();
  assertEquals(inputs.map((path) => path.slice(p.root.length + 1)).sort(), [
    "expand",
    "helpers/sizes.py",
    "macros/deep/inner.inc",
    "macros/outer file.inc",
    "src/k.fypp",
  ]);
  p.env.SLURM_JOB_ID = "7";
  assertEquals((await stepOf()).marks, marks);
  p.env.USER = "another";
  assertNotEquals((await stepOf()).marks, marks);
});

scenario("a rule that fails, or reads what is not there, is named", async (p) => {
  p.write(TEMPLATES);
  await p.configure("generate::m4:F90 false").fail(/generating from k\.m4 failed/);
  await p.configure("generate::m4:F90 m4\ngenerate_inputs::m4:F90 $HERE/gone").fail(
    /bld\.cfg:3: error: .*gone does not exist/,
  );
  await p.configure("generate::m4 m4").fail(/bld\.cfg:2: error: 'm4' is not a rule/);
});

scenario("a library may be shared too, and holds no tests", async (p) => {
  await p.configure("shared 1\nname sea\ntests test\ntarget libsea.a").write({
    "src/sea.f90":
      "module sea\ninteger :: depth = 4\ncontains\nfunction d()\nd = depth\nend function\nend",
    "src/test/helper.f90": module("helper", 1),
    "user.f90": program("user", "nint(d())", "sea"),
  }).build();
  assertEquals(await p.sh("ar t lib/libsea.a"), "sea.o");
  const run = "gfortran -Iinc user.f90 lib/libsea.so -o user; LD_LIBRARY_PATH=lib ./user";
  assertEquals(await p.sh(run), "4");
});
