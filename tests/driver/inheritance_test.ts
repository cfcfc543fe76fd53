// Builds that use other builds.

import { assert, assertEquals, assertMatch } from "../deps.ts";
import { bothBackEnds, CHECKOUT, module, program, Project, scenario } from "../project.ts";

const TOOLS = "tool::fc spy gfortran\ntool::ld gfortran";

/** Writes a build into the folder `name`, and builds it from there. */
async function built(p: Project, name: string, lines: string, files: Record<string, string> = {}) {
  p.write({ [`${name}/cfg/bld.cfg`]: `dir::root $PWD\n${lines}` });
  for (const [path, text] of Object.entries(files)) p.write({ [`${name}/src/${path}`]: text });
  const { code, output } = await p.bldIn(name, "build");
  assertEquals(code, 0, output);
}

/** The project's own configuration, which names no tools. */
const heir = (p: Project, lines: string) => p.write({ "bld.cfg": `dir::root $HERE\n${lines}` });

const MODEL = {
  "sea/sea.F90": module("sea", "N"),
  "air/air.f90": module("air", 10),
  "app/main.f90": program("main", "ksea, kair", "sea", "air"),
};
const BASE = `${TOOLS}\ntool::fppkeys N=1\n`;

bothBackEnds("only what differs is compiled, and the parent is left alone", async (p) => {
  await built(p, "base", `${BASE}target main.exe`, MODEL);
  const listing = () => p.sh("find base -printf '%p %s %T@\\n' | sort");
  await p.sh("chmod -R a-w base");
  const before = await listing();

  heir(p, "use base").write({ "src/air/air.f90": module("air", 20) });
  const { compiled, output } = await p.build();
  assertEquals(compiled, ["air", "main"]);
  assertEquals(output.includes("also given"), false);
  assertEquals(await p.sh("bin/main.exe"), "1 20");

  assertEquals((await heir(p, "use base\ntool::fppkeys::sea N=2").build()).compiled, [
    "main",
    "sea",
  ]);
  await p.remove("src").build();
  assertEquals(await p.sh("bin/main.exe; base/bin/main.exe"), "2 10 1 10");
  assertEquals(await listing(), before);
});

scenario("plain make also compiles only what differs", async (p) => {
  await built(p, "base", `${BASE}pp 1`, {
    ...MODEL,
    "sea/n.h": "",
    "sea/sea.F90": `#include "n.h"\n${MODEL["sea/sea.F90"]}`,
  });
  await heir(p, "use base").write({ "src/air/air.f90": module("air", 20) }).bld("makefile");
  assertEquals((await p.run(["make", "-C", "bld", "-j", "2"])).compiled, ["air", "main"]);
  assertEquals(await p.sh("bin/main.exe"), "1 20");
});

scenario("a chain hands down sources, tools, types, exclusions and programs", async (p) => {
  await built(
    p,
    "a",
    `${BASE}infile_ext::def CPP::INCLUDE\noutfile_ext::exe .x\nexcl_dep OBJ::broken\ntarget main.x a.sh`,
    { ...MODEL, "a.sh": "echo from a", "broken.f90": "subroutine broken\n  not Fortran\nend" },
  );
  await built(p, "b", "use ../a/cfg/bld.cfg\ntool::fppkeys N=2");
  heir(p, "use b").write({
    "src/h/k.def": "#define K 30",
    "src/new/air.F90": `#include "k.def"\n! DEPENDS ON: broken\n${module("air", "K")}`,
  });
  assertEquals((await p.build()).compiled, ["air", "main"]);
  assertEquals(await p.sh(". ./fcm_env.sh; main.x; a.sh"), "2 30 from a");

  await p.remove("a").fail(/the used build .*\/a does not exist/);
});

scenario("of several parents the last wins, but a shared ancestor undoes neither", async (p) => {
  await built(p, "top", `${BASE}pp 0`, MODEL);
  await built(p, "left", "use ../top\ntool::fppkeys N=2\npp 1", {
    "air/air.f90": module("air", 20),
  });
  await built(p, "right", "use ../top", {
    "app/main.f90": program("main", "-ksea, kair", "sea", "air"),
  });
  await heir(p, "use left\nuse right").build();
  assertEquals(await p.sh("bin/main.exe; ls ppsrc"), "-2 20 sea");

  await built(p, "right", "use ../top\ntool::fppkeys N=3", { "air/air.f90": module("air", 30) });
  await p.build();
  assertEquals(await p.sh("bin/main.exe"), "-3 30");
  await heir(p, "use right\nuse left").build();
  assertEquals(await p.sh("bin/main.exe"), "-2 20");
});

scenario("a parent's settings keep their meaning when its variables do not", async (p) => {
  p.env.VALUE = "5";
  p.write({
    "base/outside/n.h": "#define N V + W",
    "base/code/sea.F90": `#include "n.h"\n${module("sea", "N")}`,
  });
  await built(
    p,
    "base",
    `${TOOLS}\nsrc::sea $PWD/code\ntool::fflags -I$PWD/outside -DV=$VALUE -DW=$(VALUE)`,
  );
  p.env.VALUE = "0";
  heir(p, "use base").write({ "src/main.f90": program("main", "ksea", "sea") });
  assertEquals((await p.build()).compiled, ["main"]);
  assertEquals(await p.sh("bin/main.exe"), "10");
});

scenario("parents can be moved, alone or together", async (p) => {
  await built(p, "old/base", BASE, MODEL);
  await built(p, "old/branch", "use ../base", { "air/air.f90": module("air", 20) });
  await p.sh("mv old new");
  await heir(p, "use new/base").build();
  assertEquals(await p.sh("bin/main.exe"), "1 10");
  await heir(p, "use new/branch").build();
  assertEquals(await p.sh("bin/main.exe"), "1 20");
});

scenario("a parent may have its root and folders elsewhere", async (p) => {
  const folders = ["obj", "inc", "cache", "bin"].map((name) =>
    `dir::${name} $PWD/../far/${name}\n`
  );
  await built(
    p,
    "base",
    `${BASE}dir::root $PWD/../out\ndir::src $PWD/src\n${folders.join("")}`,
    MODEL,
  );
  for (const parent of ["out", "base/cfg/bld.cfg", "base"]) {
    assertEquals((await heir(p, `use ${parent}`).build()).compiled, []);
    assertEquals(await p.sh("bin/main.exe; rm -r bin obj .cache"), "1 10");
  }
});

for (const pp of [0, 1]) {
  bothBackEnds(`a new header reaches a source beside the old one, with pp ${pp}`, async (p) => {
    await built(p, "base", `${TOOLS}\npp ${pp}`, {
      "app/main.F90":
        `program main\n#include "outer.h"\n#include "k.def"\ninclude 'm.inc'\nprint *, N, K, m\nend`,
      "app/outer.h": '#include "n.h"',
      "app/n.h": "#define N 1",
      "app/k.def": "#define K 2",
      "app/m.inc": "parameter (m = 3)",
    });
    heir(p, "use base").write({ "src/app/n.h": "#define N 10" });
    await p.build();
    assertEquals(await p.sh("bin/main.exe"), "10 2 3");
    await p.remove("src/app/n.h").write({ "src/other/m.inc": "parameter (m = 30)" }).build();
    assertEquals(await p.sh("bin/main.exe"), "1 2 30");
  });
}

scenario("inherit::target, inherit::src and inherit::pp choose what is taken", async (p) => {
  await built(p, "base", `${BASE}pp 1\npp::sea::deep 1\ntarget libsea.a`, {
    ...MODEL,
    "sea/deep/deep.F90": module("deep", 1),
    "ice/ice.F90": module("ice", 1),
    "old/old.f90": program("old", 0),
  });
  await heir(p, "use base\ninherit::src::old 0\ninherit::pp::sea 0").build();
  assertEquals(
    await p.sh("ls -I fcm_env.ksh bin; find ppsrc -type f"),
    "main.exe ppsrc/ice/ice.f90",
  );
  assert(!p.has("lib/libsea.a"));

  await heir(p, "use base\ninherit::target 1\ninherit::pp 0").remove("bin").build();
  assert(p.has("lib/libsea.a") && !p.has("bin/main.exe") && !p.has("ppsrc/ice/ice.f90"));

  heir(p, "use base\ninherit::src 0").write({ "src/new.f90": program("new", "kair", "air") });
  await p.build();
  assertEquals(await p.sh("ls -I fcm_env.ksh bin; bin/new.exe"), "new.exe 10");
});

scenario("an heir's code and block data replace those that its parent linked", async (p) => {
  const data = (name: string, n: number) => `block data ${name}\ncommon /c/ n\ndata n /${n}/\nend`;
  await built(p, "base", `${TOOLS}\ntool::ldflags -lio\nblockdata old.o`, {
    "io/put.f90": "subroutine put(n)\nprint *, n\nend",
    "app/old.f90": data("old", 1),
    "app/main.f90": "program main\ncommon /c/ n\ncall put(n)\nend",
  });
  heir(p, "use base\nblockdata new.o").write({
    "src/io/put.f90": "subroutine put(n)\nprint *, -n\nend",
    "src/app/new.f90": data("new", 2),
  });
  await p.build();
  assertEquals(await p.sh("base/bin/main.exe; bin/main.exe"), "1 -2");
});

scenario("a parent must exist, be built, and not be the build itself", async (p) => {
  await heir(p, "use base").fail(/used build .*base does not exist/);
  await p.write({ "base/bld.cfg": "dir::root $HERE" }).fail(/has not been built/);
  await heir(p, "use .").fail(/uses itself/);
});

scenario("settings stored in format 1 are read, and newer ones refused", async (p) => {
  const stored = Deno.readFileSync(`${CHECKOUT}/tests/driver/settings_format_1.json`);
  heir(p, "use base\ninherit::target 1").write({
    "base/.bld-settings": stored,
    "base/code/main.F90": program("main", "N"),
  });
  await p.build();
  assertEquals(await p.sh("bin/model; ls ppsrc/app"), "7 main.f90");
  await p.edit("base/.bld-settings", '"format": 1', '"format": 99').fail(/newer bld/);
});

const hasFcm = new Deno.Command("sh", { args: ["-c", "command -v fcm"] }).outputSync().success;

Deno.test("a parent that FCM built is used", { ignore: !hasFcm }, async () => {
  using p = new Project();
  p.env.VALUE = "4";
  p.write({
    "base/cfg/bld.cfg":
      `cfg::type bld\ndest $PWD\n${TOOLS}\ntool::fppkeys N=$VALUE\npp 1\ntarget main.exe`,
    ...Object.fromEntries(Object.entries(MODEL).map(([path, text]) => [`base/src/${path}`, text])),
  });
  assertMatch(await p.sh("cd base; PWD=$PWD fcm build; bin/main.exe"), / 4 10$/);
  p.env.VALUE = "0";
  await heir(p, "use base").write({ "src/air/air.f90": module("air", 20) }).build();
  assertEquals(await p.sh("bin/main.exe"), "4 20");
});
