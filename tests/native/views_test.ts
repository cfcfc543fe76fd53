// Under the native conventions: names, the root, and who sees what.

import { assert, assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { bothBackEnds, module, program, scenario } from "../project.ts";
import { native } from "./stage.ts";

const integerFunction = (name, value) => `integer function ${name}()\n  ${name} = ${value}\nend`;

scenario("a native build has plain names, and a root that git ignores", async (p) => {
  native(p, "", {
    "src/sea/grid.f90": module("sea", 1),
    "src/air/grid.f90": module("air", 2),
    "src/air/grid.c": "int cells(void) { return 3; }",
    "src/model.f90": program("model", "ksea + kair", "sea", "air"),
  });
  await p.build("-t", "model", "-t", "library");
  assertEquals(await p.sh("build/bin/model"), "3");
  assertEquals(p.read("build/.gitignore"), "*\n");
  assertEquals(await p.sh("ar t build/lib/libproject.a"), "grid.c.o grid.f90.o grid.o");
  assert(p.has("build/obj/sea/grid.o"));
  assert(p.has("build/inc/sea.mod"));
  assertEquals(await p.sh("find build -iname '*fcm*'"), "");
});

bothBackEnds("a test's stand-ins serve that test alone", async (p) => {
  native(p, 'sources = ["src"]\napps = ["app"]\ntests = ["test"]\ntargets = ["all", "library"]', {
    "src/steps.f90": module("steps", 100),
    "src/twice.f90": module("twice", "2 * ksteps", "steps"),
    "src/block.f90": integerFunction("block_size", 64),
    "src/blocks.f90": "integer function blocks()\n integer block_size\n blocks = block_size()\nend",
    "app/main.f90": "use twice\ninteger blocks\nprint *, ktwice, blocks()\nend",
    "test/short/steps.f90": module("steps", 1),
    "test/short/main.f90": "use twice\ninteger blocks\nprint *, ktwice, blocks()\nend",
    "test/small/stub.f90": integerFunction("block_size", 2),
    "test/small/main.f90": "use twice\ninteger blocks\nprint *, ktwice, blocks()\nend",
  });
  await p.build("-j", "4");
  assertEquals(await p.sh("build/bin/main"), "200 64");
  assertEquals(await p.sh("build/bin/short_main"), "2 64");
  assertEquals(await p.sh("build/bin/small_main"), "200 2");
  assertEquals(await p.sh("ar t build/lib/libproject.a"), "block.o blocks.o steps.o twice.o");

  p.remove("test/short/steps.f90");
  await p.build();
  assertEquals(await p.sh("build/bin/short_main"), "200 64");
});

scenario("each program has its own files, and shares those around it", async (p) => {
  native(p, 'sources = ["src"]\ntests = ["test", "support"]', {
    "src/kinds.f90": module("kinds", 8),
    "support/checks.f90": module("checks", 1),
    "test/a/own.f90": module("own", 1),
    "test/a/first.f90": program("first", "kown", "own", "checks", "kinds"),
    "test/b/own.f90": module("own", 2),
    "test/b/second.f90": program("second", "kown", "own"),
  });
  const planned = await p.plan();
  assertEquals(planned.needs("build/obj/test/a/first.o"), [
    "build/obj/src/kinds.o",
    "build/obj/support/checks.o",
    "build/obj/test/a/own.o",
  ]);
  assertEquals(planned.needs("build/obj/test/b/second.o"), ["build/obj/test/b/own.o"]);
  assertEquals(planned.plan.targets.get("first").test, true);

  p.write({ "src/kinds.f90": module("kinds", 8, "checks") });
  await p.refuse([/src\/kinds.f90:2: .*checks is out of/, /support\/checks.f90 defines it/]);
});

scenario(
  "a program that is named as a file takes its neighbours, but not their programs",
  async (p) => {
    native(p, 'sources = ["src", "choices/plain.f90"]\napps = ["tools/plot.f90"]', {
      "src/kinds.f90": module("kinds", 8),
      "choices/plain.f90": module("scheme", 1),
      "choices/rich.f90": module("scheme", 2),
      "tools/pen.f90": module("pen", 1),
      "tools/plot.f90": program("plot", "kpen", "pen", "scheme"),
      "tools/other.f90": program("other", 1),
    });
    const planned = await p.plan();
    assertEquals(planned.sources, ["choices/plain.f90", "tools/pen.f90", "tools/plot.f90"]);
  },
);

scenario("all clashes in one view are named at once", async (p) => {
  native(p, "", {
    "src/a/mixing.f90": module("mixing", 1),
    "src/b/mixing.f90": module("mixing", 2),
    "src/pen.f90": integerFunction("pen", 1),
    "src/pen_old.f90": integerFunction("pen", 2),
    "src/main.f90": "use mixing\ninteger pen\nprint *, pen()\nend",
  });
  await p.refuse([/a\/mixing.f90/, /b\/mixing.f90/, /exclude = \["src\/pen_old.f90"\]/]);
});

scenario(
  "a dependency is compiled as far as it is needed, and does not see the project",
  async (p) => {
    native(
      p,
      `
    sources = ["src"]
    fppkeys = "OWN"
    [packages.dep]
    sources = ["../elsewhere"]
    external = true
    fppkeys = "THEIRS"
  `,
      {
        "src/kinds.f90": module("kinds", 8),
        "src/main.F90": program("main", "kused", "used"),
        "../elsewhere/used.F90": module("used", 1),
        "../elsewhere/unused.f90": module("unused", 1),
        "../elsewhere/demo.f90": program("demo", 1),
      },
    );
    const planned = await p.plan();
    assertEquals(planned.compiled, ["main", "used"]);
    assertMatch(planned.command("build/obj/dep/used.o"), /-DTHEIRS/);
    assertNotMatch(planned.command("build/obj/dep/used.o"), /-DOWN/);

    p.write({ "../elsewhere/used.F90": module("used", 1, "kinds") });
    await p.refuse(/kinds is out of this source's sight/);
  },
);

scenario(
  "keys follow the flags, a link gets the compile's flags, and C++ may have its own",
  async (p) => {
    native(
      p,
      'fflags = "-cpp -fopenmp -DA -I /usr"\nfppkeys = "KEY"\ncxx = "g++"\ncxxflags = "-O1"',
      {
        "src/main.f90": program("main", 1),
        "src/tool.cc": "int main() { return 0; }",
      },
    );
    const planned = await p.plan();
    assertMatch(planned.command("build/obj/main.o"), /^gfortran -DKEY /);
    assertMatch(planned.command("build/bin/main"), /^gfortran .* -cpp -fopenmp$/);
    assertMatch(planned.command("build/obj/tool.o"), /^g\+\+ .*-O1 /);
    assertMatch(planned.command("build/bin/tool"), /^g\+\+ /);
  },
);

scenario("a root that holds another tool's build is left alone", async (p) => {
  native(p, "", { "src/main.f90": program("main", 1), "build/CMakeCache.txt": "" });
  await p.fail([/build holds a build by CMake/, /root = "build-bld"/]);
  assertEquals(await p.sh("ls -A build"), "CMakeCache.txt");
});

scenario("a setting that the conventions would not honour is refused at its line", async (p) => {
  p.write({ "src/main.f90": program("main", 1), "bld.toml": 'fc = "gfortran"\ninclude = ["src"]' });
  await p.refuse([/bld.toml:2: .*include needs the native conventions/, /conventions = "native"/]);
  native(p, "followCalls = false");
  await p.refuse(/bld.toml:2: .*followCalls cannot be turned off/);
  native(p, 'apps = ["ap"]', { "app/one.f90": program("one", 1) });
  await p.refuse([/bld.toml:2: .*apps names .*ap, which does not exist/, /'app'/]);
});

scenario("among FCM's names too, a test's stand-in stays out of the model", async (p) => {
  p.configure("tests unit\ntarget model.exe check.exe").write({
    "src/core/steps.f90": module("steps", 100),
    "src/core/model.f90": program("model", "ksteps", "steps"),
    "src/unit/steps.f90": module("steps", 1),
    "src/unit/check.f90": program("check", "ksteps", "steps"),
  });
  await p.build();
  assertEquals(await p.sh("bin/model.exe"), "100");
  assertEquals(await p.sh("bin/check.exe"), "1");
});

scenario("two copies of a project share a cache", async (p) => {
  for (const copy of ["one", "two"]) {
    p.write({
      [`${copy}/bld.toml`]: 'conventions = "native"\ninclude = ["include"]',
      [`${copy}/include/size.h`]: "#define N 1",
      [`${copy}/src/main.F90`]: `#include "size.h"\n${program("main", "N")}`,
    });
  }
  p.env.BLD_CACHE_DIR = p.path("cache");
  await p.build("one");
  assertMatch((await p.build("two")).output, /0 compiled, 1 restored/);
});

scenario("a source that another includes is not compiled alone", async (p) => {
  native(p, 'sources = ["src"]\ntests = ["test"]\ntargets = ["library"]', {
    "src/solve.F90": '#define KIND 8\n#include "parts/body.F90"',
    "src/parts/body.F90": "subroutine solve(x)\n  real(KIND) x\nend",
    "src/all.c": '#ifdef IN_ONE\n#include "sum.c"\n#endif\nint all(void) { return 0; }',
    "src/sum.c": "int sum(void) { return 0; }",
    "test/inner.c": '#include "../src/sum.c"\nint main(void) { return sum(); }',
  });
  assertEquals((await p.plan()).sources, ["src/all.c", "src/solve.F90", "src/sum.c"]);
});

scenario(
  "a program may have its own module and its own version of that module's user",
  async (p) => {
    const user = "subroutine sweep\n  use grid\nend";
    native(p, 'sources = ["src"]\napps = ["port"]', {
      "src/grid.f90": module("grid", 1),
      "src/sweep.f90": user,
      "port/grid.f90": module("grid", 2),
      "port/fast_sweep.f90": user,
      "port/main.f90": "call sweep\nend",
    });
    assertEquals((await p.plan()).sources, [
      "port/fast_sweep.f90",
      "port/grid.f90",
      "port/main.f90",
    ]);
  },
);

scenario("all clashes among a library's modules are named, though nothing uses them", async (p) => {
  native(p, "", {
    "src/air.f90": module("air", 1),
    "src/air_old.f90": module("air", 2),
    "src/sea.f90": module("sea", 1),
    "src/spare/sea.f90": module("sea", 1),
  });
  await p.refuse([/exclude = \["src\/air_old.f90"\]/, /exclude = \["src\/spare\/sea.f90"\]/]);
});
