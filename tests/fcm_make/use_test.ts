// Building on a finished make, whether `bld` or FCM made it.

import { assertEquals } from "../deps.ts";
import { CHECKOUT, module, program } from "../project.ts";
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
  await p.failMake(/no source gives a.mod/, "-C", "third", "use = base", diff("cut"));
  await p.failMake(/no make in .*third has succeeded/, "-C", "fourth", "use = third");
  await p.failMake(/is inherited/, "-C", "fourth", "use = base", "extract.path-excl[m] = b.f90");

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
  await p.failMake(
    /'main.exe'/,
    "-C",
    "mine",
    "use = ../base",
    "x.prop{no-inherit-source} = main.f90",
  );
});

const EXTRACT = ["extract.ns = m", "extract.location[m] = trunk"];

making("a used make is frozen, also once it is copied or moved", async (p) => {
  p.write({ "trunk/kept.nl": "1", "base/own/a.nl": "1", "ice/i.nl": "1" });
  await p.make(
    ...["-C", "base", "steps = extract build", ...EXTRACT],
    ...["build.source = $HERE/own", "build.target{category} = etc"],
  );
  await p.sh(
    "mv base moved; echo 2 | tee trunk/kept.nl moved/own/late.nl moved/extract/m/stray.nl",
  );
  await p.make("-C", "job", "use = moved", "extract.ns = ice", "extract.location[ice] = ice");
  assertEquals(await p.sh("cd job/build/etc; grep -r . * | sort"), "a.nl:1 ice/i.nl:1 m/kept.nl:1");
  assertEquals(p.read("moved/.fcm-make/steps/extract/bld/products").includes("/base/"), false);
});

making("a moved destination compiles only what has changed", async (p) => {
  p.write(TRUNK);
  const lines = ["steps = extract preprocess build", ...EXTRACT, "build.target = main.exe"];
  await p.make("-C", "one", ...lines, "preprocess.prop{fpp.defs} = N=5");
  await p.sh("cp -a one two; rm -r one");
  p.edit("trunk/main.f90", "ka, kb", "kb");
  const { compiled } = await p.make("-C", "two", ...lines, "preprocess.prop{fpp.defs} = N=5");
  assertEquals(compiled, ["main"]);
  assertEquals(await p.sh("two/build/bin/main.exe"), "1");
});

making("a make that FCM finished gives its sources, and none of its objects", async (p) => {
  p.write({ ...TRUNK, "a-late/b.f90": module("b", 3), "z-early/b.f90": module("b", 2) });
  p.write({ "trunk/gone.nl": "1" });
  await p.sh(`cp -r trunk cut; rm cut/gone.nl trunk/b.f90 cut/b.f90
    fcm make -q -C base 'steps = extract build' '${EXTRACT.join("' '")}' \\
      'build.source = ../z-early ../a-late' 'build.target = main.exe' \\
      'build.prop{fc.defs} = N=6 HOME=\\$unset'
    fcm make -q -C first "use = $PWD/base" 'extract.location{diff}[m] = cut'
    mv first moved; rm -r cut; echo broken > z-early/c.f90`);
  const { compiled } = await p.make(
    "-C",
    "new",
    "use = moved",
    "build.target{task} = link compile",
  );
  assertEquals(compiled, ["a", "b", "main"]);
  assertEquals(await p.sh("new/build/bin/main.exe"), "6 3");
  assertEquals(await p.files("new/extract/m"), "a.F90 main.f90");

  await p.sh("gzip -dc base/.fcm-make/ctx.gz | head -c 999 | gzip > moved/.fcm-make/ctx.gz");
  await p.failMake(/ctx.gz: error: this list is damaged/, "-C", "new", "use = moved");
});

making("a make of release 0.2.0 is used, also from another folder", async (p) => {
  const sample = (name) => Deno.readFileSync(`${CHECKOUT}/tests/fcm_make/release_0.2.0/${name}`);
  p.write({
    "old/.fcm-make/config-on-success.cfg": sample("config-on-success.cfg"),
    "old/.fcm-make/steps/extract/bld/products": sample("extract-products"),
    "old/.fcm-make/steps/preprocess/bld/products": sample("preprocess-products"),
    "old/extract/m/a.nl": "1",
    "old/extract/m/unlisted.nl": "1",
    "old/extract/m/main.F90": program("main", "N"),
    "old/preprocess/src/m/main.F90": program("main", 5),
  });
  await p.make("-C", "new", "use = old", "steps = build");
  assertEquals(await p.sh("new/build/bin/main.exe"), "5");
  assertEquals(await p.sh("ls new/build/etc/m"), "a.nl");
});
