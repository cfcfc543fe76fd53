// Targets: programs and what they link, libraries, scripts, data, and where outputs go.

import { assert, assertEquals, assertMatch } from "../deps.ts";
import { bothBackEnds, module, program, scenario } from "../project.ts";

const says = (name: string, value: number) => `subroutine ${name}\n  print *, ${value}\nend\n`;
const calls = (name: string, ...called: string[]) =>
  `program ${name}\n${called.map((each) => `  call ${each}\n`).join("")}end\n`;

scenario("targets add up, -t replaces them, and 'all' stands for them", async (p) => {
  p.configure("target a.exe\ntarget sea.o");
  for (const name of ["a", "b", "c"]) p.write({ [`src/${name}.f90`]: program(name, 1) });
  p.write({ "src/sea.f90": module("sea", 1) });
  assertEquals((await p.build("-t", "b.exe")).compiled, ["b"]);
  assertEquals((await p.build()).compiled, ["a", "sea"]);
  await p.remove("bin").build("-t", "all:c.exe");
  assertEquals(await p.sh("ls -I fcm_env.ksh bin"), "a.exe c.exe");
  await p.refuse(/no source gives the target 'd.exe'/, { targets: ["d.exe"] });
});

bothBackEnds(
  "exe_dep takes packages, files and objects; a program's own replaces it",
  async (p) => {
    p.configure(`
    exe_dep phys::rad
    exe_dep two.o util/three.f90
    exe_dep::every.exe
    exe_dep::own.exe own_one.o
  `).write({
        "src/app/usual.f90": calls("usual", "one", "two", "three"),
        "src/app/every.f90": calls("every", "four"),
        "src/app/own.f90": calls("own", "one"),
        "src/phys/rad/sw/one.f90": says("one", 1),
        "src/util/two.f90": says("two", 2),
        "src/util/three.f90": says("three", 3),
        "src/util/four.f90": says("four", 4),
        "src/util/own_one.c": '#include <stdio.h>\nvoid one_(void) { puts("-1"); }',
      });
    const usual = await p.plan({ targets: ["usual.exe"] });
    assertEquals(usual.compiled, ["one", "three", "two", "usual"]);
    await p.build();
    assertEquals(await p.sh("bin/usual.exe; bin/every.exe; bin/own.exe"), "1 2 3 4 -1");
  },
);

bothBackEnds("calls are not followed, but DEPENDS ON and dep are, to any depth", async (p) => {
  p.write({
    "src/main.f90": `! DEPENDS ON: One\n${calls("main", "one", "three")}`,
    "src/one.f90": "subroutine one\n! depends on: two.o\ncall two\nend",
    "src/two.f90": says("two", 2),
    "src/three.f90": says("three", 3),
  });
  await p.fail(/three/);
  await p.configure("dep::main.f90 OBJ::three.o").build();
  assertEquals(await p.sh("bin/main.exe"), "2 3");
});

scenario("dep adds dependencies of every type, and no_dep drops those scanned", async (p) => {
  p.configure(`
    target main.exe
    no_dep::app 1
    dep::app/main.f90 USE::sea
    dep::app/main.f90 H::a.h
    dep::app/main.f90 INC::b.inc
    dep::app/main.f90 INTERFACE::one.interface
    dep::app/main.f90 EXE::post.sh
  `).write({
    "src/app/main.f90": `! DEPENDS ON: broken\n${calls("main", "one")}`,
    "src/broken.f90": "subroutine broken\n  not Fortran\nend",
    "src/one.f90": says("one", 1),
    "src/sea.f90": module("sea", 1),
    "src/a.h": "",
    "src/b.inc": "",
    "src/post.sh": "",
  });
  assertEquals((await p.build()).compiled, ["main", "one", "sea"]);
  assertEquals(
    await p.sh("bin/main.exe; ls -I fcm_env.ksh bin inc/[ab].*"),
    "1 inc/a.h inc/b.inc bin: main.exe post.sh",
  );
});

bothBackEnds("excl_dep takes each type of dependency from outside the tree", async (p) => {
  p.configure(`
    tool::fflags -I$HERE/outside
    target run.sh
    excl_dep USE::Sea
    excl_dep H::h.h
    excl_dep::app INC::i.inc
    excl_dep::app INTERFACE
    excl_dep OBJ::broken
    excl_dep EXE::other.exe
  `).write({
    "src/app/run.sh": "# CALLS: main.exe other.exe",
    "src/app/main.F90": `
      program main
      use sea
      #include "h.h"
      include 'i.inc'
      include 'broken.interface'
      ! DEPENDS ON: broken
      ! DEPENDS ON: cpu_time
      print *, ksea, H, i
      end`,
    "src/lib/sea.f90": module("sea", 0),
    "src/lib/h.h": "#define H 0",
    "src/lib/i.inc": "parameter (i = 0)",
    "src/lib/broken.f90": "subroutine broken\n  not Fortran\nend",
    "src/lib/cpu_time.f90": "subroutine cpu_time\n  not Fortran\nend",
    "src/lib/other.f90": program("other", 0),
    "outside/sea.f90": module("sea", 1),
    "outside/h.h": "#define H 2",
    "outside/i.inc": "parameter (i = 3)",
  });
  await p.sh("cd outside; gfortran -c sea.f90");
  assertEquals((await p.build()).compiled, ["main"]);
  assertEquals(await p.sh("bin/main.exe"), "1 2 3");
});

bothBackEnds("blockdata is linked whole, and a program's own replaces it", async (p) => {
  const data = (name: string, k: number) =>
    `block data ${name}\ncommon k\ncommon /c/ n\ndata n /${k}/\nend`;
  const reader = (name: string) => `program ${name}\ncommon /c/ n\nprint *, n\nend`;
  p.configure("blockdata usual.o\nblockdata::b.exe special.o\nexe_dep").write({
    "src/usual.f90": data("usual", 1),
    "src/special.f90": data("special", 2),
    "src/a.f90": reader("a"),
    "src/b.f90": reader("b"),
  });
  await p.build();
  assertEquals(await p.sh("bin/a.exe; bin/b.exe"), "1 2");
  await p.configure("blockdata usuel.o").refuse([/block data 'usuel.o'/, /usual\.o/]);
});

bothBackEnds("programs named alike are linked side by side, each with its own", async (p) => {
  p.configure(`
    exe_name::Low model.lo
    exe_name::high model.hi
    exe_dep::model.lo one.o
    exe_dep::model.hi two.o
    tool::ar spy ar
  `).write({
    "src/Low.f90": calls("main", "one"),
    "src/high.f90": calls("main", "two"),
    "src/one.f90": says("one", 1),
    "src/two.f90": says("two", 2),
  });
  const { commands } = await p.build("-j", "2");
  assertEquals(new Set(commands.join().match(/lib__fcm__\S+/g)).size, 2);
  assertEquals(await p.sh("bin/model.lo; bin/model.hi"), "1 2");
});

bothBackEnds("a library holds its packages, and tells its users what to exclude", async (p) => {
  p.configure(`
    lib whole
    lib::sea::ice frozen
    target libwhole.a libsea.a libfrozen.a libsea__wave.a libapp.a
  `).write({
    "src/sea/sea.f90": module("sea", 1),
    "src/sea/start.f90": "block data start\nend",
    "src/sea/ice/ice.f90": module("ice", 2),
    "src/sea/wave/wave.f90": says("wave", 3),
    "src/sea/wave/wave.h": "",
    "src/air/air.f90": module("air", 4),
    "src/app/main.f90": program("main", 0),
  });
  await p.build();
  assertEquals(
    await p.sh("for x in whole sea frozen sea__wave app; do echo $x: $(ar t lib/lib$x.a); done"),
    "whole: air.o ice.o sea.o wave.o sea: ice.o sea.o wave.o frozen: ice.o sea__wave: wave.o app:",
  );
  assertEquals(await p.sh("cat etc/libfrozen.cfg"), "excl_dep OBJ::ice excl_dep USE::ice");
  assertMatch(p.read("etc/libsea.cfg"), /H::wave\.h.*INTERFACE::wave\.interface/s);

  p.write({
    "user/bld.cfg": `
      inc ../preamble.cfg
      dir::root $HERE
      inc $HERE/../etc/libsea.cfg
      tool::fflags -I$HERE/../inc
      tool::ldflags -L$HERE/../lib -lsea`,
    "user/src/ice.f90": module("ice", 0),
    "user/src/user.f90":
      "program user\nuse ice\ninclude 'wave.interface'\nprint *, kice\ncall wave\nend",
  });
  await p.build("user/bld.cfg");
  assertEquals(await p.sh("user/bin/user.exe"), "2 3");
});

scenario("with no program the default target is the library, named by name", async (p) => {
  await p.write({ "src/sea.f90": module("sea", 1) }).build();
  assertEquals(await p.sh("ar t lib/libfcm_default.a"), "sea.o");
  await p.configure("name ocean").build();
  assertEquals(await p.sh("ls lib"), "libocean.a");
});

bothBackEnds("ready-made objects and libraries in the tree are linked", async (p) => {
  p.configure("exe_dep one.o libtwo.a\ntool::ldflags -lthree").write({
    "src/app/main.f90": calls("main", "one", "two", "three"),
    "vendor/one.f90": says("one", 1),
    "vendor/two.f90": says("two", 2),
    "vendor/three.f90": says("three", 3),
  });
  await p.sh(`cd vendor; gfortran -c *.f90; cp one.o ../src
    ar rs ../src/libtwo.a two.o; ar rs ../src/libthree.a three.o`);
  await p.build();
  assertEquals(await p.sh("bin/main.exe"), "1 2 3");
});

bothBackEnds("a script brings what it calls, and fcm_env finds programs and data", async (p) => {
  p.configure("target suite.sh app__data.etc").write({
    "src/app/suite.sh": '# CALLS: step\nstep\ncat "$FCM_ETCDIR/run.nml"',
    "src/app/step": "#!/bin/sh\n# CALLS: model.exe suite.sh awk\nmodel.exe",
    "src/app/idle.sh": "",
    "src/app/model.f90": program("model", 7),
    "src/app/data/run.nml": "&run /",
    "src/app/notes.txt": "",
  });
  await p.build();
  for (const script of ["fcm_env.sh", "fcm_env.ksh"]) {
    assertEquals(await p.sh(`. ./${script}; cd /; suite.sh`), "7 &run /");
  }
  assert(!p.has("bin/idle.sh") && !p.has("etc/notes.txt"));
});

bothBackEnds("every folder can move, and every suffix can change", async (p) => {
  const folders = [
    "bin",
    "cache",
    "etc",
    "inc",
    "lib",
    "obj",
    "ppsrc",
    "tmp",
    "bld",
    "done",
    "flags",
  ];
  p.configure(`
    ${folders.map((name) => `dir::${name} $HERE/../out/${name}`).join("\n")}
    dir::src $HERE/code
    dir::cfg $HERE/settings
    pp 1
    outfile_ext::obj .obj
    outfile_ext::exe .x
    outfile_ext::lib .lib
    outfile_ext::interface .intfb
    outfile_ext::etc .data
    outfile_ext::cfg .excl
    outfile_ext::mod .module
    tool::fc renaming
    target main.x libapp.lib app.data
  `).write({
    "../tools/renaming": `
      #!/bin/sh
      test "$1" = --version && exit
      test "$PWD $FCM_CFGDIR" = "${p.top}/out/tmp ${p.root}/settings" || exit
      gfortran "$@" && case $2 in sea.obj) mv sea.mod sea.module; esac`,
    "code/app/main.F90": "program main\ninclude 'one.intfb'\ncall one\nend",
    "code/app/one.f90": says("one", 1),
    "code/app/sea.f90": module("sea", 1),
    "code/app/run.nml": "",
  });
  await p.build();
  assertEquals(
    await p.sh("cd ../out; bin/main.x; echo bin/*.x etc/* inc/* lib/* obj/* ppsrc/*/* cache/*"),
    "1 bin/main.x etc/app.data etc/libapp.excl etc/run.nml inc/one.intfb inc/sea.module " +
      "lib/libapp.lib obj/main.obj obj/one.obj obj/sea.obj ppsrc/app/main.f90 cache/bld",
  );
  assertEquals([...folders, ".cache"].filter((name) => p.has(name)), []);
});

bothBackEnds("edits compile what they reach, and -t clean spares a shared bin", async (p) => {
  p.configure("dir::bin $HERE/../bin").write({
    "../bin/other.exe": "another configuration's",
    "src/sea/sea.f90": `module sea\ncontains\n${says("one", 1)}end`,
    "src/air/air.f90": module("air", 1),
    "src/app/main.f90": "program main\nuse sea\nuse air\ncall one\nend",
  });
  await p.build();
  assertEquals((await p.edit("src/sea/sea.f90", "*, 1", "*, 2").build()).compiled, ["sea"]);
  p.edit("bld.cfg", "dir::", "tool::fflags::air -O1\ndir::");
  assertEquals((await p.build()).compiled, ["air"]);
  assertEquals(await p.sh("../bin/main.exe"), "2");
  await p.build("-t", "clean");
  assertEquals(await p.sh("ls ../bin"), "other.exe");
  assertEquals(p.has("obj/sea.o"), false);
});

scenario("a program's name may start with a dash", async (p) => {
  await p.write({ "src/-main.f90": program("main", 1) }).build();
  assertEquals(await p.sh("bin/-main.exe"), "1");
});

scenario("-s stops after a stage", async (p) => {
  p.configure("pp 1").write({ "src/one.F90": says("one", 1) });
  const made = () => ["ppsrc/one.f90", "inc/one.interface", "obj/one.o"].filter((f) => p.has(f));
  for (const [stage, count] of [["1", 0], ["pp", 1], ["gd", 1], ["gi", 2], ["5", 3]] as const) {
    await p.build("-s", stage);
    assertEquals(made().length, count, stage);
  }
});

bothBackEnds("-a packs the intermediate folders, and the next build unpacks them", async (p) => {
  p.configure("outfile_ext::tar .pack").write({
    "src/sea.f90": module("sea", 1),
    "src/main.f90": program("main", "ksea", "sea"),
  });
  await p.build("-a");
  assert(!p.has("obj") && !p.has("inc") && p.has("inc.pack"));
  assertMatch(await p.sh("bin/main.exe; tar tf obj.pack"), /^1 .*sea\.o/);
  assertEquals((await p.edit("src/main.f90", "ksea", "ksea + 1").build()).compiled, ["main"]);
  assert(p.has("obj/sea.o") && !p.has("obj.pack"));
});

bothBackEnds("an extract configuration builds its local sources in its destination", async (p) => {
  p.write({
    "ext.cfg": `
      cfg::type ext
      cfg::version 1.0
      dest::rootdir $HERE/out
      repos::sea::base $HERE/trunk
      expsrc::sea::base code
      src::app $HERE/app
      bld::tool::fc gfortran
      bld::tool::fppkeys::sea N=3
      bld::exe_name::main run`,
    "trunk/code/deep/sea.F90": module("sea", "N"),
    "app/main.f90": program("main", "ksea", "sea"),
  });
  await p.build("ext.cfg");
  assertEquals(await p.sh("out/bin/run"), "3");
  await p.edit("ext.cfg", "$HERE/trunk", "fcm:sea_tr").fail(/Subversion/, "ext.cfg");
});
