// The plan follows what the compiler will see, with no pre-processing step.

import { build, loadConfig } from "../../mod.ts";
import { assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { native } from "../native/stage.ts";
import { bothBackEnds, module, program, scenario } from "../project.ts";

const when = (condition, text) => `#if ${condition}\n${text}\n#endif\n`;

bothBackEnds("keys, flags, headers and the compiler's macros choose the units", async (p) => {
  const fast = "defined(__GFORTRAN__) && LEVEL + BONUS > 2";
  await p.configure("tool::fppkeys LEVEL=1\ntool::fflags -DBONUS=SHIFT").write({
    "src/h/shift.h": "#define SHIFT 2",
    "src/fast.F90": `#include "shift.h"\n${when(fast, module("solver", 1))}`,
    "src/slow.F90": `#include "shift.h"\n${when(`!(${fast})`, module("solver", 2))}`,
    "src/grid.F90": module("grid", 10) + when("SELF_TEST", program("self_test", 0)),
    "src/tool.c": when("SELF_TEST", "int main(void) { return 0; }"),
    "src/main.f90": program("main", "ksolver + kgrid", "solver", "grid"),
  }).build();
  assertEquals(await p.sh("ls -I fcm_env.ksh bin; bin/main.exe"), "main.exe 11");
  await p.edit("src/h/shift.h", "2", "0").build();
  assertEquals(await p.sh("bin/main.exe"), "12");
});

scenario("the compiler is asked only where it matters, and only once", async (p) => {
  const asked = ({ commands }) =>
    commands.flatMap((line) => / -E .*\/(\w+)\.F90$/.exec(line)?.[1] ?? []);
  p.write({
    "src/plain.F90": `module plain\n${when("MPI", "use mpi")}end module`,
    "src/broken.f90": "module broken\nnonsense\nend module",
    "src/main.F90": `program main\nuse plain\n!$ use broken\n${
      when("WITH_BROKEN", "use broken")
    }end`,
  });
  const first = await p.build();
  assertEquals(asked(first), ["main"]);
  assertEquals(first.compiled, ["main", "plain"]);
  assertEquals(
    asked(await p.edit("src/plain.F90", "end module", "integer i\nend module").build()),
    [],
  );
});

scenario("a procedure that only a switched-off use brings in is still linked", async (p) => {
  await p.write({
    "src/old.f90": "module old\n! DEPENDS ON: greet\nend module",
    "src/greet.f90": "subroutine greet()\nprint *, 7\nend",
    "src/main.F90": `program main\n${when("OLD", "use old")}call greet()\nend`,
  }).build();
  assertEquals(await p.sh("bin/main.exe"), "7");
});

scenario("macros may name modules and included files", async (p) => {
  await p.configure("tool::fppkeys KINDS=wide").write({
    "src/h/body.h": "module NAME\ninclude SIZES\nend module",
    "src/h/sizes.inc": "integer, parameter :: k = 1",
    "src/wide.F90":
      "#define NAME wide\n#define SIZES 'sizes.inc'\n#define BODY \"body.h\"\n#include BODY",
    "src/main.F90": program("main", "k", "KINDS"),
  }).build();
  assertEquals((await p.build()).compiled, []);
  await p.edit("src/h/sizes.inc", "1", "2").build();
  assertEquals(await p.sh("bin/main.exe"), "2");
});

scenario("where the compiler gives no answer, every branch counts", async (p) => {
  const { compiled } = await p.configure("tool::fc mute").write({
    "../tools/mute": '#!/bin/sh\ncase "$*" in *" -E "*) exit 1;; esac\nexec spy gfortran "$@"',
    "src/k.f90": module("k", 1),
    "src/main.F90": `program main\n${when("K", "use k")}end`,
  }).build();
  assertEquals(compiled, ["k", "main"]);
});

scenario("the form comes from the whole command, and from a wrapper", async (p) => {
  await p.configure("tool::fc site\ntool::fflags @$HERE/options").write({
    "../tools/site": '#!/bin/sh\nexec gfortran -ffixed-line-length-132 "$@"',
    "options": "-fd-lines-as-code",
    "src/k.f90": module("k", 3),
    "src/main.f": `      program main\nD     use${" ".repeat(70)}k\n      print *, kk\n      end`,
  }).build();
  assertEquals(await p.sh("bin/main.exe"), "3");
});

scenario("no source is lost to a clash of names", async (p) => {
  const { output } = await p.configure("exe_dep\nexe_name::demo/main demo").write({
    "src/a/util.c": "int one_(void) { return 1; }",
    "src/b/util.c": "int two_(void) { return 2; }",
    "src/a/util.f90": module("util", 10),
    "src/app/main.f90":
      "program main\nuse util\ninteger one, two\nprint *, kutil + one() + two()\nend",
    "src/demo/main.f90": program("main", 5),
    "src/test/main.f90": program("main", 6),
  }).build("-t", "all:libfcm_default.a");
  assertEquals(await p.sh("bin/app__main.exe; bin/demo; bin/main.exe"), "13 5 6");
  assertEquals(await p.sh("ar t lib/libfcm_default.a | wc -l"), "3");
  assertMatch(output, /app\/main\.f90: warning: this program is named app__main\.exe/);
});

bothBackEnds("a header beside its source wins, also under pp", async (p) => {
  const main = (name) => `program ${name}\ninclude 'n.inc'\nprint *, n\nend`;
  const { output } = await p.configure("pp 1").write({
    "src/a/n.inc": "parameter (n = 1)",
    "src/a/one.F90": main("one"),
    "src/b/n.inc": "parameter (n = 2)",
    "src/b/two.F90": main("two"),
  }).build();
  assertEquals(await p.sh("bin/one.exe; bin/two.exe"), "1 2");
  assertNotMatch(output, /warning/);
  await p.remove("src/a/n.inc").build();
  assertEquals(await p.sh("bin/one.exe"), "2");
});

scenario("a header that a tool writes into inc costs no second compile", async (p) => {
  await p.configure("tool::fc writer\ntool::geninterface").write({
    "../tools/writer": `#!/bin/sh\nspy gfortran "$@" || exit
case "$*" in *maker.f90) sleep 0.1; sed -n 's/.*= /#define N /p' "$FCM_SRCDIR/maker.f90" > "$FCM_INCDIR/n.h";; esac`,
    "src/maker.f90": module("maker", 1),
    "src/main.F90": `#include "n.h"\n${program("main", "N", "maker")}`,
    ".cache/.bld/.config": "",
  }).build("-j2");
  assertEquals((await p.build()).compiled, []);
  assertNotMatch((await p.edit("src/maker.f90", "1", "2").build("-j2")).output, /warning/);
  assertEquals(await p.sh("bin/main.exe"), "2");
  assertEquals((await p.build()).compiled, []);
});

scenario("the modules that a written header uses are built before its reader", async (p) => {
  const first = await p.configure("tool::fc writer").write({
    "../tools/writer": `#!/bin/sh\nspy gfortran "$@" || exit
case "$*" in *maker.f90) sed -n 's/^!//p' "$FCM_SRCDIR/maker.f90" > "$FCM_INCDIR/uses.h";; esac`,
    "src/maker.f90": `!use low, n => klow\n${module("maker", 1)}`,
    "src/low.f90": module("low", 3),
    "src/high.f90": module("high", 7),
    "src/main.F90": 'program main\nuse maker\n#include "uses.h"\nprint "(i0)", n\nend',
  }).build("-j2");
  assertEquals(first.compiled.length, 3);
  assertEquals(await p.sh("bin/main.exe"), "3");
  assertEquals((await p.build()).compiled, []);
  await p.edit("src/maker.f90", "low, n => klow", "high, n => khigh").build("-j2");
  assertEquals(await p.sh("bin/main.exe"), "7");
  assertEquals((await p.build()).compiled, []);
  await p.edit("src/high.f90", "7", "8").build();
  assertEquals(await p.sh("bin/main.exe"), "8");
});

scenario("a header that every compile rewrites does not keep the build going", async (p) => {
  const reader = (name: string) => `module ${name}\n#include "count.h"\nend module`;
  const { compiled } = await p.configure("tool::fc writer").write({
    "../tools/writer": `#!/bin/sh\nspy gfortran "$@" || exit
case "$*" in *90) echo "! $*" >> "$FCM_INCDIR/count.h";; esac`,
    "inc/count.h": "",
    ...Object.fromEntries(["a", "b", "c"].map((name) => [`src/${name}.F90`, reader(name)])),
    "src/main.f90": program("main", 1, "a", "b", "c"),
  }).build("-j1", "-k");
  assertEquals(compiled.length, 4);
  assertEquals(await p.sh("bin/main.exe"), "1");
});

scenario("flang is asked as well, also about a file of which nothing is left", async (p) => {
  await p.configure("tool::fc flang-new-19\ntool::ld flang-new-19\nfollow_calls 1").write({
    "src/a.F90": when("defined(__flang__)", module("k", 1)),
    "src/b.F90": when("!defined(__flang__)", module("k", 2)),
    "src/main.f90": program("main", "kk", "k"),
  }).build();
  assertEquals(await p.sh("bin/main.exe"), "1");
});

scenario("a use that a macro or a key hides is found", async (p) => {
  const user = (name, line) => `#include "names.h"\nmodule ${name}\n${line}\nend module`;
  const planned = await p.configure("tool::fflags '-DSAVE=use sizes_mod'").write({
    "src/names.h": "#define NAME(x) x/**/_mod\n#define SAME(x) x\n#define STEM sizes",
    "src/sizes.F90": '#include "names.h"\nmodule NAME(sizes)\nend module',
    "src/named.F90": user("named", "use NAME(sizes)"),
    "src/pasted.F90": user("pasted", "use STEM/**/_mod"),
    "src/wrapped.F90": user("wrapped", "SAME(use sizes_mod)"),
    "src/keyed.F90": "module keyed\nSAVE\nend module",
  }).plan();
  for (const name of ["named", "pasted", "wrapped", "keyed"]) {
    assertEquals(planned.needs(`obj/${name}.o`).includes("obj/sizes_mod.o"), true, name);
  }
});

scenario(
  "C is asked about only if a program needs its symbols, or a macro may be its main",
  async (p) => {
    p.configure("follow_calls 1").write({
      "src/api.h": "#define NAME(x) lib_##x",
      "src/area.c": '#include "api.h"\nint NAME(area)(void) { return 0; }',
      "src/tool.c":
        "#define START main\nint lib_area(void);\nint START(void) { return lib_area(); }",
    });
    const asked = async (target) =>
      (await p.build("-n", "-t", target)).commands.flatMap((line) =>
        / -E .*\/(\w+)\.c$/.exec(line)?.[1] ?? []
      );
    assertEquals(await asked("libfcm_default.a"), ["tool"]);
    assertEquals((await p.plan()).compiled, ["area", "tool"]);
  },
);

scenario(
  "the plan outlasts an edit of a source that the compiler is asked about, unless the answer changes",
  async (p) => {
    native(p, 'sources = ["src"]\nfc = "gfortran"\ncc = "gcc"', {
      "src/a.f90": module("a", 1),
      "src/b.f90": module("b", 2),
      "src/zero.inc": "integer zero",
      "src/zero.c": "#define VALUE 0\nint zero_(void) { return VALUE; }",
      "src/main.F90": `#define LEVEL 1\n${when("LEVEL == 1", "use a, k => ka")}${
        when("LEVEL == 2", "use b, k => kb")
      }include "zero.inc"\nprint *, 10 + k + zero()\nend`,
    });
    const reusesPlan = async () =>
      (await build(await loadConfig(p.path("bld.toml")), { env: p.env })).reusedPlan === true;
    await reusesPlan();
    p.edit("src/main.F90", "10", "20").edit("src/zero.c", "VALUE 0", "VALUE 100");
    assertEquals(await reusesPlan(), true);
    assertEquals(await p.sh("build/bin/main"), "121");
    p.edit("src/main.F90", "define LEVEL 1", "define LEVEL 2");
    assertEquals(await reusesPlan(), false);
    assertEquals(await p.sh("build/bin/main"), "122");
  },
);
