// Which files are sources, what type each has, and which settings reach it.

import { assert, assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { bothBackEnds, module, program, scenario } from "../project.ts";

bothBackEnds("src is searched to any depth, and only what programs need is built", async (p) => {
  p.write({
    "src/Forecast.f90": program("Driver", "kair", "air"),
    "src/tools/dump.f95": program("dump", 2),
    "src/deep/er/still/gases.f08": module("air", 1),
    "src/deep/remarks.f90": "! no unit here",
    "src/deep/unused.f90": "module unused\n  not Fortran\nend module",
  });
  await p.build();
  assertEquals(await p.sh("bin/Forecast.exe; bin/dump.exe"), "1 2");
  assertEquals(await p.sh("ls obj inc lib"), "inc: air.mod lib: obj: air.o driver.o dump.o");
  assertEquals((await p.build()).compiled, []);
});

bothBackEnds("declared sources: folders, links, single files, and no search", async (p) => {
  p.configure(`
    search_src false
    src::sea $HERE/linked
    src::again $HERE/sea
    src::app/main.f90 $HERE/loose/main.f90
    src::ice ice
    src::none
    src::gone $HERE/gone
    target main.exe libfcm_default.a
  `).write({
    "sea/sea.f90": module("sea", 1),
    "sea/below/below.f90": module("below", 0),
    "src/ice/ice.f90": module("ice", 2),
    "src/other/other.f90": module("other", 0),
    "loose/main.f90": program("main", "ksea, kice", "sea", "ice"),
    "loose/beside.f90": module("beside", 0),
  });
  await p.sh("ln -s sea linked");
  const { compiled, output } = await p.build();
  assertEquals(compiled, ["ice", "main", "sea"]);
  assertMatch(output, /gone does not exist/);
  assertNotMatch(output, /also given/);
  assertEquals(await p.sh("bin/main.exe"), "1 2");
});

scenario("two folders whose names give one package are both read", async (p) => {
  p.write({ "src/sea__ice/a.f90": module("a", 1), "src/sea/ice/b.f90": module("b", 2) });
  await p.build("-t", "libsea__ice.a");
  assertEquals(await p.sh("ar t lib/libsea__ice.a"), "a.o b.o");
});

scenario("of two files with one target the last package wins, unless excluded", async (p) => {
  p.write({
    "src/a/sea.f90": module("sea", 1),
    "src/b/sea_new.f90": module("sea", 2),
    "src/main.f90": program("main", "ksea", "sea"),
  });
  assertMatch((await p.build()).output, /a\/sea\.f90.*also given by .*b\/sea_new\.f90/s);
  assertEquals(await p.sh("bin/main.exe"), "2");
  await p.configure("exclude::b *_n?w.f90").build();
  assertEquals(await p.sh("bin/main.exe"), "1");
});

scenario("a main program needs no PROGRAM statement, but a piece of one is none", async (p) => {
  await p.write({
    "src/main.f90": "print *, 1\nend",
    "src/part.f90": "integer :: k",
    "src/whole.f90": "subroutine whole()\ninclude 'tail.f90'",
    "src/tail.f90": "print *, 2\nend",
  }).build();
  assertEquals(await p.sh("ls -I fcm_env.ksh bin"), "main.exe");
  assertEquals(await p.sh("bin/main.exe"), "1");
});

scenario("source trees are read whole, less what is excluded by name or pattern", async (p) => {
  const wreck = "program wreck\nnonsense";
  p.configure(
    "sources $HERE\ndir::root $HERE/build\nexclude old doc/** *_try/ **/*.f *_test* gone",
  );
  const { output } = await p.write({
    "lib/deep/unit_test/k.f90": module("k", 1),
    "app/main.f90": program("main", "kk", "k"),
    "app/old/a.f90": wreck,
    "doc/pages/b.f90": wreck,
    "new_try/c.f90": wreck,
    "lib/deep/d.f": wreck,
    "lib/e_test.f90": wreck,
  }).build();
  assertEquals(await p.sh("ls -I fcm_env.ksh build/bin; build/bin/main.exe"), "main.exe 1");
  assertEquals(output.match(/exclude names .*/g), [
    "exclude names 'gone', which leaves out nothing",
  ]);
});

scenario("many warnings of one kind are one", async (p) => {
  const packages = ["north", "south", "east", "west", "up"];
  p.configure(packages.map((name) => `tool::fflags::${name} -g`).join("\n"));
  const { output } = await p.write({ "src/k.f90": module("k", 1) }).build();
  assertEquals(output.match(/warning:/g).length, 1);
  assertMatch(output, /4 more like it:\n.*'south'.*\n.*'east'/);
});

scenario("an unknown package and a package's own configuration are warnings", async (p) => {
  p.configure("tool::fflags::see -O1");
  p.write({ "src/sea/sea.f90": module("sea", 1), "src/sea/@PACKAGE.cfg": "" });
  const { output } = await p.build();
  assertMatch(output, /bld\.cfg:2: warning: tool::fflags names the package 'see'/);
  assertMatch(output, /@PACKAGE\.cfg: warning: .*not read/);
});

scenario("each usual extension has its type", async (p) => {
  const fixed = ["f", "for", "ftn", "f77", "F", "FOR", "FTN", "F77"];
  const free = ["f90", "f95", "f03", "f08", "f18", "F90", "F95", "F03", "F08", "F18"];
  const scripts = ["sh", "ksh", "bash", "csh", "pl", "pm", "py", "tcl", "pro"];
  const files = [
    ...fixed.map((
      e,
      i,
    ) => [`x${i}.${e}`, `C     MODULE NO\n      MODULE\n     & FIXED${i}\n      END`]),
    ...free.map((e, i) => [`y${i}.${e}`, `module &\nfree${i}\nend`]),
    ...[...scripts, "h", "h90", "inc", "interface", "o", "a", "exe"].map((e) => [`z.${e}`, ""]),
    ...["C1.c", "C2.cpp", "w.obj", "VarScr_Run", "VarList_Obs", "VarSql_Get"].map((f) => [f, ""]),
    ["launch", "#!/bin/sh"],
  ];
  p.write(Object.fromEntries(files.map(([name, text]) => [`src/${name}`, text])));
  p.write({ "../tools/touch_output": '#!/bin/sh\ntouch "$2"' });
  const objects = [...fixed.map((_, i) => `fixed${i}.o`), ...free.map((_, i) => `free${i}.o`)];
  const inBin = [...scripts, "exe"].map((e) => `z.${e}`)
    .concat("VarScr_Run", "VarList_Obs", "VarSql_Get", "launch");
  const expected = {
    obj: [...objects, "c1.o", "c2.o", "w.o", "z.o"],
    bin: inBin,
    inc: ["z.h", "z.h90", "z.inc", "z.interface"],
    lib: ["z.a"],
  };
  await p.configure(`
    tool::fc spy touch_output
    tool::cc touch_output
    tool::fc_compile
    tool::cc_compile
    tool::fppkeys KEY
    target ${Object.values(expected).flat().join(" ")}
  `).build().then(({ commands }) => {
    for (const line of commands) assertEquals(line.includes("-DKEY"), /\.F\w*$/.test(line), line);
  });
  for (const [folder, names] of Object.entries(expected)) {
    assertEquals(await p.sh(`LC_ALL=C ls -I fcm_env.ksh ${folder}`), names.sort().join(" "));
  }
});

bothBackEnds("infile_ext and src_type retype code", async (p) => {
  p.configure(`
    pp 1
    tool::fppkeys N=1
    tool::fflags -x f95
    tool::fflags::app::main -x f95 -ffree-form
    tool::cflags -x c
    infile_ext::f90 FPP::FPP9X::SOURCE
    infile_ext::old FORTRAN::SOURCE
    infile_ext::new FORTRAN::FORTRAN9X::SOURCE::PROGRAM
    infile_ext::cc C::SOURCE
    infile_ext::def CPP::INCLUDE
    infile_ext::blk FORTRAN::FORTRAN9X::INCLUDE::INTERFACE
    src_type::lib/part.f90 FORTRAN::FORTRAN9X::INCLUDE
    tool::fflags::lib::two -x f95 -ffixed-form
    exe_dep three.o
  `).write({
    "src/app/main.new": `
      use one
      include 'two.blk'
      include 'part.f90'
      call two(i)
      call three(j)
      print *, kone, i, j, four
      end`,
    "src/lib/one.f90": `#include "n.def"\n${module("one", "M")}`,
    "src/lib/two.old": "      SUBROUTINE TWO(I)\n      I = 2\n      END",
    "src/lib/three.cc": "void three_(int *j) { *j = 3; }",
    "src/lib/part.f90": "integer, parameter :: four = 4",
    "src/h/two.blk": "interface\nsubroutine two(i)\nend subroutine\nend interface",
    "src/h/n.def": "#define M N",
  });
  await p.build();
  assertEquals(await p.sh("bin/main.exe"), "1 2 3 4");
});

scenario("type flags send scripts, binaries and data to their folders", async (p) => {
  const scripts = ["SCRIPT", "SCRIPT::SHELL", "SCRIPT::PERL", "SCRIPT::PYTHON", "SCRIPT::TCL"]
    .concat("SCRIPT::PVWAVE", "SCRIPT::SQL", "GENLIST", "BINARY::EXE");
  const names = scripts.map((_, i) => `run.s${i}`);
  p.configure(`
    ${scripts.map((flags, i) => `infile_ext::s${i} ${flags}`).join("\n")}
    infile_ext::ob BINARY::OBJ
    infile_ext::lb BINARY::LIB
    src_type::app/example.f90
    src_type::app/quiet.f90 FORTRAN::FORTRAN9X::SOURCE::MODULE
    src_type::app/start.f90 FORTRAN::FORTRAN9X::SOURCE::BLOCKDATA
    target ${names.join(" ")} x.lb app.etc libapp.a
  `);
  for (const name of [...names, "x.ob", "x.lb", "example.f90"]) {
    p.write({ [`src/app/${name}`]: "" });
  }
  p.write({
    "src/app/quiet.f90": "subroutine quiet\nend",
    "src/app/start.f90": "subroutine start\nend",
  });
  await p.build();
  assertEquals(await p.sh("ls -I fcm_env.ksh bin"), names.join(" "));
  assertEquals(await p.sh("ar t lib/libapp.a"), "quiet.o x.o");
  assert(p.has("lib/x.lb") && p.has("etc/example.f90"));
  assert(p.has("inc/start.interface") && !p.has("inc/quiet.interface"));
});

bothBackEnds("pp decides the dependencies, by package and by file", async (p) => {
  p.configure(`
    pp::sea 1
    pp::sea/raw.F90 false
    tool::fppkeys WARM
    tool::cppkeys N=3
    exe_dep sea
  `).write({
    "src/sea/deep/sea.F90": `
      module sea
      #ifdef WARM
        use warm
      #else
        use cold
      #endif
      end module`,
    "src/sea/ice.F90": `#ifndef WARM\n${module("ice", 0)}#endif`,
    "src/sea/raw.F90": module("raw", 0),
    "src/sea/Tide.c": "int tide(void) { return N; }",
    "src/warm.F90": module("warm", 20),
    "src/cold.f90": "module cold\n  not Fortran\nend module",
    "src/main.f90": program("main", "kwarm", "sea"),
  });
  assertEquals((await p.build()).compiled, ["Tide", "main", "raw", "sea", "warm"]);
  assertEquals(
    await p.sh("cd ppsrc; find * -type f | LC_ALL=C sort"),
    "sea/Tide.c sea/deep/sea.f90 sea/ice.f90",
  );
  assertMatch(p.read("ppsrc/sea/Tide.c"), /return 3/);
  assertEquals(await p.sh("bin/main.exe; ls obj/tide.o"), "20 obj/tide.o");
});

bothBackEnds("modules are found however they are written, used and nested", async (p) => {
  p.configure("tool::fflags -fopenmp\ntool::ldflags -fopenmp").write({
    "src/pair.f90": module("a", 1) + module("b", "ka + 1", "a"),
    "src/c.f": "      MOD\n     1ULE C\n\tINTEGER, PARAMETER :: KC = 3\n      END\n",
    "src/d.f90": new Uint8Array([33, 0xe9, 13, 10, ...new TextEncoder().encode(module("d", 4))]),
    "src/e.f90": "module e\ninterface\nmodule integer function five()\nend\nend interface\nend",
    "src/e_body.f90": "submodule (e) body\ncontains\nmodule procedure five\nfive = 5\nend\nend",
    "src/h/outer.h": '#ifndef OUTER\n#define OUTER\n#include "inner.h"\n#endif',
    "src/i/inner.h": '#include "outer.h"\nuse d',
    "src/decoy.f90": "module decoy\n  not Fortran\nend module",
    "src/main.F90": `
      module constructor
        use, non_intrinsic :: B; use &
          & e
      end module
      program main
        use, intrinsic :: iso_c_binding
        use constructor ! use decoy
        !$ use c
      #include "outer.h"
      #ifdef NEVER
        use nowhere
      #endif
        print *, kb, kc, kd, five(), '; use decoy'
      end program`,
  });
  await p.build();
  assertEquals(await p.sh("bin/main.exe"), "2 3 4 5 ; use decoy");
});

scenario("a quoted header may lie anywhere, but an angled one is not looked for", async (p) => {
  p.write({
    "src/h/stdio.h": "#error not the system's",
    "src/h/answer.h": "#define ANSWER 42",
    "src/app/main.c": `
      #include <stdio.h>
      #include "answer.h"
      int main(void) { printf("%d", ANSWER); }`,
  });
  await p.build();
  assertEquals(await p.sh("bin/main.exe; echo; ls inc"), "42 answer.h");
});
