// Whatever a tool reads is an input, and its content decides.

import { assertEquals, assertMatch } from "../deps.ts";
import { module, program, type Project, scenario } from "../project.ts";
import { gated, holdAt, until } from "../gate.ts";

/** Builds, and checks what the program prints. */
async function gives(p: Project, expected: string): Promise<void> {
  await p.build();
  assertEquals(await p.sh("bin/main.exe"), expected);
}

const including = (header: string) => `#include ${header}\n${program("main", "N")}`;
const computed = (header: string) => `#define H "${header}"\n#include H\n`;
const C_MAIN = `#include <stdio.h>\nint main(void) { printf("%d", N); }`;

scenario("content decides, not dates", async (p) => {
  await gives(p.write({ "src/main.f90": program("main", 1) }), "1");
  await p.sh("cp -p src/main.f90 dated; touch bld.cfg src/main.f90");
  assertEquals((await p.build()).compiled, []);
  await p.edit("src/main.f90", "1", "2").sh("touch -r dated src/main.f90");
  await gives(p, "2");
});

scenario("flags count, also from option files, backticks and variables", async (p) => {
  p.configure("tool::fflags @$HERE/outer -DB=`cat $HERE/b` -DC=$(THIRD)").write({
    "src/main.F90": program("main", "A, B, C"),
    "outer": `@${p.root}/inner`,
    "inner": "-DA=1",
    "b": "1",
  }).env.THIRD = "1";
  await gives(p, "1 1 1");
  await gives(p.write({ inner: "-DA=2" }), "2 1 1");
  await gives(p.write({ b: "2" }), "2 2 1");
  p.env.THIRD = "2";
  await gives(p, "2 2 2");
});

scenario("a header forced by -include counts, with those that it includes", async (p) => {
  p.configure("tool::cflags -include $HERE/site/first.h").write({
    "src/main.c": C_MAIN,
    "site/first.h": '#include "second.h"',
    "site/second.h": "#define N 1",
  });
  await gives(p, "1");
  await gives(p.edit("site/second.h", "1", "2"), "2");
});

for (const flags of ["-MMD -MP", "-MD -MF $HERE/own.d -MT other", "-Wp,-MMD,$HERE/own.d"]) {
  scenario(`a header that only gcc sees counts under ${flags}`, async (p) => {
    p.configure(`tool::cflags ${flags} -I$HERE/near -isystem $HERE/far`).write({
      "src/main.c": `#include <n.h>\n${C_MAIN}`,
      "near/n.h": "#include_next <n.h>",
      "far/n.h": "#define N 1",
    });
    await gives(p, "1");
    assertEquals((await p.edit("far/n.h", "1", "2").build()).compiled, ["main"]);
    assertEquals(await p.sh("bin/main.exe"), "2");
    assertEquals((await p.build()).compiled, []);
    assertMatch(await p.sh("cat $(find . -name '*.d')"), /^(main\.o|other): .*near\/n\.h/);
  });
}

scenario("CPATH and the headers on it count", async (p) => {
  p.write({
    "src/main.c": `#include <n.h>\n${C_MAIN}`,
    "a/n.h": "#define N 1",
    "b/n.h": "#define N 3",
  });
  p.env.CPATH = p.path("a");
  await gives(p, "1");
  await gives(p.edit("a/n.h", "1", "2"), "2");
  p.env.CPATH = p.path("b");
  await gives(p, "3");
});

scenario("LIBRARY_PATH and the libraries on it count", async (p) => {
  const library = (folder: string, n: number) =>
    p.write({ [`${folder}/g.c`]: `int g(void) { return ${n}; }` })
      .sh(`cd ${folder}; gcc -c g.c; ar rcs libsite.a g.o`);
  p.configure("tool::ldflags -lsite").write({
    "src/main.c": `int g(void);\n#define N g()\n${C_MAIN}`,
  });
  await library("b", 1);
  p.env.LIBRARY_PATH = `${p.path("a")}:${p.path("b")}`;
  await gives(p, "1");
  await library("b", 2);
  await gives(p, "2");
  await library("a", 3);
  await gives(p, "3");
});

scenario("an outside module counts", async (p) => {
  const outside = (n: number) =>
    p.write({ "ext/e.f90": module("e", n) }).sh("cd ext; gfortran -c e.f90");
  p.configure("tool::fflags -I$HERE/ext").write({ "src/main.f90": program("main", "ke", "e") });
  await outside(1);
  await gives(p, "1");
  await outside(2);
  await gives(p, "2");
});

scenario("a tool counts, with the scripts and variables behind it", async (p) => {
  p.configure("tool::fc outer").write({
    "src/main.F90": program("main", "A, B"),
    "../tools/outer": '#!/bin/sh\nexec inner -DB=$SITE_B "$@"',
    "../tools/inner": '#!/bin/sh\nexec gfortran -DA=1 "$@"',
  }).env.SITE_B = "1";
  p.env.PATH = `${p.top}/first:${p.env.PATH}`;
  await gives(p, "1 1");
  await gives(p.edit("../tools/inner", "A=1", "A=2"), "2 1");
  p.env.SITE_B = "2";
  await gives(p, "2 2");
  await gives(p.write({ "../first/inner": '#!/bin/sh\nexec gfortran -DA=3 "$@"' }), "3 2");
});

scenario("a link that is repointed counts, to a file or to a folder", async (p) => {
  await p.configure("tool::fflags -I$HERE/site").write({
    "one/n.h": "#define N 1",
    "two/n.h": "#define N 2",
    "plain.F90": including('"n.h"'),
    "other.F90": including('"n.h"').replace("*, N", "*, -N"),
  }).sh("mkdir src; ln -s ../plain.F90 src/main.F90; ln -s one site");
  await gives(p, "1");
  await p.sh("ln -sfn two site");
  await gives(p, "2");
  await p.sh("ln -sf ../other.F90 src/main.F90");
  await gives(p, "-2");
});

scenario("a path that climbs out of a linked folder is followed as the system does", async (p) => {
  await p.write({
    "far/app/main.F90": including('"../n.h"'),
    "far/app/other.c": computed("../n.h") + C_MAIN,
    "far/n.h": "#define N 1",
  }).sh("mkdir src; ln -s ../far/app src/app");
  await gives(p, "1");
  await p.edit("far/n.h", "1", "2").build();
  assertEquals(await p.sh("bin/other.exe; bin/main.exe"), "2 2");
});

scenario(
  "a header that appears earlier on the search path counts, and so does its going",
  async (p) => {
    p.configure("tool::fflags -I$HERE/near -I$HERE/far")
      .write({ "src/main.F90": including('"n.h"'), "far/n.h": "#define N 1" });
    await gives(p, "1");
    await gives(p.write({ "near/n.h": "#define N 2" }), "2");
    await gives(p.write({ "src/other/n.h": "#define N 3" }), "3");
    await gives(p.remove("src/other"), "2");
  },
);

for (const [file, text] of [["main.c", C_MAIN], ["main.F90", program("main", "N")]]) {
  scenario(`a computed include counts, in ${file}`, async (p) => {
    p.configure("tool::fflags -I$HERE/far\ntool::cflags -I$HERE/far")
      .write({ [`src/${file}`]: computed("n.h") + text, "far/n.h": "#define N 1" });
    await gives(p, "1");
    await gives(p.edit("far/n.h", "1", "2"), "2");
    await gives(p.write({ "src/n.h": "#define N 3" }), "3");
  });
}

scenario("a computed include does not find an old copy of a header", async (p) => {
  p.write({ "src/main.F90": including('"n.h"'), "src/b/n.h": "#define N 1" });
  await gives(p, "1");
  p.write({ "src/main.F90": computed("n.h") + program("main", "N"), "src/b/n.h": "#define N 2" });
  const { code } = await p.bld("build");
  assertEquals((await p.bld("build", "-f")).code, code);
});

scenario("beside a computed include, a deleted header gives way to an outside one", async (p) => {
  p.configure("tool::cflags -I$HERE/far").write({
    "src/main.c": `#include "n.h"\n${computed("stdlib.h")}${C_MAIN}`,
    "src/b/n.h": "#define N 1",
    "far/n.h": "#define N 2",
  });
  await gives(p, "1");
  await gives(p.remove("src/b"), "2");
});

scenario("a source that is edited while it compiles is compiled again", async (p) => {
  gated(p).write({ "src/main.f90": program("main", 1) });
  const held = await holdAt(p, "main.f90");
  p.edit("src/main.f90", "1", "2");
  assertMatch((await held.release()).output, /main\.f90: warning: this changed during the build/);
  await gives(p, "2");
});

scenario("so is one that was edited before it compiled, and then put back", async (p) => {
  gated(p).write({ "src/k.f90": module("k", 0), "src/main.f90": program("main", 1, "k") });
  const held = await holdAt(p, "k.f90");
  p.edit("src/main.f90", "1", "2");
  await held.release();
  await gives(p.edit("src/main.f90", "2", "1"), "1");
});

for (
  const [how, command] of [
    ["edited", "cat old.h > far/n.h"],
    ["replaced by an older file", "cp -p old.h far/n.h"],
    ["removed", "rm far/n.h; cp old.h last/n.h"],
  ]
) {
  scenario(`so is one whose unseen header is ${how} meanwhile`, async (p) => {
    await gated(p, "tool::cflags -I$HERE/far -I$HERE/last").write({
      "src/main.c": computed("n.h") + C_MAIN,
      "far/n.h": "#define N 1",
      "old.h": "#define N 2",
    }).sh("mkdir last; touch -t 200101010000 old.h");
    // Change times come in whole seconds: the hard case is a change in the second of the start.
    await until(() => Date.now() % 1000 < 100);
    const held = await holdAt(p, "main.c");
    await p.sh(command);
    assertMatch((await held.release()).output, /n\.h: warning: this changed during the build/);
    await gives(p, "2");
  });
}

scenario("a source that is edited just before its scan is not remembered wrongly", async (p) => {
  p.configure("pp 1\ntool::fpp editor cpp").write({
    "../tools/editor": '#!/bin/sh\ncd "$FCM_ROOTDIR/src"; mv ../next main.f90 2>&-\nexec "$@"',
    "src/k.F90": module("k", 1),
    "src/main.f90": program("main", 0),
  });
  await gives(p, "0");
  const wanted = program("main", "kk", "k");
  await p.write({ "src/main.f90": wanted, "src/k.F90": module("k", 2), next: program("main", 9) })
    .build();
  await gives(p.write({ "src/main.f90": wanted }), "2");
});

scenario("asking a compiler again, as a new PATH makes bld do, recompiles nothing", async (p) => {
  await p.configure("tool::fc spy gfortran -cpp").write({ "src/main.f90": program("main", 1) })
    .build();
  p.env.PATH += `:${p.top}`;
  assertEquals((await p.build()).compiled, []);
});
