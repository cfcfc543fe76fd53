// Living with bld in a model that has its own script and its own FCM.

import { assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { module, program, scenario } from "../project.ts";

scenario("the shim reads what the FCM that it replaces would have read", async (p) => {
  p.write({
    "fcm/bin/fcm": "#!/bin/sh\nexit 1",
    "fcm/etc/fcm/make.cfg": "build.prop{fc.flags} = -DOF_SITE",
    "fcm/etc/fcm.cfg": "set::tool::fc ftn\nset::url::x file:///x",
    "fcm/lib/Fcm/Config.pm": `
      INFILE_EXT => {
        FPP => 'other',
      },
      TOOL => {
        LD           => 'ld',
        FC_MODSEARCH => '-J', # for Cray
      },`,
    "src/app/main.f90": program("main", 1),
    "bld.toml": 'root = "elsewhere"',
  });
  const { output } = await p.bld("shim", "fcm/bin");
  assertEquals(output.match(/(?<=bld.cfg: ).*/g), ["tool::fc_modsearch -J", "tool::fc ftn"]);

  const build = await p.run([p.path("fcm/bin/fcm"), "build", "-n"]);
  assertMatch(build.output, /bld.toml: warning: this is not read/);
  assertMatch(build.stdout, /spy gfortran/);
  const make = "fcm/bin/fcm make --dry-run steps=build build.source=src build.target=main.o";
  assertMatch(await p.sh(`unset FCM_CONF_PATH; ${make}`), /-DOF_SITE/);
});

scenario("a build that a script configured is explained from its root", async (p) => {
  p.write({
    "one/bld.cfg": `
      inc $TOP/preamble.cfg
      dir::root $TOP/one
      src::code $TOP/code
      src::none
      tool::fflags::former -O0`,
    "code/main.f90": program("main", "ka", "a"),
    "code/a.f90": module("a", 1),
  });
  p.env.TOP = p.root;
  assertMatch((await p.build("one")).output, /has no value[^]*'former'/);
  assertNotMatch((await p.build("one")).output, /warning/);
  assertEquals(await p.sh(". one/bin/fcm_env.ksh; main.exe"), "1");

  delete p.env.TOP;
  assertMatch((await p.bldIn("one", "why", "main.exe")).output, /is up to date[^]*the last build/);
  p.edit("code/a.f90", "= 1", "= 2").remove("one/bld.cfg");
  assertMatch((await p.bld("why", "main.exe", "one")).stdout, /a.f90 changed/);
  assertMatch((await p.bldIn("one", "targets")).stdout, /main.exe/);
  p.write({ "one/bld.cfg": "tool::fcc x" });
  assertMatch((await p.bldIn("one", "targets")).output, /error: unknown tool .fcc/);
});

scenario("FCM does not take what bld has compiled for its own", async (p) => {
  p.write({ "src/app/main.F90": program("main", "N") });
  const keys = (n) => p.configure(`cfg::type bld\ntarget main.exe\ntool::fppkeys N=${n}`);
  const byFcm = "ulimit -v 3000000; fcm build -v 0 >/dev/null; bin/main.exe";
  assertEquals(await keys(1).sh(byFcm), "1");
  await keys(2).build();
  assertEquals(await p.sh("bin/main.exe"), "2");
  assertEquals(await keys(1).sh(byFcm), "1");
});
