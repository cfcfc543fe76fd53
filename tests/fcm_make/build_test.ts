// The preprocess and build steps: commands, targets, properties, dependencies and the destination.

import { assert, assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { module, program } from "../project.ts";
import { making } from "./stage.ts";

const BUILD = "steps = build\nbuild.source = src\nbuild.target = main.exe\n";
const subroutine = (name) => `subroutine ${name}\n  print *, '${name}'\nend subroutine`;

making("commands have the shapes of fcm make, and their values meet no shell", async (p) => {
  p.write({
    "fcm-make.cfg": `${BUILD}build.prop{fc.defs, cc.defs} = N=1 "T=\\$HOME *"
      build.prop{fc.flags} = -O1\nbuild.prop{fc.flags}[sea.o] = -O2
      build.prop{fc.include-paths} = ../src\nbuild.prop{fc.flag-module} = -J %s
      build.prop{fc.flag-omp} = -fopenmp\nbuild.prop{ar} = spy ar
      build.prop{fc.lib-paths} = /usr/lib\nbuild.prop{fc.libs}[main.exe] = m
      build.prop{fc.flags-ld} = -s\nbuild.prop{cxx} = spy gcc -x c\nbuild.prop{cxx.flags} = -g
      build.prop{dep.o}[main.f90] = help.o\nbuild.prop{dep.o.special}[lib] = start`,
    "src/main.f90": program("top", "ksea", "sea"),
    "src/lib/water.F90": module("sea", "N"),
    "src/c/Help.c": "/* depends on: more.o */\nint help(void) { return N; }",
    "src/c/more.cc": "int more(void) { return 0; }",
    "src/data.f90": "block data start\nend",
  });
  const shapes = ({ commands }) =>
    commands.filter((line) => / -oo| -obin|^ar /.test(line))
      .map((line) => line.replaceAll(p.root, "").replace(/\/\.fcm-make\/[^ ]*main.exe/, "TEMP"))
      .sort();
  const fortran = "-I./include -I../src -J ./include -fopenmp";
  const linked = "-L/usr/lib -lm -fopenmp -s";
  assertEquals(shapes(await p.make()).map((line) => line.replace(/^ar \w+/, "ar")), [
    "ar TEMP/libmain.a o/help.o o/sea.o o/more.o",
    "gcc -oo/help.o -c -DN=1 -DT=$HOME * -I./include /src/c/Help.c",
    "gcc -x c -oo/more.o -c -I./include -g /src/c/more.cc",
    `gfortran -obin/main.exe o/top.o o/start.o -LTEMP -lmain ${linked}`,
    `gfortran -oo/sea.o -c -DN=1 -DT=$HOME * ${fortran} -O2 /src/lib/water.F90`,
    `gfortran -oo/start.o -c ${fortran} -O1 /src/data.f90`,
    `gfortran -oo/top.o -c ${fortran} -O1 /src/main.f90`,
  ]);
  assertEquals(await p.sh("build/bin/main.exe; ls build"), "1 bin include o");
  assertEquals(shapes(await p.make("build.prop{link-without-ar} = true")), [
    `gfortran -obin/main.exe o/top.o o/start.o o/help.o o/sea.o o/more.o ${linked}`,
  ]);
  await p.make("build.prop{keep-lib-o} = true");
  assertEquals(await p.sh("ar t build/lib/libmain.a"), "help.o sea.o more.o");
});

making(
  "an archive has its members in FCM's order, which decides the program's bytes",
  async (p) => {
    p.write({
      "fcm-make.cfg": `${BUILD}build.prop{keep-lib-o} = 1\nbuild.prop{ns-dep.o}[main.f90] = ns`,
      "src/main.f90": `program main\nuse b\nuse a\n! depends on: y\ninclude 'c.inc'\nend`,
      "src/c.inc": "! depends on: x",
      "src/a.f90": module("a", 1, "d", "e"),
      "src/b.f90": module("b", 1, "d"),
      "src/ns/z.f90": "subroutine z\nuse f\nend",
      ...Object.fromEntries([..."def"].map((name) => [`src/${name}.f90`, module(name, 1)])),
      ...Object.fromEntries([..."xy"].map((name) => [`src/${name}.f90`, subroutine(name)])),
    });
    await p.make();
    assertEquals(await p.sh("ar t build/lib/libmain.a"), "y.o z.o f.o x.o b.o d.o a.o e.o");
  },
);

making("targets are selected by name, task and category, after renaming", async (p) => {
  p.write({
    "fcm-make.cfg": `steps = build\nbuild.source[m] = src
      build.target-rename = main.exe:sub/model m/app/libo.a:libapp.a one.o:uno.o
      build.target = go libapp.a m/data/.etc\nbuild.target{task}[m/lib] = ext-iface
      build.target{category}[m/inc] = include\nbuild.prop{dep.bin}[m/go] = sub/model`,
    "src/app/main.f90": `program main\nuse sea\ninclude 'Ext.interface'\ninclude 'part.f90'\nend`,
    "src/lib/sea.f90": module("sea", 1),
    "src/lib/Ext.f90": subroutine("one"),
    "src/lib/unused.f90": subroutine("two"),
    "src/parts/part.f90": "call one",
    "src/inc/a.h": "",
    "src/inc/b.inc": subroutine("never_compiled"),
    "src/data/deep/table": "1",
    "src/go": "#!/bin/sh\n# calls: tidy",
    "src/tidy": "#!/bin/sh",
    "src/wreck.f90": "module wreck\n  nonsense\nend module",
  });
  await p.make();
  assertEquals((await p.files("build")).split(" "), [
    ..."go sub/model tidy".split(" ").map((name) => `bin/${name}`),
    ..."etc/m/data/.etc etc/m/data/deep/table".split(" "),
    ..."Ext.interface a.h b.inc part.f90 sea.mod unused.interface".split(" ")
      .map((name) => `include/${name}`),
    ..."lib/libapp.a o/main.o o/sea.o o/uno.o".split(" "),
  ]);
  assertEquals(
    await p.sh("build/bin/sub/model; ar t build/lib/libapp.a"),
    "one main.o sea.o uno.o",
  );
  await p.failMake(/no source gives the target 'main.exe'/, "build.target = main.exe");
  await p.failMake(/:1: error: .*'m\/lbi'[^]*Did you mean 'm\/lib'/, "build.prop{fc}[m/lbi] = x");
  await p.failMake(/'f77x' \(build.prop\{fc\}\) is not on PATH/, "build.prop{fc}[m/lib] = f77x");
});

making("a clash or a missing dependency is an error only where it is reached", async (p) => {
  p.write({
    "fcm-make.cfg": BUILD,
    "src/main.f90": program("main", "ksea", "sea"),
    "src/sea.f90": module("sea", 1),
    "src/a/io.f90": module("io", 1),
    "src/b/io.f90": module("io", 2),
    "src/a/n.inc": "! a",
    "src/b/n.inc": "! b",
  });
  assertNotMatch((await p.make("build.prop{dep.o}[a] = lost.o")).output, /warning/);
  await p.failMake(
    /a\/io.f90: error: .* also given by .*b\/io.f90/,
    "build.prop{dep.f.module} = io",
  );
  await p.failMake(/a\/io.f90/, "build.prop{ns-dep.o} = a");
  await p.failMake(/n.inc is also given/, "build.prop{dep.include} = n.inc");
  await p.failMake(/:1: error: build.prop\{dep.o\} names 'lost.o'/, "build.prop{dep.o} = lost.o");
  await p.failMake(/names 'c'/, "build.prop{ns-dep.o} = c");
  await p.make("build.prop{dep.o} = lost.o", "build.prop{ignore-missing-dep-ns} = /");
  p.edit("src/main.f90", "end program", "call lost\nend").write({
    "src/l.f90": subroutine("lost"),
  });
  await p.failMake(/build.prop\{dep.o\}\[main.exe\] = lost.o/);
});

making("an outside module needs no no-dep, and its changes are seen", async (p) => {
  p.write({
    "fcm-make.cfg": `${BUILD}build.prop{fc.include-paths} = $HERE/vendor`,
    "src/main.f90": program("main", "kgauge", "gauge"),
  });
  for (const value of [1, 2]) {
    await p.write({ "vendor/g.f90": module("gauge", value) }).sh("cd vendor; gfortran -c g.f90");
    await p.make();
    assertEquals(await p.sh("build/bin/main.exe"), String(value));
  }
});

const CHAIN = {
  "fcm-make.cfg": `steps = extract preprocess build\nextract.ns = m\nextract.location[m] = $HERE/src
    preprocess.prop{fpp} = spy cpp\nbuild.target = main.exe
    preprocess.prop{fpp.defs} = N=1\nbuild.prop{fc.defs} = N=2`,
  "src/main.f90": program("main", "ka, kb", "a", "b"),
  "src/a.F90": `#include "n.h"\n${module("a", "N + M")}`,
  "src/b/b.F90": module("b", "N"),
  "src/inc/n.h": "#define M 10",
};

making("a step hands on what it selects now, and errors point at the user's file", async (p) => {
  const { commands } = await p.write(CHAIN).make();
  assert(commands.includes(`cpp -P -traditional -DN=1 -I./include ${p.root}/extract/m/a.F90`));
  assertEquals(await p.files("preprocess"), "include/n.h src/m/a.F90 src/m/b/b.F90");
  assertEquals(await p.sh("build/bin/main.exe"), "11 1");
  // At this verbosity, any step that was planned would be listed.
  assertMatch((await p.make("-vv")).output, /^Up to date[^\n]*\n$/);

  await p.make("preprocess.target{task} =", "preprocess.target{task}[m/b] = process");
  assertEquals(await p.sh("build/bin/main.exe"), "12 1");
  await p.failMake(/overwrite/, "preprocess.prop{fpp.flags} = -P stray");
  p.edit("src/b/b.F90", "= N", "= ((");
  await p.failMake(/^src\/b\/b.F90:2: error: compiling/m);
  p.remove("src/b");
  await p.failMake(/src\/main.f90:3: error: no source defines the module b/);
});

making("two destinations share the cache, and a launcher starts each compile", async (p) => {
  p.write({ ...CHAIN, "../tools/launch": '#!/bin/sh\necho "$2" >> ../launched\nexec "$@"' });
  const options = ["-f", p.path("fcm-make.cfg"), "--cache-dir", "cache", "--launcher", "launch"];
  assertEquals((await p.make("-C", "one", ...options)).compiled, ["a", "b", "main"]);
  assertEquals((await p.make("-C", "two", ...options)).compiled, []);
  assertEquals(await p.sh("two/build/bin/main.exe; uniq -c one/launched"), "11 1 3 gfortran");
});

making("the destination tells how the last make ended", async (p) => {
  p.write({
    "fcm-make2.cfg": `dest = out\n${BUILD}build.source = $HERE/src`,
    "src/main.f90": program("main", "ka + kb", "a", "b"),
    "src/a.f90": module("a", 1),
    "src/b.f90": module("b", 2),
  });
  assertEquals((await p.make("-n2", "-qa")).output, "");
  assertEquals(
    await p.sh("cd out; LC_ALL=C ls -A . build; grep -c ' -c ' fcm-make2.log"),
    ".: .fcm-make2 build fcm-make2-as-parsed.cfg fcm-make2-on-success.cfg fcm-make2.log " +
      "build: bin include.tar.gz o.tar.gz 3",
  );
  assertEquals((await p.make("-f", "out/fcm-make2-on-success.cfg")).compiled, []);

  Deno.mkdirSync(p.path("out/fcm-make2.lock"));
  await p.failMake(/locked by FCM/, "-n2");
  p.edit("src/a.f90", "1", "(").edit("src/b.f90", "2", "3");
  assertEquals((await p.failMake(/a.f90/, "-n2", "-j1", "--ignore-lock")).compiled, ["a", "b"]);
  assertMatch(p.read("out/fcm-make2.log"), /^\[FAIL\] .*a.f90/m);
  assertEquals(await p.sh("out/build/bin/main.exe; ls out | grep -c 'lock\\|success' || :"), "3 0");

  p.edit("src/a.f90", "= (", "= 1").write({ "out/build/stray": "" });
  assertEquals((await p.make("-n2", "--new")).compiled, ["a", "b", "main"]);
  assertEquals(p.has("out/build/stray"), false);
});

making("early-modules and module-rule are as in a bld.cfg", async (p) => {
  p.write({
    "fcm-make.cfg": `${BUILD}build.source = src`,
    "src/main.f90": program("main", "ka", "a"),
    "src/a.f90": module("a", 1),
  });
  const traced = async (...lines) => {
    await p.make("-N", "-j2", "--trace", "trace.json", ...lines);
    return p.read("trace.json").includes("module files");
  };
  assertEquals(await traced(), true);
  assertEquals(await traced("build.prop{early-modules} = 0"), false);

  const remark = (text) => p.write({ "src/a.f90": `${module("a", 1)}! ${text}` });
  assertEquals((await remark("one").make()).compiled, ["a"]);
  await p.make("build.prop{module-rule} = source");
  assertEquals((await remark("two").make("build.prop{module-rule} = source")).compiled, [
    "a",
    "main",
  ]);
  await p.failMake(/'soon' is neither on nor off/, "build.prop{early-modules} = soon");
  await p.failMake(/'sauce'.*\n?.*source/, "build.prop{module-rule} = sauce");
});
