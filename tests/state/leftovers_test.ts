// Nothing that an earlier build left stands in for a source, and nothing of the user's is lost.

import { assertEquals, assertMatch } from "../deps.ts";
import { module, program, scenario } from "../project.ts";
import { outputsOf } from "../outputs.ts";

const MODEL = { "src/k.f90": module("k", 1), "src/main.f90": program("main", "kk", "k") };

scenario("all that was made from a source goes with it", async (p) => {
  await p.configure("pp 1\ntarget libfcm_default.a").write({ "src/a.f90": module("a", 1) }).build();
  const before = outputsOf(p);
  await p.write({
    "src/b.F90": `#include "b.h"\n${module("b", "N")}`,
    "src/h/b.h": "#define N 1",
    "src/s.f90": "subroutine s()\nend",
    "src/tool.f90": program("tool", 1),
  }).build("-t", "libfcm_default.a:tool.exe");
  await p.remove("src/b.F90").remove("src/h").remove("src/s.f90").remove("src/tool.f90").build();
  assertEquals(outputsOf(p), before);
});

for (const flags of ["", "-J.", "-J$HERE/mods"]) {
  scenario(`a deleted module is missed at once, with the flags '${flags}'`, async (p) => {
    await p.configure(`tool::fflags ${flags}`).write({ ...MODEL, "mods/notes": "" }).build();
    await p.edit("src/k.f90", "1", "2").build();
    assertEquals(await p.sh("bin/main.exe"), "2");
    await p.remove("src/k.f90").fail(
      /main\.f90:2: error: no source (defines the module k|gives k\.mod)/,
    );
  });
}

scenario("a module file that -J sent away is swept and cleaned, unless replaced", async (p) => {
  const sendTo = (folder: string) => p.configure(`tool::fflags -J$HERE/../${folder}`).build();
  p.write({ ...MODEL, "../a/notes": "", "../b/notes": "", "src/n.f90": module("n", 1) })
    .edit("src/main.f90", "use k", "use k\nuse n");
  await sendTo("a");
  await sendTo("b");
  assertEquals(await p.sh("cd ..; ls a b"), "a: notes b: k.mod n.mod notes");
  await p.remove("src/n.f90").write(MODEL).build();
  assertEquals(await p.sh("ls ../b"), "k.mod notes");
  await p.build("--clean");
  assertEquals(await p.sh("ls ../b"), "notes");
  await p.build();
  await p.write({ "../b/k.mod": "another's" }).build("--clean");
  assertEquals(await p.sh("ls ../b"), "k.mod notes");
});

scenario("a module that a key switches off is gone, wherever its file was", async (p) => {
  const optional = `${module("base", 1)}#ifdef ON\n${module("k", 1)}#endif`;
  p.write({ "src/base.F90": optional, "src/main.f90": MODEL["src/main.f90"], "mods/notes": "" });
  await p.configure("tool::fflags -J$HERE/mods -DON").build();
  await p.configure("tool::fflags -J$HERE/mods").fail(/k\.mod/);
});

scenario("a module file from a command that was run by hand is not read", async (p) => {
  await p.write(MODEL).build();
  await p.write({ "try.f90": module("k", 9) }).sh("cd tmp; gfortran -fsyntax-only ../try.f90");
  await p.edit("src/main.f90", "kk", "-kk").build();
  assertEquals(await p.sh("bin/main.exe"), "-1");
});

scenario("a module file beside the sources is named, and kept", async (p) => {
  await p.write(MODEL).sh("cd src; gfortran -fsyntax-only k.f90");
  await p.fail(/src\/k\.mod would be read in place of/);
  assertEquals(p.has("src/k.mod"), true);
});

scenario("a failed step stays failed, even if it wrote its output", async (p) => {
  await p.configure("tool::fc fussy").write({
    ...MODEL,
    "../tools/fussy": '#!/bin/sh\nspy gfortran "$@" && ! [ -e "$FCM_ROOTDIR/refuse" ]',
  }).build();
  await p.edit("src/k.f90", "1", "2").write({ refuse: "" }).fail(/compiling k\.f90 failed/);
  assertEquals((await p.fail(/compiling k\.f90 failed/, "-j1")).compiled, ["k"]);
  assertEquals(p.has("obj/k.o"), false);
  assertEquals(p.has("inc/k.mod"), false);
  await p.remove("refuse").build();
  assertEquals(await p.sh("bin/main.exe"), "2");
});

scenario("damaged outputs are made again, and no more", async (p) => {
  await p.write(MODEL).build();
  const whole = outputsOf(p);
  await p.sh(": > inc/k.mod; chmod -x bin/main.exe");
  assertEquals((await p.build()).compiled, ["k"]);
  assertEquals(outputsOf(p), whole);
  assertEquals(await p.sh("bin/main.exe"), "1");
});

scenario("a tree that FCM built is taken over, and its files stand in for nothing", async (p) => {
  await p.write({
    "bld.cfg": "cfg::type bld\ndest $HERE\ntool::fc gfortran\ntarget main.exe",
    "src/a/k.f90": module("k", 1),
    "src/b/n.h": "#define N 1",
    "src/a/s.f90": "subroutine s()\nend",
    "src/a/main.F90":
      `#include "n.h"\nprogram main\nuse k\ninclude 's.interface'\nprint *, kk, N\nend`,
  }).sh("fcm build; mkdir kept; mv src/a/k.f90 src/b/n.h src/a/s.f90 kept");
  await p.fail([/no source gives k\.mod/, /no source gives n\.h/, /no source gives s\.interface/]);
  assertMatch((await p.bld("check")).output, /error: no source gives k\.mod/);
  await p.edit("kept/k.f90", "1", "2").edit("kept/n.h", "1", "3").sh("mv kept src/kept");
  await p.build();
  assertEquals(await p.sh(". ./fcm_env.sh; main.exe"), "2 3");
});

scenario("a library that FCM made is made again, or else is refused", async (p) => {
  await p.write({
    "bld.cfg": "cfg::type bld\ndest $HERE\ntool::fc gfortran\ntool::ldflags -llow",
    "src/low/f.f90": "integer function f()\nf = 1\nend",
    "src/app/main.f90": "program main\ninteger f\nprint *, f()\nend",
  }).sh("fcm build -t liblow.a; mv src/low kept");
  await p.fail(/no source gives liblow\.a/);
  await p.edit("kept/f.f90", "1", "2").sh("mv kept src/low");
  await p.build();
  assertEquals(await p.sh("bin/main.exe"), "2");
});

scenario("a full build and a clean remove only what bld made", async (p) => {
  const mine = [
    "shared/other.exe",
    "lib/libmine.a",
    "obj/mine.o",
    "inc/mine.h",
    "tmp/x",
    ".cache/x",
  ];
  p.configure("dir::bin $HERE/shared").write(Object.fromEntries(mine.map((path) => [path, path])));
  await p.write(MODEL).build();
  await p.build("-f");
  await p.write({ "shared/main.exe": "another model's" }).build("--clean");
  const left = await p.sh("find shared lib obj inc tmp .cache -type f");
  assertEquals(left.split(" ").sort(), [...mine, "shared/main.exe"].sort());
});

scenario("an output is never written through a link", async (p) => {
  await p.write({ ...MODEL, precious: "mine" }).sh(`
    mkdir -p bin obj inc tmp lib .cache/bld
    for f in bin/main.exe obj/k.o inc/k.mod tmp/k.o tmp/k.mod lib/lib__fcm__main.a fcm_env.sh \\
      .cache/bld/journal .cache/bld/build.log .cache/bld/steps; do ln -s $PWD/precious $f; done`);
  await p.build();
  assertEquals(p.read("precious"), "mine\n");
  assertEquals(await p.sh("bin/main.exe"), "1");
});

scenario("an output folder among the sources costs no source", async (p) => {
  p.configure("pp 1\ndir::ppsrc $HERE/src").write({ "src/a/m.c": "int main(void) {} // mine" });
  await p.fail(/m\.c: error: the build would overwrite this source/);
  assertEquals(p.read("src/a/m.c"), "int main(void) {} // mine\n");
});

scenario("a stray word in the pre-processor's flags costs no source", async (p) => {
  p.configure("pp 1\ntool::fppflags -P stray").write({
    "src/main.F90": program("main", 1),
    "src/stray": "",
  });
  await p.fail(/bld\.cfg:3: error: 'stray' in tool::fppflags is not an option/);
  assertEquals(p.read("src/main.F90"), program("main", 1));
});
