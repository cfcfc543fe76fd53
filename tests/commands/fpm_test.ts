// A package of fpm's, built, run, tested, installed and converted from its manifest.

import { assert, assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { module, program, type Project, scenario } from "../project.ts";

const writing = (name, file) =>
  `program ${name}\n  open (9, file="${file}")\n  write (9, *) 1\nend program`;

function writePackage(p: Project): void {
  p.remove("bld.cfg").write({
    "fpm.toml": `
      name = "tide"
      install = { library = true, module-dir = "modules" }
      preprocess.cpp.macros = ["WIDTH=9"]
      features.wide.preprocess.cpp.macros = ["WIDE"]
      example = [{ name = "tide", source-dir = "demo" }]
      test = [{ name = "store", main = "store.f90" }, { name = "load", main = "load.f90" }]
      [dependencies]
      low = { path = "../low", preprocess.cpp.macros = ["ASKED=2"] }
      headers.path = "../headers"`,
    "src/tide.f90": `
      module tide
        use low
      #include "five.h"
        integer, parameter :: ktide = WIDTH
      end module`,
    "src/notes.f95": "This is no source to fpm.",
    "src/scratch.f90": program("scratch", "no_such_name"),
    "app/main.f90": program("main", "ktide, klow, five", "tide"),
    "demo/main.f90": program("demo", 7),
    "test/store.f90": writing("store", "kept"),
    "test/load.f90": 'program load\n  open (9, file="kept", status="old")\nend program',
    "../low/fpm.toml": `
      name = "low"
      fortran.source-form = "fixed"
      preprocess.cpp.macros = ["WIDTH=4"]`,
    "../low/src/low.f90": [
      "      module low",
      "      integer, parameter :: klow =",
      "     &  WIDTH * ASKED",
      "      end",
    ].join("\n"),
    "../low/src/unused.f90": module("unused", 1, "not_installed"),
    "../headers/fpm.toml": 'name = "headers"',
    "../headers/include/five.h": "integer, parameter :: five = 5",
  });
}

scenario("a package of fpm's is built, run, tested and installed from its manifest", async (p) => {
  writePackage(p);
  assertNotMatch((await p.build()).output, /warning/);
  assertEquals(await p.sh("ls build/bld/app"), "tide tide.example");
  assertEquals(await p.sh("build/bld/app/tide"), "9 8 5");
  const example = await p.bld("run", "--example", "tide", "--runner", "echo before;");
  assertMatch(example.stdout, /^before\s+7\s*$/);

  assertEquals((await p.bld("test", "--list")).stdout, "store\nload\n");
  assertEquals((await p.bld("test", "--list", "--target", "l*")).stdout, "load\n");
  assertMatch((await p.bld("test", "-j", "2")).stdout, /2 passed/);

  assertEquals((await p.bld("install", "--prefix", "../site")).code, 0);
  assertEquals(await p.sh("ls ../site/bin"), "tide");
  assert(p.has("../site/lib/libtide.a"));
  assert(p.has("../site/modules/tide.mod"));

  p.edit("fpm.toml", "WIDTH=9", "WIDTH=3").write({ "app/second.f90": program("second", 2) });
  const { output } = await p.bldIn("src", "run");
  assertEquals(output.trim().split(/\s+/), ["2", "3", "8", "5"]);
});

scenario("a converted manifest gives the same commands under each profile", async (p) => {
  writePackage(p);
  const { stdout } = await p.bld("convert", "--to", "toml");
  p.write({ "converted.toml": stdout });
  for (const profile of [undefined, "wide"]) {
    const direct = await p.plan({ profile, targets: ["all", "tests"] });
    const converted = await p.plan({
      profile,
      targets: ["all", "tests"],
      config: "converted.toml",
    });
    assertEquals(converted.outputs(), direct.outputs());
    for (const output of direct.outputs("compile")) {
      assertEquals(converted.command(output), direct.command(output));
    }
  }
});

scenario("a program with the name of a group of targets does not hide that group", async (p) => {
  p.remove("bld.cfg").write({
    "fpm.toml": 'name = "tide"',
    "example/examples.f90": program("first", 1),
    "example/second.f90": program("second", 2),
  });
  const expected = ["build/bld/app/examples", "build/bld/app/second"];
  assertEquals((await p.plan()).outputs("link"), expected);
});

scenario("init writes what a manifest says, and names what it cannot", async (p) => {
  p.remove("bld.cfg").write({
    "fpm.toml": `
      name = "tide"
      features.fast.ifx.flags = "-xHost"
      dev-dependencies.checker.path = "../checker"`,
    "app/main.f90": program("main", 1),
  });
  const { output } = await p.bld("init");
  assertMatch(output, /fpm.toml:2: warning: what the feature 'fast' says for ifx is not carried/);
  assertMatch(output, /fpm.toml:3: warning: the dependency 'checker' is not at hand/);
  assertEquals((await p.plan()).outputs("link"), ["build/bin/tide.exe"]);

  p.remove("bld.config.ts").write({ "build/cache.toml": "" });
  await p.bld("init", "--to", "toml");
  assertEquals((await p.plan()).outputs("link"), ["build/bld/bin/tide.exe"]);
});

scenario("a dependency also serves a configuration with FCM's conventions", async (p) => {
  p.configure("dependency::path::low low").write({
    "src/main.f90": program("main", "klow", "low"),
    "low/fpm.toml": 'name = "low"\npreprocess.cpp.macros = "K=6"',
    "low/src/low.f90": module("low", "K"),
  });
  const planned = await p.plan();
  assertEquals(planned.sources, ["low/src/low.f90", "src/main.f90"]);
  assertMatch(planned.command("obj/low.o"), /-cpp .*-DK=6/);
  assertNotMatch(planned.command("obj/main.o"), /-cpp|-DK/);
});
