// Building on a finished make, whether `bld` or FCM made it.

import { assertEquals } from "../deps.ts";
import { module, program } from "../project.ts";
import { making } from "./stage.ts";

const TRUNK = {
  "trunk/main.f90": program("main", "ka, kb", "a", "b"),
  "trunk/a.F90": module("a", "N"),
  "trunk/b.f90": "! top\n!\n!\n!\n" + module("b", 1),
};

making("a chain of makes adds diff trees, and compiles only what they change", async (p) => {
  p.write({
    ...TRUNK,
    "base/fcm-make.cfg": `steps = extract preprocess build\nextract.ns = m
      extract.location[m] = trunk\npreprocess.prop{fpp.defs} = N=5\nbuild.target = main.exe`,
  });
  await p.make("-C", "base");
  await p.sh("cp -r trunk one; cp -r trunk two; cp -r trunk cut; rm cut/a.F90");
  p.edit("one/b.f90", "= 1", "= 2").edit("two/b.f90", "! top", "! other");
  const diff = (tree) => `extract.location{diff}[m] = ${tree}`;
  assertEquals((await p.make("-C", "first", "use = base", diff("one"))).compiled, ["b", "main"]);
  assertEquals((await p.make("-C", "second", "use = first", diff("two"))).compiled, ["b"]);
  assertEquals(
    await p.sh(
      "second/build/bin/main.exe; base/build/bin/main.exe; head -1 second/extract/m/b.f90",
    ),
    "5 2 5 1 ! other",
  );
  await p.refuse(/no source gives a.mod/, "-C", "third", "use = base", diff("cut"));
  await p.refuse(/no make in .*third has succeeded/, "-C", "fourth", "use = third");
  await p.refuse(/is inherited/, "-C", "fourth", "use = base", "extract.path-excl[m] = b.f90");

  // The used make stays as it was finished.
  p.edit("trunk/b.f90", "= 1", "= 9");
  assertEquals((await p.make("-C", "fourth", "use = base", "steps = build")).compiled, []);
  assertEquals(await p.sh("fourth/build/bin/main.exe"), "5 1");
});

making("sources and properties are inherited, and class defaults are not", async (p) => {
  p.write({ ...TRUNK, "mine/src/b.f90": module("b", 7) });
  await p.make(
    ...["-C", "base", "step.class[x] = build", "steps = x", "x.source = ../trunk"],
    ...["x.target = main.exe", "x.prop{fc.defs} = N=3", "build.prop{class, fc.flags} = -UN -DN=4"],
  );
  await p.make("-C", "mine", "use = ../base", "x.source = src");
  assertEquals(await p.sh("base/x/bin/main.exe; mine/x/bin/main.exe"), "4 1 3 7");
  await p.refuse(
    /'main.exe'/,
    "-C",
    "mine",
    "use = ../base",
    "x.prop{no-inherit-source} = main.f90",
  );
});

making("a make that FCM finished gives its sources, and none of its objects", async (p) => {
  p.write({
    ...TRUNK,
    // As FCM 2021.05.0 writes it, less most of the class defaults.
    "old/.fcm-make/config-on-success.cfg": `
      name = 
      steps = extract build
      dest = /somewhere/else
      extract.prop{class, diff3} = diff3
      extract.ns = m
      extract.location{primary, type:svn}[m] = file:///nowhere/m
      extract.location{type:svn}[m] = file:///nowhere/m/trunk@12
      build.prop{class, fc} = ifort
      build.target{key} = main.exe
      build.prop{fc.defs} = N=6`,
    "old/build/o/a.o": "not an object",
    "old/build/include/a.mod": "not a module",
  });
  await p.sh("mkdir old/extract; cp -r trunk old/extract/m");
  p.edit("trunk/b.f90", "= 1", "= 2");
  const { compiled } = await p.make(
    "-C",
    "new",
    "use = old",
    "extract.location{diff}[m] = $PWD/trunk",
  );
  assertEquals(compiled, ["a", "b", "main"]);
  assertEquals(await p.sh("new/build/bin/main.exe"), "6 2");
});
